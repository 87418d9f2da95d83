// SPDX-License-Identifier: GPL-2.0-only

// Algorithm 1 of Alanis et al. (2018), and the two optimisers that share its stages.
// What it does with a link's choices is this module's extension: a hop that a step leaves alone
// keeps its choice, one that the step makes is tried with each of its link's, and Retune() follows.
// On a graph without choices it is the algorithm as published.

#include "eqpo-accuracy.h"
#include "eqpo-quantum-search.h"

#include <set>

namespace ns3::eqpo
{

namespace
{

/// Per number of relays, routes that survive whether or not they are on the front. They may lack
/// their last link, and their cost is not kept: as stepping stones they only have to lead to real
/// routes.
using Trellis = std::vector<std::vector<Route>>;

void
Keep(Trellis& trellis, const Route& route)
{
    trellis.resize(std::max(trellis.size(), route.Hops()));
    std::vector<Route>& stage = trellis[route.Hops() - 1];
    if (std::find(stage.begin(), stage.end(), route) == stage.end())
    {
        stage.push_back(route);
    }
}

void
AddIfComplete(const Route& route, const LinkGraph& graph, RouteDatabase& generated)
{
    if (const auto cost = graph.CostOf(route.nodes, route.choices))
    {
        generated.Add(route, *cost);
    }
}

/// Calls @p visit with @p route changed to each choice at @p hop; never, if that link is missing.
template <typename Visit>
void
ForEachChoiceAt(std::size_t hop, Route& route, const LinkGraph& graph, Visit visit)
{
    graph.ForEachChoice(route.nodes[hop], route.nodes[hop + 1], [&](LinkChoice choice, auto&) {
        if (graph.HasChoices())
        {
            route.choices[hop] = choice;
        }
        visit();
    });
}

/// Joins the two hops at the relay in @p position into one, with the first choice.
void
DropRelay(Route& route, std::size_t position)
{
    const auto offset = static_cast<std::ptrdiff_t>(position);
    route.nodes.erase(route.nodes.begin() + offset);
    if (!route.choices.empty())
    {
        route.choices.erase(route.choices.begin() + offset);
        route.choices[position - 1] = 0;
    }
}

/// Step 7: adds every route that is @p survivor with one more relay, at any position.
void
InsertRelay(const Route& survivor, const LinkGraph& graph, RouteDatabase& generated)
{
    const Path& nodes = survivor.nodes;
    generated.NoteParent(survivor, true);
    Route route{Path(nodes.size() + 1), {}, LinkChoices(graph.HasChoices() ? nodes.size() : 0)};
    for (NodeIndex relay = 0; relay < graph.Size(); ++relay)
    {
        if (std::find(nodes.begin(), nodes.end(), relay) != nodes.end())
        {
            continue;
        }
        route.nodes[0] = relay;
        std::copy(nodes.begin(), nodes.end(), route.nodes.begin() + 1);
        for (std::size_t position = 1; position < nodes.size(); ++position)
        {
            std::swap(route.nodes[position - 1], route.nodes[position]);
            for (std::size_t hop = 0; hop < route.choices.size(); ++hop)
            {
                route.choices[hop] = ChoiceAt(survivor.choices, hop < position ? hop : hop - 1);
            }
            ForEachChoiceAt(position - 1, route, graph, [&] {
                ForEachChoiceAt(position, route, graph, [&] {
                    AddIfComplete(route, graph, generated);
                });
            });
        }
    }
}

/// The steps of one run.
class EqpoSteps
{
  public:
    explicit EqpoSteps(TrustedSearch& search)
        : m_search(search),
          m_graph(search.Graph())
    {
    }

    /// Steps 1 to 11. The optima join the front at once, so that a stopped search still has them.
    void RunForward()
    {
        Trellis trellis;
        for (Route route : SingleObjectiveOptima(m_search))
        {
            m_search.OfferUnchecked(route);
            // Step 3, SO-BTP: back to the direct route, dropping the last relay each time.
            for (Keep(trellis, route); route.Hops() > 1; Keep(trellis, route))
            {
                DropRelay(route, route.Hops() - 1);
            }
        }
        AdvanceStages(trellis);
    }

