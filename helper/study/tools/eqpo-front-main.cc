// SPDX-License-Identifier: GPL-2.0-only

// Prints the front that an optimiser finds in one network, under the paper's link model or as
// measured.

#include "eqpo-optimizer-arguments.h"
#include "helper/study/eqpo-programs.h"
#include "helper/study/program/eqpo-arguments.h"
#include "helper/study/program/eqpo-link-arguments.h"
#include "helper/study/report/eqpo-chart.h"
#include "model/optimizer/eqpo-optimizer.h"

#include "ns3/rng-seed-manager.h"

#include <algorithm>
#include <cmath>
#include <iostream>

namespace ns3::eqpo
{

namespace
{

/// Of a measured network, whose file does not tell it. The paper's is far above any real radio's.
constexpr double MEASURED_TX_POWER_DBM = 20;

struct GivenNetwork
{
    Positions nodes;
    LinkGraph graph;
    /// Those of --links.
    std::optional<MeasuredNetwork> measured{};

    /// @return whether the costs are no BER and loss, but come from delivery ratios
    bool HasRatios() const
    {
        return measured && measured->measure == MeasuredNetwork::Measure::RATIO;
    }
};

LinkGraph
GraphOf(const MeasuredNetwork& network, const Values& values, LossSum lossSum)
{
    using Measure = MeasuredNetwork::Measure;
    if (network.measure == Measure::RATIO)
    {
        values.RefuseWith({"tx-power", "loss-sum"}, "delivery ratios in --links");
    }
    const double txPowerDbm =
        values.IsSet("tx-power") ? values.Number("tx-power", -300, 300) : MEASURED_TX_POWER_DBM;
    LinkGraph graph(network.names.size(), lossSum);
    for (const MeasuredNetwork::Link& link : network.links)
    {
        const auto from = static_cast<NodeIndex>(link.from);
        const auto to = static_cast<NodeIndex>(link.to);
        if (network.measure != Measure::RATIO)
        {
            const double lossDb =
                std::clamp(network.measure == Measure::LOSS ? link.value : txPowerDbm - link.value,
                           0.0,
                           1000.0);
            const double signalDbm =
                network.measure == Measure::LOSS ? txPowerDbm - lossDb : link.value;
            graph.SetLink(from, to, BerWeight(FromDb(signalDbm - MEAN_INTERFERENCE_DBM)), lossDb);
        }
        else if (const double quality = link.value * network.ValueOf(to, from).value_or(0);
                 quality > 1e-12)
        {
            graph.SetMeasuredLink(from, to, std::abs(std::log(quality)), 1 / quality, 1);
        }
    }
    return graph;
}

GivenNetwork
NetworkFrom(const Values& values, Random& random)
{
    const LossSum lossSum =
        values.Choice("loss-sum", {"linear", "db"}) == "db" ? LossSum::DECIBEL : LossSum::LINEAR;
    if (values.IsSet("links"))
    {
        values.RefuseWith({"positions", "nodes"}, "--links");
        MeasuredNetwork measured = ReadLinksOption(values);
        return {{measured.names, {}, {}, measured.notes},
                GraphOf(measured, values, lossSum),
                measured};
    }
    for (const char* option : {"link-filter", "link-reverse"})
    {
        if (values.IsSet(option))
        {
            throw values.Error(option, "has no meaning without --links");
        }
    }
    const Positions nodes = PositionsFrom(values, 2, MAX_STUDY_NODES, random);
    return {nodes, MakeLinkGraph(nodes.sites, values.Number("tx-power", -300, 300), lossSum)};
}

/// Lets the user check what has been read.
void
PrintLinks(const Values& values)
{
    if (!values.IsSet("links"))
    {
        throw values.Error("print", "has no meaning without --links");
    }
    const MeasuredNetwork network = ReadMeasuredNetwork(values.Text("links"), LinkHintsOf(values));
    std::cerr << values.Text("links") << ", " << network.format << ": " << network.Summary() << '\n'
              << Join(network.notes, "\n") << '\n';
    const Row measures{"pdr", "signal_dbm", "path_loss_db"};
    Table table{{"source", "destination", measures.at(static_cast<std::size_t>(network.measure))},
                {}};
    for (const auto& [from, to, value] : network.links)
    {
        table.rows.push_back({network.names[from], network.names[to], FormatNumber(value)});
    }
    std::cout << (values.Text("format") == "csv" ? table.Csv() : table.Aligned());
}

Options
OptionsFrom(const Values& values)
{
    Options options;
    options.dominance = ParseDominance(values.Choice("dominance", {"strict", "standard"}));
    options.backtraceStages = values.Whole("backtrace", 0, 64);
    options.failedSearches = values.Whole("failed-searches", 1, 64);
    options.circuit = CircuitOptionsFrom(values);
    const bool parallel = values.Choice("count", {"parallel", "sequential"}) == "parallel";
    if (values.IsSet("budget"))
    {
        (parallel ? options.budget.parallel : options.budget.sequential) =
            values.Number("budget", 0, 1e18);
    }
    return options;
}

void
Print(const Table& table, const Values& values, const std::string& things, const Cfe& spent)
{
    if (values.Text("format") == "csv")
    {
        std::cout << table.Csv();
        return;
    }
    std::cout << table.Aligned() << '\n'
              << things << ", for " << std::llround(spent.parallel) << " parallel and "
              << std::llround(spent.sequential) << " sequential CFEs\n";
}

Table
Tabulate(const std::vector<Route>& front, const GivenNetwork& network, const Row& names)
{
    const bool ratios = network.HasRatios();
    Table table{
        {"route", ratios ? "loss_chance" : "ber", ratios ? "transmissions" : "loss_db", "hops"},
        {}};
    for (const Route& route : front)
    {
        const Cost& cost = route.cost;
        table.rows.push_back({RouteText(route, names),
                              FormatNumber(ratios ? 0 - std::expm1(-cost[0]) : BerOf(cost[0])),
                              FormatNumber(ratios ? cost[1] : network.graph.LossDb(cost)),
                              std::to_string(route.Hops())});
    }
    return table;
}

/// Adds the column beaten to the @p table of a @p front: whether any route of the graph dominates.
/// @return the same in a sentence
std::string
MarkBeaten(Table& table,
           const std::vector<Route>& front,
           const LinkGraph& graph,
           Dominance dominance)
{
    table.header.emplace_back("beaten");
    if (front.empty())
    {
        return "";
    }
    // The front under standard dominance is far smaller, and decides for strict dominance too:
    // whichever route beats another, a member of that front is at least as good.
    Options options;
    // Where many routes tie, reaching the usual limit would take half a minute.
    options.maxFrontSize = std::max<std::size_t>(10000, 2 * front.size());
    Random unused(0);
    const Path& ends = front.front().nodes;
    const Result exact = Solve("exact", graph, ends.front(), ends.back(), options, unused);
    const bool complete = exact.outcome == Outcome::FINISHED;
    std::size_t count = 0;
    for (std::size_t i = 0; i < front.size(); ++i)
    {
        const bool beaten =
            std::any_of(exact.front.begin(), exact.front.end(), [&](const Route& rival) {
                return Dominates(rival.cost, front[i].cost, dominance, graph.Objectives().size());
            });
        table.rows[i].emplace_back(beaten ? "yes" : complete ? "no" : "unknown");
        count += beaten ? 1 : 0;
    }
    return (complete ? "Pareto-optimal: "
                     : "The exact front could not be computed, because " +
                           exact.limit.substr(0, exact.limit.find(';')) + ". Unknown: ") +
           std::to_string(front.size() - count) +
           ". Beaten by the exact front: " + std::to_string(count) + ".\n";
}

/// The best route in each objective stands out.
void
Draw(const std::vector<Route>& front,
     Table routes,
     const GivenNetwork& network,
     const std::string& file)
{
    const Row& names = network.nodes.names;
    const std::vector<Site> sites =
        network.measured ? SketchOf(*network.measured) : network.nodes.sites;
    Table nodes{{"id", "x", "y"}, {}};
    for (std::size_t i = 0; i < names.size(); ++i)
    {
        nodes.rows.push_back({names[i], FormatNumber(sites[i].x), FormatNumber(sites[i].y)});
    }
    routes.header.front() = "rows";
    routes.header.emplace_back("chosen_for");
    const Row numbers = NumberedNames(names.size());
    for (std::size_t i = 0; i < front.size(); ++i)
    {
        routes.rows[i].front() = RouteText(front[i], numbers);
        routes.rows[i].emplace_back();
    }
    const auto mark = [&](const std::string& label, std::size_t objective) {
        const auto best =
            std::min_element(front.begin(), front.end(), [&](const Route& a, const Route& b) {
                return a.cost[objective] < b.cost[objective];
            });
        std::string& cell = routes.rows[best - front.begin()].back();
        cell += (cell.empty() ? "" : ", ") + label;
    };
    mark("fewest hops", DELAY_OBJECTIVE);
    mark(network.HasRatios() ? "most reliable" : "lowest BER", 0);
    mark(network.HasRatios() ? "fewest transmissions" : "least path loss", 1);
    Render(network.HasRatios() ? MapFigure(nodes, routes) : NetworkFigure(nodes, routes), file);
}

/// The best balanced combination, which MODQO chooses, comes first.
void
PrintCombinations(const Values& values, const GivenNetwork& network, Random& random)
{
    const LinkGraph& graph = network.graph;
    const Row& names = network.nodes.names;
    values.RefuseWith(
        {"source", "destination", "picture", "backend", "bits", "gate-error", "oracle"},
        "--flows");
    Row notes;
    std::vector<std::pair<NodeIndex, NodeIndex>> flows;
    for (const FlowPlan& flow : ReadFlowsOption(values, names, notes))
    {
        flows.emplace_back(flow.source, flow.destination);
    }
    notes.emplace_back(
        "Of each flow, only the source and the destination are used. modqo is a reconstruction.");
    const JointResult result = SolveJointly(graph,
                                            flows,
                                            OptionsFrom(values),
                                            random,
                                            values.IsSet("algorithm") || values.IsSet("external")
                                                ? values.Choice("algorithm", OptimizerNames())
                                                : "modqo");
    if (result.outcome != Outcome::FINISHED)
    {
        notes.push_back(result.limit.empty()
                            ? "The budget ran out, so the routes are chosen separately."
                            : result.limit);
    }
    std::cerr << Join(notes, "\n") << '\n';
    Table table = Tabulate({}, network, names);
    table.header.insert(table.header.end(), {"total_hops", "total_" + table.header[2], "balance"});
    table.header.insert(table.header.begin(), "combination");
    for (std::size_t i = 0; i < result.front.size(); ++i)
    {
        const Combination& one = result.front[i];
        for (Row& row : Tabulate(one.routes, network, names).rows)
        {
            row.insert(row.begin(), std::to_string(i + 1));
            row.insert(row.end(),
                       {FormatNumber(one.cost.Delay()),
                        FormatNumber(network.HasRatios() ? one.cost[1] : graph.LossDb(one.cost)),
                        FormatNumber(one.balance, 4)});
            table.rows.push_back(row);
        }
    }
    Print(table,
          values,
          std::to_string(result.front.size()) + " combinations, of which the first is chosen",
          result.spent);
}

void
PrintFront(const Arguments& arguments)
{
    const Values& values = arguments.values;
    values.Choice("format", {"table", "csv"});
    CheckColumnsOptions(values);
    if (values.Choice("print", {"front", "links"}) == "links")
    {
        PrintLinks(values);
        return;
    }
    Random random(RngSeedManager::GetSeed(), RngSeedManager::GetRun());
    const GivenNetwork network = NetworkFrom(values, random);
    for (const std::string& note : network.nodes.notes)
    {
        std::cerr << note << '\n';
    }
    if (values.IsSet("flows"))
    {
        PrintCombinations(values, network, random);
        return;
    }
    const std::string algorithm = values.Choice("algorithm", OptimizerNames());
    const Row& names = network.nodes.names;
    const Options options = OptionsFrom(values);
    const Result result = SolveForEnds(values, algorithm, network.graph, names, options, random);
    Table table = Tabulate(result.front, network, names);
    const std::string beaten = MarkBeaten(table, result.front, network.graph, options.dominance);
    if (values.IsSet("picture") && !result.front.empty())
    {
        Draw(result.front, table, network, values.Text("picture"));
    }

    Print(table, values, std::to_string(result.front.size()) + " routes", result.spent);
    std::ostream& remarks = values.Text("format") == "csv" ? std::cerr : std::cout;
    remarks << beaten;
    if (result.circuit.qubits > 0)
    {
        remarks << "Its searches take " << CountsInWords(result.circuit) << '\n';
    }
    if (result.outcome == Outcome::BUDGET_SPENT)
    {
        std::cerr << "The budget ran out; this is the front so far.\n";
    }
}

std::vector<Option>
FrontOptions()
{
    const auto& externals = ExternalOptimizers();
    return WithExternalOptions(WithCircuitOptions(WithLinkFileOptions(
        {{"positions",
          "",
          "A table with x,y or longitude,latitude and, optionally, id, z and interference_dbm"},
         {"nodes",
          "9",
          "Without a file, the number of random nodes; --RngRun decides their positions"},
         {"source", "", "The id of the source; by default the first node"},
         {"destination", "", "The id of the destination; by default the last node"},
         {"flows",
          "",
          "A file of flows whose routes MODQO chooses jointly, from the fronts that "
          "--algorithm finds"},
         {"algorithm",
          externals.empty() ? "bta-eqpo" : externals.begin()->first,
          Join(OptimizerNames(), ", ")},
         {"dominance", "standard", "standard, or strict as in the paper"},
         {"backtrace", "2", "BTA-EQPO's back-tracing stages"},
         {"failed-searches",
          "2",
          "The number of consecutive failed searches that ends a stage of quantum-labels"},
         {"budget", "", "Stop after this many cost function evaluations (CFEs)"},
         {"count", "parallel", "The count that the budget applies to: parallel or sequential"},
         {"tx-power", "70", "The transmit power in dBm; by default 20 with --links"},
         {"loss-sum", "linear", "How a route's losses add: linear or db"},
         {"format", "table", "table or csv"},
         {"picture", "", "An .svg, .pdf or .png file for the network and its front"},
         {"print", "front", "front, or links for each direction that --links gives"}})));
}

} // namespace

int
FrontMain(int argc, char* argv[])
{
    return RunProgram("eqpo-front",
                      "Prints the front that an optimiser finds in one network, under the paper's "
                      "link model or as "
                      "measured.",
                      FrontOptions,
                      argc,
                      argv,
                      PrintFront);
}

} // namespace ns3::eqpo
