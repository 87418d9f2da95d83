// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-chart.h"

#include <array>
#include <set>

namespace ns3::eqpo
{

Look
LookAt(std::size_t index)
{
    // The palette of Okabe and Ito, with grey for its yellow.
    static const std::vector<Look> looks{{"#0072b2", 7, 1, "solid 1"},
                                         {"#d55e00", 5, 2, "pattern 4"},
                                         {"#009e73", 9, 3, "pattern 1"},
                                         {"#cc79a7", 13, 4, "pattern 5"},
                                         {"#e69f00", 11, 5, "solid 0.5"},
                                         {"#56b4e9", 6, 1, "pattern 2"},
                                         {"#000000", 4, 2, "pattern 7"},
                                         {"#888888", 8, 3, "empty"}};
    Look look = looks[index % looks.size()];
    // A colour that comes round again gets another mark.
    look.mark = looks[(index + index / looks.size()) % looks.size()].mark;
    return look;
}

std::map<std::string, Look>
LooksOf(const Row& protocols)
{
    static const std::map<std::string, Look> known{{"eqpo", {"#0072b2", 7, 1}},
                                                   {"aodv", {"#d55e00", 5, 2}},
                                                   {"olsr", {"#009e73", 9, 4}},
                                                   {"ideal", {"#000000", 2, 3}},
                                                   {"dsdv", {"#cc79a7", 13, 5}},
                                                   {"dsr", {"#e69f00", 11, 2}},
                                                   {"hwmp", {"#8c510a", 15, 4}},
                                                   {"olsr-quick", {"#117733", 8, 5}},
                                                   {"eqpo-local", {"#56b4e9", 6, 3}},
                                                   {"eqpo-oracle", {"#777777", 3, 3}},
                                                   {"eqpo:exact", {"#332288", 4, 2}},
                                                   {"eqpo:larac", {"#aa4499", 12, 4}},
                                                   {"eqpo:optima", {"#999933", 10, 5}}};
    constexpr std::array SPARE{"#882255", "#44aa99", "#cc3311", "#6a3d9a", "#666633", "#ee3377"};
    constexpr int MARKS = 15;
    std::map<std::string, Look> looks;
    std::set<int> taken;
    std::set<std::string> others;
    for (const std::string& protocol : protocols)
    {
        if (known.count(protocol) != 0)
        {
            taken.insert((looks[protocol] = known.at(protocol)).mark);
        }
        else
        {
            others.insert(protocol);
        }
    }
    for (const std::string& protocol : others)
    {
        const uint64_t hash = std::stoull(Fingerprint(protocol), nullptr, 16);
        int mark = static_cast<int>(hash % MARKS) + 1;
        while (taken.size() < MARKS && !taken.insert(mark).second)
        {
            mark = mark % MARKS + 1;
        }
        looks[protocol] = {SPARE.at(hash / MARKS % SPARE.size()),
                           mark,
                           static_cast<int>(hash / MARKS / SPARE.size() % 5) + 1};
    }
    return looks;
}

} // namespace ns3::eqpo
