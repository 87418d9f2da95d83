// SPDX-License-Identifier: GPL-2.0-only

// The paper's Monte Carlo experiments: the optimisers' accuracy and complexity on random networks.

#include "eqpo-circuit-arguments.h"
#include "eqpo-monte-carlo.h"
#include "helper/study/campaign/eqpo-campaign.h"
#include "helper/study/eqpo-programs.h"
#include "helper/study/program/eqpo-files.h"
#include "helper/study/program/eqpo-process.h"
#include "helper/study/report/eqpo-report.h"
#include "model/optimizer/eqpo-accuracy.h"

#include "ns3/rng-seed-manager.h"

#include <algorithm>
#include <iostream>

namespace ns3::eqpo
{

namespace
{

/// Each ensemble is cut into this many tasks, whatever runs them, so that sums are always rounded
/// alike.
constexpr uint64_t MOST_BLOCKS = 200;
constexpr uint64_t MOST_RUNS = 1000000000000;

constexpr std::array<const char*, 4> COUNTS{"qubits", "toffolis", "gates", "depth"};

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

/// What a front's circuits take, in the order of COUNTS.
struct Counts
{
    void Add(const circuit::Resources& one)
    {
        auto sample = samples.begin();
        for (const uint64_t count : {one.qubits, one.toffolis, one.gates, one.depth})
        {
            (sample++)->Add(static_cast<double>(count));
        }
    }

    std::array<Sample, COUNTS.size()> samples;
};

/// @return the header of a table of means and their margins
template <typename Names>
Row
HeaderFor(const Names& measures)
{
    Row header{"algorithm", "nodes", "backtrace", "runs"};
    header.insert(header.end(), measures.begin(), measures.end());
    for (const char* measure : measures)
    {
        header.push_back(std::string(measure) + "_margin");
    }
    header.emplace_back("loss_sum");
    return header;
}

template <typename Samples>
Row
Pack(const Samples& samples)
{
    Row row;
    for (const Sample& sample : samples)
    {
        for (const double value : {sample.count, sample.sum, sample.squares})
        {
            row.push_back(FormatNumber(value, 17));
        }
    }
    return row;
}

/// Adds a task's rows to the totals, which have one sample for every three cells.
void
Accumulate(const std::vector<Row>& rows, std::vector<std::vector<Sample>>& totals)
{
    totals.resize(rows.size());
    for (std::size_t i = 0; i < rows.size(); ++i)
    {
        totals[i].resize(rows[i].size() / 3);
        for (std::size_t j = 0; j < totals[i].size(); ++j)
        {
            const auto cell = [&](std::size_t k) {
                return ParseNumber(rows[i][3 * j + k]).value();
            };
            totals[i][j].Add({cell(0), cell(1), cell(2)});
        }
    }
}

class Experiment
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
          m_circuit(CircuitOptionsFrom(values))
    {
        const std::vector<uint64_t> nodes = values.Wholes("nodes", 2, LinkGraph::MAX_NODES);
        const std::vector<uint64_t> depths = values.Wholes("backtrace", 0, 64);
        for (const std::string& algorithm : AlgorithmsFrom(values, HasCircuits()))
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
                m_variants.push_back({algorithm,
                                      static_cast<unsigned>(depth),
                                      static_cast<unsigned>(values.Whole("failed-searches", 1, 64)),
                                      m_circuit});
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
    }

    bool HasCircuits() const
    {
        return m_circuit.backend != CircuitOptions::Backend::FORMULA;
    }

    Campaign Plan(const Values& values) const
    {
        const StudySettings settings = SettingsOf(values);
        Campaign campaign{"optimisers", m_ensembles.size() * m_blocks, true, {}, {}, {}, {}, {}};
        campaign.settings = [settings] { return StudySettings(settings); };
        campaign.key = [study = FingerprintOf(settings)](std::size_t task) {
            return Fingerprint(study + std::to_string(task));
        };
        campaign.run = [this](std::size_t task, const ResultFolder&) {
            return Run(m_ensembles[task / m_blocks], task % m_blocks);
        };
        campaign.describe = [this](std::size_t task) {
            return std::to_string(m_ensembles[task / m_blocks].nodes) + " nodes, block " +
                   std::to_string(task % m_blocks);
        };
        return campaign;
    }

