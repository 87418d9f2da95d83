// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-comparison.h"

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
    return metric.section <= Metric::MIXED || column == "drawn_energy_j"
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
        {"drawn-energy", "Energy drawn from batteries (J)"},
        {"first-death", "Time of the first death (s)"},
        {"half-dead", "Time until half are dead (s)"},
        {"in-time-before-death", "Packets in time before the first death (%)"},
        {"fairness", "Jain's fairness index"}};
    return titles.count(metric.name) != 0 ? titles.at(metric.name) : Capitalised(metric.label);
}

/// A variant, such as olsr:HelloInterval=4s, is one if its protocol is.
bool
IsBaseline(const std::string& protocol)
{
    return Contains({"aodv", "olsr", "olsr-quick", "dsdv", "dsr", "hwmp", BOUND},
                    protocol.substr(0, protocol.find(':')));
}

bool
IsVariant(const std::string& protocol)
{
    return protocol.rfind("eqpo:", 0) == 0 || protocol.rfind("eqpo-oracle", 0) == 0 ||
           Contains({"eqpo-local", "eqpo-sleep", "eqpo-local-sleep"}, protocol);
}

std::vector<Comparison::Pair>
UsualPairs(const Row& protocols, const std::string& reference)
{
    std::vector<Comparison::Pair> pairs;
    Row earlier;
    for (const std::string& protocol : protocols)
    {
        if (IsBaseline(protocol) && protocol != reference)
        {
            continue;
        }
        for (const std::string& other : earlier)
        {
            if (other == reference || !(IsVariant(other) || IsVariant(protocol)))
            {
                pairs.emplace_back(other, protocol);
            }
        }
        for (const std::string& other : protocols)
        {
            if (IsBaseline(other) && other != reference)
            {
                pairs.emplace_back(protocol, other);
            }
        }
        earlier.push_back(protocol);
    }
    return pairs;
}

} // namespace

