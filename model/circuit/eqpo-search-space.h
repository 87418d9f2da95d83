// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_SEARCH_SPACE_H
#define EQPO_SEARCH_SPACE_H

#include "model/optimizer/eqpo-route.h"

#include <boost/container/static_vector.hpp>
#include <functional>
#include <optional>

namespace ns3::eqpo::circuit
{

/// A value for each objective, in fixed point.
using Costs = boost::container::static_vector<uint64_t, MAX_OBJECTIVES>;

/// A route without its two ends.
struct Walk
{
    std::vector<uint32_t> relays;  ///< in their order
    std::vector<uint32_t> choices; ///< for each hop, so one more than the relays

    /// @return whether this one comes first, by its relays and then its choices
    bool operator<(const Walk& other) const
    {
        return relays != other.relays ? relays < other.relays : choices < other.choices;
    }
};

/// One choice of one link, such as a transmit power.
struct Hop
{
    uint32_t from;   ///< the sender
    uint32_t to;     ///< the receiver
    uint32_t choice; ///< how the link is used
};

/// Links between two ends, and relays that are numbered from 0.
struct FixedLinks
{
    /// The number after the last relay's. It is the source where a link starts, and the destination
    /// where one ends.
    uint32_t end{0};
    /// Whether the third objective is the number of hops. The links then have 0 there.
    bool countsHops{false};
    /// Gives a hop's costs, or nothing if its link or choice is missing.
    std::function<std::optional<Costs>(const Hop&)> find;
    /// The most choices that a link has.
    uint32_t choices{1};
    /// How many objectives there are. All are summed.
    std::size_t objectives{3};

    /// @return the costs of those hops of a route that exist, and how many are missing
    std::pair<Costs, unsigned> Sum(const Walk& walk) const;
};

/**
 * What the indices of a search stand for. From the highest bits down, an index names a survivor, a
 * position in it, a relay, and a choice for each new hop. Some indices name no route.
 */
class SearchSpace
{
  public:
    /// How a candidate comes from its survivor.
    enum class Move
    {
        NONE,   ///< it is the survivor
        INSERT, ///< the relay is put in at the position
        REMOVE  ///< the relay at the position is taken out
    };

    /// A row of the table that the oracle looks up first.
    struct Survivor
    {
        Walk walk;           ///< empty in a plain table
        Costs costs;         ///< of its links; the hops are those after the move
        unsigned missing{0}; ///< the links that it lacks
    };

    /// The fields of an index. Those that a move has no use for are zero.
    struct Fields
    {
        uint32_t survivor{0};              ///< its row
        uint32_t position{0};              ///< counted from the source
        uint32_t relay{0};                 ///< the one that comes
        std::array<uint32_t, 2> choices{}; ///< at the hops that come, in their order
    };

    /// The three hops around a position. A move swaps the first for the other two, or those for it.
    struct Triangle
    {
        Hop bypass; ///< past the relay
        Hop into;   ///< to the relay
        Hop onward; ///< from the relay
    };

    /// A plain table, whose indices are the places in @p costs.
    explicit SearchSpace(const std::vector<Costs>& costs);

    /// All that one move of this @p kind makes of the survivors @p walks.
    /// @throws std::invalid_argument if survivors for Move::INSERT differ in length
    SearchSpace(FixedLinks fixedLinks, Move kind, const std::vector<Walk>& walks);

    /// Calls @p visit for each index that names a route, in rising order.
    void ForEachRoute(const std::function<void(uint32_t index, const Costs&)>& visit) const;

    /// @return the route that @p index names; it must name one
    Walk RouteAt(uint32_t index) const;

    /// @return the fields of @p index
    Fields FieldsOf(uint32_t index) const;

    /// @return the positions that @p survivor has
    std::size_t PositionsOf(const Survivor& survivor) const;

    /// @return the hops that a move changes; the survivor and the position must exist
    Triangle TriangleAt(const Fields& fields) const;

    /// @return the width of an index
    unsigned IndexBits() const
    {
        return survivorBits + positionBits + relayBits + choiceBits[0] + choiceBits[1];
    }

    FixedLinks links;                     ///< of a plain table, only the objectives
    Move move{Move::NONE};                ///< the same for all candidates
    std::vector<Survivor> survivors;      ///< without those of which no move makes a whole route
    std::size_t positions{1};             ///< the most of any survivor
    unsigned survivorBits{0};             ///< the widths of an index's fields
    unsigned positionBits{0};             ///< @copydoc survivorBits
    unsigned relayBits{0};                ///< @copydoc survivorBits
    std::array<unsigned, 2> choiceBits{}; ///< @copydoc survivorBits

  private:
    /// @return the costs after the move, if that leaves a whole route without a loop
    std::optional<Costs> CostsAfter(const Fields& fields) const;
};

} // namespace ns3::eqpo::circuit

#endif // EQPO_SEARCH_SPACE_H