    void Merge(const Campaign& campaign, const ResultFolder& folder) const
    {
        std::map<std::string, Table> means{{"accuracy", {HeaderFor(MEASURES), {}}}};
        if (HasCircuits())
        {
            means["circuits"].header = HeaderFor(COUNTS);
        }
        Table budget{{"algorithm",
                      "nodes",
                      "backtrace",
                      "runs",
                      "completion",
                      "pareto_distance",
                      "completion_margin",
                      "pareto_distance_margin",
                      "loss_sum",
                      "count",
                      "cfe"},
                     {}};
        for (std::size_t index = 0; index < m_ensembles.size(); ++index)
        {
            std::map<std::string, std::vector<std::vector<Sample>>> totals;
            for (uint64_t block = 0; block < m_blocks; ++block)
            {
                const Part part = folder.Load(campaign.key(index * m_blocks + block)).value();
                for (const auto& [table, rows] : part)
                {
                    Accumulate(rows, totals[table]);
                }
            }
            for (auto& [name, table] : means)
            {
                for (std::size_t i = 0; i < m_variants.size(); ++i)
                {
                    if (!totals[name][i].empty())
                    {
                        table.rows.push_back(
                            RowOf(m_ensembles[index], m_variants[i], totals[name][i]));
                    }
                }
            }
            const std::size_t steps = Budgets().size();
            for (std::size_t i = 0; i < totals["curves"].size(); ++i)
            {
                Row& row = budget.rows.emplace_back(
                    RowOf(m_ensembles[index], m_variants[i / steps / 2], totals["curves"][i]));
                row.insert(row.end(),
                           {i / steps % 2 == 0 ? "parallel" : "sequential",
                            FormatNumber(Budgets()[i % steps])});
            }
        }
        WriteFile(folder.Path() / "budget.csv", budget.Csv());
        for (const auto& [name, table] : means)
        {
            WriteFile(folder.Path() / (name + ".csv"), table.Csv());
        }
    }

  private:
    /// @return the options in one spelling
    StudySettings SettingsOf(const Values& values) const
    {
        StudySettings settings(values.All());
        for (const Option& option : WithCampaignOptions({{"figures", "", ""}}))
        {
            settings.erase(option.name);
        }
        settings["backend"] = BackendNames().at(static_cast<std::size_t>(m_circuit.backend));
        for (const Option& option : WithCircuitOptions({}))
        {
            if (!HasCircuits())
            {
                settings.erase(option.name);
            }
        }
        if (HasCircuits())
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
        settings["program"] = "eqpo-paper";
        settings["full-runs"] = std::to_string(m_fullRuns);
        return WithEnvironment(settings);
    }

    uint64_t RunsOf(const Variant& variant) const
    {
        return SearchesAllRoutes(variant.algorithm) ? m_fullRuns : m_runs;
    }

    Part Run(const Ensemble& ensemble, uint64_t block) const
    {
        const auto edge = [&](uint64_t runs, uint64_t step) {
            return runs * (block + step) / m_blocks;
        };
        Part part{{"accuracy", std::vector<Row>(m_variants.size())}};
        if (HasCircuits())
        {
            part["circuits"].resize(m_variants.size());
        }
        // Variants with the same number of runs share each network and its true front.
        for (const uint64_t runs : std::set{m_runs, m_fullRuns})
        {
            const auto takesPart = [&](const Variant& variant) {
                return RunsOf(variant) == runs && ensemble.nodes <= LimitOf(variant.algorithm);
            };
            std::vector<Variant> group;
            std::copy_if(m_variants.begin(),
                         m_variants.end(),
                         std::back_inserter(group),
                         takesPart);
            std::vector<Counts> counts(group.size());
            const auto count = [&](std::size_t i, const Result& result) {
                counts[i].Add(result.circuit);
            };
            const Measures measures =
                MeasureAccuracy(ensemble, group, edge(runs, 0), edge(runs, 1), count);
            for (std::size_t i = 0, next = 0; i < m_variants.size(); ++i)
            {
                if (takesPart(m_variants[i]))
                {
                    if (HasCircuits())
                    {
                        part["circuits"][i] = Pack(counts[next].samples);
                    }
                    part["accuracy"][i] = Pack(measures[next++]);
                }
            }
        }
        for (std::size_t i = 0;
             ensemble.nodes == m_curveNodes && m_curveRuns > 0 && i < m_variants.size();
             ++i)
        {
            const uint64_t runs = std::min(m_curveRuns, RunsOf(m_variants[i]));
            for (const auto& curve :
                 MeasureCurves(ensemble, m_variants[i], edge(runs, 0), edge(runs, 1)))
            {
                for (const auto& step : curve)
                {
                    part["curves"].push_back(Pack(step));
                }
            }
        }
        return part;
    }

