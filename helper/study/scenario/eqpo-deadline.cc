// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-deadline.h"

#include "eqpo-simulation.h"
#include "helper/study/text/eqpo-text.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ns3::eqpo
{

namespace
{

/// A flow is met if so many of a hundred packets are in time.
constexpr uint64_t MET_PERCENT = 95;

/// @return the delay in nanoseconds, and the waits after slashes if there were any
std::string
CellOf(Time delay, const Qos::Waits& waits)
{
    Row numbers{std::to_string(delay.GetNanoSeconds())};
    for (const double waitMs : {waits.queueMs, waits.repairMs, waits.routeMs})
    {
        numbers.push_back(std::to_string(std::llround(1e6 * waitMs)));
    }
    while (numbers.size() > 1 && numbers.back() == "0")
    {
        numbers.pop_back();
    }
    return Join(numbers, "/");
}

/// The rows of one of a part's tables, by their columns' names.
class PartTable
{
  public:
    PartTable(Part& part, const std::string& name)
        : rows(part[name]),
          m_columns(SimulationColumns().at(name))
    {
        for (Row& row : rows)
        {
            row.resize(m_columns.size());
        }
    }

    std::string& At(std::size_t row, const char* column)
    {
        return rows.at(row).at(std::find(m_columns.begin(), m_columns.end(), column) -
                               m_columns.begin());
    }

    void Fill(std::size_t row, const Qos& qos)
    {
        At(row, "in_time") = std::to_string(qos.inTime);
        At(row, "late_route_ms") = FormatNumber(qos.late.routeMs);
        At(row, "late_repair_ms") = FormatNumber(qos.late.repairMs);
        At(row, "late_queue_ms") = FormatNumber(qos.late.queueMs);
        At(row, "late_mac_ms") = FormatNumber(qos.late.macMs);
    }

    std::vector<Row>& rows;

  private:
    Row m_columns;
};

/// Sums the measures of each kind of flow in a mixed load.
void
SumByKind(PartTable& flows, PartTable& runs)
{
    for (const auto& [kind, column] : {std::pair<std::string, const char*>{"call", "offered"},
                                       {"call", "in_time"},
                                       {"video", "offered"},
                                       {"video", "in_time"},
                                       {"tcp", "goodput_kbps"}})
    {
        std::optional<double> sum;
        for (std::size_t i = 0; i < flows.rows.size(); ++i)
        {
            if (flows.At(i, "kind") == kind)
            {
                sum = sum.value_or(0) + ParseNumber(flows.At(i, column)).value();
            }
        }
        runs.At(0, (kind + "_" + column).c_str()) = FormatNumber(sum.value_or(NAN));
    }
}

/// A replay has the deadline of its simulation, and its delays to the microsecond.
void
RejudgeReplay(Part& part, double deadlineMs)
{
    constexpr std::size_t DEADLINE = 2;
    constexpr std::size_t FATE = 2;
    constexpr std::size_t DELAY = 3;
    const auto record = part.find("replay-runs");
    const std::string deadline = FormatNumber(deadlineMs);
    if (record == part.end() ||
        std::exchange(record->second.at(0).at(DEADLINE), deadline) == deadline)
    {
        return;
    }
    for (Row& packet : part["replay-packets"])
    {
        if (const auto delayMs = ParseNumber(packet.at(DELAY)))
        {
            packet[FATE] = *delayMs <= deadlineMs ? "in_time" : "late";
        }
    }
}

} // namespace

std::vector<Row>
ArrivalsOf(const std::vector<PacketFate>& packets, Time start, Time step)
{
    std::map<std::pair<uint32_t, int64_t>, Row> cells;
    for (const PacketFate& packet : packets)
    {
        if (packet.delay)
        {
            const int64_t index = (packet.offeredAt - start).GetTimeStep() / step.GetTimeStep();
            cells[{packet.flow, index}].push_back(CellOf(*packet.delay, packet.waits));
        }
    }
    std::vector<Row> rows;
    rows.reserve(cells.size());
    for (const auto& [place, delays] : cells)
    {
        rows.push_back(
            {std::to_string(place.first), std::to_string(place.second), Join(delays, " ")});
    }
    return rows;
}

void
ApplyDeadline(Part& part, double deadlineMs)
{
    PartTable runs(part, "runs");
    PartTable flows(part, "flows");
    PartTable timeline(part, "timeline");
    Qos all;
    std::vector<Qos> byFlow(flows.rows.size());
    std::map<std::size_t, Qos> byStep;
    const Time deadline = Seconds(deadlineMs / 1000);
    for (const Row& row : part[ARRIVALS])
    {
        const std::array counts{&all,
                                &byFlow.at(std::stoul(row.at(0))),
                                &byStep[std::stoul(row.at(1))]};
        for (const char* next = row.at(2).c_str(); *next != '\0';)
        {
            std::array<int64_t, 4> ns{};
            char* end = nullptr;
            for (std::size_t i = 0; i == 0 || (i < ns.size() && *end == '/'); ++i)
            {
                ns[i] = std::strtoll(next, &end, 10);
                next = *end != '\0' ? end + 1 : end;
            }
            const auto ms = [&](std::size_t i) { return static_cast<double>(ns[i]) / 1e6; };
            for (Qos* qos : counts)
            {
                CountByDeadline(NanoSeconds(ns[0]), {ms(3), ms(2), ms(1), 0}, deadline, *qos);
            }
        }
    }
    std::size_t met = 0;
    for (std::size_t i = 0; i < byFlow.size(); ++i)
    {
        flows.Fill(i, byFlow[i]);
        const uint64_t offered = std::stoull(flows.At(i, "offered"));
        met += offered > 0 && 100 * byFlow[i].inTime >= MET_PERCENT * offered ? 1 : 0;
    }
    for (std::size_t i = 0; i < timeline.rows.size(); ++i)
    {
        timeline.At(i, "in_time") = std::to_string(byStep[i].inTime);
    }
    runs.Fill(0, all);
    runs.At(0, "flows_met") = std::to_string(met);
    SumByKind(flows, runs);
    RejudgeReplay(part, deadlineMs);
}

} // namespace ns3::eqpo
