// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-admission-recorder.h"

#include "helper/study/text/eqpo-text.h"
#include "model/protocol/eqpo-routing-protocol.h"

#include "ns3/simulator.h"

namespace ns3::eqpo
{

AdmissionRecorder::AdmissionRecorder(const NodeContainer& nodes)
{
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        if (const auto protocol = nodes.Get(i)->GetObject<RoutingProtocol>())
        {
            for (const char* trace : {"Admitted", "Refused"})
            {
                protocol->TraceConnectWithoutContext(
                    trace,
                    MakeCallback(&AdmissionRecorder::OnFate, this));
            }
        }
    }
}

void
AdmissionRecorder::OnFate(const Fate& fate)
{
    if (Admits(fate.reason) || fate.reverses)
    {
        (Admits(fate.reason) ? m_admitted : m_withdrawn).emplace(fate.flow, Simulator::Now());
    }
}

bool
AdmissionRecorder::WasAdmitted(const Flow& flow) const
{
    return m_admitted.count(flow) != 0;
}

Row
AdmissionRecorder::TimesOf(const Flow& flow) const
{
    const auto cell = [&](const std::map<Flow, Time>& times) {
        const auto time = times.find(flow);
        return time != times.end() ? FormatNumber(time->second.GetSeconds()) : "";
    };
    return {cell(m_admitted), cell(m_withdrawn)};
}

} // namespace ns3::eqpo
