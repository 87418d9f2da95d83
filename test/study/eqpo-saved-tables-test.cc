// SPDX-License-Identifier: GPL-2.0-only

// However a table is saved, it gives what the clean one gives.

#include "eqpo-test-file.h"
#include "helper/study/input/eqpo-flows-file.h"
#include "helper/study/input/eqpo-measured-network.h"
#include "helper/study/input/eqpo-mobility-trace.h"
#include "helper/study/input/eqpo-positions.h"
#include "model/optimizer/eqpo-random.h"

#include <boost/algorithm/string.hpp>
#include <functional>
#include <sstream>

namespace ns3::eqpo
{

namespace
{

struct SavedColumn
{
    std::string title;
    /// Empty if it holds no numbers.
    std::string unit;
    Row cells;
};

template <typename Thing>
Thing
OneOf(Random& random, const std::vector<Thing>& things)
{
    return things[random.Below(things.size())];
}

/// @return the lines of a table with its columns in any order, and its units in the titles or below
Row
LinesOf(std::vector<SavedColumn> columns, char separator, Random& random)
{
    columns.push_back({"remark", "", Row(columns[0].cells.size(), "dry, no wind")});
    for (std::size_t i = 1; i < columns.size(); ++i)
    {
        std::swap(columns[i], columns[random.Below(i + 1)]);
    }
    const bool quoted = random.Below(3) == 0;
    const bool unitsRow = random.Below(2) == 0;
    const bool capitals = random.Below(2) == 0;
    const bool decimalCommas = separator == ';' && random.Below(2) == 0;
    std::vector<Row> rows(columns[0].cells.size() + 2);
    for (const auto& [title, unit, cells] : columns)
    {
        const std::string name = capitals ? boost::to_upper_copy(title) : title;
        rows[0].push_back(unitsRow || unit.empty() ? name : Join({name, " (", unit, ")"}, ""));
        rows[1].push_back(unitsRow ? unit : "");
        for (std::size_t i = 0; i < cells.size(); ++i)
        {
            rows[i + 2].push_back(decimalCommas && !unit.empty()
                                      ? boost::replace_all_copy(cells[i], ".", ",")
                                      : cells[i]);
        }
    }
    Row lines;
    const std::string gap = separator + std::string(random.Below(2), ' ');
    for (Row& row : rows)
    {
        for (std::string& cell : row)
        {
            if (quoted || cell.find(separator) != std::string::npos ||
                (cell.empty() && separator == ' '))
            {
                cell = Join({"\"", cell, "\""}, "");
            }
        }
        lines.push_back(Join(row, gap));
        lines.insert(
            lines.end(),
            random.Below(2),
            OneOf<std::string>(random, {"", "  ", "# checked", std::string(3, separator)}));
    }
    return lines;
}

std::string
SavedAnyhow(const std::vector<SavedColumn>& columns, Random& random)
{
    Row lines = LinesOf(columns, OneOf<char>(random, {',', ';', '\t', '|', ' '}), random);
    lines.insert(lines.begin(),
                 OneOf<std::string>(random,
                                    {"",
                                     "Survey of 3 May",
                                     "Time, id, x and y from source to destination",
                                     "# Exported: 2024-02-03"}));
    const std::string text = Join(lines, OneOf<std::string>(random, {"\n", "\r\n", "\r"}));
    const std::string mark =
        OneOf<std::string>(random, {"", "\xef\xbb\xbf", "\xff\xfe", {'\xff', '\xfe', 0, 0}});
    std::string bytes = mark;
    for (const char c : text)
    {
        bytes += c + std::string(mark.size() == 2 ? 1 : mark.size() == 4 ? 3 : 0, '\0');
    }
    return bytes;
}

class SavedTables : public FileTest
{
  public:
    /// @param read puts into words what a file gives
    void ExpectAlways(const std::function<std::vector<SavedColumn>(Random&)>& make,
                      const std::function<void(const std::string&, std::ostream&)>& read,
                      const std::string& expected) const
    {
        for (int seed = 0; seed < 100; ++seed)
        {
            Random random(seed);
            const std::string text = SavedAnyhow(make(random), random);
            std::ostringstream result;
            ASSERT_EQ(Refusal([&] { read(With(text), result); }), "accepted") << text;
            ASSERT_EQ(result.str(), expected) << text;
        }
    }
};

} // namespace

TEST_F(SavedTables, GiveTheSamePositions)
{
    ExpectAlways(
        [](Random&) {
            return std::vector<SavedColumn>{{"name", "", {"north gate", "7"}},
                                            {"x", "km", {"0.25", "1.5"}},
                                            {"pos_y", "m", {"-3.5", "40"}},
                                            {"height", "cm", {"150", "0"}}};
        },
        [](const std::string& path, std::ostream& out) {
            const Positions positions = ReadPositions(path);
            for (std::size_t i = 0; i < positions.sites.size(); ++i)
            {
                const Site& site = positions.sites[i];
                out << positions.names[i] << ' ' << Vector(site.x, site.y, site.z) << '\n';
            }
        },
        "north gate 250:-3.5:1.5\n7 1500:40:0\n");
}

TEST_F(SavedTables, GiveTheSameFlows)
{
    ExpectAlways(
        [](Random&) {
            return std::vector<SavedColumn>{{"from", "", {"1", "3"}},
                                            {"to", "", {"2", "1"}},
                                            {"interval", "ms", {"250", "12.5"}},
                                            {"traffic", "", {"Poisson", ""}},
                                            {"stop", "min", {"0.5", ""}}};
        },
        [](const std::string& path, std::ostream& out) {
            Row notes;
            for (const FlowPlan& flow :
                 ReadFlows(path, {NumberedNames(3), {0, 1, 1, 64, {}, 10, 60}}, notes))
            {
                out << flow.source << '>' << flow.destination << ' ' << flow.packetsPerSecond << ' '
                    << flow.stopS << ' ' << PatternNames()[static_cast<int>(flow.pattern)] << '\n';
            }
        },
        "0>1 4 30 poisson\n2>0 80 60 cbr\n");
}

TEST_F(SavedTables, GiveTheSameTracks)
{
    ExpectAlways(
        [](Random& random) {
            const Row times = OneOf<Row>(random,
                                         {{"2024-01-31T23:59:00Z", "2024-02-01T01:00:30+01:00"},
                                          {"2024-01-31 23:59:00", "2024-02-01 00:00:30"},
                                          {"31.01.2024 23:59", "1.2.2024 0:00:30"},
                                          {"31/01/2024 23:59:00", "01/02/2024 00:00:30"},
                                          {"1/31/24 11:59 PM", "2/1/24 12:00:30 AM"},
                                          {"31 Jan 2024 23:59", "1 FEBRUARY 2024 00:00:30"},
                                          {"1706745540000", "1706745630000"}});
            return std::vector<SavedColumn>{{"vehicle_id", "", {"b", "a", "b"}},
                                            {"time", "", {times[1], times[0], times[0]}},
                                            {"x", "m", {"20.5", "0", "7"}},
                                            {"y", "km", {"0.25", "0", "0"}}};
        },
        [](const std::string& path, std::ostream& out) {
            for (const Track& track : ReadMobilityTrace(path).tracks)
            {
                out << track.name << ' ' << track.PlaceAt(45) << ' ' << track.IsThere({}) << '\n';
            }
        },
        "b 13.75:125:0 1\na 0:0:0 1\n");
}

TEST_F(SavedTables, GiveTheSameLinks)
{
    ExpectAlways(
        [](Random&) {
            return std::vector<SavedColumn>{{"src", "", {"1", "2", "1"}},
                                            {"dst", "", {"2", "1", "2"}},
                                            {"pdr", "percent", {"80.5", "1", "59.5"}},
                                            {"rssi", "dBm", {"-70", "-90", ""}}};
        },
        [](const std::string& path, std::ostream& out) {
            for (const auto& [from, to, value] : ReadMeasuredNetwork(path).links)
            {
                out << from << '>' << to << ' ' << value << '\n';
            }
        },
        "0>1 0.7\n1>0 0.01\n");
}

} // namespace ns3::eqpo
