// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-opening.h"

#include "eqpo-comparison-text.h"
#include "eqpo-plain-names.h"
#include "eqpo-verdict.h"
#include "helper/study/text/eqpo-text.h"

#include <algorithm>
#include <set>

namespace ns3::eqpo
{

namespace
{

constexpr std::size_t OPENING_COLUMNS = 4;

/// The other protocols, with the evidence, by how the reference stands against them.
using Standing = std::map<Verdict::Outcome, Row>;

Standing
StandingIn(const Comparison& comparison, const Metric& metric)
{
    using Outcome = Verdict::Outcome;
    const std::string reference = comparison.Reference();
    const std::vector<Row>& points = comparison.Points();
    Standing standing;
    for (const std::string& other : comparison.Protocols())
    {
        if (other == reference || other == BOUND)
        {
            continue;
        }
        auto counts = JudgeAllPoints(comparison, metric, reference, other);
        const std::size_t judged = points.size() - counts[Outcome::TOO_FEW];
        for (const Outcome outcome : {Outcome::BETTER, Outcome::WORSE})
        {
            if (counts[outcome] > 0)
            {
                standing[outcome].push_back(
                    other + " (" +
                    (points.size() > 1
                         ? "at " + std::to_string(counts[outcome]) + " of " +
                               Counted(judged, "point")
                         : Judge(comparison, metric, points[0], reference, other).evidence) +
                    ")");
            }
        }
        if (counts[Outcome::OPEN] == judged)
        {
            standing[judged > 0 ? Outcome::OPEN : Outcome::TOO_FEW].push_back(other);
        }
    }
    return standing;
}

/// @return what the reference does better and worse than others in a metric; nothing if neither
std::string
ClaimOn(const MetricViews& views, const Metric& metric)
{
    const std::string within = " packets within " + views.deadline;
    // The verb, the words for better and for worse, and the object.
    const Row words =
        std::map<std::string, Row>{
            {"delivery", {"delivers", "more", "fewer", " packets"}},
            {"in-time", {"delivers", "more", "fewer", within}},
            {"call-in-time", {"delivers", "more", "fewer", " call" + within}},
            {"video-in-time", {"delivers", "more", "fewer", " video" + within}},
            {"tcp-goodput-median", {"gives TCP", "more", "less", " goodput"}},
            {"delay-mean-median", {"has a", "lower", "higher", " mean delay"}},
            {"control-airtime-median", {"spends", "less", "more", " airtime on control traffic"}},
            {"routing-load", {"spends", "fewer", "more", " control bytes per packet"}},
            {"energy-median", {"radiates", "less", "more", ""}}}
            .at(metric.name);
    Standing standing = StandingIn(views.comparison, metric);
    Row clauses;
    for (const auto& [outcome, word] :
         {std::pair{Verdict::Outcome::BETTER, words[1]}, {Verdict::Outcome::WORSE, words[2]}})
    {
        if (standing.count(outcome) != 0)
        {
            clauses.push_back((clauses.empty() ? Join({words[0], word + words[3]}, " ") : word) +
                              " than " + Listed(standing[outcome], "and"));
        }
    }
    return Join(clauses, ", but ");
}

/// @return the energy if the delay bound is swept, since that is then the question
const Metric&
LeadOf(const Comparison& comparison)
{
    const Metric* energy = comparison.Find("energy-median");
    return energy != nullptr && Contains(comparison.Swept(), "delay-bound")
               ? *energy
               : *comparison.ChiefMetrics().front();
}

/// @return a few sentences on how the reference did against the others
std::string
VerdictOf(const MetricViews& views)
{
    const Comparison& comparison = views.comparison;
    const std::string reference = comparison.Reference();
    std::vector<const Metric*> metrics = comparison.ChiefMetrics();
    const Metric& headline = *metrics.front();
    if (&LeadOf(comparison) != &headline)
    {
        metrics.insert(metrics.begin(), &LeadOf(comparison));
    }
    Row sentences;
    for (const Metric* metric : metrics)
    {
        if (const std::string claim = ClaimOn(views, *metric); !claim.empty())
        {
            sentences.push_back((sentences.empty() ? reference : "It") + " " + claim + ".");
        }
    }
    Standing standing = StandingIn(comparison, headline);
    if (standing.count(Verdict::Outcome::OPEN) != 0)
    {
        sentences.push_back(std::string(comparison.IsMixed() ? "In call packets" : "In packets") +
                            (headline.name != "delivery" ? " within " + views.deadline : "") +
                            ", these runs cannot tell " + reference + " from " +
                            Listed(standing[Verdict::Outcome::OPEN], "or") + ".");
    }
    std::map<std::string, Row> unjudged;
    for (const std::string& other : standing[Verdict::Outcome::TOO_FEW])
    {
        unjudged[WhyNoVerdict(SharedRuns(comparison, comparison.Points(), reference, other))]
            .push_back(other);
    }
    for (const auto& [why, others] : unjudged)
    {
        sentences.push_back("There is no verdict on " + reference + " against " +
                            Listed(others, "or") + ": ");
        sentences.back() += why;
    }
    return sentences.empty() ? "There is no other protocol to compare " + reference + " with."
                             : Join(sentences, " ");
}

Table
OpeningTable(const MetricViews& views)
{
    const Comparison& comparison = views.comparison;
    const std::size_t points = comparison.Points().size();
    std::vector<std::pair<const Metric*, std::size_t>> columns;
    Table table{{"Protocol"}, {}};
    if (points == 1)
    {
        for (const Metric* metric : OpeningMetrics(comparison))
        {
            columns.emplace_back(metric, 0);
            table.header.push_back(views.NameOf(*metric));
        }
    }
    const std::size_t count = points > 1 ? std::min(points, OPENING_COLUMNS) : 0;
    for (std::size_t i = 0; i < count; ++i)
    {
        columns.emplace_back(&LeadOf(comparison), i * (points - 1) / (count - 1));
        table.header.push_back(PlainPoint(comparison, comparison.Points()[columns.back().second]));
    }
    for (const std::string& protocol : comparison.Protocols())
    {
        Row cells{protocol};
        for (const auto& [metric, point] : columns)
        {
            cells.push_back(views.Cell(*metric, point, table.rows.size()));
        }
        table.rows.push_back(cells);
    }
    return table;
}

} // namespace

std::string
SubjectOf(const Comparison& comparison, std::map<std::string, std::string> settings)
{
    const Table& runs = comparison.Rows();
    const auto span = [](Row values, const std::string& noun) {
        std::sort(values.begin(), values.end(), [](const std::string& a, const std::string& b) {
            return ParseNumber(a) < ParseNumber(b);
        });
        return (values.front() == values.back() ? "" : values.front() + " to ") + values.back() +
               " " + noun + (values.back() == "1" ? "" : "s");
    };
    const auto has = [&](const char* name) { return ParseNumber(settings[name]).has_value(); };
    Row counts;
    for (const Row& point : comparison.Points())
    {
        for (const std::string& protocol : comparison.Protocols())
        {
            counts.push_back(std::to_string(comparison.Runs(point, protocol)));
        }
    }
    Row facts{span(runs.Distinct("nodes"), "node")};
    if (has("flow-count"))
    {
        facts.push_back(span({settings["flow-count"]}, "flow"));
        const Row traffic = Split(settings["traffic"], ',');
        if (settings["traffic"] == "mixed")
        {
            facts.back() += " (a call, a video and a TCP download in turn)";
        }
        else if (has("rate") && has("size") && !Contains(traffic, "tcp") &&
                 !Contains(traffic, "mixed"))
        {
            facts.back() +=
                " of " + settings["rate"] + " packets/s with " + settings["size"] + " bytes";
        }
    }
    if (has("start") && has("stop"))
    {
        facts.push_back("traffic from " + settings["start"] + " s to " + settings["stop"] + " s");
    }
    std::string text = "Scenario " + Listed(runs.Distinct("scenario"), "and") + ": " +
                       Join(facts, ", ") + ". Each protocol has " + span(counts, "run");
    for (std::size_t i = 0; i < comparison.Swept().size(); ++i)
    {
        std::set<std::string> values;
        for (const Row& point : comparison.Points())
        {
            values.insert(point[i]);
        }
        text += (i == 0 ? " at each point. Swept: " : "; ") + PlainOption(comparison.Swept()[i]) +
                ", " + span({std::to_string(values.size())}, "value");
    }
    return text + ".";
}

void
AddOpening(const MetricViews& views, StudyReport& report)
{
    const std::size_t points = views.comparison.Points().size();
    const Table table = OpeningTable(views);
    const bool gaps = table.Csv().find(" n=") != std::string::npos;
    report.Add(report.opening,
               "overview",
               (points == 1 ? "Over all runs" : views.NameOf(LeadOf(views.comparison))) +
                   (points > OPENING_COLUMNS ? " at " + std::to_string(OPENING_COLUMNS) + " of " +
                                                   std::to_string(points) + " points"
                                             : "") +
                   ", with 95% intervals" + (gaps ? ". n= counts the runs that gave a value" : ""),
               table);
    report.subject = Trim(report.subject + " " + BoundsNote(views.comparison));
    report.notes.push_back(VerdictOf(views));
    report.caveats.push_back(views.comparison.Missing());
}

} // namespace ns3::eqpo
