// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-comparison.h"

#include <algorithm>

namespace ns3::eqpo
{

namespace
{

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
           protocol == "eqpo-local";
}

} // namespace

Comparison::Comparison(Table runs, std::string reference, std::string deadline)
    : m_runs(std::move(runs)),
      m_reference(std::move(reference)),
      m_deadline(std::move(deadline)),
      m_protocols(m_runs.Distinct("protocol")),
      m_metrics(Metric::AllIn(m_runs, m_deadline))
{
    if (m_runs.rows.empty())
    {
        throw UserError("runs.csv has no runs");
    }
    if (!m_reference.empty() && !Contains(m_protocols, m_reference))
    {
        throw UserError("--reference: " + Cite(m_reference) +
                        " is none of the study's protocols: " + Join(m_protocols, ", "));
    }
    for (const std::string& column : m_runs.header)
    {
        if (column.rfind(SWEEP_PREFIX, 0) == 0)
        {
            m_swept.push_back(column.substr(std::string_view(SWEEP_PREFIX).size()));
        }
    }
    for (std::size_t i = 0; i < m_runs.rows.size(); ++i)
    {
        const Row& run = m_runs.rows[i];
        const Row point = PointOf(run);
        if (std::find(m_points.rbegin(), m_points.rend(), point) == m_points.rend())
        {
            m_points.push_back(point);
        }
        const double number = m_runs.Number(run, "run");
        if (std::isnan(number) ||
            !m_groups[{point, m_runs.Text(run, "protocol")}].emplace(number, i).second)
        {
            throw UserError("runs.csv: row " + std::to_string(i + 2) +
                            " has no run's number, or that of an earlier row");
        }
    }
    for (const Row& point : m_points)
    {
        KeepSharedRuns(point);
    }
}