    static Row RowOf(const Ensemble& ensemble,
                     const Variant& variant,
                     const std::vector<Sample>& samples)
    {
        Row row{variant.algorithm,
                std::to_string(ensemble.nodes),
                std::to_string(variant.backtraceStages),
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

    uint64_t m_runs;
    uint64_t m_blocks;
    std::size_t m_curveNodes;
    uint64_t m_curveRuns;
    uint64_t m_fullRuns;
    CircuitOptions m_circuit;
    std::vector<Variant> m_variants;
    std::vector<Ensemble> m_ensembles;
};

Table
CircuitSummary(const Table& circuits)
{
    Table summary{{"nodes", "loss_sum", "algorithm", "backtrace"}, {}};
    summary.header.insert(summary.header.end(), COUNTS.begin(), COUNTS.end());
    for (const Row& row : circuits.rows)
    {
        Row& cells = summary.rows.emplace_back();
        for (const std::string& column : summary.header)
        {
            const bool count = cells.size() + COUNTS.size() >= summary.header.size();
            cells.push_back(count ? FormatNumber(circuits.Number(row, column), 4)
                                  : circuits.Text(row, column));
        }
    }
    return summary;
}

void
RunExperiment(const Arguments& arguments)
{
    const Experiment experiment(arguments.values);
    const bool figures = arguments.values.Choice("figures", {"yes", "no"}) == "yes";
    Campaign campaign = experiment.Plan(arguments.values);
    campaign.finish = [&](const ResultFolder& folder) {
        experiment.Merge(campaign, folder);
        const StudyReport report = ReportOnAccuracy(folder.Path());
        std::cout << report.text;
        if (experiment.HasCircuits())
        {
            std::cout << "\nThe circuits of one front, in the mean:\n"
                      << CircuitSummary(Table::Read(folder.Path() / "circuits.csv")).Aligned();
        }
        std::cout << "\nResults: " << (folder.Path() / "accuracy.csv").string() << '\n';
        if (figures && IsInstalled("gnuplot"))
        {
            WritePage(report, folder.Path());
            std::cout << "Report: " << (folder.Path() / "report.html").string() << '\n';
        }
        else if (figures)
        {
            std::cerr << "There are no figures, because gnuplot is not installed. eqpo-report "
                         "draws them later.\n";
        }
    };
    Conduct(arguments, campaign);
}

} // namespace

int
PaperMain(int argc, char* argv[])
{
    return RunProgram(
        "eqpo-paper",
        "Measures the optimisers' accuracy and complexity on the paper's random networks.",
        WithCampaignOptions(WithCircuitOptions(
            {{"nodes", "5-9", "Numbers of nodes, as in 5-7,9"},
             {"runs", "10000", "How many networks of each size"},
             {"full-runs",
              "500",
              "How many of them for the algorithms that search all routes; all if only --runs is "
              "given"},
             {"algorithms",
              "eqpo,bta-eqpo,bta-eqpo-full,ndqio,ndqo",
              "Any of " + Join(OptimizerNames(), ", ")},
             {"backtrace", "0,1,2,4", "BTA-EQPO's back-tracing stages"},
             {"failed-searches", "2", "So many in a row end a stage of quantum-labels"},
             {"dominance", "strict", "strict, as in the paper, or standard"},
             {"loss-sum", "linear", "How a route's losses add: linear, db, or both as linear,db"},
             {"tx-power", "70", "In dBm"},
             {"missing-links", "0", "The chance that two nodes have no link"},
             {"curve-nodes", "8", "The size at which accuracy is followed against the CFEs spent"},
             {"curve-runs", "10000", "The most networks for those curves"},
             {"figures", "yes", "Whether to draw the figures: yes or no"}})),
        argc,
        argv,
        RunExperiment);
}

} // namespace ns3::eqpo
