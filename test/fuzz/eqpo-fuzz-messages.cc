// SPDX-License-Identifier: GPL-2.0-only

// A libFuzzer target: whatever MessageHeader accepts must encode again, and be safe in the head's
// picture.

#include "model/optimizer/eqpo-link-graph.h"
#include "model/protocol/base/eqpo-message-filter.h"
#include "model/protocol/head/eqpo-topology.h"
#include "test/protocol/eqpo-test-bytes.h"

#include <cstdlib>

using namespace ns3;
using namespace ns3::eqpo;

extern "C" int
LLVMFuzzerTestOneInput(const uint8_t* data, std::size_t size)
{
    const auto decoded = Decode({data, data + size});
    const auto* message = std::get_if<Message>(&decoded);
    if (message == nullptr)
    {
        return 0;
    }
    const std::vector<uint8_t> bytes = Encode(*message);
    MessageFilter filter;
    if (Encode(std::get<Message>(Decode(bytes))) != bytes ||
        filter.Admit(*message, message->origin, 1, Seconds(1)) ||
        filter.Admit(*message, message->origin, 1, Seconds(1)) != MessageFault::DUPLICATE)
    {
        std::abort();
    }
    const auto* report = std::get_if<Report>(&message->body);
    const auto* request = std::get_if<FlowRequest>(&message->body);
    if (report != nullptr ? !report->links.empty()
                          : request != nullptr && !request->records.empty())
    {
        Settings settings;
        settings.helloInterval = Seconds(1);
        settings.reportIntervals = 15;
        Topology topology(settings);
        const LinkRecord record =
            report != nullptr ? LinkRecord{message->origin, report->links[0]} : request->records[0];
        report != nullptr ? topology.Update(record.from, *report) : topology.Update(record);
        NodePath nodes;
        const NetworkView view = topology.View(size % 2 == 0);
        const Ipv4Address neighbor = record.link.neighbor;
        for (const bool measured : {false, true})
        {
            if (view.Evaluate({record.from, neighbor}))
            {
                view.GraphFor({record.from, neighbor, measured}, 0.25, nodes);
            }
        }
    }
    return 0;
}
