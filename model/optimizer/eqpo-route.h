// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_ROUTE_H
#define EQPO_ROUTE_H

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <vector>

namespace ns3::eqpo
{

/// A node's index in a LinkGraph.
using NodeIndex = uint16_t;

/// The most objectives that a LinkGraph may have.
constexpr std::size_t MAX_OBJECTIVES = 9;

/// The index of the delay among the built-in objectives, which on the paper's links is the hops.
constexpr std::size_t DELAY_OBJECTIVE = 2;

/// The value of a link or a route in each of LinkGraph::Objectives(). Lower is better.
struct Cost
{
    Cost() = default;

    /// Takes the values of the first objectives. The others are zero.
    Cost(std::initializer_list<double> first)
    {
        std::size_t objective = 0;
        for (const double value : first)
        {
            values.at(objective++) = value;
        }
    }

    /// @return the value in one objective
    double operator[](std::size_t objective) const
    {
        return values[objective];
    }

    /// @return the third objective: the hops on the paper's links, and else the measured delay
    double Delay() const
    {
        return values[DELAY_OBJECTIVE];
    }

    /// @return on a measured graph, -ln of the chance that no hop needs a second attempt
    double Strain() const
    {
        return values[0];
    }

    /// @return on a measured graph, the chance that some hop needs a second attempt
    double LossChance() const
    {
        return -std::expm1(-Strain());
    }

    /// @return on a measured graph, what is radiated for one packet
    double EnergyJ() const
    {
        return values[1];
    }

    std::array<double, MAX_OBJECTIVES> values{}; ///< zero past the graph's objectives
};

/// @return whether all objectives are equal
inline bool
operator==(const Cost& a, const Cost& b)
{
    return a.values == b.values;
}

/// @return whether @p a is lower in this @p objective, or ties and is lower in the first that
/// differs
inline bool
IsLowerIn(std::size_t objective, const Cost& a, const Cost& b)
{
    return a[objective] != b[objective] ? a[objective] < b[objective] : a.values < b.values;
}

/// When one route beats another.
enum class Dominance
{
    STRICT,  ///< lower in all objectives, as in the paper
    STANDARD ///< no worse in any objective, and better in one
};

/// @return whether @p a dominates @p b, in a graph with so many @p objectives. Equal costs never
/// dominate each other.
template <typename A = Cost, typename B = Cost>
inline bool
Dominates(const A& a, const B& b, Dominance dominance, std::size_t objectives)
{
    // Counting, where && would branch: the outcomes are too random to predict.
    std::size_t better = int{a[0] < b[0]} + int{a[1] < b[1]} + int{a[2] < b[2]};
    int worse = int{a[0] > b[0]} + int{a[1] > b[1]} + int{a[2] > b[2]};
    for (std::size_t i = 3; i < objectives; ++i)
    {
        better += int{a[i] < b[i]};
        worse += int{a[i] > b[i]};
    }
    return dominance == Dominance::STRICT ? better == objectives : worse == 0 && better > 0;
}

/// The nodes of a route, source first.
using Path = std::vector<NodeIndex>;

/// One of the settings of a link, such as a transmit power. Every link has the choice 0.
using LinkChoice = uint8_t;

/// The choice at each hop of a route. Those that are missing at the end are 0.
using LinkChoices = std::vector<LinkChoice>;

/// @return the choice at @p hop, which counts from 0
inline LinkChoice
ChoiceAt(const LinkChoices& choices, std::size_t hop)
{
    return hop < choices.size() ? choices[hop] : 0;
}

/// A loop-free route. Its cost is always summed from the source on, so that it rounds alike.
struct Route
{
    /// @return the number of its links
    std::size_t Hops() const
    {
        return nodes.size() - 1;
    }

    Path nodes;            ///< source first
    Cost cost{};           ///< of its links together
    LinkChoices choices{}; ///< how it uses them; empty on a graph without choices
};

/// @return below, equal to or above zero, as the choices at the first hop that differs have it
inline int
CompareChoices(const Route& a, const Route& b)
{
    for (std::size_t hop = 0; hop < std::max(a.choices.size(), b.choices.size()); ++hop)
    {
        if (const int difference = ChoiceAt(a.choices, hop) - ChoiceAt(b.choices, hop))
        {
            return difference;
        }
    }
    return 0;
}

/// @return whether both routes visit the same nodes in the same order, with the same choices
inline bool
operator==(const Route& a, const Route& b)
{
    return a.nodes == b.nodes && CompareChoices(a, b) == 0;
}

/// Orders routes by delay, the other objectives, nodes and choices, as fronts are returned.
inline bool
operator<(const Route& a, const Route& b)
{
    if (!(a.cost == b.cost))
    {
        return IsLowerIn(DELAY_OBJECTIVE, a.cost, b.cost);
    }
    return a.nodes != b.nodes ? a.nodes < b.nodes : CompareChoices(a, b) < 0;
}

} // namespace ns3::eqpo

#endif // EQPO_ROUTE_H
