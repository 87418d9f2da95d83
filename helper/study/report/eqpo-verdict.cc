// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-plain-names.h"
#include "eqpo-report.h"

#include <algorithm>
#include <set>

namespace ns3::eqpo
{

namespace
{

constexpr double SIGNIFICANCE = 0.05;
/// With fewer runs, the sign test cannot reach that significance.
constexpr std::size_t RUNS_FOR_VERDICT = 6;
/// Beyond this many, sentences would only repeat the tables.
constexpr std::size_t MOST_VERDICTS = 12;
constexpr std::size_t BRIEF_VERDICTS = 3;

/// Of the first protocol of a pair, in one metric at one point.
enum class Standing
{
    BETTER,
    WORSE,
    OPEN,   ///< the runs cannot tell them apart
    TOO_FEW ///< fewer than RUNS_FOR_VERDICT runs gave both a value
};

/// How sentences speak of a metric.
struct Wording
{
    std::string noun;
    std::string verb;
    std::string better;
    std::string worse;
    std::string object;
};

Wording
WordingOf(const Comparison& comparison, const Metric& metric)
{
    const std::string inTime = " packets within " + comparison.deadline;
    const std::map<std::string, Wording> wordings{
        {"delivery", {"delivery", "delivers", "more", "fewer", " packets"}},
        {"in-time", {"packets in time", "delivers", "more", "fewer", inTime}},
        {"call-in-time", {"calls", "delivers", "more", "fewer", " call" + inTime}},
        {"video-in-time", {"video", "delivers", "more", "fewer", " video" + inTime}},
        {"tcp-goodput-median", {"TCP goodput", "gives TCP", "more", "less", " goodput"}},
        {"delay-mean-median", {"delay", "has a", "lower", "higher", " mean delay"}},
        {"control-airtime-median",
         {"control airtime", "spends", "less", "more", " airtime on control traffic"}},
        {"routing-load",
         {"control bytes per packet", "spends", "fewer", "more", " control bytes per packet"}},
        {"first-death-median",
         {"lifetime", "has a", "longer", "shorter", " time to the first death"}},
        {"in-time-before-death",
         {"packets in time before the first death",
          "delivers",
          "a larger",
          "a smaller",
          " share in time before the first death"}},
        {"drawn-energy-median", {"energy drawn", "draws", "less", "more", " from its batteries"}},
        {"energy-median", {"energy", "radiates", "less", "more", ""}}};
    return wordings.at(metric.name);
}

/// One protocol is better if the sign test says so, and the estimated difference agrees.
/// @return the outcome, and any evidence, such as " (by 8.9 points [2.1, 15.0]; 31 runs to 2)"
std::pair<Standing, std::string>
Judge(const Metric& metric, const Measured& difference)
{
    Estimate gap = difference.estimate;
    if (gap.runs < RUNS_FOR_VERDICT)
    {
        return {Standing::TOO_FEW, ""};
    }
    const bool better = difference.better > difference.worse;
    // Where too many runs ended too soon for a median, the least that it can be must do.
    const bool bound = difference.censored > 0 && std::isnan(gap.mean);
    if (bound)
    {
        gap.mean = better ? difference.possible.least : difference.possible.most;
    }
    if (better != metric.IsMoreBetter())
    {
        gap = {-gap.mean, -gap.high, -gap.low, gap.runs};
    }
    const auto [fewer, more] = std::minmax(difference.better, difference.worse);
    if (ChanceOfSplit(fewer, more) > SIGNIFICANCE || gap.mean <= 0)
    {
        return {Standing::OPEN, ""};
    }
    // A small gap keeps its first digit.
    std::string amount =
        gap.Text(std::max(metric.decimals, static_cast<int>(std::ceil(-std::log10(gap.mean)))));
    if (const Row pieces = Split(metric.label, '('); pieces.size() > 1)
    {
        const std::string unit = Split(pieces[1], ')').front();
        amount.insert(std::min(amount.find(' '), amount.size()),
                      unit == "%" ? " points" : " " + unit);
    }
    return {better ? Standing::BETTER : Standing::WORSE,
            (bound ? " (by at least " : " (by ") + amount + "; " + std::to_string(more) +
                " runs to " + std::to_string(fewer) + ")"};
}

/// @return the end of a sentence on why a pair has no verdict at any of @p points
std::string
WhyNoVerdict(const Comparison& runs, const std::vector<Row>& points, const Comparison::Pair& pair)
{
    std::size_t shared = 0;
    for (const Row& point : points)
    {
        shared = std::max(shared, runs.Runs(point, pair.first, pair.second));
    }
    if (shared == 0)
    {
        return ": they share no run.";
    }
    return ": that takes " + std::to_string(RUNS_FOR_VERDICT) + " runs" +
           (shared < RUNS_FOR_VERDICT ? ", and they share " + std::to_string(shared) + "."
                                      : " in which both have a value.");
}

std::string
PointVerdict(const Comparison& comparison, const Row& point, const Comparison::Pair& pair)
{
    std::map<Standing, Row> found;
    for (const Metric& metric : comparison.ChiefMetrics())
    {
        const auto [outcome, evidence] =
            Judge(metric, comparison.Measure(metric, point, pair.first, pair.second));
        found[outcome].push_back(WordingOf(comparison, metric).noun + evidence);
    }
    const std::map<Standing, std::string> verbs{{Standing::BETTER, " is better in "},
                                                {Standing::WORSE, " is worse in "},
                                                {Standing::OPEN, " shows no clear difference in "},
                                                {Standing::TOO_FEW, " has no verdict in "}};
    Row clauses;
    for (const auto& [outcome, nouns] : found)
    {
        const bool judged = outcome != Standing::TOO_FEW;
        const std::string listed = Listed(nouns, outcome < Standing::OPEN ? "and" : "or");
        clauses.push_back(judged || found.size() > 1 ? verbs.at(outcome) + listed
                                                     : " has no verdict");
        clauses.back() += judged ? "." : WhyNoVerdict(comparison, {point}, pair);
    }
    return (point.empty() ? "Against " : "At " + comparison.Describe(point) + ", against ") +
           pair.second + ", " + pair.first + Join(clauses, " It");
}

/// @return the other protocols, with the evidence, by how the reference did against them
std::map<Standing, Row>
StandingIn(const Comparison& comparison, const Metric& metric)
{
    const std::size_t points = comparison.points.size();
    std::map<Standing, Row> standing;
    for (const std::string& other : comparison.protocols)
    {
        if (other == comparison.reference || other == BOUND)
        {
            continue;
        }
        // For each outcome, the evidence of each point that has it.
        std::map<Standing, Row> found;
        for (const Row& point : comparison.points)
        {
            const auto [outcome, evidence] =
                Judge(metric, comparison.Measure(metric, point, comparison.reference, other));
            found[outcome].push_back(evidence);
        }
        const std::size_t judged = points - found[Standing::TOO_FEW].size();
        for (const Standing outcome : {Standing::BETTER, Standing::WORSE})
        {
            if (const Row& evidence = found[outcome]; !evidence.empty())
            {
                const std::string share = " (at " + std::to_string(evidence.size()) + " of " +
                                          Counted(judged, "point") + ")";
                standing[outcome].push_back(other + (points > 1 ? share : evidence.front()));
            }
        }
        if (found[Standing::OPEN].size() == judged)
        {
            standing[judged > 0 ? Standing::OPEN : Standing::TOO_FEW].push_back(other);
        }
    }
    return standing;
}

/// @return @p verdicts, and what a reader must know beside them
Row
WithRemarks(const Comparison& comparison, Row verdicts)
{
    std::size_t runs = 0;
    std::size_t hopeless = 0;
    for (const Row& point : comparison.points)
    {
        for (const double share : comparison.Measure(comparison.metrics[0], point, BOUND).values)
        {
            ++runs;
            hopeless += share < 50 ? 1 : 0;
        }
    }
    verdicts.insert(verdicts.end(),
                    {FallbacksNote(comparison),
                     BatteriesNote(comparison),
                     comparison.missing,
                     BoundsNote(comparison)});
    if (hopeless > 0)
    {
        verdicts.back() +=
            " In " + std::to_string(hopeless) + " of " + std::to_string(runs) +
            " runs even it delivers less than half of the packets. Such a run lowers every mean, "
            "but weighs little in the ratios to ideal.";
    }
    verdicts.erase(std::remove(verdicts.begin(), verdicts.end(), ""), verdicts.end());
    return verdicts;
}

} // namespace

std::string
OverallVerdict(const Comparison& comparison, const std::vector<Metric>& metrics)
{
    const std::string reference = comparison.reference;
    Row sentences;
    for (const Metric& metric : metrics)
    {
        const Wording words = WordingOf(comparison, metric);
        Row clauses;
        for (const auto& [outcome, others] : StandingIn(comparison, metric))
        {
            if (outcome == Standing::BETTER || outcome == Standing::WORSE)
            {
                clauses.push_back((outcome == Standing::BETTER ? words.better : words.worse) +
                                  (clauses.empty() ? words.object : "") + " than " +
                                  Listed(others, "and"));
            }
        }
        if (!clauses.empty())
        {
            sentences.push_back((sentences.empty() ? reference : "It") + " " + words.verb + " " +
                                Join(clauses, ", but ") + ".");
        }
    }
    const Metric chief = comparison.ChiefMetrics().front();
    auto standing = StandingIn(comparison, chief);
    if (standing.count(Standing::OPEN) != 0)
    {
        sentences.push_back("In" + WordingOf(comparison, chief).object +
                            ", these runs cannot tell " + reference + " from " +
                            Listed(standing[Standing::OPEN], "or") + ".");
    }
    std::map<std::string, Row> unjudged;
    for (const std::string& other : standing[Standing::TOO_FEW])
    {
        const std::string why = WhyNoVerdict(comparison, comparison.points, {reference, other});
        unjudged[why].push_back(other);
    }
    for (const auto& [why, others] : unjudged)
    {
        sentences.push_back("There is no verdict on " + reference + " against ");
        sentences.back() += Listed(others, "or") + why;
    }
    return sentences.empty() ? "There is no other protocol to compare " + reference + " with."
                             : Join(sentences, " ");
}

Row
FindingsOf(const Comparison& comparison)
{
    Row verdicts;
    for (const Row& point : comparison.points)
    {
        for (const Comparison::Pair& pair : comparison.pairs)
        {
            if (pair.second != BOUND && verdicts.size() <= MOST_VERDICTS)
            {
                verdicts.push_back(verdicts.size() < MOST_VERDICTS
                                       ? PointVerdict(comparison, point, pair)
                                       : "The table of differences has the other comparisons.");
            }
        }
    }
    Row findings = WithRemarks(comparison, verdicts);
    if (!Contains(comparison.protocols, BOUND))
    {
        findings.emplace_back("Add ideal to --protocols to see what these networks allow.");
    }
    return findings;
}

Row
BriefFindingsOf(const Comparison& comparison)
{
    Row verdicts;
    for (const Comparison::Pair& pair : comparison.pairs)
    {
        if (pair.second != BOUND && verdicts.size() < BRIEF_VERDICTS)
        {
            verdicts.push_back(PointVerdict(comparison, comparison.points.front(), pair));
        }
    }
    if (comparison.points.size() > 1)
    {
        verdicts = {OverallVerdict(comparison, {comparison.ChiefMetrics().front()})};
    }
    return WithRemarks(comparison, verdicts);
}

std::string
FallbacksNote(const Comparison& comparison)
{
    if (!Contains(comparison.table.header, "front_fallbacks"))
    {
        return "";
    }
    Row counts;
    for (const std::string& protocol : comparison.protocols)
    {
        double fronts = 0;
        double fallbacks = 0;
        for (const Row& point : comparison.points)
        {
            const Table own = comparison.Select(comparison.table, point, protocol);
            fronts += own.Sum("fronts");
            fallbacks += own.Sum("front_fallbacks");
        }
        if (fallbacks > 0)
        {
            counts.push_back(protocol + " fell back on " + FormatNumber(fallbacks) + " of its " +
                             Counted(static_cast<std::size_t>(fronts), "front"));
        }
    }
    return counts.empty() ? ""
                          : Listed(counts, "and") +
                                ". There the optimiser found no route although one exists, and the "
                                "head used each objective's optimum. What those routes delivered "
                                "is in these results, but is not the optimiser's work.";
}

std::string
BatteriesNote(const Comparison& comparison)
{
    if (comparison.Lifetime() == nullptr)
    {
        return comparison.Find("drawn-energy") != nullptr ? "No battery ran out in any run." : "";
    }
    Row counts;
    std::map<Row, std::set<std::string>> ends;
    for (const std::string& protocol : comparison.protocols)
    {
        std::size_t runs = 0;
        std::size_t censored = 0;
        for (const Row& point : comparison.points)
        {
            const Measured found = comparison.Measure(*comparison.Lifetime(), point, protocol);
            runs += found.estimate.runs;
            censored += found.censored;
            const Row own = comparison.Select(comparison.table, point, protocol).Distinct("end_s");
            ends[point].insert(own.begin(), own.end());
        }
        if (censored > 0)
        {
            counts.push_back(std::to_string(censored) + " of " + Counted(runs, "run") + " of " +
                             protocol);
        }
    }
    std::string note =
        counts.empty() ? ""
                       : "No battery ran out in " + Listed(counts, "and") +
                             ". Such a lifetime counts as longer than its run. Where that leaves a "
                             "median open, tables give a bound such as >60, and figures no mark.";
    if (std::any_of(ends.begin(), ends.end(), [](const auto& at) { return at.second.size() > 1; }))
    {
        note += " The traffic stopped at the first death, so the runs differ in length. Their "
                "totals of energy and control traffic do not compare.";
    }
    return Trim(note);
}

std::string
BoundsNote(const Comparison& comparison)
{
    Row notes;
    if ((" " + Join(comparison.protocols, " ")).find(" eqpo-oracle") != std::string::npos)
    {
        notes.emplace_back("eqpo-oracle is an upper bound and no real protocol: its cluster head "
                           "is given the true link state.");
    }
    if (Contains(comparison.protocols, BOUND))
    {
        notes.emplace_back("ideal is a bound and no real protocol: every node is given the best "
                           "routes over the true links.");
    }
    return Join(notes, " ");
}

} // namespace ns3::eqpo
