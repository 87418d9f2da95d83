// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-optimizer-arguments.h"

#include <algorithm>

namespace ns3::eqpo
{

std::vector<Option>
WithCircuitOptions(std::vector<Option> options)
{
    options.insert(
        options.end(),
        {{"backend",
          "formula",
          "How a quantum search is simulated: formula, circuit (gate by gate), or counted (the "
          "results of circuit, but faster). Any of the next three options selects counted"},
         {"bits",
          std::to_string(CircuitOptions().bits),
          "The precision of each cost in the circuit, in bits"},
         {"gate-error", "0", "The probability that a gate of the circuit fails"},
         {"oracle",
          "trellis",
          "How the oracle gets a route's costs: trellis adds a link to a shorter route, and lookup "
          "reads a table"}});
    return options;
}

CircuitOptions
CircuitOptionsFrom(const Values& values)
{
    using Backend = CircuitOptions::Backend;
    CircuitOptions options;
    options.backend = ParseBackend(values.Choice("backend", BackendNames()));
    options.bits = values.Whole("bits", 1, CircuitOptions::MAX_BITS);
    options.gateError = values.Number("gate-error", 0, 1);
    options.plainLookup = values.Choice("oracle", {"trellis", "lookup"}) == "lookup";
    const std::vector<std::string> details{"bits", "gate-error", "oracle"};
    const auto isSet = [&](const std::string& name) { return values.IsSet(name); };
    if (!isSet("backend") && std::any_of(details.begin(), details.end(), isSet))
    {
        options.backend = Backend::COUNTED;
    }
    if (options.backend == Backend::FORMULA)
    {
        values.RefuseWith(details, "--backend=formula");
    }
    return options;
}

Positions
PositionsFrom(const Values& values, std::size_t least, std::size_t most, Random& random)
{
    if (values.IsSet("positions"))
    {
        values.RefuseWith({"nodes"}, "--positions");
        return ReadPositions(values.Text("positions"), values.Text("columns"));
    }
    const std::size_t count = values.Whole("nodes", least, most);
    return {NumberedNames(count), DrawPaperSites(count, random)};
}

Result
SolveForEnds(const Values& values,
             const std::string& algorithm,
             const LinkGraph& graph,
             const Row& names,
             const Options& options,
             Random& random)
{
    const auto node = [&](const std::string& option, std::size_t otherwise) {
        return static_cast<NodeIndex>(values.IsSet(option)
                                          ? IndexOfNode(names, values.Text(option), "--" + option)
                                          : otherwise);
    };
    Result result = Solve(algorithm,
                          graph,
                          node("source", 0),
                          node("destination", graph.Size() - 1),
                          options,
                          random);
    if (result.outcome == Outcome::LIMIT_REACHED)
    {
        throw UserError(result.limit);
    }
    return result;
}

std::string
RouteText(const Route& route, const Row& names)
{
    Row steps;
    for (const NodeIndex node : route.nodes)
    {
        steps.push_back(names[node]);
    }
    return Join(steps, ">");
}

std::string
CountsInWords(const circuit::Resources& resources)
{
    return std::to_string(resources.qubits) + " qubits, " + std::to_string(resources.toffolis) +
           " Toffolis among " + std::to_string(resources.gates) + " gates, and a depth of " +
           std::to_string(resources.depth);
}

} // namespace ns3::eqpo
