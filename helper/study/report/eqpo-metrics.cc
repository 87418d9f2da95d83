// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-metrics.h"

#include "eqpo-plain-names.h"

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <map>

namespace ns3::eqpo
{

namespace
{

/// @return whether the runs have anything to say in a metric
bool
IsInformative(const Metric& metric, const Table& runs)
{
    const std::string& column = metric.column;
    if (!Contains(runs.header, column) ||
        (metric.statistic == Metric::OF_BOUND && !Contains(runs.Distinct("protocol"), BOUND)))
    {
        return false;
    }
    if (column == "fairness")
    {
        // One flow is always treated fairly.
        return std::any_of(runs.rows.begin(), runs.rows.end(), [&](const Row& run) {
            return runs.Number(run, column) < 1;
        });
    }
    return metric.section == Metric::MIXED
               ? runs.Distinct(column) != Row{""}
               : column != "flows_admitted" || runs.Distinct(column) != Row{"0"};
}

std::string
TitleOf(const Metric& metric)
{
    static const std::map<std::string, std::string> titles{
        {"delivery", "Packets delivered (%)"},
        {"delivery-of-ideal", "Delivered, relative to ideal"},
        {"in-time", "Packets in time (%)"},
        {"in-time-of-ideal", "Delivered in time, relative to ideal"},
        {"call-in-time", "Calls: packets in time (%)"},
        {"video-in-time", "Video: packets in time (%)"},
        {"flows-met", "Flows with 95% in time"},
        {"delay-p95", "95th percentile of delay (ms)"},
        {"hops", "Hops per delivered packet"},
        {"control", "Control traffic (bytes)"},
        {"routing-load", "Control bytes per delivered packet"},
        {"routing-packets", "Control packets per delivered packet"},
        {"energy", "Radiated energy (mJ)"},
        {"fairness", "Jain's fairness index"}};
    return titles.count(metric.name) != 0 ? titles.at(metric.name) : Capitalised(metric.label);
}

} // namespace

std::vector<Metric>
Metric::AllIn(const Table& runs, const std::string& deadline)
{
    // A MEDIAN stands for the mean and the median.
    static const std::vector<Metric> all{
        {"delivery", "delivered (%)", 1, DELIVERY, MEAN, "delivered", "offered", PERCENT},
        {"delivery-of-ideal", "delivered / ideal's", 3, DELIVERY, OF_BOUND, "delivered", "offered"},
        {"in-time", "in time (%)", 1, DELIVERY, MEAN, "in_time", "offered", PERCENT},
        {"in-time-of-ideal", "in time / ideal's", 3, DELIVERY, OF_BOUND, "in_time", "offered"},
        {"goodput", "goodput (kb/s)", 1, DELIVERY, MEDIAN, "goodput_kbps"},
        {"call-in-time",
         "call in time (%)",
         1,
         MIXED,
         MEAN,
         "call_in_time",
         "call_offered",
         PERCENT},
        {"video-in-time",
         "video in time (%)",
         1,
         MIXED,
         MEAN,
         "video_in_time",
         "video_offered",
         PERCENT},
        {"tcp-goodput", "TCP goodput (kb/s)", 1, MIXED, MEDIAN, "tcp_goodput_kbps"},
        {"flows-met", "flows 95% in time", 2, DELIVERY, MEAN, "flows_met"},
        {"flows-admitted", "flows admitted", 2, DELIVERY, MEAN, "flows_admitted"},
        {"delay-mean", "mean delay (ms)", 2, DELAY, MEDIAN, "delay_mean_ms"},
        {"delay-p95", "p95 delay (ms)", 2, DELAY, MEDIAN, "delay_p95_ms"},
        {"jitter", "jitter (ms)", 2, DELAY, MEAN, "jitter_ms"},
        {"hops", "hops", 2, DELAY, MEAN, "hops_mean", "", {1, HUGE_VAL}},
        {"control-airtime", "control airtime (s)", 4, COST, MEDIAN, "control_airtime_s"},
        {"control", "control bytes", 0, COST, MEAN, "control_bytes"},
        {"routing-load", "control bytes / delivered", 1, COST, RATIO, "control_bytes", "delivered"},
        {"routing-packets",
         "control pkts / delivered",
         2,
         COST,
         RATIO,
         "control_packets",
         "delivered"},
        {"energy", "radiated (mJ)", 1, COST, MEDIAN, "tx_energy_j", "", {0, HUGE_VAL}, 1000},
        {"fairness", "Jain's fairness", 3, DELIVERY, MEAN, "fairness", "", {0, 1}}};
    // Every release has written these columns, so their absence is an error when they are read.
    const Row required{"delivery", "delay-mean", "delay-p95", "jitter", "hops", "control"};
    std::vector<Metric> metrics;
    for (Metric metric : all)
    {
        if (!Contains(required, metric.name) && !IsInformative(metric, runs))
        {
            continue;
        }
        metric.title = boost::replace_all_copy(TitleOf(metric), "in time", "within " + deadline);
        if (metric.statistic == MEDIAN)
        {
            metrics.emplace_back(metric).statistic = MEAN;
            metric.name += "-median";
            metric.label += ", median";
            boost::replace_last(metric.title, " (", ", median run (");
        }
        metrics.push_back(metric);
    }
    return metrics;
}

Estimate
EstimateOf(const Metric& metric, const std::vector<double>& values)
{
    if (metric.statistic == Metric::MEDIAN)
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

} // namespace ns3::eqpo
