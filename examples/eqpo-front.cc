// SPDX-License-Identifier: GPL-2.0-only

// Prints the Pareto-optimal routes of one network under the paper's link model.

#include "ns3/eqpo-arguments.h"
#include "ns3/eqpo-flows-file.h"
#include "ns3/eqpo-modqo.h"
#include "ns3/eqpo-network-figure.h"
#include "ns3/eqpo-positions.h"
#include "ns3/rng-seed-manager.h"

#include <algorithm>
#include <cmath>
#include <iostream>

using namespace ns3;
using namespace ns3::eqpo;

namespace
{

Positions
NetworkFrom(const Values& values, Random& random)
{
    if (values.IsSet("positions") && values.IsSet("nodes"))
    {
        throw values.Error("nodes", "has no meaning together with --positions");
    }
    if (values.IsSet("positions"))
    {
        Positions positions = ReadPositions(values.Text("positions"));
        for (const std::string& note : positions.notes)
        {
            std::cerr << note << '\n';
        }
        return positions;
    }
    const std::size_t nodes = values.Whole("nodes", 2, MAX_STUDY_NODES);
    return {NumberedNames(nodes), DrawPaperSites(nodes, random)};
}

Options
OptionsFrom(const Values& values)
{
    Options options;
    options.dominance = ParseDominance(values.Choice("dominance", {"strict", "standard"}));
    options.backtraceStages = values.Whole("backtrace", 0, 64);
    options.failedSearches = values.Whole("failed-searches", 1, 64);
    const bool parallel = values.Choice("count", {"parallel", "sequential"}) == "parallel";
    if (values.IsSet("budget"))
    {
        (parallel ? options.budget.parallel : options.budget.sequential) =
            values.Number("budget", 0, 1e18);
    }
    return options;
}

std::string
TextOf(const Route& route, const Row& names)
{
    Row steps;
    for (const NodeIndex node : route.nodes)
    {
        steps.push_back(names[node]);
    }
    return Join(steps, ">");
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
Tabulate(const std::vector<Route>& front, const LinkGraph& graph, const Row& names)
{
    Table table{{"route", "ber", "loss_db", "hops"}, {}};
    for (const Route& route : front)
    {
        table.rows.push_back({TextOf(route, names),
                              FormatNumber(BerOf(route.cost.berWeight)),
                              FormatNumber(graph.LossDb(route.cost)),
                              std::to_string(route.cost.hops)});
    }
    return table;
}

/// The best route in each objective stands out.
void
Draw(const std::vector<Route>& front,
     const LinkGraph& graph,
     const Positions& network,
     const std::string& file)
{
    Table nodes{{"id", "x", "y"}, {}};
    for (std::size_t i = 0; i < network.names.size(); ++i)
    {
        nodes.rows.push_back(
            {network.names[i], FormatNumber(network.sites[i].x), FormatNumber(network.sites[i].y)});
    }
    Table routes = Tabulate(front, graph, NumberedNames(graph.Size()));
    routes.header.front() = "rows";
    routes.header.emplace_back("chosen_for");
    for (Row& row : routes.rows)
    {
        row.emplace_back();
    }
    const auto mark = [&](const std::string& label, auto objective) {
        const auto best =
            std::min_element(front.begin(), front.end(), [&](const Route& a, const Route& b) {
                return a.cost.*objective < b.cost.*objective;
            });
        std::string& cell = routes.rows[best - front.begin()].back();
        cell += (cell.empty() ? "" : ", ") + label;
    };
    mark("fewest hops", &Cost::hops);
    mark("lowest BER", &Cost::berWeight);
    mark("least loss", &Cost::loss);
    Render(NetworkFigure(nodes, routes), file);
}

/// The best balanced combination, which MODQO chooses, comes first.
void
PrintCombinations(const Values& values, const LinkGraph& graph, const Row& names, Random& random)
{
    values.RefuseWith({"source", "destination", "picture"}, "--flows");
    Row notes;
    std::vector<std::pair<NodeIndex, NodeIndex>> flows;
    for (const FlowPlan& flow :
         ReadFlows(values.Text("flows"), {names, {0, 1, 1, 512, {}, 0, LATEST_FLOW_S}}, notes))
    {
        flows.emplace_back(flow.source, flow.destination);
    }
    notes.emplace_back(
        "Of each flow, only the source and the destination are used. modqo is a reconstruction.");
    const JointResult result = SolveJointly(
        graph,
        flows,
        OptionsFrom(values),
        random,
        values.IsSet("algorithm") ? values.Choice("algorithm", OptimizerNames()) : "modqo");
    if (result.outcome != Outcome::FINISHED)
    {
        notes.push_back(result.limit.empty()
                            ? "The budget ran out, so the routes are chosen separately."
                            : result.limit);
    }
    std::cerr << Join(notes, "\n") << '\n';
    Table table{{"combination",
                 "route",
                 "ber",
                 "loss_db",
                 "hops",
                 "total_hops",
                 "total_loss_db",
                 "balance"},
                {}};
    for (std::size_t i = 0; i < result.front.size(); ++i)
    {
        const Combination& one = result.front[i];
        for (Row& row : Tabulate(one.routes, graph, names).rows)
        {
            row.insert(row.begin(), std::to_string(i + 1));
            row.insert(row.end(),
                       {FormatNumber(one.delay),
                        FormatNumber(graph.LossDb({0, one.power})),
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
    Random random(RngSeedManager::GetSeed(), RngSeedManager::GetRun());
    const Positions network = NetworkFrom(values, random);
    const auto end = [&](const std::string& option, std::size_t otherwise) {
        return static_cast<NodeIndex>(
            values.IsSet(option) ? IndexOfNode(network.names, values.Text(option), "--" + option)
                                 : otherwise);
    };
    const LinkGraph graph = MakeLinkGraph(
        network.sites,
        values.Number("tx-power", -300, 300),
        values.Choice("loss-sum", {"linear", "db"}) == "db" ? LossSum::DECIBEL : LossSum::LINEAR);
    if (values.IsSet("flows"))
    {
        PrintCombinations(values, graph, network.names, random);
        return;
    }
    const Result result = Solve(values.Choice("algorithm", OptimizerNames()),
                                graph,
                                end("source", 0),
                                end("destination", graph.Size() - 1),
                                OptionsFrom(values),
                                random);
    if (result.outcome == Outcome::LIMIT_REACHED)
    {
        throw UserError(result.limit);
    }
    if (values.IsSet("picture") && !result.front.empty())
    {
        Draw(result.front, graph, network, values.Text("picture"));
    }

    Print(Tabulate(result.front, graph, network.names),
          values,
          std::to_string(result.front.size()) + " routes",
          result.spent);
    if (result.outcome == Outcome::BUDGET_SPENT)
    {
        std::cerr << "The budget ran out; this is the front so far.\n";
    }
}

} // namespace

int
main(int argc, char** argv)
{
    return RunProgram(
        "eqpo-front",
        "Prints the Pareto-optimal routes of one network under the paper's link model.",
        {{"positions",
          "",
          "A table with x,y or longitude,latitude and, optionally, id, z and interference_dbm"},
         {"nodes", "9", "Without a file: how many nodes to draw, by --RngRun"},
         {"source", "", "The id where routes start; the first node"},
         {"destination", "", "The id where routes end; the last node"},
         {"flows",
          "",
          "A flows file, whose routes modqo chooses together; --algorithm finds their fronts"},
         {"algorithm", "bta-eqpo", Join(OptimizerNames(), ", ")},
         {"dominance", "standard", "standard, or strict as in the paper"},
         {"backtrace", "2", "BTA-EQPO's back-tracing stages"},
         {"failed-searches", "2", "So many in a row end a stage of quantum-labels"},
         {"budget", "", "Stop after so many cost function evaluations (CFEs)"},
         {"count", "parallel", "The count that the budget applies to: parallel or sequential"},
         {"tx-power", "70", "In dBm"},
         {"loss-sum", "linear", "How a route's losses add: linear or db"},
         {"format", "table", "table or csv"},
         {"picture", "", "An .svg, .pdf or .png file for the network and its front"}},
        argc,
        argv,
        PrintFront);
}
