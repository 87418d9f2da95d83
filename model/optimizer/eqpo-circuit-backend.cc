// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-circuit-backend.h"

#include "eqpo-quantum-search.h"
#include "model/circuit/eqpo-bit-slices.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <stdexcept>
#include <utility>

namespace ns3::eqpo
{

namespace
{

using circuit::Question;
using circuit::SearchSpace;

constexpr unsigned MAX_INDEX_BITS = 30;

/**
 * Rounds costs to whole steps. The highest number stands for the greatest cost that there is. But
 * one dreadful link must not leave all others at zero, so a quarter of the bits at most lie above
 * the worst route of the front, and what is greater still is clipped.
 */
class FixedPoint
{
  public:
    FixedPoint(const Search& search, const Cost& greatest)
        : m_top(std::ldexp(1, static_cast<int>(search.GetOptions().circuit.bits)) - 1),
          m_countsHops(greatest.delay == 0)
    {
        Cost worst;
        for (const Route& member : search.Front())
        {
            Raise(worst, member.cost);
        }
        const double headroom = std::exp2(search.GetOptions().circuit.bits / 4.0);
        for (const auto objective : {&Cost::berWeight, &Cost::loss, &Cost::delay})
        {
            m_ceiling.*objective = worst.*objective > 0
                                       ? std::min(greatest.*objective, headroom * worst.*objective)
                                       : greatest.*objective;
        }
    }

    static void Raise(Cost& most, const Cost& cost)
    {
        most.berWeight = std::max(most.berWeight, cost.berWeight);
        most.loss = std::max(most.loss, cost.loss);
        most.delay = std::max(most.delay, cost.delay);
    }

    /// Hops are counted exactly, and by the caller.
    circuit::Costs operator()(const Cost& cost, uint64_t hops) const
    {
        return {Steps(cost.berWeight, m_ceiling.berWeight),
                Steps(cost.loss, m_ceiling.loss),
                m_countsHops ? hops : Steps(cost.delay, m_ceiling.delay)};
    }

  private:
    uint64_t Steps(double value, double ceiling) const
    {
        return value > 0 ? std::llround(std::min(value / ceiling, 1.0) * m_top) : 0;
    }

    double m_top;
    bool m_countsHops;
    Cost m_ceiling;
};

/// The circuit numbers the relays from 0, and gives both ends the number after them.
struct RelayNumbers
{
    uint32_t Of(NodeIndex node) const
    {
        return node - (node > source ? 1 : 0) - (node > destination ? 1 : 0);
    }

    NodeIndex NodeOf(uint32_t relay) const
    {
        relay += relay >= std::min(source, destination) ? 1 : 0;
        relay += relay >= std::max(source, destination) ? 1 : 0;
        return static_cast<NodeIndex>(relay);
    }

    circuit::Walk WalkOf(const Route& route) const
    {
        circuit::Walk walk;
        for (std::size_t hop = 0; hop + 1 < route.nodes.size(); ++hop)
        {
            walk.relays.push_back(Of(route.nodes[hop + 1]));
            walk.choices.push_back(ChoiceAt(route.choices, hop));
        }
        walk.relays.pop_back();
        return walk;
    }

    Route RouteOf(const circuit::Walk& walk, const LinkGraph& graph) const
    {
        Path path{source};
        for (const uint32_t relay : walk.relays)
        {
            path.push_back(NodeOf(relay));
        }
        path.push_back(destination);
        return graph.RouteAlong(path, {walk.choices.begin(), walk.choices.end()}).value();
    }

