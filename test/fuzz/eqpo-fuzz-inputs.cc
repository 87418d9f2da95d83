// SPDX-License-Identifier: GPL-2.0-only

// Gives any bytes to every reader of users' files. Each must refuse them, or return what it
// promises.

#include "helper/study/input/eqpo-flows-file.h"
#include "helper/study/input/eqpo-measured-network.h"
#include "helper/study/input/eqpo-mobility-trace.h"
#include "helper/study/input/eqpo-positions.h"

#include <sys/mman.h>
#include <unistd.h>

using namespace ns3::eqpo;

namespace
{

void
Require(bool holds)
{
    if (!holds)
    {
        std::abort();
    }
}

template <typename Read>
void
Try(Read read)
{
    try
    {
        read();
    }
    catch (const UserError&)
    {
        // A refusal is a right answer.
    }
}

void
Check(const MobilityTrace& trace)
{
    for (const Track& track : trace.tracks)
    {
        double lastS = 0;
        for (const Track::Point& point : track.points)
        {
            Require(point.timeS >= lastS && point.timeS < 4e9 &&
                    std::isfinite(point.place.GetLength()));
            lastS = point.timeS;
        }
        lastS = 0;
        for (const Period& stay : track.presence)
        {
            Require(lastS <= stay.fromS && stay.fromS <= stay.untilS);
            lastS = stay.untilS;
        }
        Require(std::isfinite(track.PlaceAt(1).GetLength()));
    }
}

void
Check(const MeasuredNetwork& network)
{
    Require(network.names.size() >= 2 && !network.links.empty());
    for (const std::string& name : network.names)
    {
        Require(!name.empty() && Composed(name) == name);
    }
    for (const auto& [from, to, value] : network.links)
    {
        Require(from != to && std::max(from, to) < network.names.size());
        Require(std::isfinite(value) && network.ValueOf(from, to) == value);
        Require(network.measure == MeasuredNetwork::Measure::RATIO  ? value > 0 && value <= 1
                : network.measure == MeasuredNetwork::Measure::LOSS ? value >= 0
                                                                    : value < 0);
    }
    Require(!network.Around({}).Summary().empty());
}

std::string
FileWith(int file, const void* bytes, std::size_t size)
{
    Require(ftruncate(file, 0) == 0 && pwrite(file, bytes, size, 0) == static_cast<ssize_t>(size));
    return "/proc/self/fd/" + std::to_string(file);
}

} // namespace

extern "C" int
LLVMFuzzerTestOneInput(const uint8_t* data, std::size_t size)
{
    static const int file = memfd_create("input", 0);
    static const std::string three =
        FileWith(memfd_create("three", 0), "#3D\n0 0 0 0\n0 9 0 0\n0 5 5 0\n", 28);
    const std::string path = FileWith(file, data, size);
    // The first line stands for what a user may give as --columns.
    const std::string text(data, data + size);
    const std::string columns = text.rfind("#!", 0) == 0 ? text.substr(2, text.find('\n') - 2) : "";
    Try([&] { Check(ReadMobilityTrace(path, size % 4 == 0 ? "listed" : "auto", columns)); });
    Try([&] { Check(ReadMobilityTrace(path, "auto", "bonnmotion")); });
    Try([&] { Check(ReadMeasuredNetwork(path, {columns, "", size % 4 == 0 ? "same" : "auto"})); });
    Try([&] { Check(ReadMobilityTrace(three, path)); });
    Try([&] {
        const Positions positions = ReadPositions(path, columns);
        Require(positions.names.size() == positions.sites.size() && positions.names.size() >= 2);
        for (const Site& site : positions.sites)
        {
            Require(std::isfinite(site.x + site.y + site.z + site.interferenceDbm));
        }
    });
    Try([&] {
        std::vector<std::string> notes;
        for (const FlowPlan& flow :
             ReadFlows(path, {NumberedNames(9), {0, 8, 4, 512, {}, 1, 60}, false, columns}, notes))
        {
            Require(flow.source < 9 && flow.destination < 9 && flow.packetsPerSecond > 0 &&
                    flow.startS < flow.stopS);
        }
    });
    return 0;
}
