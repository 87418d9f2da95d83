// SPDX-License-Identifier: GPL-2.0-only

// The paper's Monte Carlo experiments: the optimisers' accuracy and complexity on random networks.

#include "eqpo-optimizer-arguments.h"
#include "helper/study/campaign/eqpo-campaign.h"
#include "helper/study/eqpo-programs.h"
#include "helper/study/program/eqpo-process.h"
#include "helper/study/report/eqpo-report.h"
#include "helper/study/tools/eqpo-sample.h"
#include "model/optimizer/eqpo-accuracy.h"

#include "ns3/rng-seed-manager.h"

#include <algorithm>
#include <cmath>
#include <iostream>

namespace ns3::eqpo
{

namespace
{

/// Each ensemble is cut into this many tasks, whatever runs them, so that sums are always rounded
/// alike.
constexpr uint64_t MOST_BLOCKS = 200;
constexpr uint64_t MOST_RUNS = 1000000000000;

/// The curves have ten budgets in each decade, from 10 to a million CFEs.
constexpr std::size_t BUDGETS = 51;

double
BudgetAt(std::size_t step)
{
    return std::round(std::pow(10, static_cast<double>(step + 10) / 10));
}

/// @return what is measured for a table of the results
Row
MeasuresOf(const std::string& table)
{
    return Split(
        table == "circuits" ? "qubits toffolis gates depth"
        : table == "curves"
            ? "completion pareto_distance"
            : "completion pareto_distance false_share parallel_cfe sequential_cfe front_size",
        ' ');
}

/// One for each measure of a table.
using Samples = std::vector<Sample>;
/// By the table's name and the row's number. That is the variant's, and the curves have a row for
/// each variant, kind of count and budget.
using Totals = std::map<std::pair<std::string, std::size_t>, Samples>;

void
AddRun(Samples& samples, const std::vector<double>& values)
{
    samples.resize(values.size());
    for (std::size_t i = 0; i < values.size(); ++i)
    {
        samples[i].Add(values[i]);
    }
}

bool
SearchesAllRoutes(const std::string& algorithm)
{
    return Contains({"bta-eqpo-full", "ndqio", "ndqo", "brute-force"}, algorithm);
}

/// @return the most nodes that an algorithm can take
std::size_t
LimitOf(const std::string& algorithm)
{
    return algorithm == "brute-force"     ? MAX_EXHAUSTIVE_NODES
           : SearchesAllRoutes(algorithm) ? MAX_FULL_DATABASE_NODES
                                          : LinkGraph::MAX_NODES;
}

/// @return the algorithms to run; with a circuit, by default the two that are quick with one
std::vector<std::string>
AlgorithmsFrom(const Values& values, bool circuits)
{
    if (circuits && !values.IsSet("algorithms"))
    {
        return {"eqpo", "bta-eqpo"};
    }
    std::vector<std::string> algorithms = values.Choices("algorithms", OptimizerNames());
    for (const std::string other : {"ndqio", "ndqo", "quantum-labels", "modqo"})
    {
        if (circuits && Contains(algorithms, other))
        {
            throw values.Error("algorithms", other + " has no circuit; use --backend=formula");
        }
    }
    return algorithms;
}

/// An optimiser with its options.
struct Variant
{
    std::string algorithm;
    Options options;
    /// On how many networks of each size it runs.
    uint64_t runs;
};

/// A family of random networks in the paper's square. Its members are numbered.
struct Ensemble
{
    std::size_t nodes;
    LossSum lossSum;
    Dominance dominance;
    double txPowerDbm;
    /// The probability that a pair of nodes has no link. A network without a route is drawn again.
    double missingLinks;
    uint64_t seed;
};

/// One member of an ensemble, with its true front.
class RandomNetwork
{
  public:
    RandomNetwork(const Ensemble& ensemble, uint64_t number)
        : m_ensemble(ensemble),
          m_random(ensemble.seed + ensemble.nodes, number),
          m_graph(Draw())
    {
        while ((m_truth = Run("exact", {}).front).empty())
        {
            m_graph = Draw();
        }
    }

