// SPDX-License-Identifier: GPL-2.0-only

// Runs BTA-EQPO on one network, and writes one of its searches as a quantum circuit.

#include "eqpo-optimizer-arguments.h"
#include "helper/study/eqpo-programs.h"
#include "helper/study/program/eqpo-csv.h"
#include "helper/study/program/eqpo-files.h"
#include "model/circuit/eqpo-bit-slices.h"
#include "model/optimizer/eqpo-circuit-backend.h"
#include "model/optimizer/eqpo-quantum-search.h"

#include "ns3/rng-seed-manager.h"

#include <algorithm>
#include <iostream>

namespace ns3::eqpo
{

namespace
{

constexpr std::size_t MOST_NODES = 50;
/// A file of about 250 MB.
constexpr uint64_t MOST_GATES = 10000000;

/// Sees all searches, and keeps the one that is wanted, or else the largest that marks something.
struct Selection
{
    void See(const CircuitSearch& search)
    {
        const auto rankOf = [](const CircuitSearch& one) {
            return std::pair(!one.marked.empty(), one.circuits->Space().IndexBits());
        };
        // A single route needs no search.
        if (search.circuits->Space().IndexBits() == 0)
        {
            return;
        }
        ++seen;
        if (wanted != 0 ? seen == wanted : !kept || rankOf(search) > rankOf(*kept))
        {
            kept = search;
            number = seen;
        }
    }