void
Comparison::KeepSharedRuns(const Row& point)
{
    Group shared;
    for (const std::string& protocol : m_protocols)
    {
        const Group& own = GroupOf(point, protocol);
        Group both;
        std::copy_if(own.begin(), own.end(), std::inserter(both, both.end()), [&](const auto& run) {
            return shared.empty() || shared.count(run.first) != 0;
        });
        shared = both.empty() ? shared : both;
    }
    Row gaps;
    for (const std::string& protocol : m_protocols)
    {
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
    if (!gaps.empty())
    {
        m_gaps.push_back((point.empty() ? "Here " : "At " + Describe(point) + ", ") +
                         Join(gaps, "; ") + ".");
    }
}

std::string
Comparison::Missing() const
{
    constexpr std::size_t MOST_GAPS = 6;
    Row gaps = m_gaps;
    if (gaps.size() > MOST_GAPS)
    {
        gaps.resize(MOST_GAPS);
        gaps.back() = "Runs are missing at " + std::to_string(m_gaps.size() - MOST_GAPS + 1) +
                      " more points.";
    }
    return gaps.empty()
               ? ""
               : "Protocols are compared only on the runs that they share. " + Join(gaps, " ");
}

const Metric*
Comparison::Find(const std::string& name) const
{
    const auto found = std::find_if(m_metrics.begin(), m_metrics.end(), [&](const Metric& metric) {
        return metric.name == name;
    });
    return found != m_metrics.end() ? &*found : nullptr;
}

bool
Comparison::IsMixed() const
{
    return Find("call-in-time") != nullptr && !Contains(m_runs.Distinct("call_offered"), "");
}

std::vector<Metric>
Comparison::ChiefMetrics() const
{
    // A folder of an early release lacks the packets in time, and the airtime.
    const auto either = [this](const char* name, const char* other) {
        return Find(name) != nullptr ? name : other;
    };
    Row names = IsMixed() ? Row{"call-in-time", "video-in-time", "tcp-goodput-median"}
                          : Row{either("in-time", "delivery"), "delay-mean-median"};
    names.emplace_back(either("control-airtime-median", "routing-load"));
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

std::string
Comparison::Reference() const
{
    const auto studied = std::find_if_not(m_protocols.begin(), m_protocols.end(), IsBaseline);
    return !m_reference.empty()           ? m_reference
           : studied != m_protocols.end() ? *studied
                                          : m_protocols.front();
}

std::vector<Comparison::Pair>
Comparison::Pairs() const
{
    const std::string reference = Reference();
    Row studied{reference};
    Row baselines;
    std::vector<Pair> pairs;
    for (const std::string& protocol : m_protocols)
    {
        if (protocol != reference)
        {
            (IsBaseline(protocol) ? baselines : studied).push_back(protocol);
            pairs.emplace_back(protocol, reference);
        }
    }
    if (!m_reference.empty())
    {
        return pairs;
    }
    pairs.clear();
    for (auto protocol = studied.begin(); protocol != studied.end(); ++protocol)
    {
        for (auto earlier = studied.begin(); earlier != protocol; ++earlier)
        {
            if (*earlier == reference || !(IsVariant(*earlier) || IsVariant(*protocol)))
            {
                pairs.emplace_back(*earlier, *protocol);
            }
        }
        for (const std::string& baseline : baselines)
        {
            pairs.emplace_back(*protocol, baseline);
        }
    }
    return pairs;
}

std::vector<std::pair<Row, std::string>>
Comparison::Cases() const
{
    std::vector<std::pair<Row, std::string>> cases;
    for (const Row& point : m_points)
    {
        for (const std::string& protocol : m_protocols)
        {
            cases.emplace_back(point, protocol);
        }
    }
    return cases;
}

Row
Comparison::PointOf(const Row& run) const
{
    Row point;
    for (const std::string& name : m_swept)
    {
        point.push_back(m_runs.Text(run, SWEEP_PREFIX + name));
    }
    return point;
}

std::string
Comparison::Describe(const Row& point) const
{
    Row pieces;
    for (std::size_t i = 0; i < point.size(); ++i)
    {
        pieces.push_back(m_swept[i].substr(m_swept[i].rfind(':') + 1) + "=" + point[i]);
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
Comparison::Select(const Table& table, const Row& point, const std::string& protocol) const
{
    Table selected = table.Where("protocol", protocol);
    for (std::size_t i = 0; i < point.size(); ++i)
    {
        selected = selected.Where(SWEEP_PREFIX + m_swept[i], point[i]);
    }
    const Group& shared = GroupOf(point, protocol);
    const auto unshared = [&](const Row& row) {
        return shared.count(table.Number(row, "run")) == 0;
    };
    selected.rows.erase(std::remove_if(selected.rows.begin(), selected.rows.end(), unshared),
                        selected.rows.end());
    return selected;
}

std::map<double, Comparison::Observation>
Comparison::Observe(const Metric& metric, const Row& point, const std::string& protocol) const
{
    const auto number = [&](std::size_t row, const std::string& column) {
        return m_runs.Number(m_runs.rows[row], column);
    };
    const auto valueIn = [&](std::size_t row) {
        return metric.base.empty() || metric.statistic == Metric::RATIO
                   ? metric.factor * number(row, metric.column)
                   : 100 * number(row, metric.column) / number(row, metric.base);
    };
    const Group& bounds = GroupOf(point, BOUND);
    std::map<double, Observation> observations;
    Sample denominators;
    for (const auto& [run, row] : GroupOf(point, protocol))
    {
        double denominator = metric.statistic == Metric::RATIO ? number(row, metric.base) : 1;
        if (metric.statistic == Metric::OF_BOUND)
        {
            // Shares are compared, since TCP offers each protocol another number of packets.
            denominator = bounds.count(run) != 0 ? valueIn(bounds.at(run)) : NAN;
        }
        if (const double value = valueIn(row); !std::isnan(value) && !std::isnan(denominator))
        {
            observations[run] = {value / denominator, value};
            denominators.Add(denominator);
        }
    }
    for (auto& [run, observation] : observations)
    {
        observation.term /= denominators.Mean();
    }
    return denominators.sum > 0 ? observations : std::map<double, Observation>();
}

Measured
Comparison::Measure(const Metric& metric,
                    const Row& point,
                    const std::string& protocol,
                    const std::string& baseline) const
{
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