    /// Every optimiser starts from the same random numbers, so no result depends on the others.
    Result Run(const std::string& algorithm, Options options) const
    {
        options.dominance = m_ensemble.dominance;
        Random random = m_random;
        Result result = Solve(algorithm, m_graph, 0, m_graph.Size() - 1, options, random);
        if (result.outcome == Outcome::LIMIT_REACHED)
        {
            throw UserError(algorithm + " at " + std::to_string(m_graph.Size()) +
                            " nodes: " + result.limit);
        }
        return result;
    }

    Accuracy AccuracyOf(const std::vector<Route>& front) const
    {
        return CompareFronts(front, m_truth);
    }

    /// NaN where the routes are too many to count.
    double DistanceOf(const std::vector<Route>& front) const
    {
        const bool countable = m_graph.Size() <= MAX_EXHAUSTIVE_NODES &&
                               m_ensemble.missingLinks == 0 && !front.empty();
        return countable ? ParetoDistance(m_graph, front, m_truth, m_ensemble.dominance) : NAN;
    }

  private:
    LinkGraph Draw()
    {
        LinkGraph graph = MakeLinkGraph(DrawPaperSites(m_ensemble.nodes, m_random),
                                        m_ensemble.txPowerDbm,
                                        m_ensemble.lossSum);
        for (NodeIndex a = 0; m_ensemble.missingLinks > 0 && a < graph.Size(); ++a)
        {
            for (NodeIndex b = 0; b < a; ++b)
            {
                if (m_random.Uniform() < m_ensemble.missingLinks)
                {
                    graph.RemoveLink(a, b);
                    graph.RemoveLink(b, a);
                }
            }
        }
        return graph;
    }

