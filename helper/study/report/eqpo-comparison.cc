// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-comparison.h"

#include "helper/study/text/eqpo-text.h"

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

Comparison::Comparison(Table runs)
    : m_runs(std::move(runs)),
      m_protocols(m_runs.Distinct("protocol"))
{
    if (m_runs.rows.empty())
    {
        throw UserError("runs.csv has no runs");
    }
    m_metrics = MetricsOf(m_runs);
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
        Row point;
        for (const std::string& name : m_swept)
        {
            point.push_back(m_runs.Text(run, SWEEP_PREFIX + name));
        }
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

std::vector<const Metric*>
Comparison::ChiefMetrics() const
{
    // A folder of an early release lacks the packets in time, and the airtime.
    const auto either = [this](const char* name, const char* other) {
        return Find(Find(name) != nullptr ? name : other);
    };
    std::vector<const Metric*> chief =
        IsMixed()
            ? std::vector{Find("call-in-time"), Find("video-in-time"), Find("tcp-goodput-median")}
            : std::vector{either("in-time", "delivery"), Find("delay-mean-median")};
    chief.push_back(either("control-airtime-median", "routing-load"));
    chief.erase(std::remove(chief.begin(), chief.end(), nullptr), chief.end());
    return chief;
}

Comparison::Comparison(Table runs, std::string reference)
    : Comparison(std::move(runs))
{
    m_reference = std::move(reference);
    if (!m_reference.empty() && !Contains(m_protocols, m_reference))
    {
        throw UserError("--reference: " + Cite(m_reference) +
                        " is none of the study's protocols: " + Join(m_protocols, ", "));
    }
}

std::string
Comparison::Reference() const
{
    const auto studied = std::find_if_not(m_protocols.begin(), m_protocols.end(), IsBaseline);
    return !m_reference.empty()           ? m_reference
           : studied != m_protocols.end() ? *studied
                                          : m_protocols.front();
}

std::vector<std::pair<std::string, std::string>>
Comparison::Pairs() const
{
    const std::string reference = Reference();
    Row studied{reference};
    Row baselines;
    std::vector<std::pair<std::string, std::string>> pairs;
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

Row
Comparison::PairNames() const
{
    Row names;
    for (const auto& [protocol, baseline] : Pairs())
    {
        names.push_back(Join({protocol, baseline}, " - "));
    }
    return names;
}

std::string
Comparison::Describe(const Row& point, std::size_t from) const
{
    Row pieces;
    for (std::size_t i = from; i < point.size(); ++i)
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
Comparison::Runs(const Row& point, const std::string& protocol) const
{
    return GroupOf(point, protocol).size();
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
    const Group& bounds = GroupOf(point, BOUND);
    std::map<double, std::pair<double, double>> fractions;
    Sample below;
    for (const auto& [run, row] : GroupOf(point, protocol))
    {
        const Row* bound = bounds.count(run) != 0 ? &m_runs.rows[bounds.at(run)] : nullptr;
        const double of = metric.of(m_runs, m_runs.rows[row], bound);
        const double per = metric.per ? metric.per(m_runs, m_runs.rows[row], bound) : 1;
        if (!std::isnan(of) && !std::isnan(per))
        {
            fractions[run] = {of, per};
            below.Add(per);
        }
    }
    std::map<double, Observation> observations;
    for (const auto& [run, fraction] : below.sum > 0 ? fractions : decltype(fractions)())
    {
        const auto [of, per] = fraction;
        observations[run] = {of / per, of / below.Mean()};
    }
    return observations;
}

Measured
Comparison::Measure(const Metric& metric, const Row& point, const std::string& protocol) const
{
    Measured measured;
    std::vector<double> terms;
    for (const auto& [run, observation] : Observe(metric, point, protocol))
    {
        terms.push_back(observation.term);
        if (std::isfinite(observation.value))
        {
            measured.values.push_back(observation.value);
        }
    }
    measured.estimate = EstimateOf(metric, terms);
    return measured;
}

std::vector<std::pair<Comparison::Observation, Comparison::Observation>>
Comparison::Paired(const Metric& metric,
                   const Row& point,
                   const std::string& protocol,
                   const std::string& other) const
{
    const auto theirs = Observe(metric, point, other);
    std::vector<std::pair<Observation, Observation>> pairs;
    for (const auto& [run, observation] : Observe(metric, point, protocol))
    {
        if (theirs.count(run) != 0)
        {
            pairs.emplace_back(observation, theirs.at(run));
        }
    }
    return pairs;
}

Measured
Comparison::Difference(const Metric& metric,
                       const Row& point,
                       const std::string& protocol,
                       const std::string& baseline) const
{
    Measured measured;
    std::vector<double> terms;
    for (const auto& [own, theirs] : Paired(metric, point, protocol, baseline))
    {
        terms.push_back(own.term - theirs.term);
        const double difference = own.value - theirs.value;
        if (std::isfinite(difference))
        {
            measured.values.push_back(difference);
        }
        const double gain = metric.better == Metric::Better::HIGHER ? difference : -difference;
        ++(gain > 0 ? measured.better : gain < 0 ? measured.worse : measured.equal);
    }
    measured.estimate = EstimateDifferenceOf(metric, terms);
    return measured;
}

} // namespace ns3::eqpo