    uint64_t wanted{0};
    uint64_t seen{0};
    uint64_t number{0};
    std::optional<CircuitSearch> kept{};
};

/// The costs and the marks are read from the simulated qubits.
Table
EntriesOf(const CircuitSearch& search, const std::vector<uint32_t>& marked, const Row& names)
{
    circuit::DominanceCircuit& circuits = *search.circuits;
    const unsigned bits = circuits.Space().IndexBits();
    Table table{{"index", "route", "ber", "loss", "hops", "marked"}, {}};
    for (uint32_t index = 0; index < 1U << bits; ++index)
    {
        const bool isMarked = std::binary_search(marked.begin(), marked.end(), index);
        table.rows.push_back({std::to_string(index), "", isMarked ? "1" : "0"});
    }
    circuits.Space().ForEachRoute([&](uint32_t index, const circuit::Costs&) {
        table.rows[index][1] = RouteText(search.routeAt(index), names);
    });
    for (const circuit::Register& qubits : circuits.CostQubits())
    {
        auto row = table.rows.begin();
        for (const uint64_t cost : circuit::ValuesAfter(circuits.Loader(), bits, qubits))
        {
            row->insert(row->end() - 1, std::to_string(cost));
            ++row;
        }
    }
    return table;
}

void
Export(const CircuitSearch& search, const Row& names, const Values& values, double gateError)
{
    circuit::DominanceCircuit& circuits = *search.circuits;
    const unsigned bits = circuits.Space().IndexBits();
    const auto iterations = static_cast<uint32_t>(values.Whole("iterations", 0, MOST_GATES));
    const Rounds rounds{circuits.CountPreparation(),
                        circuits.CountIteration(search.question),
                        gateError};
    if (rounds.iteration.gates * std::max(iterations, 1U) > MOST_GATES ||
        static_cast<double>(rounds.iteration.gates << bits) > MAX_SIMULATED_WORK)
    {
        throw UserError("each iteration has " + std::to_string(rounds.iteration.gates) +
                        " gates on " + std::to_string(1U << bits) +
                        " indices. The limits are 1e7 gates in a file, and 2e10 for gates times "
                        "indices; use fewer iterations, nodes or bits, or an earlier --search");
    }
    const std::vector<uint32_t> marked = circuit::MarkedBy(circuits.Oracle(search.question), bits);
    const Table entries = EntriesOf(search, marked, names);
    const circuit::Circuit grover = circuits.Grover(search.question, iterations);
    const circuit::Resources counts = grover.Count(/* overlapped */ true);
    const std::filesystem::path folder = values.Text("output");
    WriteFile(folder / "search.qasm", grover.Qasm(bits));
    WriteFile(folder / "entries.csv", entries.Csv());
    WriteFile(folder / "resources.csv",
              Table{{"qubits", "toffolis", "gates", "depth"},
                    {{std::to_string(counts.qubits),
                      std::to_string(counts.toffolis),
                      std::to_string(counts.gates),
                      std::to_string(counts.depth)}}}
                  .Csv());

    Row references;
    for (const circuit::Costs& costs : search.question.references)
    {
        references.push_back("(" + std::to_string(costs[0]) + ", " + std::to_string(costs[1]) +
                             ", " + std::to_string(costs[2]) + ")");
    }
    const double share = static_cast<double>(marked.size()) / (1U << bits);
    std::cout << (search.question.kind == circuit::Question::Kind::BETTER
                      ? "It looks for routes that dominate "
                      : "It looks for routes that are neither dominated nor equalled by ")
              << Join(references, ", ") << ".\nIt marks " << marked.size() << " of " << (1U << bits)
              << " indices, with " << CountsInWords(counts)
              << ".\nThe chance of measuring a marked one: "
              << FormatNumber(ChanceOfMarked(share, iterations, &rounds), 6)
              << "\nResults: " << (folder / "search.qasm").string() << '\n';
}

void
WriteSearch(const Arguments& arguments)
{
    const Values& values = arguments.values;
    Random random(RngSeedManager::GetSeed(), RngSeedManager::GetRun());
    if (!values.IsSet("positions"))
    {
        values.RefuseWith({"columns"}, "drawn nodes");
    }
    const Positions network = PositionsFrom(values, 3, MOST_NODES, random);
    if (network.sites.size() > MOST_NODES)
    {
        throw values.Error("positions",
                           "may have " + std::to_string(MOST_NODES) + " nodes at most");
    }
    std::cerr << Join(network.notes, "\n") << (network.notes.empty() ? "" : "\n");
    const LinkGraph graph = MakeLinkGraph(network.sites, values.Number("tx-power", -300, 300));
    Selection selection{values.IsSet("search") ? values.Whole("search", 1, UINT32_MAX) : 0};
    Options options;
    options.dominance = ParseDominance(values.Choice("dominance", {"strict", "standard"}));
    options.circuit = {CircuitOptions::Backend::COUNTED,
                       static_cast<unsigned>(values.Whole("bits", 1, CircuitOptions::MAX_BITS)),
                       0,
                       values.Choice("oracle", {"trellis", "lookup"}) == "lookup",
                       [&](const CircuitSearch& search) { selection.See(search); }};
    const double gateError = values.Number("gate-error", 0, 1);
    const Result result = SolveForEnds(values, "bta-eqpo", graph, network.names, options, random);
    if (selection.seen == 0)
    {
        throw UserError("this network has too few routes for a search; use more nodes");
    }
    if (!selection.kept)
    {
        throw values.Error("search", "must be from 1 to " + std::to_string(selection.seen));
    }
    std::cout << "The front has " << result.front.size() << " routes, for "
              << CountsInWords(result.circuit) << ".\n\nThis is search " << selection.number
              << " of " << selection.seen << ".\n";
    if (selection.wanted == 0 && selection.kept->marked.empty())
    {
        std::cerr << "No search marks anything here. More bits or nodes may change that.\n";
    }
    Export(*selection.kept, network.names, values, gateError);
}

} // namespace

int
CircuitMain(int argc, char* argv[])
{
    return RunProgram(
        "eqpo-circuit",
        "Runs BTA-EQPO on one network, and writes one of its searches as an OpenQASM circuit.",
        {{"positions", "", "A table of nodes, as for eqpo-front"},
         {"columns", "", "Its columns, if the header does not name them, as in id,x,y,z"},
         {"nodes",
          "5",
          "Without a file, the number of random nodes; --RngRun decides their positions"},
         {"source", "", "The id of the source; by default the first node"},
         {"destination", "", "The id of the destination; by default the last node"},
         {"tx-power", "70", "The transmit power in dBm"},
         {"dominance", "standard", "standard, or strict as in the paper"},
         {"bits", "3", "The precision of each cost in the circuit, in bits"},
         {"oracle",
          "trellis",
          "How the oracle gets a route's costs: trellis adds a link to a shorter route, and lookup "
          "reads a table"},
         {"search",
          "",
          "Which search to write, counted from 1; by default the largest that marks a route"},
         {"iterations", "1", "The number of Grover iterations"},
         {"gate-error",
          "0",
          "The probability that a gate fails; it changes only the printed chance of success"},
         {"output",
          "results/circuit",
          "The folder for search.qasm, entries.csv and resources.csv"}},
        argc,
        argv,
        WriteSearch);
}

} // namespace ns3::eqpo