    /// Steps 5 to 11, the EQPO stages. A stage's survivors are the trellis's, and its routes on the
    /// front.
    void AdvanceStages(Trellis trellis)
    {
        RouteDatabase generated(m_search, "a trellis stage");
        Retune();
        const std::size_t tracedStages = trellis.size();
        trellis.resize(m_graph.Size());
        for (std::size_t relays = 0; relays + 2 < m_graph.Size(); ++relays, generated.Clear())
        {
            const std::vector<Route>& traced = trellis[relays];
            bool goesOn = relays < tracedStages;
            for (const Route& route : traced)
            {
                InsertRelay(route, m_graph, generated);
            }
            for (const Route& member : m_search.Front())
            {
                if (member.Hops() == relays + 1 &&
                    std::find(traced.begin(), traced.end(), member) == traced.end())
                {
                    goesOn = true;
                    InsertRelay(member, m_graph, generated);
                }
            }
            if (!goesOn)
            {
                return;
            }
            if (generated.Size() > 0)
            {
                generated.AddFront();
                Pndqio(generated, m_search);
                Retune();
            }
        }
    }

    /// Steps 13 and 14, MO-BTP: one search over all that lies up to n stages behind the front.
    void TraceBackFromFront()
    {
        const unsigned stages = m_search.GetOptions().backtraceStages;
        if (stages == 0)
        {
            return;
        }
        RouteDatabase generated(m_search, "the back-tracing set");
        generated.AddFront();
        for (const Route& member : m_search.Front())
        {
            RemoveRelays(member, 1, stages, generated);
        }
        Pndqio(generated, m_search);
    }

    /// Not in the paper: searches the routes that differ from a new member of the front in the
    /// choice at one hop, until that brings no new member.
    void Retune()
    {
        while (m_graph.HasChoices())
        {
            RouteDatabase generated(m_search, "the set of retuned routes");
            for (const Route& member : m_search.Front())
            {
                if (m_retuned.insert(member).second)
                {
                    ChangeOneChoice(member, generated);
                }
            }
            if (generated.Size() == 0)
            {
                return;
            }
            Pndqio(generated, m_search);
        }
    }

  private:
    /// Adds the routes that are @p route without 1 to @p depth of its relays from @p first on.
    void RemoveRelays(const Route& route,
                      std::size_t first,
                      unsigned depth,
                      RouteDatabase& generated)
    {
        generated.NoteParent(route, false);
        Route shorter;
        for (std::size_t position = first; position < route.Hops(); ++position)
        {
            DropRelay(shorter = route, position);
            const auto visit = [&] {
                m_search.CheckSetSize(++m_shortened, "the back-tracing set");
                AddIfComplete(shorter, m_graph, generated);
                if (depth > 1)
                {
                    RemoveRelays(shorter, position, depth - 1, generated);
                }
            };
            // A missing link may go with the next relay.
            m_graph.Link(shorter.nodes[position - 1], shorter.nodes[position]) == nullptr
                ? visit()
                : ForEachChoiceAt(position - 1, shorter, m_graph, visit);
        }
    }

    /// Adds every route that is @p route with another choice at one hop.
    void ChangeOneChoice(Route route, RouteDatabase& generated) const
    {
        for (std::size_t hop = 0; hop < route.Hops(); ++hop)
        {
            const LinkChoice own = route.choices[hop];
            ForEachChoiceAt(hop, route, m_graph, [&] {
                if (route.choices[hop] != own)
                {
                    AddIfComplete(route, m_graph, generated);
                }
            });
            route.choices[hop] = own;
        }
    }

    TrustedSearch& m_search;
    const LinkGraph& m_graph;
    std::set<Route> m_retuned;
    std::size_t m_shortened{0}; ///< the routes that back-tracing has made, whole or not
};

} // namespace

void
SolveBtaEqpo(TrustedSearch& search)
{
    EqpoSteps steps(search);
    steps.RunForward();
    steps.TraceBackFromFront();
    steps.Retune();
}

void
SolveBtaEqpoFull(TrustedSearch& search)
{
    RequireAtMostNodes(search, MAX_FULL_DATABASE_NODES);
    EqpoSteps steps(search);
    steps.RunForward();
    Pndqio(AllRoutes(search), search);
    steps.Retune();
}

void
SolveEqpo(TrustedSearch& search)
{
    Trellis trellis;
    for (const Route& start : FewestHopRoutes(search))
    {
        search.OfferUnchecked(start);
        Keep(trellis, start);
    }
    EqpoSteps(search).AdvanceStages(trellis);
}

} // namespace ns3::eqpo