    NodeIndex source;
    NodeIndex destination;
};

/// @return the first search of a database that is looked up route by route
CircuitSearch
PlainSearch(const RouteDatabase& database, const Search& search)
{
    Cost greatest;
    const auto routes = std::make_shared<std::vector<Route>>();
    for (uint32_t entry = 0; entry < database.Size(); ++entry)
    {
        FixedPoint::Raise(greatest, routes->emplace_back(database.Get(entry)).cost);
    }
    for (const Route& member : search.Front())
    {
        FixedPoint::Raise(greatest, member.cost);
    }
    const FixedPoint fixed(search, greatest);
    const auto costsOf = [&](const std::vector<Route>& all) {
        std::vector<circuit::Costs> costs;
        costs.reserve(all.size());
        for (const Route& route : all)
        {
            costs.push_back(fixed(route.cost, route.cost.hops));
        }
        return costs;
    };
    return {std::make_shared<circuit::DominanceCircuit>(SearchSpace(costsOf(*routes))),
            {Question::Kind::UNBEATEN, false, costsOf(search.Front())},
            {},
            [routes](uint32_t index) { return routes->at(index); }};
}

circuit::FixedLinks
FixedLinksOf(const Search& search, RelayNumbers numbers)
{
    const LinkGraph& graph = search.Graph();
    Cost greatest;
    for (NodeIndex from = 0; from < graph.Size(); ++from)
    {
        for (const NodeIndex to : graph.Successors(from))
        {
            graph.ForEachChoice(from, to, [&](auto /* choice */, const Cost& link) {
                FixedPoint::Raise(greatest, link);
            });
        }
    }
    const uint32_t end = graph.Size() - 2;
    const FixedPoint fixed(search, greatest);
    const auto find = [&graph, numbers, end, fixed](const circuit::Hop& hop) {
        const Cost* link = graph.Link(hop.from == end ? numbers.source : numbers.NodeOf(hop.from),
                                      hop.to == end ? numbers.destination : numbers.NodeOf(hop.to),
                                      hop.choice);
        return link != nullptr ? std::optional(fixed(*link, 0)) : std::nullopt;
    };
    return {end, !graph.IsMeasured(), find, graph.MostChoices()};
}

/// @return the first search of a database whose routes the oracle makes from their parents
CircuitSearch
TrellisSearch(const RouteDatabase& database, const Search& search)
{
    const RelayNumbers numbers{search.Source(), search.Destination()};
    const circuit::FixedLinks links = FixedLinksOf(search, numbers);
    std::set<circuit::Walk> survivors;
    for (const Route& parent : database.GetOrigin().parents)
    {
        survivors.insert(numbers.WalkOf(parent));
    }
    const auto circuits = std::make_shared<circuit::DominanceCircuit>(SearchSpace(
        links,
        database.GetOrigin().inserts ? SearchSpace::Move::INSERT : SearchSpace::Move::REMOVE,
        {survivors.begin(), survivors.end()}));
    Question question;
    for (const Route& member : search.Front())
    {
        question.references.push_back(links.Sum(numbers.WalkOf(member)).first);
    }
    return {circuits, question, {}, [circuits, numbers, &graph = search.Graph()](uint32_t index) {
                return numbers.RouteOf(circuits->Space().RouteAt(index), graph);
            }};
}

/// The searches over one database.
class CircuitStage
{
  public:
    CircuitStage(CircuitSearch first, Search& search)
        : m_search(search),
          m_options(search.GetOptions().circuit),
          m_strict(search.GetOptions().dominance == Dominance::STRICT),
          m_indexBits(first.circuits->Space().IndexBits()),
          m_current(std::move(first))
    {
        if (m_indexBits > MAX_INDEX_BITS)
        {
            search.StopAtLimit("a search's index passes the limit of 30 qubits; use fewer nodes");
        }
        m_current.circuits->Space().ForEachRoute([&](uint32_t index, const circuit::Costs& costs) {
            search.CheckSetSize(m_routes.size() + 1, "the space of a circuit's search");
            m_routes.push_back({index, costs});
        });
        m_open = m_routes;
        for (const circuit::Costs& member : std::exchange(m_current.question.references, {}))
        {
            Learn(member);
        }
    }

    void Run()
    {
        for (unsigned failures = 0; failures < PNDQIO_FAILURES;)
        {
            std::optional<Entry> next = Find({Question::Kind::UNBEATEN, m_strict, m_known}, m_open);
            if (!next)
            {
                ++failures;
                continue;
            }
            failures = 0;
            // Dominance is transitive, so whatever dominates an open route is open too.
            std::vector<Entry> better = m_open;
            Entry best{};
            while (next)
            {
                best = *next;
                const Question question{Question::Kind::BETTER, m_strict, {best.costs}};
                Narrow(better, question);
                next = Find(question, better);
            }
            // Even if the front turns it down, so that it is not found again.
            Learn(best.costs);
            m_search.Offer(m_current.routeAt(best.index));
        }
    }

