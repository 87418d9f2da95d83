// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-node-names.h"

#include <algorithm>
#include <boost/algorithm/string.hpp>
#include <cmath>
#include <numeric>
#include <unicode/errorcode.h>
#include <unicode/normalizer2.h>

namespace ns3::eqpo
{

namespace
{

/// @return why no node may be called so; null if one may
const char*
FaultInName(const std::string& name)
{
    if (name.empty() || name.size() > 1000)
    {
        return "is empty, or longer than the limit of 1000 bytes";
    }
    if (boost::contains(name, "\ufffd"))
    {
        return "is in an unknown encoding; save the file as UTF-8";
    }
    if (Trim(name) != name ||
        std::any_of(name.begin(), name.end(), [](unsigned char c) { return c < ' '; }))
    {
        return "has a control character, or a space at an end";
    }
    return Contains({"total", "grand total", "sum", "mean", "average"}, boost::to_lower_copy(name))
               ? "looks like a spreadsheet's summary; remove the row, or rename the node"
               : nullptr;
}

} // namespace

std::string
Composed(const std::string& name)
{
    icu::ErrorCode error;
    std::string composed;
    return icu::Normalizer2::getNFCInstance(error)
        ->normalize(icu::UnicodeString::fromUTF8(name), error)
        .toUTF8String(composed);
}

std::size_t
NodeNames::Add(const std::string& name)
{
    if (const auto known = m_indices.find(name); known != m_indices.end())
    {
        return known->second;
    }
    const auto [entry, isNew] = m_indices.try_emplace(Composed(name), names.size());
    if (const char* fault = FaultInName(entry->first))
    {
        throw m_source.Error("the id " + Cite(entry->first) + " " + fault);
    }
    if (isNew)
    {
        names.push_back(entry->first);
        m_source.Limit(names.size(), m_limit, "nodes");
    }
    return entry->second;
}

void
NodeNames::RefuseTwins(const Columns& columns, const Heading* heading) const
{
    std::unordered_map<std::string, std::size_t> firsts;
    for (std::size_t i = 0; i < names.size() && heading != nullptr && !heading->chosen; ++i)
    {
        std::string key = CaseFolded(names[i]);
        key.erase(key.find_last_not_of(".,;") + 1);
        // Long ids of digits, and hexadecimal ones with an e, are no numbers.
        const double number =
            key.size() < 10 && !boost::contains(key, "e") ? ParseNumber(key).value_or(NAN) : NAN;
        if (const auto [first, isNew] =
                firsts.emplace(number == std::floor(number) ? FormatNumber(number) : key, i);
            !isNew)
        {
            throw m_source.FileError(Cite(names[first->second]) + " and " + Cite(names[i]) +
                                     " may be one node; spell them alike, or let " +
                                     columns.Option({{heading->place, heading->Name()}}) +
                                     " take them as two");
        }
    }
}

std::vector<std::size_t>
OrderOfNodes(const Row& names)
{
    std::vector<std::size_t> order(names.size());
    std::iota(order.begin(), order.end(), 0);
    if (std::all_of(names.begin(), names.end(), ParseNumber))
    {
        std::stable_sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
            return ParseNumber(names[a]) < ParseNumber(names[b]);
        });
    }
    return order;
}

Row
NumberedNames(std::size_t nodes, std::size_t first)
{
    Row names;
    while (names.size() < nodes)
    {
        names.push_back(std::to_string(names.size() + first));
    }
    return names;
}

std::size_t
IndexOfNode(const Row& names, const std::string& name, const std::string& where)
{
    auto found = std::find(names.begin(), names.end(), Composed(name));
    // A spreadsheet or pandas writes 9 as 9.0.
    const auto same = [number = ParseNumber(name)](const std::string& other) {
        return number && ParseNumber(other) == number;
    };
    if (found == names.end() && std::count_if(names.begin(), names.end(), same) == 1)
    {
        found = std::find_if(names.begin(), names.end(), same);
    }
    if (found == names.end())
    {
        throw UserError(where + ": there is no node " + Cite(name) + "; the first is " +
                        Cite(names.front()) + " and the last " + Cite(names.back()));
    }
    return found - names.begin();
}

} // namespace ns3::eqpo