    const Ensemble& m_ensemble;
    Random m_random;
    LinkGraph m_graph;
    std::vector<Route> m_truth;
};

/// Follows a variant's front as it grows.
/// Its rows are those for each budget of parallel CFEs, and then for each of sequential ones.
void
AddCurves(const RandomNetwork& network, Variant variant, std::size_t index, Totals& totals)
{
    std::vector<Route> before;
    std::array<std::size_t, 2> next{};
    // The front as it was before a change holds for all budgets that do not cover the change.
    variant.options.onFrontChanged = [&](const std::vector<Route>& front, const Cfe& spent) {
        std::vector<double> values;
        for (std::size_t count = 0; count < next.size(); ++count)
        {
            const double cfe = count == 0 ? spent.parallel : spent.sequential;
            for (std::size_t& step = next.at(count); step < BUDGETS && BudgetAt(step) < cfe; ++step)
            {
                if (values.empty())
                {
                    values = {network.AccuracyOf(before).completion, network.DistanceOf(before)};
                }
                AddRun(totals[{"curves", (2 * index + count) * BUDGETS + step}], values);
            }
        }
        before = front;
    };
    network.Run(variant.algorithm, variant.options);
    variant.options.onFrontChanged({}, {INFINITY, INFINITY});
}

/// @return a task's result: each row has its number, and three cells for each sample
Part
Pack(const Totals& totals)
{
    Part part;
    for (const auto& [key, samples] : totals)
    {
        Row& row = part[key.first].emplace_back(Row{std::to_string(key.second)});
        for (const auto& [count, sum, squares] : samples)
        {
            row.insert(row.end(),
                       {FormatNumber(count, 17), FormatNumber(sum, 17), FormatNumber(squares, 17)});
        }
    }
    return part;
}

void
AddPacked(const Part& part, Totals& totals)
{
    for (const auto& [table, rows] : part)
    {
        for (const Row& row : rows)
        {
            const auto number = [&](std::size_t cell) { return ParseNumber(row[cell]).value(); };
            Samples& samples = totals[{table, std::stoul(row[0])}];
            samples.resize(row.size() / 3);
            for (std::size_t i = 0; i < samples.size(); ++i)
            {
                samples[i].Add({number(3 * i + 1), number(3 * i + 2), number(3 * i + 3)});
            }
        }
    }
}

/// @return the columns of a table of means and their margins
Row
HeaderOfMeans(const std::string& table)
{
    Row header = MeasuresOf(table);
    header.insert(header.begin(), {"algorithm", "nodes", "backtrace", "runs"});
    for (const std::string& measure : MeasuresOf(table))
    {
        header.push_back(measure + "_margin");
    }
    header.emplace_back("loss_sum");
    return header;
}

Row
RowOfMeans(const Ensemble& ensemble, const Variant& variant, const Samples& samples)
{
    Row row{variant.algorithm,
            std::to_string(ensemble.nodes),
            std::to_string(variant.options.backtraceStages),
            FormatNumber(samples.front().count, 15)};
    for (const Sample& sample : samples)
    {
        row.push_back(FormatNumber(sample.Mean()));
    }
    for (const Sample& sample : samples)
    {
        row.push_back(FormatNumber(sample.Margin(), 3));
    }
    row.emplace_back(ensemble.lossSum == LossSum::DECIBEL ? "db" : "linear");
    return row;
}

Table
CircuitSummary(const Table& circuits)
{
    Table summary{Split("nodes loss_sum algorithm backtrace qubits toffolis gates depth", ' '), {}};
    for (const Row& row : circuits.rows)
    {
        Row& cells = summary.rows.emplace_back();
        for (const std::string& column : summary.header)
        {
            cells.push_back(Contains(MeasuresOf("circuits"), column)
                                ? FormatNumber(circuits.Number(row, column), 4)
                                : circuits.Text(row, column));
        }
    }
    return summary;
}

/// Every variant on every ensemble. A task is one block of an ensemble's networks.
class Experiment final : public Campaign
{
  public:
    explicit Experiment(const Values& values)
        : m_runs(values.Whole("runs", 1, MOST_RUNS)),
          m_blocks(std::min(m_runs, MOST_BLOCKS)),
          m_curveNodes(values.Whole("curve-nodes", 2, MAX_EXHAUSTIVE_NODES)),
          m_curveRuns(values.Whole("curve-runs", 0, MOST_RUNS)),
          m_fullRuns(values.IsSet("runs") && !values.IsSet("full-runs")
                         ? m_runs
                         : values.Whole("full-runs", 1, m_runs)),
          m_circuit(CircuitOptionsFrom(values)),
          m_hasCircuits(m_circuit.backend != CircuitOptions::Backend::FORMULA),
          m_figures(values.Choice("figures", {"yes", "no"}) == "yes")
    {
        const std::vector<uint64_t> nodes = values.Wholes("nodes", 2, LinkGraph::MAX_NODES);
        const std::vector<uint64_t> depths = values.Wholes("backtrace", 0, 64);
        Options options;
        options.failedSearches = values.Whole("failed-searches", 1, 64);
        options.circuit = m_circuit;
        for (const std::string& algorithm : AlgorithmsFrom(values, m_hasCircuits))
        {
            const std::size_t limit = LimitOf(algorithm);
            if (nodes.front() > limit)
            {
                throw values.Error("nodes",
                                   algorithm + " searches all routes, and its limit is " +
                                       std::to_string(limit) +
                                       " nodes; use --algorithms=bta-eqpo,exact");
            }
            if (nodes.back() > limit && !values.IsSet("task"))
            {
                std::cerr << algorithm << " searches all routes, and is left out beyond " << limit
                          << " nodes.\n";
            }
            m_curveRuns = m_curveNodes > limit ? 0 : m_curveRuns;
            for (const uint64_t depth : algorithm == "bta-eqpo" ? depths : std::vector<uint64_t>{0})
            {
                options.backtraceStages = depth;
                m_variants.push_back(
                    {algorithm, options, SearchesAllRoutes(algorithm) ? m_fullRuns : m_runs});
            }
        }
        for (const std::string& sum : values.Choices("loss-sum", {"linear", "db"}))
        {
            for (const uint64_t count : nodes)
            {
                m_ensembles.push_back(
                    {count,
                     sum == "db" ? LossSum::DECIBEL : LossSum::LINEAR,
                     ParseDominance(values.Choice("dominance", {"strict", "standard"})),
                     values.Number("tx-power", -300, 300),
                     values.Number("missing-links", 0, 0.99),
                     Random(RngSeedManager::GetSeed(), RngSeedManager::GetRun()).Next()});
            }
        }
        m_settings = SettingsOf(values);
        m_fingerprint = FingerprintOf(m_settings);
        folderPrefix = "optimisers";
        tasks = m_ensembles.size() * m_blocks;
        threadSafe = true;
    }

