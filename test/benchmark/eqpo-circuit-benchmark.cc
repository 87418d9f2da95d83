// SPDX-License-Identifier: GPL-2.0-only

// Times the circuit simulator against Aer, and the back ends against each other and against exact.

#include "eqpo-seconds-for.h"
#include "model/circuit/eqpo-bit-slices.h"
#include "model/link/eqpo-link-model.h"
#include "model/optimizer/eqpo-circuit-backend.h"

#include <algorithm>
#include <benchmark/benchmark.h>
#include <filesystem>
#include <fstream>
#include <numeric>
#include <sstream>
#include <unistd.h>

using namespace ns3::eqpo;

namespace
{

using Backend = CircuitOptions::Backend;

constexpr int SHOTS = 1000;

/// @return what time_methods.py prints for @p qasm
std::string
AskAer(const std::string& qasm)
{
    std::string file = std::filesystem::temp_directory_path() / "eqpo-XXXXXX";
    close(mkstemp(file.data()));
    std::ofstream(file) << qasm;
    // The paths reach the shell as variables, so that it takes nothing in them for a command.
    setenv("EQPO_ROOT", EQPO_SOURCE_DIR, 1);
    setenv("EQPO_QASM", file.c_str(), 1);
    const std::string command = R"("$EQPO_ROOT/utils/python-with" qiskit )"
                                R"("$EQPO_ROOT/test/aer/time_methods.py" "$EQPO_QASM" )" +
                                std::to_string(SHOTS);
    std::string answer(100, '\0');
    if (FILE* pipe = popen(command.c_str(), "r"))
    {
        answer.resize(std::fread(answer.data(), 1, answer.size(), pipe));
        pclose(pipe);
    }
    std::filesystem::remove(file);
    return answer;
}

/// The search that eqpo-circuit writes. The arguments are the nodes, the bits, and whether the
/// oracle is a plain look-up. Both sides start from the gates, and end with the measurements.
void
AgainstAer(benchmark::State& state)
{
    Random random(1, 1);
    const LinkGraph graph = MakeLinkGraph(DrawPaperSites(state.range(0), random));
    CircuitSearch largest;
    unsigned bits = 0;
    Options options;
    options.circuit = {Backend::COUNTED, static_cast<unsigned>(state.range(1))};
    options.circuit.plainLookup = state.range(2) != 0;
    options.circuit.onSearch = [&](const CircuitSearch& search) {
        if (!search.marked.empty() && search.circuits->Space().IndexBits() > bits)
        {
            largest = search;
            bits = search.circuits->Space().IndexBits();
        }
    };
    Solve("bta-eqpo", graph, 0, graph.Size() - 1, options, random);
    const circuit::Circuit oracle = largest.circuits->Oracle(largest.question);
    const circuit::Circuit grover = largest.circuits->Grover(largest.question, 1);
    double theirs = 0;
    std::string method;
    if (!(std::istringstream(AskAer(grover.Qasm(bits))) >> theirs >> method))
    {
        state.SkipWithError("Aer has not run");
        return;
    }
    const double ours = SecondsFor([&] {
        while (state.KeepRunning())
        {
            std::vector<double> sums =
                circuit::ChancesAfterGrover(circuit::MarkedBy(oracle, bits), bits, 1);
            std::partial_sum(sums.begin(), sums.end(), sums.begin());
            for (int shot = 0; shot < SHOTS; ++shot)
            {
                benchmark::DoNotOptimize(
                    std::upper_bound(sums.begin(), sums.end(), random.Uniform()));
            }
        }
    });
    state.SetLabel(method);
    state.counters["qubits"] = static_cast<double>(grover.Count().qubits);
    state.counters["speedup"] = theirs * static_cast<double>(state.iterations()) / ours;
}

/// Whole fronts of BTA-EQPO. The arguments are the number of nodes and of networks. The counter
/// `break_even_s` is the time of a Toffoli at which the searches alone take as long as exact.
void
AgainstFormula(benchmark::State& state, Backend backend, Dominance dominance)
{
    std::vector<LinkGraph> graphs;
    for (int64_t network = 0; network < state.range(1); ++network)
    {
        Random random(1, network);
        graphs.push_back(MakeLinkGraph(DrawPaperSites(state.range(0), random)));
    }
    double toffolis = 0;
    const auto time = [&](const char* optimizer, Backend with) {
        Options options;
        options.dominance = dominance;
        options.circuit.backend = with;
        Random random(2);
        return SecondsFor([&] {
            for (const LinkGraph& graph : graphs)
            {
                const Result result = Solve(optimizer, graph, 0, graph.Size() - 1, options, random);
                toffolis += static_cast<double>(result.circuit.toffolis);
                if (result.outcome != Outcome::FINISHED)
                {
                    state.SkipWithError(result.limit.c_str());
                }
            }
        });
    };
    double ours = 0;
    double formula = 0;
    double exact = 0;
    while (state.KeepRunning())
    {
        ours += time("bta-eqpo", backend);
        formula += time("bta-eqpo", Backend::FORMULA);
        exact += time("exact", Backend::FORMULA);
    }
    state.counters["slowdown"] = ours / formula;
    state.counters["break_even_s"] = exact / toffolis;
}

} // namespace

BENCHMARK(AgainstAer)->Args({5, 3, 0})->Args({6, 4, 0})->Args({6, 2, 1})->Iterations(10000);
BENCHMARK_CAPTURE(AgainstFormula, circuit, Backend::CIRCUIT, Dominance::STANDARD)
    ->Args({9, 100})
    ->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(AgainstFormula, circuit_strict, Backend::CIRCUIT, Dominance::STRICT)
    ->Args({9, 50})
    ->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(AgainstFormula, counted, Backend::COUNTED, Dominance::STANDARD)
    ->Args({9, 500})
    ->Args({20, 100})
    ->Args({50, 10})
    ->Unit(benchmark::kSecond);
