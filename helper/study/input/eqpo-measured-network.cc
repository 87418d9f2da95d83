// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-measured-network.h"

#include "helper/study/text/eqpo-text.h"

#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>
#include <map>

namespace ns3::eqpo
{

std::optional<double>
MeasuredNetwork::ValueOf(std::size_t from, std::size_t to) const
{
    const auto link = std::partition_point(links.begin(), links.end(), [&](const Link& other) {
        return std::pair(other.from, other.to) < std::pair(from, to);
    });
    return link != links.end() && link->from == from && link->to == to ? std::optional(link->value)
                                                                       : std::nullopt;
}

std::vector<std::size_t>
MeasuredNetwork::Islands() const
{
    boost::disjoint_sets_with_storage<> sets(names.size());
    for (const Link& link : links)
    {
        if (ValueOf(link.to, link.from))
        {
            sets.union_set(link.from, link.to);
        }
    }
    std::vector<std::size_t> sizes(names.size());
    std::vector<std::size_t> nodes;
    for (std::size_t node = 0; node < names.size(); ++node)
    {
        ++sizes[sets.find_set(node)];
        nodes.push_back(node);
    }
    std::stable_sort(nodes.begin(), nodes.end(), [&](std::size_t a, std::size_t b) {
        return sizes[sets.find_set(a)] > sizes[sets.find_set(b)];
    });
    std::map<std::size_t, std::size_t> numbers;
    std::vector<std::size_t> islands(names.size());
    for (const std::size_t node : nodes)
    {
        islands[node] = numbers.emplace(sets.find_set(node), numbers.size()).first->second;
    }
    return islands;
}

MeasuredNetwork
MeasuredNetwork::Around(const std::vector<std::size_t>& nodes) const
{
    const std::vector<std::size_t> islands = Islands();
    std::vector<bool> wanted(names.size());
    wanted.at(0) = nodes.empty();
    for (const std::size_t node : nodes)
    {
        wanted[islands.at(node)] = true;
    }
    MeasuredNetwork part{format, measure, {}, {}, notes};
    std::vector<std::size_t> indices;
    Row others;
    for (std::size_t node = 0; node < names.size(); ++node)
    {
        indices.push_back(part.names.size());
        (wanted[islands[node]] ? part.names : others).push_back(names[node]);
    }
    for (const Link& link : links)
    {
        if (wanted[islands[link.from]] && wanted[islands[link.to]])
        {
            part.links.push_back({indices[link.from], indices[link.to], link.value});
        }
    }
    if (!others.empty())
    {
        part.notes.push_back("Left out, since no links that work both ways lead there from the " +
                             std::string(nodes.empty() ? "largest island" : "nodes that you name") +
                             ": " + Counted(others.size(), "node") + " of " +
                             std::to_string(names.size()) + ", " + CiteSome(others) + ".");
    }
    return part;
}

std::string
MeasuredNetwork::Summary() const
{
    std::vector<double> values;
    std::size_t oneWay = 0;
    for (const Link& link : links)
    {
        values.push_back(link.value);
        oneWay += ValueOf(link.to, link.from) ? 0 : 1;
    }
    std::sort(values.begin(), values.end());
    const std::string size =
        Counted(names.size(), "node") + " and " + Counted((links.size() + oneWay) / 2, "link") +
        (oneWay > 0 ? ", " + std::to_string(oneWay) + " of them one way only" : "");
    if (values.empty())
    {
        return size + ".";
    }
    const auto [things, unit] = measure == Measure::RATIO    ? std::pair("delivery ratios", "")
                                : measure == Measure::SIGNAL ? std::pair("signals", " dBm")
                                                             : std::pair("losses", " dB");
    return size + ". The " + things + " run from " + FormatNumber(values.front(), 4) + " to " +
           FormatNumber(values.back(), 4) + unit + ".";
}

} // namespace ns3::eqpo