  private:
    /// @return the options in one spelling
    StudySettings SettingsOf(const Values& values) const
    {
        StudySettings settings(values.All());
        for (const Option& option : WithCampaignOptions(WithExternalOptions({{"figures", "", ""}})))
        {
            settings.erase(option.name);
        }
        settings["backend"] = BackendNames().at(static_cast<std::size_t>(m_circuit.backend));
        for (const Option& option : m_hasCircuits ? std::vector<Option>() : WithCircuitOptions({}))
        {
            settings.erase(option.name);
        }
        if (m_hasCircuits)
        {
            settings["algorithms"] = Join(AlgorithmsFrom(values, true), ",");
        }
        for (auto& [name, value] : settings)
        {
            value = ParseNumber(value) ? FormatNumber(*ParseNumber(value), 15) : value;
        }
        for (const char* name : {"nodes", "backtrace"})
        {
            Row numbers;
            for (const uint64_t number : values.Wholes(name, 0, LinkGraph::MAX_NODES))
            {
                numbers.push_back(std::to_string(number));
            }
            settings[name] = Join(numbers, ",");
        }
        for (const auto& [name, program] : ExternalOptimizers())
        {
            settings["the program of " + name] = DescribeExternal(program.command);
        }
        settings["program"] = "eqpo-paper";
        settings["full-runs"] = std::to_string(m_fullRuns);
        return WithEnvironment(settings);
    }

    StudySettings Settings() override
    {
        return m_settings;
    }

    std::string KeyOf(std::size_t task) override
    {
        return Fingerprint(m_fingerprint + std::to_string(task));
    }

    std::string NameOf(std::size_t task) const override
    {
        return std::to_string(m_ensembles[task / m_blocks].nodes) + " nodes, block " +
               std::to_string(task % m_blocks);
    }

    Part Run(std::size_t task, const ResultFolder& /* folder */) override
    {
        const Ensemble& ensemble = m_ensembles[task / m_blocks];
        const uint64_t own = task % m_blocks;
        const auto firstIn = [&](uint64_t block, uint64_t runs) { return runs * block / m_blocks; };
        Totals totals;
        // Variants with the same number of runs share each network and its true front.
        std::map<uint64_t, std::vector<std::size_t>> groups;
        for (std::size_t i = 0; i < m_variants.size(); ++i)
        {
            if (ensemble.nodes <= LimitOf(m_variants[i].algorithm))
            {
                groups[m_variants[i].runs].push_back(i);
            }
            const uint64_t runs =
                ensemble.nodes == m_curveNodes ? std::min(m_curveRuns, m_variants[i].runs) : 0;
            for (uint64_t number = firstIn(own, runs); number < firstIn(own + 1, runs); ++number)
            {
                AddCurves(RandomNetwork(ensemble, number), m_variants[i], i, totals);
            }
        }
        for (const auto& [runs, group] : groups)
        {
            for (uint64_t number = firstIn(own, runs); number < firstIn(own + 1, runs); ++number)
            {
                Measure(RandomNetwork(ensemble, number), group, totals);
            }
        }
        return Pack(totals);
    }

    /// Runs a @p group of variants on one network.
    void Measure(const RandomNetwork& network,
                 const std::vector<std::size_t>& group,
                 Totals& totals) const
    {
        for (const std::size_t i : group)
        {
            const Result result = network.Run(m_variants[i].algorithm, m_variants[i].options);
            const Accuracy accuracy = network.AccuracyOf(result.front);
            AddRun(totals[{"accuracy", i}],
                   {accuracy.completion,
                    network.DistanceOf(result.front),
                    accuracy.falseShare,
                    result.spent.parallel,
                    result.spent.sequential,
                    static_cast<double>(result.front.size())});
            if (m_hasCircuits)
            {
                const circuit::Resources& used = result.circuit;
                const std::array<uint64_t, 4> counts{used.qubits,
                                                     used.toffolis,
                                                     used.gates,
                                                     used.depth};
                AddRun(totals[{"circuits", i}], {counts.begin(), counts.end()});
            }
        }
    }

