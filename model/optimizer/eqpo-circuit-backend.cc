// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-circuit-backend.h"

#include "eqpo-quantum-search.h"
#include "model/circuit/eqpo-bit-slices.h"

#include <deque>
#include <set>
#include <stdexcept>

namespace ns3::eqpo
{

namespace
{

using circuit::Question;
using circuit::SearchSpace;

constexpr unsigned MAX_INDEX_BITS = 30;

void
Raise(Cost& most, const Cost& cost, const LinkGraph& graph)
{
    for (std::size_t i = 0; i < graph.Objectives().size(); ++i)
    {
        most.values[i] = std::max(most[i], cost[i]);
    }
}

/**
 * Rounds costs to whole steps; hops stay exact. The highest number stands for the @p greatest cost.
 * But one dreadful link must not leave all others at zero, so a quarter of the bits at most lie
 * above the worst route of the front, and what is greater still is clipped.
 */
auto
FixedPoint(const Search& search, Cost greatest)
{
    const LinkGraph& graph = search.Graph();
    const double bits = search.GetOptions().circuit.bits;
    Cost worst;
    for (const Route& member : search.Front())
    {
        Raise(worst, member.cost, graph);
    }
    for (std::size_t i = 0; i < graph.Objectives().size(); ++i)
    {
        greatest.values[i] =
            std::min(greatest[i], worst[i] > 0 ? std::exp2(bits / 4) * worst[i] : greatest[i]);
    }
    return [&graph, greatest, top = std::exp2(bits) - 1](const Cost& cost, uint64_t hops) {
        circuit::Costs steps(graph.Objectives().size());
        for (std::size_t i = 0; i < steps.size(); ++i)
        {
            steps[i] = i == DELAY_OBJECTIVE && graph.CountsHops() ? hops
                       : cost[i] > 0 ? std::llround(std::min(cost[i] / greatest[i], 1.0) * top)
                                     : 0;
        }
        return steps;
    };
}

/// @return the first search of a database that is looked up route by route
CircuitSearch
PlainSearch(const RouteDatabase& database, const Search& search)
{
    Cost greatest;
    const auto routes = std::make_shared<std::vector<Route>>();
    for (uint32_t entry = 0; entry < database.Size(); ++entry)
    {
        Raise(greatest, routes->emplace_back(database.Get(entry)).cost, search.Graph());
    }
    for (const Route& member : search.Front())
    {
        Raise(greatest, member.cost, search.Graph());
    }
    const auto costsOf = [fixed = FixedPoint(search, greatest)](const std::vector<Route>& all) {
        std::vector<circuit::Costs> costs;
        costs.reserve(all.size());
        for (const Route& route : all)
        {
            costs.push_back(fixed(route.cost, route.Hops()));
        }
        return costs;
    };
    return {std::make_shared<circuit::DominanceCircuit>(SearchSpace(costsOf(*routes))),
            {Question::Kind::UNBEATEN, false, costsOf(search.Front())},
            {},
            [routes](uint32_t index) { return routes->at(index); }};
}

/// @return the first search of a database whose routes the oracle makes from their parents
CircuitSearch
TrellisSearch(const RouteDatabase& database, const Search& search)
{
    const LinkGraph& graph = search.Graph();
    // The circuit numbers the relays from 0, and gives both ends the number after them.
    Path nodes;
    Cost greatest;
    for (NodeIndex from = 0; from < graph.Size(); ++from)
    {
        if (from != search.Source() && from != search.Destination())
        {
            nodes.push_back(from);
        }
        for (const NodeIndex to : graph.Successors(from))
        {
            graph.ForEachChoice(from, to, [&](auto, const Cost& link) {
                Raise(greatest, link, graph);
            });
        }
    }
    const auto end = static_cast<uint32_t>(nodes.size());
    nodes.insert(nodes.end(), {search.Source(), search.Destination()});
    const auto find =
        [&graph, nodes, end, fixed = FixedPoint(search, greatest)](const circuit::Hop& hop) {
            const Cost* link =
                graph.Link(nodes[hop.from], nodes[hop.to == end ? end + 1 : hop.to], hop.choice);
            return link != nullptr ? std::optional(fixed(*link, 0)) : std::nullopt;
        };
    const circuit::FixedLinks links{end,
                                    graph.CountsHops(),
                                    find,
                                    graph.MostChoices(),
                                    graph.Objectives().size()};
    const auto walkOf = [&](const Route& route) {
        circuit::Walk walk{{}, {route.choices.begin(), route.choices.end()}};
        walk.choices.resize(route.Hops());
        for (std::size_t i = 1; i < route.Hops(); ++i)
        {
            const NodeIndex node = route.nodes[i];
            walk.relays.push_back(node - int{node > nodes[end]} - int{node > nodes[end + 1]});
        }
        return walk;
    };
    std::set<circuit::Walk> survivors;
    for (const Route& parent : database.parents)
    {
        survivors.insert(walkOf(parent));
    }
    const auto move = database.inserts ? SearchSpace::Move::INSERT : SearchSpace::Move::REMOVE;
    const auto circuits = std::make_shared<circuit::DominanceCircuit>(
        SearchSpace(links, move, {survivors.begin(), survivors.end()}));
    Question question;
    for (const Route& member : search.Front())
    {
        question.references.push_back(links.Sum(walkOf(member)).first);
    }
    const auto routeAt = [circuits, nodes, end, &graph](uint32_t index) {
        const circuit::Walk walk = circuits->Space().RouteAt(index);
        Path path{nodes[end], nodes[end + 1]};
        for (const uint32_t relay : walk.relays)
        {
            path.insert(path.end() - 1, nodes[relay]);
        }
        return graph.RouteAlong(path, {walk.choices.begin(), walk.choices.end()}).value();
    };
    return {circuits, question, {}, routeAt};
}

/// An index that names a route.
struct Entry
{
    uint32_t index;
    circuit::Costs costs;
};

using Entries = std::vector<const Entry*>;

void
Narrow(Entries& entries, const Question& question)
{
    KeepIf(entries, [&](const Entry* entry) { return Answer(question, entry->costs); });
}

/// One BBHT search for the @p question, whose classical answer is @p expected.
/// @return what was measured, or nullptr
const Entry*
FindByCircuit(const Question& question,
              const Entries& expected,
              CircuitSearch& current,
              TrustedSearch& search)
{
    const CircuitOptions& options = search.GetOptions().circuit;
    circuit::DominanceCircuit& circuits = *current.circuits;
    const Rounds rounds{circuits.CountPreparation(),
                        circuits.CountIteration(question),
                        options.gateError};
    const uint32_t indices = 1U << circuits.Space().IndexBits();
    current.question = question;
    current.marked.clear();
    if (options.backend == CircuitOptions::Backend::COUNTED)
    {
        for (const Entry* entry : expected)
        {
            current.marked.push_back(entry->index);
        }
    }
    else if (static_cast<double>(rounds.iteration.gates) * indices <= MAX_SIMULATED_WORK)
    {
        current.marked = circuit::MarkedBy(circuits.Oracle(question), circuits.Space().IndexBits());
    }
    else
    {
        search.StopAtLimit("an oracle of " + std::to_string(rounds.iteration.gates) + " gates on " +
                           std::to_string(indices) +
                           " indices passes the simulator's limit of 2e10 for their "
                           "product; the back end counted gives the same results");
    }
    if (options.onSearch)
    {
        options.onSearch(current);
    }
    const auto found = Bbht({indices, current.marked, question.references.size(), &rounds}, search);
    if (!found)
    {
        return nullptr;
    }
    // The classical check of what was measured.
    const auto before = [&](const Entry* entry) { return entry->index < *found; };
    const auto entry = std::partition_point(expected.begin(), expected.end(), before);
    if (entry == expected.end() || (*entry)->index != *found)
    {
        throw std::logic_error("the oracle has marked an index that it should not");
    }
    return *entry;
}

} // namespace

void
PndqioByCircuit(const RouteDatabase& database, TrustedSearch& search)
{
    // The trellis oracle subtracts a link's cost, and a maximum cannot be undone like that.
    const std::vector<Objective>& objectives = search.Graph().Objectives();
    const auto bottleneck = [](const Objective& one) { return one.combine == Combine::MAX; };
    const bool plain = search.GetOptions().circuit.plainLookup || database.parents.empty() ||
                       std::any_of(objectives.begin(), objectives.end(), bottleneck);
    CircuitSearch current = plain ? PlainSearch(database, search) : TrellisSearch(database, search);
    const SearchSpace& space = current.circuits->Space();
    if (space.survivors.empty())
    {
        return;
    }
    if (space.IndexBits() > MAX_INDEX_BITS)
    {
        search.StopAtLimit("a search's index passes the limit of 30 qubits; use fewer nodes");
    }
    std::deque<Entry> routes;
    // Those that no reference rules out.
    Entries open;
    space.ForEachRoute([&](uint32_t index, const circuit::Costs& costs) {
        search.CheckSetSize(routes.size() + 1, "the space of a circuit's search");
        open.push_back(&routes.emplace_back(Entry{index, costs}));
    });
    const bool strict = search.GetOptions().dominance == Dominance::STRICT;
    Question unbeaten{Question::Kind::UNBEATEN, strict, {}};
    // Makes a reference, unless others make it needless, and drops those that it does.
    const auto learn = [&](const circuit::Costs& costs) {
        if (Answer(unbeaten, costs))
        {
            const Question byThis{Question::Kind::UNBEATEN, strict, {costs}};
            KeepIf(unbeaten.references,
                   [&](const circuit::Costs& old) { return Answer(byThis, old); });
            unbeaten.references.push_back(costs);
            Narrow(open, byThis);
        }
    };
    std::for_each(current.question.references.begin(), current.question.references.end(), learn);
    for (unsigned failures = 0; failures < PNDQIO_FAILURES;)
    {
        const Entry* best = FindByCircuit(unbeaten, open, current, search);
        failures = best != nullptr ? 0 : failures + 1;
        if (best == nullptr)
        {
            continue;
        }
        // Dominance is transitive, so whatever dominates an open route is open too.
        Entries better = open;
        for (const Entry* next = best; next != nullptr;)
        {
            best = next;
            const Question question{Question::Kind::BETTER, strict, {best->costs}};
            Narrow(better, question);
            next = FindByCircuit(question, better, current, search);
        }
        // Even if the front turns it down, so that it is not found again.
        learn(best->costs);
        search.OfferUnchecked(current.routeAt(best->index));
    }
}

} // namespace ns3::eqpo
