// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-search-space.h"

#include "eqpo-reversible.h"

#include <stdexcept>
#include <utility>

namespace ns3::eqpo::circuit
{

namespace
{

unsigned
BitsToChoose(std::size_t choices)
{
    return choices > 1 ? BitsFor(choices - 1) : 0;
}

} // namespace

std::pair<Costs, unsigned>
FixedLinks::Sum(const Walk& walk) const
{
    const std::vector<uint32_t>& relays = walk.relays;
    Costs sum(objectives);
    unsigned missing = 0;
    for (std::size_t hop = 0; hop <= relays.size(); ++hop)
    {
        const auto link = find({hop > 0 ? relays[hop - 1] : end,
                                hop < relays.size() ? relays[hop] : end,
                                walk.choices.at(hop)});
        missing += link ? 0 : 1;
        for (std::size_t i = 0; link && i < sum.size(); ++i)
        {
            sum[i] += (*link)[i];
        }
    }
    if (countsHops)
    {
        sum[DELAY_OBJECTIVE] = relays.size() + 1;
    }
    return {sum, missing};
}

SearchSpace::SearchSpace(const std::vector<Costs>& costs)
    : survivorBits(BitsToChoose(costs.size()))
{
    links.objectives = costs.empty() ? 0 : costs.front().size();
    survivors.reserve(costs.size());
    for (const Costs& entry : costs)
    {
        survivors.push_back({{}, entry});
    }
}

SearchSpace::SearchSpace(FixedLinks fixedLinks, Move kind, const std::vector<Walk>& walks)
    : links(std::move(fixedLinks)),
      move(kind)
{
    const bool inserts = move == Move::INSERT;
    for (const Walk& walk : walks)
    {
        if (inserts && walk.relays.size() != walks.front().relays.size())
        {
            throw std::invalid_argument("the survivors of a stage must have the same length");
        }
        auto [costs, missing] = links.Sum(walk);
        if (links.countsHops)
        {
            costs[DELAY_OBJECTIVE] += inserts ? 1 : -1;
        }
        // A move replaces one link or two, and so cannot mend more.
        if (inserts ? missing <= 1 : missing <= 2 && !walk.relays.empty())
        {
            survivors.push_back({walk, costs, missing});
            positions = std::max(positions, PositionsOf(survivors.back()));
        }
    }
    survivorBits = BitsToChoose(survivors.size());
    positionBits = BitsToChoose(positions);
    relayBits = inserts ? BitsToChoose(links.end) : 0;
    choiceBits = {BitsToChoose(links.choices), inserts ? BitsToChoose(links.choices) : 0};
}

std::size_t
SearchSpace::PositionsOf(const Survivor& survivor) const
{
    return survivor.walk.relays.size() + (move == Move::REMOVE ? 0 : 1);
}

SearchSpace::Fields
SearchSpace::FieldsOf(uint32_t index) const
{
    const auto next = [&index](unsigned bits) {
        return std::exchange(index, index >> bits) & ((1U << bits) - 1);
    };
    Fields fields;
    fields.choices[1] = next(choiceBits[1]);
    fields.choices[0] = next(choiceBits[0]);
    fields.relay = next(relayBits);
    fields.position = next(positionBits);
    fields.survivor = index;
    return fields;
}

SearchSpace::Triangle
SearchSpace::TriangleAt(const Fields& fields) const
{
    const auto& [relays, choices] = survivors[fields.survivor].walk;
    const uint32_t at = fields.position;
    const uint32_t after = move == Move::INSERT ? at : at + 1;
    const uint32_t from = at > 0 ? relays[at - 1] : links.end;
    const uint32_t to = after < relays.size() ? relays[after] : links.end;
    if (move == Move::INSERT)
    {
        return {{from, to, choices[at]},
                {from, fields.relay, fields.choices[0]},
                {fields.relay, to, fields.choices[1]}};
    }
    return {{from, to, fields.choices[0]},
            {from, relays[at], choices[at]},
            {relays[at], to, choices[after]}};
}

std::optional<Costs>
SearchSpace::CostsAfter(const Fields& fields) const
{
    const Survivor& survivor = survivors[fields.survivor];
    if (move == Move::NONE)
    {
        return survivor.costs;
    }
    const bool inserts = move == Move::INSERT;
    const std::vector<uint32_t>& relays = survivor.walk.relays;
    if (fields.position >= PositionsOf(survivor) ||
        (inserts && (fields.relay >= links.end ||
                     std::find(relays.begin(), relays.end(), fields.relay) != relays.end())))
    {
        return std::nullopt;
    }
    Costs costs = survivor.costs;
    unsigned missing = survivor.missing;
    const auto change = [&](const Hop& hop, bool comes) {
        const auto link = links.find(hop);
        if (!link)
        {
            missing = comes ? missing + 1 : missing - 1;
        }
        for (std::size_t i = 0; link && i < costs.size(); ++i)
        {
            costs[i] = comes ? costs[i] + (*link)[i] : costs[i] - (*link)[i];
        }
    };
    const Triangle triangle = TriangleAt(fields);
    change(triangle.bypass, !inserts);
    change(triangle.into, inserts);
    change(triangle.onward, inserts);
    return missing == 0 ? std::optional(costs) : std::nullopt;
}

void
SearchSpace::ForEachRoute(const std::function<void(uint32_t, const Costs&)>& visit) const
{
    for (uint32_t index = 0; index < survivors.size() << (IndexBits() - survivorBits); ++index)
    {
        if (const auto costs = CostsAfter(FieldsOf(index)))
        {
            visit(index, *costs);
        }
    }
}

Walk
SearchSpace::RouteAt(uint32_t index) const
{
    const Fields fields = FieldsOf(index);
    Walk walk = survivors.at(fields.survivor).walk;
    const uint32_t at = fields.position;
    if (move == Move::INSERT)
    {
        walk.relays.insert(walk.relays.begin() + at, fields.relay);
        walk.choices[at] = fields.choices[1];
        walk.choices.insert(walk.choices.begin() + at, fields.choices[0]);
    }
    else if (move == Move::REMOVE)
    {
        walk.relays.erase(walk.relays.begin() + at);
        walk.choices.erase(walk.choices.begin() + at);
        walk.choices[at] = fields.choices[0];
    }
    return walk;
}

} // namespace ns3::eqpo::circuit