std::vector<Metric>
Metric::AllIn(const Table& runs, const std::string& deadline)
{
    // A MEDIAN stands for the mean and the median.
    static const std::vector<Metric> all{
        {"delivery", "delivered (%)", 1, DELIVERY, MEAN, "delivered", "offered"},
        {"delivery-of-ideal", "delivered / ideal's", 3, DELIVERY, OF_BOUND, "delivered", "offered"},
        {"in-time", "in time (%)", 1, DELIVERY, MEAN, "in_time", "offered"},
        {"in-time-of-ideal", "in time / ideal's", 3, DELIVERY, OF_BOUND, "in_time", "offered"},
        {"goodput", "goodput (kb/s)", 1, DELIVERY, MEDIAN, "goodput_kbps"},
        {"call-in-time", "call in time (%)", 1, MIXED, MEAN, "call_in_time", "call_offered"},
        {"video-in-time", "video in time (%)", 1, MIXED, MEAN, "video_in_time", "video_offered"},
        {"tcp-goodput", "TCP goodput (kb/s)", 1, MIXED, MEDIAN, "tcp_goodput_kbps"},
        {"flows-met", "flows 95% in time", 2, DELIVERY, MEAN, "flows_met"},
        {"flows-admitted", "flows admitted", 2, DELIVERY, MEAN, "flows_admitted"},
        {"delay-mean", "mean delay (ms)", 2, DELAY, MEDIAN, "delay_mean_ms"},
        {"delay-p95", "p95 delay (ms)", 2, DELAY, MEDIAN, "delay_p95_ms"},
        {"jitter", "jitter (ms)", 2, DELAY, MEAN, "jitter_ms"},
        {"hops", "hops", 2, DELAY, MEAN, "hops_mean", "", {1, HUGE_VAL}},
        {"control-airtime", "control airtime (s)", 4, COST, MEDIAN, "control_airtime_s"},
        {"control", "control bytes", 0, COST, MEAN, "control_bytes"},
        {"routing-load", "control bytes / delivered", 1, COST, RATIO, "control_bytes"},
        {"routing-packets", "control pkts / delivered", 2, COST, RATIO, "control_packets"},
        {"energy", "radiated (mJ)", 1, COST, MEDIAN, "tx_energy_j", "", {0, HUGE_VAL}, 1000},
        {"fairness", "Jain's fairness", 3, DELIVERY, MEAN, "fairness", "", {0, 1}},
        {"drawn-energy", "drawn (J)", 1, COST, MEDIAN, "drawn_energy_j"},
        {"first-death", "first death (s)", 1, LIFETIME, MEDIAN, "first_death_s"},
        {"half-dead", "half dead (s)", 1, LIFETIME, MEDIAN, "half_dead_s"},
        {"in-time-before-death",
         "in time before death (%)",
         1,
         LIFETIME,
         MEAN,
         "in_time_before_death",
         "offered_before_death"}};
    // Every release has written these columns, so their absence is an error when they are read.
    const Row required{"delivery", "delay-mean", "delay-p95", "jitter", "hops", "control"};
    std::vector<Metric> metrics;
    for (Metric metric : all)
    {
        if (!Contains(required, metric.name) && !IsInformative(metric, runs))
        {
            continue;
        }
        metric.range = metric.statistic == MEAN && !metric.base.empty() ? PERCENT : metric.range;
        metric.title = boost::replace_all_copy(TitleOf(metric), "in time", "within " + deadline);
        if (metric.statistic == MEDIAN)
        {
            if (!metric.IsCensored())
            {
                metrics.emplace_back(metric).statistic = MEAN;
            }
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
    const bool bounded = std::isfinite(metric.range.most - metric.range.least);
    return metric.statistic == Metric::MEDIAN ? EstimateMedian(values)
           : bounded                          ? EstimateBounded(values, metric.range)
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

Comparison::Comparison(Table runs, const std::string& named, std::string due)
    : table(std::move(runs)),
      deadline(std::move(due)),
      protocols(table.Distinct("protocol")),
      metrics(Metric::AllIn(table, deadline))
{
    if (table.rows.empty())
    {
        throw UserError("runs.csv has no runs");
    }
    if (!named.empty() && !Contains(protocols, named))
    {
        throw UserError("--reference: " + Cite(named) +
                        " is none of the study's protocols: " + Join(protocols, ", "));
    }
    for (const std::string& column : table.header)
    {
        if (column.rfind(SWEEP_PREFIX, 0) == 0)
        {
            swept.push_back(column.substr(std::string_view(SWEEP_PREFIX).size()));
        }
    }
    for (std::size_t i = 0; i < table.rows.size(); ++i)
    {
        const Row& run = table.rows[i];
        const Row point = PointOf(run);
        if (std::find(points.rbegin(), points.rend(), point) == points.rend())
        {
            points.push_back(point);
        }
        const double number = table.Number(run, "run");
        if (std::isnan(number) ||
            !m_groups[{point, table.Text(run, "protocol")}].emplace(number, i).second)
        {
            throw UserError("runs.csv: row " + std::to_string(i + 2) +
                            " has no run's number, or that of an earlier row");
        }
    }
    const auto studied = std::find_if_not(protocols.begin(), protocols.end(), IsBaseline);
    reference = !named.empty() ? named : studied != protocols.end() ? *studied : protocols.front();
    for (const std::string& protocol : protocols)
    {
        singles.emplace_back(protocol, "");
        pairs.insert(pairs.end(), protocol != reference ? 1 : 0, {protocol, reference});
    }
    pairs = named.empty() ? UsualPairs(protocols, reference) : pairs;

    constexpr std::size_t MOST_GAPS = 5;
    std::size_t count = 0;
    for (const Row& point : points)
    {
        if (const Row gaps = KeepSharedRuns(point); !gaps.empty() && ++count <= MOST_GAPS)
        {
            missing += (point.empty() ? " Here " : " At " + Describe(point) + ", ") +
                       Join(gaps, "; ") + ".";
        }
    }
    missing.insert(0, count > 0 ? "Protocols are compared only on the runs that they share." : "");
    if (count > MOST_GAPS)
    {
        missing += " Runs are missing at " + Counted(count - MOST_GAPS, "more point") + ".";
    }
}

Row
Comparison::KeepSharedRuns(const Row& point)
{
    Group shared;
    for (const std::string& protocol : protocols)
    {
        const Group& own = GroupOf(point, protocol);
        Group both;
        std::copy_if(own.begin(), own.end(), std::inserter(both, both.end()), [&](const auto& run) {
            return shared.empty() || shared.count(run.first) != 0;
        });
        shared = both.empty() ? shared : both;
    }
    Row gaps;
    for (const std::string& protocol : protocols)
    {
        cases.emplace_back(point, protocol);
        Group& own = m_groups[{point, protocol}];
        const std::size_t all = own.size();
        for (auto run = own.begin(); run != own.end();)
        {
            run = shared.count(run->first) != 0 ? std::next(run) : own.erase(run);
        }
        if (own.empty())
        {
            gaps.push_back(protocol + (all == 0
                                           ? " has no run"
                                           : " shares no run with the others and is left out"));
        }
        else if (own.size() < all)
        {
            gaps.push_back(protocol + " keeps " + std::to_string(own.size()) + " of its " +
                           std::to_string(all) + " runs");
        }
    }
    return gaps;
}

const Metric*
Comparison::Find(const std::string& name) const
{
    const auto found = std::find_if(metrics.begin(), metrics.end(), [&](const Metric& metric) {
        return metric.name == name;
    });
    return found != metrics.end() ? &*found : nullptr;
}

bool
Comparison::IsMixed() const
{
    return Find("call-in-time") != nullptr && !Contains(table.Distinct("call_offered"), "");
}

const Metric*
Comparison::Lifetime() const
{
    return Find("first-death-median");
}

const Metric&
Comparison::Timeliness() const
{
    const Metric* metric = Find(IsMixed()               ? "call-in-time"
                                : Lifetime() != nullptr ? "in-time-before-death"
                                                        : "in-time");
    // A folder of an early release has only the packets that were delivered.
    return metric != nullptr ? *metric : metrics.front();
}

std::vector<Metric>
Comparison::ChiefMetrics() const
{
    Row names = IsMixed() ? Row{Timeliness().name, "video-in-time", "tcp-goodput-median"}
                          : Row{Timeliness().name, "delay-mean-median"};
    if (Lifetime() != nullptr)
    {
        // A network that lives longer spends more in all, so no total is a cost.
        names.insert(names.begin(), Lifetime()->name);
    }
    else
    {
        // A folder of an early release lacks the airtime.
        names.emplace_back(Find("drawn-energy") != nullptr      ? "drawn-energy-median"
                           : Find("control-airtime") != nullptr ? "control-airtime-median"
                                                                : "routing-load");
    }
    std::vector<Metric> chief;
    for (const std::string& name : names)
    {
        if (const Metric* metric = Find(name))
        {
            chief.push_back(*metric);
        }
    }
    return chief;
}

Row
Comparison::PointOf(const Row& run) const
{
    Row point;
    for (const std::string& name : swept)
    {
        point.push_back(table.Text(run, SWEEP_PREFIX + name));
    }
    return point;
}

std::string
Comparison::Describe(const Row& point) const
{
    Row pieces;
    for (std::size_t i = 0; i < point.size(); ++i)
    {
        pieces.push_back(swept[i].substr(swept[i].rfind(':') + 1) + "=" + point[i]);
    }
    return Join(pieces, ", ");
}

const Comparison::Group&
Comparison::GroupOf(const Row& point, const std::string& protocol) const
{
    static const Group none;
    const auto found = m_groups.find({point, protocol});
    return found != m_groups.end() ? found->second : none;
}

std::size_t
Comparison::Runs(const Row& point, const std::string& protocol, const std::string& baseline) const
{
    // A protocol has all of the shared runs, or none.
    return baseline.empty() || !GroupOf(point, baseline).empty() ? GroupOf(point, protocol).size()
                                                                 : 0;
}

Table
Comparison::Select(const Table& byRun, const Row& point, const std::string& protocol) const
{
    Table selected = byRun.Where("protocol", protocol);
    for (std::size_t i = 0; i < point.size(); ++i)
    {
        selected = selected.Where(SWEEP_PREFIX + swept[i], point[i]);
    }
    const Group& shared = GroupOf(point, protocol);
    const auto unshared = [&](const Row& row) {
        return shared.count(byRun.Number(row, "run")) == 0;
    };
    selected.rows.erase(std::remove_if(selected.rows.begin(), selected.rows.end(), unshared),
                        selected.rows.end());
    return selected;
}

std::map<double, Comparison::Observation>
Comparison::Observe(const Metric& metric, const Row& point, const std::string& protocol) const
{
    const auto number = [&](std::size_t row, const std::string& column) {
        return table.Number(table.rows[row], column);
    };
    const auto valueIn = [&](std::size_t row) {
        return metric.base.empty() ? metric.factor * number(row, metric.column)
                                   : 100 * number(row, metric.column) / number(row, metric.base);
    };
    const Group& bounds = GroupOf(point, BOUND);
    std::map<double, Observation> observations;
    double denominators = 0;
    for (const auto& [run, row] : GroupOf(point, protocol))
    {
        double denominator = metric.statistic == Metric::RATIO ? number(row, "delivered") : 1;
        if (metric.statistic == Metric::OF_BOUND)
        {
            // Shares are compared, since TCP offers each protocol another number of packets.
            denominator = bounds.count(run) != 0 ? valueIn(bounds.at(run)) : NAN;
        }
        const bool censored = metric.IsCensored() && std::isnan(valueIn(row));
        if (const double value = censored ? number(row, "end_s") : valueIn(row);
            !std::isnan(value) && !std::isnan(denominator))
        {
            observations[run] = {value / denominator, value, censored};
            denominators += denominator;
        }
    }
    for (auto& [run, observation] : observations)
    {
        observation.term /= denominators / static_cast<double>(observations.size());
    }
    return denominators > 0 ? observations : std::map<double, Observation>();
}

Measured
Comparison::MeasureCensored(const Metric& metric, const Row& point, const Pair& pair) const
{
    // Without a baseline, each run is paired with zero.
    auto theirs = Observe(metric, point, pair.second);
    Measured measured;
    std::vector<double> least;
    std::vector<double> most;
    for (const auto& [run, own] : Observe(metric, point, pair.first))
    {
        if (!pair.second.empty() && theirs.count(run) == 0)
        {
            continue;
        }
        const Observation& other = theirs[run];
        const double value = own.value - other.value;
        measured.values.push_back(value);
        least.push_back(other.censored ? -HUGE_VAL : value);
        most.push_back(own.censored ? HUGE_VAL : value);
        measured.censored += own.censored || other.censored ? 1 : 0;
        ++(least.back() > 0 ? measured.better : most.back() < 0 ? measured.worse : measured.equal);
    }
    // A median and its interval can only rise with each value.
    const Estimate lower = EstimateMedian(least);
    const Estimate upper = EstimateMedian(most);
    const bool known = lower.mean == upper.mean;
    const bool closed = known && std::isfinite(upper.high - lower.low);
    measured.possible = {lower.mean, upper.mean};
    measured.estimate = {known ? lower.mean : NAN,
                         closed ? lower.low : NAN,
                         closed ? upper.high : NAN,
                         lower.runs};
    return measured;
}

Measured
Comparison::Measure(const Metric& metric,
                    const Row& point,
                    const std::string& protocol,
                    const std::string& baseline) const
{
    if (metric.IsCensored())
    {
        return MeasureCensored(metric, point, {protocol, baseline});
    }
    // Without a baseline, each run is paired with zero.
    auto theirs = Observe(metric, point, baseline);
    Measured measured;
    std::vector<double> terms;
    for (const auto& [run, own] : Observe(metric, point, protocol))
    {
        if (!baseline.empty() && theirs.count(run) == 0)
        {
            continue;
        }
        terms.push_back(own.term - theirs[run].term);
        const double value = own.value - theirs[run].value;
        if (std::isfinite(value))
        {
            measured.values.push_back(value);
        }
        const double gain = metric.IsMoreBetter() ? value : -value;
        ++(gain > 0 ? measured.better : gain < 0 ? measured.worse : measured.equal);
    }
    measured.estimate = (baseline.empty() ? EstimateOf : EstimateDifferenceOf)(metric, terms);
    return measured;
}

} // namespace ns3::eqpo