    void Merge(const ResultFolder& folder)
    {
        std::map<std::string, Table> tables{{"budget", {HeaderOfMeans("curves"), {}}}};
        tables["budget"].header.insert(tables["budget"].header.end(), {"count", "cfe"});
        for (std::size_t index = 0; index < m_ensembles.size(); ++index)
        {
            const Ensemble& ensemble = m_ensembles[index];
            Totals totals;
            for (uint64_t block = 0; block < m_blocks; ++block)
            {
                AddPacked(folder.Load(KeyOf(index * m_blocks + block)).value(), totals);
            }
            for (const auto& [key, samples] : totals)
            {
                const auto& [name, i] = key;
                if (name == "curves")
                {
                    Row row = RowOfMeans(ensemble, m_variants[i / BUDGETS / 2], samples);
                    row.emplace_back(i / BUDGETS % 2 == 0 ? "parallel" : "sequential");
                    row.push_back(FormatNumber(BudgetAt(i % BUDGETS)));
                    tables["budget"].rows.push_back(row);
                }
                else
                {
                    tables[name].header = HeaderOfMeans(name);
                    tables[name].rows.push_back(RowOfMeans(ensemble, m_variants[i], samples));
                }
            }
        }
        folder.WriteTables(tables);
    }

    void Finish(const ResultFolder& folder, bool complete) override
    {
        if (!complete)
        {
            return;
        }
        Merge(folder);
        const StudyReport report = ReportOnAccuracy(folder.Path());
        std::cout << report.text;
        if (m_hasCircuits)
        {
            std::cout << "\nThe circuits of one front, in the mean:\n"
                      << CircuitSummary(Table::Read(folder.Path() / "circuits.csv")).Aligned();
        }
        std::cout << "\nResults: " << (folder.Path() / "accuracy.csv").string() << '\n';
        if (m_figures && IsInstalled("gnuplot"))
        {
            WritePage(report, folder.Path());
            std::cout << "Report: " << (folder.Path() / "report.html").string() << '\n';
        }
        else if (m_figures)
        {
            std::cerr << "There are no figures, because gnuplot is not installed. eqpo-report "
                         "draws them later.\n";
        }
    }

    uint64_t m_runs;
    uint64_t m_blocks;
    std::size_t m_curveNodes;
    uint64_t m_curveRuns;
    uint64_t m_fullRuns;
    CircuitOptions m_circuit;
    bool m_hasCircuits;
    bool m_figures;
    std::vector<Variant> m_variants;
    std::vector<Ensemble> m_ensembles;
    StudySettings m_settings;
    std::string m_fingerprint;
};

std::vector<Option>
PaperOptions()
{
    std::string usual = "eqpo,bta-eqpo,bta-eqpo-full,ndqio,ndqo";
    for (const auto& external : ExternalOptimizers())
    {
        usual += ',' + external.first;
    }
    return WithCampaignOptions(WithExternalOptions(WithCircuitOptions(
        {{"nodes", "5-9", "Numbers of nodes, as in 5-7,9"},
         {"runs", "10000", "How many networks of each size"},
         {"full-runs",
          "500",
          "How many of them for the algorithms that search all routes; all if only --runs is "
          "given"},
         {"algorithms", usual, "Any of " + Join(OptimizerNames(), ", ")},
         {"backtrace", "0,1,2,4", "BTA-EQPO's back-tracing stages"},
         {"failed-searches",
          "2",
          "The number of consecutive failed searches that ends a stage of quantum-labels"},
         {"dominance", "strict", "strict, as in the paper, or standard"},
         {"loss-sum", "linear", "How a route's losses add: linear, db, or both as linear,db"},
         {"tx-power", "70", "The transmit power in dBm"},
         {"missing-links", "0", "The probability that two nodes have no link"},
         {"curve-nodes",
          "8",
          "The number of nodes for the curves of accuracy against cost function evaluations"},
         {"curve-runs", "10000", "The most networks for those curves"},
         {"figures", "yes", "Whether to draw the figures: yes or no"}})));
}

} // namespace

int
PaperMain(int argc, char* argv[])
{
    return RunProgram(
        "eqpo-paper",
        "Measures the optimisers' accuracy and complexity on the paper's random networks.",
        PaperOptions,
        argc,
        argv,
        [](const Arguments& arguments) {
            Experiment experiment(arguments.values);
            RunCampaign(arguments, experiment);
        });
}

} // namespace ns3::eqpo
