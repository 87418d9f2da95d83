// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-metrics.h"

#include "ns3/eqpo-text.h"

namespace ns3::eqpo
{

namespace
{

constexpr Range POSITIVE{0, INFINITY};

Metric::Value
Column(const std::string& name, double factor = 1)
{
    return [=](const Table& runs, const Row& run, const Row*) {
        return factor * runs.Number(run, name);
    };
}

/// Shares are compared, since TCP offers each protocol another number of packets.
Metric
OverBound(const std::string& name, const std::string& label, const Metric& share)
{
    return {name,
            label,
            3,
            Metric::Better::HIGHER,
            POSITIVE,
            share.of,
            [of = share.of](const Table& runs, const Row&, const Row* bound) {
                return bound != nullptr ? of(runs, *bound, nullptr) : NAN;
            }};
}

} // namespace

Metric
ShareOfOffered(const std::string& name, const std::string& label, const std::string& column)
{
    return {name,
            label,
            1,
            Metric::Better::HIGHER,
            {0, 100},
            [=](const Table& runs, const Row& run, const Row*) {
                return 100 * runs.Number(run, column) / runs.Number(run, "offered");
            }};
}

std::vector<Metric>
MetricsOf(const Table& runs)
{
    constexpr auto HIGHER = Metric::Better::HIGHER;
    constexpr auto LOWER = Metric::Better::LOWER;
    const auto has = [&](const char* column) { return Contains(runs.header, column); };
    const bool bound = Contains(runs.Distinct("protocol"), BOUND);
    const Metric delivery = ShareOfOffered("delivery", "delivered (%)", "delivered");
    const Metric inTime = ShareOfOffered("in-time", "in time (%)", "in_time");
    std::vector<Metric> metrics;
    for (const auto& [wanted, metric] : std::vector<std::pair<bool, Metric>>{
             {true, delivery},
             {bound, OverBound("delivery-of-ideal", "delivered / ideal's", delivery)},
             {has("in_time"), inTime},
             {has("in_time") && bound, OverBound("in-time-of-ideal", "in time / ideal's", inTime)},
             {has("goodput_kbps"),
              {"goodput", "goodput (kb/s)", 1, HIGHER, POSITIVE, Column("goodput_kbps")}},
             {true, {"delay-mean", "mean delay (ms)", 2, LOWER, POSITIVE, Column("delay_mean_ms")}},
             {true, {"delay-p95", "p95 delay (ms)", 2, LOWER, POSITIVE, Column("delay_p95_ms")}},
             {true, {"jitter", "jitter (ms)", 2, LOWER, POSITIVE, Column("jitter_ms")}},
             {true, {"hops", "hops", 2, LOWER, {1, INFINITY}, Column("hops_mean")}},
             {true, {"control", "control bytes", 0, LOWER, POSITIVE, Column("control_bytes")}},
             {true,
              {"routing-load",
               "control bytes / delivered",
               1,
               LOWER,
               POSITIVE,
               Column("control_bytes"),
               Column("delivered")}},
             {has("control_packets"),
              {"routing-packets",
               "control pkts / delivered",
               2,
               LOWER,
               POSITIVE,
               Column("control_packets"),
               Column("delivered")}},
             {has("tx_energy_j"),
              {"energy", "radiated (mJ)", 1, LOWER, POSITIVE, Column("tx_energy_j", 1000)}},
             // One flow is always treated fairly.
             {has("fairness") &&
                  std::any_of(runs.rows.begin(),
                              runs.rows.end(),
                              [&](const Row& run) { return runs.Number(run, "fairness") < 1; }),
              {"fairness", "Jain's fairness", 3, HIGHER, {0, 1}, Column("fairness")}}})
    {
        if (wanted)
        {
            metrics.push_back(metric);
        }
    }
    return metrics;
}

} // namespace ns3::eqpo
