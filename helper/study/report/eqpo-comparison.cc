// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-comparison.h"

#include "ns3/eqpo-text.h"

#include <algorithm>
#include <map>

namespace ns3::eqpo
{

namespace
{

std::vector<Metric>
AllMetrics()
{
    const auto column = [](const char* name, double factor = 1) {
        return [name, factor](const Table& runs, const Row& run) {
            return factor * runs.Number(run, name);
        };
    };
    const auto percent = [](const char* name) {
        return [name](const Table& runs, const Row& run) {
            return 100 * runs.Number(run, name) / runs.Number(run, "offered");
        };
    };
    return {{"delivery", "delivered (%)", 2, percent("delivered")},
            {"in-time", "in time (%)", 2, percent("in_time"), "in_time"},
            {"delay-mean", "mean delay (ms)", 2, column("delay_mean_ms")},
            {"delay-p95", "p95 delay (ms)", 2, column("delay_p95_ms")},
            {"jitter", "jitter (ms)", 2, column("jitter_ms")},
            {"hops", "hops", 2, column("hops_mean")},
            {"control", "control bytes", 0, column("control_bytes")},
            {"goodput", "goodput (kb/s)", 1, column("goodput_kbps"), "goodput_kbps"},
            {"energy", "radiated (mJ)", 1, column("tx_energy_j", 1000), "tx_energy_j"}};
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
    for (const Metric& metric : AllMetrics())
    {
        if (metric.needs.empty() || Contains(m_runs.header, metric.needs))
        {
            m_metrics.push_back(metric);
        }
    }
    for (const std::string& column : m_runs.header)
    {
        if (column.rfind(SWEEP_PREFIX, 0) == 0)
        {
            m_swept.push_back(column.substr(std::string_view(SWEEP_PREFIX).size()));
        }
    }
    for (const Row& run : m_runs.rows)
    {
        Row point;
        for (const std::string& name : m_swept)
        {
            point.push_back(m_runs.Text(run, SWEEP_PREFIX + name));
        }
        if (std::find(m_points.begin(), m_points.end(), point) == m_points.end())
        {
            m_points.push_back(point);
        }
    }
    for (const Row& point : m_points)
    {
        for (const std::string& protocol : m_protocols)
        {
            m_groups[{point, protocol}] = Select(m_runs, point, protocol);
        }
    }
}

std::vector<std::pair<std::string, std::string>>
Comparison::Pairs() const
{
    Row ours;
    Row baselines;
    for (const std::string& protocol : m_protocols)
    {
        (protocol.rfind("eqpo", 0) == 0 ? ours : baselines).push_back(protocol);
    }
    if (ours.empty() || baselines.empty())
    {
        ours = {m_protocols.front()};
        baselines.assign(m_protocols.begin() + 1, m_protocols.end());
    }
    std::vector<std::pair<std::string, std::string>> pairs;
    for (const std::string& protocol : ours)
    {
        for (const std::string& baseline : baselines)
        {
            pairs.emplace_back(protocol, baseline);
        }
    }
    return pairs;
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

Table
Comparison::Select(const Table& table, const Row& point, const std::string& protocol) const
{
    Table selected = table.Where("protocol", protocol);
    for (std::size_t i = 0; i < point.size(); ++i)
    {
        selected = selected.Where(SWEEP_PREFIX + m_swept[i], point[i]);
    }
    return selected;
}

Sample
Comparison::Measure(const Metric& metric, const Row& point, const std::string& protocol) const
{
    Sample sample;
    for (const Row& run : m_groups.at({point, protocol}).rows)
    {
        sample.Add(metric.of(m_runs, run));
    }
    return sample;
}

Sample
Comparison::Difference(const Metric& metric,
                       const Row& point,
                       const std::string& protocol,
                       const std::string& baseline) const
{
    std::map<std::string, double> theirs;
    for (const Row& run : m_groups.at({point, baseline}).rows)
    {
        theirs[m_runs.Text(run, "run")] = metric.of(m_runs, run);
    }
    Sample sample;
    for (const Row& run : m_groups.at({point, protocol}).rows)
    {
        if (const auto other = theirs.find(m_runs.Text(run, "run")); other != theirs.end())
        {
            sample.Add(metric.of(m_runs, run) - other->second);
        }
    }
    return sample;
}

Table
Comparison::Tabulate(
    const std::string& heading,
    const Row& names,
    const std::function<Sample(const Metric&, const Row& point, std::size_t name)>& measure) const
{
    Table table;
    for (const std::string& name : m_swept)
    {
        table.header.push_back(name.substr(name.rfind(':') + 1));
    }
    table.header.insert(table.header.end(), {heading, "runs"});
    for (const Metric& metric : Metrics())
    {
        table.header.push_back(metric.label);
    }
    for (const Row& point : m_points)
    {
        for (std::size_t i = 0; i < names.size(); ++i)
        {
            Row& row = table.rows.emplace_back(point);
            const double runs = measure(Metrics().front(), point, i).count;
            row.insert(row.end(), {names[i], FormatNumber(runs)});
            for (const Metric& metric : Metrics())
            {
                // A run that delivers nothing has no delay.
                const Sample sample = measure(metric, point, i);
                row.push_back(sample.Text(metric.decimals) +
                              (sample.count > 0 && sample.count < runs
                                   ? " (n=" + FormatNumber(sample.count) + ")"
                                   : ""));
            }
        }
    }
    return table;
}

Table
Comparison::Means() const
{
    return Tabulate("protocol",
                    m_protocols,
                    [this](const Metric& metric, const Row& point, std::size_t i) {
                        return Measure(metric, point, m_protocols[i]);
                    });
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

Table
Comparison::Differences() const
{
    const auto pairs = Pairs();
    return Tabulate("difference",
                    PairNames(),
                    [&](const Metric& metric, const Row& point, std::size_t i) {
                        return Difference(metric, point, pairs[i].first, pairs[i].second);
                    });
}

Row
Comparison::BoundNotes() const
{
    Row notes;
    if (std::any_of(m_protocols.begin(), m_protocols.end(), [](const std::string& protocol) {
            return protocol.rfind("eqpo-oracle", 0) == 0;
        }))
    {
        notes.emplace_back(
            "eqpo-oracle is an upper bound and no real protocol: its cluster head is "
            "told the true link state.");
    }
    if (Contains(m_protocols, "ideal"))
    {
        notes.emplace_back("ideal is a bound and no real protocol: every node is told the best "
                           "routes over the true links.");
    }
    return notes;
}

std::string
Comparison::Text() const
{
    std::string text = "Means over runs, with 95% intervals:\n" + Means().Aligned();
    if (m_protocols.size() > 1)
    {
        text += "\nDifferences, paired by run:\n" + Differences().Aligned();
    }
    return BoundNotes().empty() ? text : text + '\n' + Join(BoundNotes(), "\n") + '\n';
}

} // namespace ns3::eqpo
