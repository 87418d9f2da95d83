// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-metrics.h"

#include "helper/study/text/eqpo-text.h"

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

/// @return a column of which less is better
Metric
Expense(const std::string& name,
        const std::string& label,
        int decimals,
        const std::string& column,
        double factor = 1)
{
    return {name,
            label,
            decimals,
            Metric::Better::LOWER,
            POSITIVE,
            Column(column, factor),
            {},
            false,
            column};
}

Metric
OfColumn(Metric metric, const std::string& column)
{
    metric.of = Column(column);
    metric.column = column;
    return metric;
}

/// A rare network can decide the mean of what has no upper bound, but not the median.
Metric
MedianOf(Metric metric)
{
    metric.name += "-median";
    metric.label += ", median";
    metric.median = true;
    metric.column.clear();
    return metric;
}

/// @param kind of flow in a mixed load
Metric
InTimeOf(const std::string& kind)
{
    Metric metric = ShareOfOffered(kind + "-in-time", kind + " in time (%)", kind + "_in_time");
    metric.of = [kind](const Table& runs, const Row& run, const Row*) {
        return 100 * runs.Number(run, kind + "_in_time") / runs.Number(run, kind + "_offered");
    };
    return metric;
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
            },
            {},
            false,
            column};
}

Estimate
EstimateOf(const Metric& metric, const std::vector<double>& values)
{
    if (metric.median)
    {
        return EstimateMedian(values);
    }
    return std::isfinite(metric.range.most - metric.range.least)
               ? EstimateBounded(values, metric.range)
               : EstimateMean(values);
}

Estimate
EstimateDifferenceOf(const Metric& metric, const std::vector<double>& differences)
{
    Metric difference = metric;
    const double width = metric.range.most - metric.range.least;
    difference.range = {-width, width};
    return EstimateOf(difference, differences);
}

std::vector<Metric>
MetricsOf(const Table& runs)
{
    constexpr auto HIGHER = Metric::Better::HIGHER;
    constexpr auto LOWER = Metric::Better::LOWER;
    const auto has = [&](const char* column) { return Contains(runs.header, column); };
    const auto filled = [&](const char* column) {
        return has(column) && runs.Distinct(column) != Row{""};
    };
    const bool bound = Contains(runs.Distinct("protocol"), BOUND);
    const Metric delivery = ShareOfOffered("delivery", "delivered (%)", "delivered");
    const Metric inTime = ShareOfOffered("in-time", "in time (%)", "in_time");
    const Metric delay = Expense("delay-mean", "mean delay (ms)", 2, "delay_mean_ms");
    const Metric tail = Expense("delay-p95", "p95 delay (ms)", 2, "delay_p95_ms");
    const Metric control = Expense("control", "control bytes", 0, "control_bytes");
    const Metric airtime =
        Expense("control-airtime", "control airtime (s)", 4, "control_airtime_s");
    const Metric goodput =
        OfColumn({"goodput", "goodput (kb/s)", 1, HIGHER, POSITIVE, {}}, "goodput_kbps");
    const Metric download = OfColumn({"tcp-goodput", "TCP goodput (kb/s)", 1, HIGHER, POSITIVE, {}},
                                     "tcp_goodput_kbps");
    const Metric energy = Expense("energy", "radiated (mJ)", 1, "tx_energy_j", 1000);
    std::vector<Metric> metrics;
    for (const auto& [wanted, metric] : std::vector<std::pair<bool, Metric>>{
             {true, delivery},
             {bound, OverBound("delivery-of-ideal", "delivered / ideal's", delivery)},
             {has("in_time"), inTime},
             {has("in_time") && bound, OverBound("in-time-of-ideal", "in time / ideal's", inTime)},
             {has("goodput_kbps"), goodput},
             {has("goodput_kbps"), MedianOf(goodput)},
             {filled("call_offered"), InTimeOf("call")},
             {filled("video_offered"), InTimeOf("video")},
             {filled("tcp_goodput_kbps"), download},
             {filled("tcp_goodput_kbps"), MedianOf(download)},
             {has("flows_met"),
              OfColumn({"flows-met", "flows 95% in time", 2, HIGHER, POSITIVE, {}}, "flows_met")},
             {has("flows_admitted") && runs.Distinct("flows_admitted") != Row{"0"},
              OfColumn({"flows-admitted", "flows admitted", 2, HIGHER, POSITIVE, {}},
                       "flows_admitted")},
             {true, delay},
             {true, MedianOf(delay)},
             {true, tail},
             {true, MedianOf(tail)},
             {true, Expense("jitter", "jitter (ms)", 2, "jitter_ms")},
             {true, OfColumn({"hops", "hops", 2, LOWER, {1, INFINITY}, {}}, "hops_mean")},
             {has("control_airtime_s"), airtime},
             {has("control_airtime_s"), MedianOf(airtime)},
             {true, control},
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
             {has("tx_energy_j"), energy},
             {has("tx_energy_j"), MedianOf(energy)},
             // One flow is always treated fairly.
             {has("fairness") &&
                  std::any_of(runs.rows.begin(),
                              runs.rows.end(),
                              [&](const Row& run) { return runs.Number(run, "fairness") < 1; }),
              OfColumn({"fairness", "Jain's fairness", 3, HIGHER, {0, 1}, {}}, "fairness")}})
    {
        if (wanted)
        {
            metrics.push_back(metric);
        }
    }
    return metrics;
}

} // namespace ns3::eqpo
