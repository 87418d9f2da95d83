// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-comparison-text.h"

#include "eqpo-plain-names.h"
#include "eqpo-verdict.h"
#include "helper/study/text/eqpo-text.h"

#include <algorithm>

namespace ns3::eqpo
{

namespace
{

/// Beyond this many, sentences would only repeat the tables.
constexpr std::size_t MOST_VERDICTS = 12;

/// A large value needs no decimals.
std::string
Brief(const Estimate& estimate, int decimals)
{
    const double size = std::abs(estimate.mean);
    return estimate.Text(size >= 1000 ? 0 : size >= 10 ? std::min(decimals, 1) : decimals);
}

Table
Tabulate(const Comparison& comparison,
         const std::string& heading,
         const Row& names,
         const std::function<Row(const Row& point, std::size_t name)>& cells)
{
    Table table;
    for (const std::string& name : comparison.Swept())
    {
        table.header.push_back(name.substr(name.rfind(':') + 1));
    }
    table.header.insert(table.header.end(), {heading, "runs"});
    for (const Metric& metric : comparison.Metrics())
    {
        table.header.push_back(metric.label);
    }
    for (const Row& point : comparison.Points())
    {
        for (std::size_t i = 0; i < names.size(); ++i)
        {
            Row& row = table.rows.emplace_back(point);
            row.push_back(names[i]);
            const Row own = cells(point, i);
            row.insert(row.end(), own.begin(), own.end());
        }
    }
    return table;
}

std::size_t
WidthOf(const std::string& text)
{
    std::size_t width = 0;
    for (const std::string& line : Split(text, '\n'))
    {
        width = std::max(width, line.size());
    }
    return width;
}

/// @return one point's rows as columns, in as many blocks as the terminal needs
std::string
Turned(const Table& table, std::size_t first, std::size_t count, std::size_t firstColumn)
{
    const auto block = [&](std::size_t from, std::size_t to) {
        const auto cut = [&](const Row& row) {
            return Row(row.begin() + static_cast<std::ptrdiff_t>(firstColumn), row.end());
        };
        Table part{cut(table.header), {}};
        for (std::size_t i = from; i < to; ++i)
        {
            part.rows.push_back(cut(table.rows[first + i]));
        }
        return part.Turned().Aligned();
    };
    Row blocks;
    for (std::size_t from = 0, to = 1; from < count; from = to++)
    {
        while (to < count && WidthOf(block(from, to + 1)) <= TERMINAL_COLUMNS)
        {
            ++to;
        }
        blocks.push_back(block(from, to));
    }
    return Join(blocks, "\n");
}

std::string
VerdictOn(const Comparison& comparison,
          const Row& point,
          const std::string& protocol,
          const std::string& baseline)
{
    using Outcome = Verdict::Outcome;
    static const std::map<std::string, std::string> subjects{
        {"delivery", "delivery"},
        {"in-time", "packets in time"},
        {"call-in-time", "calls"},
        {"video-in-time", "video"},
        {"tcp-goodput-median", "TCP goodput"},
        {"delay-mean-median", "delay"},
        {"control-airtime-median", "control airtime"},
        {"routing-load", "control bytes per packet"}};
    std::map<Outcome, Row> found;
    for (const Metric* metric : comparison.ChiefMetrics())
    {
        const Verdict verdict = Judge(comparison, *metric, point, protocol, baseline);
        found[verdict.outcome].push_back(
            subjects.at(metric->name) +
            (verdict.evidence.empty() ? "" : " (" + verdict.evidence + ")"));
    }
    std::string text =
        (point.empty() ? "Against " : "At " + comparison.Describe(point) + ", against ") +
        baseline + ", " + protocol;
    Row clauses;
    for (const auto& [outcome, words] : {std::pair{Outcome::BETTER, " is better in "},
                                         {Outcome::WORSE, " is worse in "},
                                         {Outcome::OPEN, " shows no clear difference in "}})
    {
        if (found.count(outcome) != 0)
        {
            clauses.push_back(
                words + Listed(found[outcome], outcome == Outcome::OPEN ? "or" : "and") + ".");
        }
    }
    if (found.count(Outcome::TOO_FEW) != 0)
    {
        clauses.push_back(" has no verdict" +
                          (clauses.empty() ? "" : " in " + Listed(found[Outcome::TOO_FEW], "or")) +
                          ": " + WhyNoVerdict(SharedRuns(comparison, {point}, protocol, baseline)));
    }
    return text + Join(clauses, " It");
}

/// Adds what a reader must know beside the verdicts.
void
AddRemarks(const Comparison& comparison, Row& notes)
{
    std::size_t runs = 0;
    std::size_t hopeless = 0;
    for (const Row& point : comparison.Points())
    {
        const auto shares = comparison.Measure(comparison.Metrics().front(), point, BOUND).values;
        runs += shares.size();
        hopeless +=
            std::count_if(shares.begin(), shares.end(), [](double share) { return share < 50; });
    }
    std::string bounds = BoundsNote(comparison);
    if (hopeless > 0)
    {
        bounds += " In " + std::to_string(hopeless) + " of " + std::to_string(runs) +
                  " runs even it delivers less than half. Such a run lowers every mean, but "
                  "weighs little in the ratios to ideal.";
    }
    for (const std::string& remark : {comparison.Missing(), bounds})
    {
        if (!remark.empty())
        {
            notes.push_back(remark);
        }
    }
}

/// Of the brief text's table, and of its verdicts.
constexpr std::size_t BRIEF_ROWS = 8;
constexpr std::size_t BRIEF_VERDICTS = 3;

std::string
WhatWasSimulated(std::map<std::string, std::string> settings)
{
    // A swept setting has all of its values.
    const auto of = [&](const char* name) {
        const Row values = Split(settings[name], ',');
        return values.size() > 3 ? "several" : Join(values, "/");
    };
    const auto counted = [&](const char* name, const std::string& noun) {
        return of(name) + " " + noun + (settings[name] == "1" ? "" : "s");
    };
    return "Scenario " + of("scenario") + ": " + counted("nodes", "node") + ", " +
           counted("flow-count", "flow") + ", " + counted("runs", "run") +
           " of each protocol. In time means within " + of("deadline") + " ms.";
}

/// @return a row for each protocol, with its chief figures
Table
BriefTable(const Comparison& comparison)
{
    Table table{{"protocol"}, {}};
    for (const std::string& protocol : comparison.Protocols())
    {
        table.rows.push_back({protocol});
    }
    for (const Metric* metric : OpeningMetrics(comparison))
    {
        table.header.push_back(metric->label);
        for (Row& row : table.rows)
        {
            const Estimate estimate =
                comparison.Measure(*metric, comparison.Points().front(), row.front()).estimate;
            row.push_back(Brief(estimate, metric->decimals));
        }
    }
    return table;
}

/// @return a row for each point, with one figure for each protocol
Table
BriefSweepTable(const Comparison& comparison)
{
    const Metric& metric = *comparison.ChiefMetrics().front();
    Table table{{metric.label}, {}};
    const Row& protocols = comparison.Protocols();
    table.header.insert(table.header.end(), protocols.begin(), protocols.end());
    for (const Row& point : comparison.Points())
    {
        Row& row = table.rows.emplace_back(1, comparison.Describe(point));
        for (const std::string& protocol : protocols)
        {
            row.push_back(
                Brief(comparison.Measure(metric, point, protocol).estimate, metric.decimals));
        }
    }
    return table;
}

std::string
SweepVerdictOn(const Comparison& comparison,
               const std::string& protocol,
               const std::string& baseline)
{
    using Outcome = Verdict::Outcome;
    auto points =
        JudgeAllPoints(comparison, *comparison.ChiefMetrics().front(), protocol, baseline);
    const std::string start = "Against " + baseline + ", " + protocol;
    if (points[Outcome::TOO_FEW] == comparison.Points().size())
    {
        return start + " has no verdict: " +
               WhyNoVerdict(SharedRuns(comparison, comparison.Points(), protocol, baseline));
    }
    return start + " is better at " + std::to_string(points[Outcome::BETTER]) + " of " +
           std::to_string(comparison.Points().size()) + " points, and worse at " +
           std::to_string(points[Outcome::WORSE]) + "." +
           (points[Outcome::TOO_FEW] > 0
                ? " At " + std::to_string(points[Outcome::TOO_FEW]) + " they share too few runs."
                : "");
}

} // namespace

Table
MeansOf(const Comparison& comparison)
{
    return Tabulate(
        comparison,
        "protocol",
        comparison.Protocols(),
        [&](const Row& point, std::size_t i) {
            const std::size_t runs = comparison.Runs(point, comparison.Protocols()[i]);
            Row cells{std::to_string(runs)};
            for (const Metric& metric : comparison.Metrics())
            {
                // A run that delivers nothing has no delay.
                const Estimate estimate =
                    comparison.Measure(metric, point, comparison.Protocols()[i]).estimate;
                cells.push_back(Brief(estimate, metric.decimals) +
                                (estimate.runs > 0 && estimate.runs < runs
                                     ? " n=" + std::to_string(estimate.runs)
                                     : ""));
            }
            return cells;
        });
}

Table
DifferencesOf(const Comparison& comparison)
{
    const auto pairs = comparison.Pairs();
    return Tabulate(
        comparison,
        "difference",
        comparison.PairNames(),
        [&](const Row& point, std::size_t i) {
            Row cells(1);
            std::size_t runs = 0;
            for (const Metric& metric : comparison.Metrics())
            {
                const Measured measured =
                    comparison.Difference(metric, point, pairs[i].first, pairs[i].second);
                runs = std::max(runs, measured.estimate.runs);
                cells.push_back(Brief(measured.estimate, metric.decimals) + " " +
                                Join({std::to_string(measured.better),
                                      std::to_string(measured.equal),
                                      std::to_string(measured.worse)},
                                     "/"));
            }
            cells.front() = std::to_string(runs);
            return cells;
        });
}

Row
FindingsOf(const Comparison& comparison)
{
    Row notes;
    for (const Row& point : comparison.Points())
    {
        for (const auto& [protocol, baseline] : comparison.Pairs())
        {
            if (baseline != BOUND && notes.size() <= MOST_VERDICTS)
            {
                notes.push_back(VerdictOn(comparison, point, protocol, baseline));
            }
        }
    }
    if (notes.size() > MOST_VERDICTS)
    {
        notes.back() = "The table of differences has the other comparisons.";
    }
    AddRemarks(comparison, notes);
    if (!Contains(comparison.Protocols(), BOUND))
    {
        notes.emplace_back("Add ideal to --protocols to see what these networks allow.");
    }
    return notes;
}

std::string
BoundsNote(const Comparison& comparison)
{
    const Row& protocols = comparison.Protocols();
    Row notes;
    if (std::any_of(protocols.begin(), protocols.end(), [](const std::string& protocol) {
            return protocol.rfind("eqpo-oracle", 0) == 0;
        }))
    {
        notes.emplace_back("eqpo-oracle is an upper bound and no real protocol: its cluster head "
                           "is told the true link state.");
    }
    if (Contains(protocols, BOUND))
    {
        notes.emplace_back("ideal is a bound and no real protocol: every node is told the best "
                           "routes over the true links.");
    }
    return Join(notes, " ");
}

std::vector<const Metric*>
OpeningMetrics(const Comparison& comparison)
{
    std::vector<const Metric*> metrics = comparison.ChiefMetrics();
    if (metrics.front()->name == "in-time")
    {
        metrics.insert(metrics.begin() + 1, comparison.Find("delivery"));
    }
    if (comparison.IsMixed())
    {
        metrics.pop_back();
    }
    return metrics;
}

std::string
TextOf(const Comparison& comparison)
{
    const Table means = MeansOf(comparison);
    const Table differences = DifferencesOf(comparison);
    const std::size_t protocols = comparison.Protocols().size();
    const std::size_t pairs = comparison.Pairs().size();
    std::string text;
    for (std::size_t i = 0; i < comparison.Points().size(); ++i)
    {
        const Row& point = comparison.Points()[i];
        const std::string at = point.empty() ? "" : " at " + comparison.Describe(point);
        text += Wrapped("Means over runs" + at + ". " + INTERVALS_NOTE) +
                Turned(means, i * protocols, protocols, point.size()) + '\n';
        if (pairs > 0)
        {
            text +=
                Wrapped("Differences" + at +
                        ", paired by run, and in how many runs the first was better/equal/worse:") +
                Turned(differences, i * pairs, pairs, point.size()) + '\n';
        }
    }
    for (const std::string& finding : FindingsOf(comparison))
    {
        text += Wrapped(finding);
    }
    return text;
}

std::string
BriefOf(const Comparison& comparison, const std::map<std::string, std::string>& settings)
{
    const bool swept = comparison.Points().size() > 1;
    Table table = swept ? BriefSweepTable(comparison) : BriefTable(comparison);
    const std::size_t rows = table.rows.size();
    table.rows.resize(std::min(rows, BRIEF_ROWS));

    Row notes;
    for (const auto& [protocol, baseline] : comparison.Pairs())
    {
        if (baseline != BOUND && notes.size() < BRIEF_VERDICTS)
        {
            notes.push_back(
                swept ? SweepVerdictOn(comparison, protocol, baseline)
                      : VerdictOn(comparison, comparison.Points().front(), protocol, baseline));
        }
    }
    AddRemarks(comparison, notes);
    notes.push_back("Brackets hold 95% intervals. --tables=full gives all figures and differences" +
                    (rows > BRIEF_ROWS ? ", and all " + std::to_string(rows) + " rows." : "."));

    std::string text = Wrapped(WhatWasSimulated(settings)) + '\n' + table.Aligned() + '\n';
    for (const std::string& note : notes)
    {
        text += Wrapped(note);
    }
    return text;
}

} // namespace ns3::eqpo
