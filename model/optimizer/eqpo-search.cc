// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-search.h"

#include <algorithm>

namespace ns3::eqpo
{

Search::Search(const LinkGraph& graph,
               NodeIndex source,
               NodeIndex destination,
               const Options& options,
               Random& random)
    : m_graph(graph),
      m_source(source),
      m_destination(destination),
      m_options(options),
      m_random(random)
{
}

Result
Search::Run(const Optimizer& optimizer)
{
    try
    {
        optimizer(*this);
    }
    catch (const Stop&)
    {
        // The outcome is recorded, and the front so far is the answer.
    }
    std::sort(m_result.front.begin(), m_result.front.end());
    return std::move(m_result);
}

void
Search::Offer(Route route)
{
    const auto& front = m_result.front;
    const auto rival = std::find_if(front.begin(), front.end(), [&](const Route& member) {
        return Dominates(member.cost, route.cost, m_options.dominance) ||
               (member.cost == route.cost && member == route);
    });
    if (rival != front.end())
    {
        ChargeComparisons(static_cast<double>(rival - front.begin() + 1));
        return;
    }
    ChargeComparisons(2.0 * static_cast<double>(front.size()));
    Admit(std::move(route));
}

void
Search::Admit(Route route)
{
    auto& front = m_result.front;
    const auto beaten = [&](const Route& member) {
        return Dominates(route.cost, member.cost, m_options.dominance);
    };
    front.erase(std::remove_if(front.begin(), front.end(), beaten), front.end());
    Append(std::move(route));
}

void
Search::Append(Route route)
{
    if (m_result.front.size() >= m_options.maxFrontSize)
    {
        StopAtLimit("the front has passed the limit of " + std::to_string(m_options.maxFrontSize) +
                    " routes; use standard dominance, fewer nodes or a CFE budget");
    }
    m_result.front.push_back(std::move(route));
    if (m_options.onFrontChanged)
    {
        m_options.onFrontChanged(m_result.front, m_result.spent);
    }
}

void
Search::StopAtLimit(std::string message)
{
    m_result.outcome = Outcome::LIMIT_REACHED;
    m_result.limit = std::move(message);
    throw Stop{};
}

void
Search::StopAtBudget()
{
    m_result.outcome = Outcome::BUDGET_SPENT;
    throw Stop{};
}

void
Search::StopAtSetSize(const char* what)
{
    StopAtLimit(
        std::string(what) + " has passed the limit of " + std::to_string(m_options.maxRoutes) +
        " routes; use 'exact' with standard dominance, or fewer nodes or back-tracing stages");
}

} // namespace ns3::eqpo
