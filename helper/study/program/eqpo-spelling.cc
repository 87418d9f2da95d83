// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-spelling.h"

#include "helper/study/text/eqpo-text.h"

#include <algorithm>
#include <boost/algorithm/string/case_conv.hpp>

namespace ns3::eqpo
{

namespace
{

/// @return how many letters must be added, left out, changed or swapped with the next
std::size_t
EditDistance(const std::string& a, const std::string& b)
{
    std::vector edits(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
    for (std::size_t i = 0; i <= a.size(); ++i)
    {
        for (std::size_t j = 0; j <= b.size(); ++j)
        {
            edits[i][j] = i == 0 || j == 0
                              ? i + j
                              : std::min({edits[i - 1][j] + 1,
                                          edits[i][j - 1] + 1,
                                          edits[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
            {
                edits[i][j] = std::min(edits[i][j], edits[i - 2][j - 2] + 1);
            }
        }
    }
    return edits[a.size()][b.size()];
}

} // namespace

std::string
DidYouMean(const std::string& word,
           const std::vector<std::string>& names,
           const std::string& otherwise)
{
    constexpr std::size_t LONGEST = 200;
    const std::string given = boost::to_lower_copy(word.substr(0, LONGEST));
    const std::size_t start = std::min(given.find_first_not_of('-'), given.size());
    const std::size_t most = std::clamp<std::size_t>((given.size() - start) / 3, 1, 3);
    std::string nearest;
    std::size_t fewest = most + 2;
    for (const std::string& name : names)
    {
        const std::string known = boost::to_lower_copy(name);
        std::size_t edits = EditDistance(given, known);
        if (edits > most)
        {
            // A name that is cut short, or lacks its start, comes after any that is misspelt.
            const bool part =
                given.size() - start >= 4 && known.find(given.substr(start)) != std::string::npos;
            edits = part ? most + 1 : SIZE_MAX;
        }
        if (edits < fewest)
        {
            fewest = edits;
            nearest = name;
        }
    }
    return nearest.empty() ? otherwise : ". Did you mean " + Cite(nearest) + "?";
}

} // namespace ns3::eqpo