  private:
    struct Entry
    {
        uint32_t index;
        circuit::Costs costs;
    };

    static void Narrow(std::vector<Entry>& entries, const Question& question)
    {
        const auto fails = [&](const Entry& entry) { return !Answer(question, entry.costs); };
        entries.erase(std::remove_if(entries.begin(), entries.end(), fails), entries.end());
    }

    /// Makes @p costs a reference, unless others make it needless, and drops those that it does.
    void Learn(const circuit::Costs& costs)
    {
        const Question unbeaten{Question::Kind::UNBEATEN, m_strict, {costs}};
        if (circuit::Answer({Question::Kind::UNBEATEN, m_strict, m_known}, costs))
        {
            const auto needless = [&](const circuit::Costs& old) { return !Answer(unbeaten, old); };
            m_known.erase(std::remove_if(m_known.begin(), m_known.end(), needless), m_known.end());
            m_known.push_back(costs);
            Narrow(m_open, unbeaten);
        }
    }

    /// One BBHT search. Only the back end COUNTED takes its marks from the @p classical answer.
    std::optional<Entry> Find(const Question& question, const std::vector<Entry>& classical)
    {
        circuit::DominanceCircuit& circuits = *m_current.circuits;
        const Rounds rounds{circuits.CountPreparation(),
                            circuits.CountIteration(question),
                            m_options.gateError};
        const uint32_t indices = 1U << m_indexBits;
        m_current.question = question;
        if (m_options.backend == CircuitOptions::Backend::CIRCUIT)
        {
            if (static_cast<double>(rounds.iteration.gates) * indices > MAX_SIMULATED_WORK)
            {
                m_search.StopAtLimit("an oracle of " + std::to_string(rounds.iteration.gates) +
                                     " gates on " + std::to_string(indices) +
                                     " indices passes the simulator's limit of 2e10 for their "
                                     "product; the back end counted gives the same results");
            }
            m_current.marked = circuit::MarkedBy(circuits.Oracle(question), m_indexBits);
        }
        else
        {
            m_current.marked.clear();
            for (const Entry& entry : classical)
            {
                m_current.marked.push_back(entry.index);
            }
        }
        if (m_options.onSearch)
        {
            m_options.onSearch(m_current);
        }
        const auto found =
            Bbht({indices, m_current.marked, question.references.size(), &rounds}, m_search);
        return found ? std::optional(Checked(*found, question)) : std::nullopt;
    }

    /// The classical check of what was measured.
    const Entry& Checked(uint32_t index, const Question& question) const
    {
        const auto entry =
            std::partition_point(m_routes.begin(), m_routes.end(), [&](const Entry& other) {
                return other.index < index;
            });
        if (entry == m_routes.end() || entry->index != index || !Answer(question, entry->costs))
        {
            throw std::logic_error("the oracle has marked an index that it should not");
        }
        return *entry;
    }

    Search& m_search;
    const CircuitOptions& m_options;
    bool m_strict;
    unsigned m_indexBits;
    CircuitSearch m_current;
    /// All that the indices name, and those of them that no reference rules out.
    std::vector<Entry> m_routes;
    std::vector<Entry> m_open;
    /// The references.
    std::vector<circuit::Costs> m_known;
};

} // namespace

void
PndqioByCircuit(const RouteDatabase& database, Search& search)
{
    const bool plain =
        search.GetOptions().circuit.plainLookup || database.GetOrigin().parents.empty();
    CircuitSearch first = plain ? PlainSearch(database, search) : TrellisSearch(database, search);
    if (!first.circuits->Space().survivors.empty())
    {
        CircuitStage(std::move(first), search).Run();
    }
}

} // namespace ns3::eqpo
