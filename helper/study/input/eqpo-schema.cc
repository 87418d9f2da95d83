// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-schema.h"

#include <algorithm>
#include <boost/algorithm/string.hpp>
#include <cmath>
#include <utility>

namespace ns3::eqpo
{

namespace
{

/// Degrees, minutes and seconds, with a sign or the hemisphere's letter at either end.
std::optional<double>
DegreesOf(std::string text)
{
    constexpr std::string_view HEMISPHERES = "NESW";
    const std::size_t at = HEMISPHERES.find(text.front()) < 4 ? 0 : text.size() - 1;
    const std::size_t hemisphere = HEMISPHERES.find(text[at]);
    if (hemisphere < 4)
    {
        text.erase(at, 1);
    }
    else if (!boost::contains(text, "°"))
    {
        return std::nullopt;
    }
    for (const char* mark : {"°", "º", "'", "\"", "\u2032", "\u2033", "\u2019", "\u201d"})
    {
        boost::replace_all(text, mark, " ");
    }
    const Row parts = SplitCells(text, ' ').value_or(Row{});
    if (parts.empty() || parts.size() > 3)
    {
        return std::nullopt;
    }
    double degrees = 0;
    for (std::size_t i = 0; i < parts.size(); ++i)
    {
        const auto part = NumberInCell(parts[i]);
        if (!part || (i > 0 && (*part < 0 || *part >= 60)) || std::abs(*part) > 360)
        {
            return std::nullopt;
        }
        degrees += std::abs(*part) / std::pow(60, i);
    }
    const bool negative = std::signbit(*NumberInCell(parts[0]));
    return negative || hemisphere == 2 || hemisphere == 3 ? -degrees : degrees;
}

} // namespace

std::string
KeyOf(const std::string& text)
{
    // Only the letter case tells kB/s from kb/s.
    return boost::contains(text, "B/s") || boost::contains(text, "Bps") ? text : Normalized(text);
}

Row
Titles(std::initializer_list<const char*> parts)
{
    Row titles{""};
    for (const char* part : parts)
    {
        const Row choices = Split(part, '|');
        for (const std::string& start : std::exchange(titles, {}))
        {
            for (const std::string& choice : choices)
            {
                titles.push_back(start + choice);
            }
        }
    }
    return titles;
}

Units
UnitsOf(std::initializer_list<std::pair<const char*, double>> spellings)
{
    Units units;
    for (const auto& [names, factor] : spellings)
    {
        for (const std::string& name : Split(names, '|'))
        {
            units[Normalized(name)] = factor;
        }
    }
    return units;
}

Units
TimeUnits()
{
    return UnitsOf({{"s|sec|secs|seconds", 1},
                    {"ms|msec|millis|milliseconds", 1e-3},
                    {"us|µs|usec|micros|microseconds", 1e-6},
                    {"ns|nsec|nanos|nanoseconds", 1e-9},
                    {"min|minutes", 60},
                    {"h|hr|hours", 3600},
                    {"days|day", 86400}});
}

Column
IdColumn()
{
    Row titles = Titles({"node|site|station|sensor|mote|mast|device|host|vehicle|car|taxi|bus|"
                         "truck|ship|vessel|uav|drone|robot|agent|person|user",
                         "|id|name|number|no"});
    const Row bare =
        Titles({"id|name|label|number|mac|mmsi|icao24|callsign|imei|track id|trajectory id"});
    titles.insert(titles.begin(), bare.begin(), bare.end());
    return {"id", titles};
}

std::vector<Column>
WithEnds(std::vector<Column> columns)
{
    constexpr const char* KEYS = "|id|node|nodeid|name|mac|addr|ip";
    columns.insert(
        columns.begin(),
        {{"source",
          Titles({"source|src|from|sender|transmitter|tx|local|lasthop|node1|nodea|id1", KEYS})},
         {"destination",
          Titles({"destination|dst|dest|target|to|receiver|rx|sink|remote|neighbor|neighbour|node2|"
                  "nodeb|id2",
                  KEYS})}});
    return columns;
}

std::string
Heading::Name() const
{
    return column == nullptr ? "-" : column->titles[0] + (unit.empty() ? "" : "_" + unit);
}

CellValue::CellValue(const std::string& cell, const Heading& heading)
    : digits(cell.substr(0, cell.find_last_of("0123456789.") + 1)),
      unit(heading.unit)
{
    const Units& units = heading.column->units;
    if (const std::string own = cell.substr(digits.size()); !own.empty())
    {
        unit = KeyOf(own).empty() ? own : KeyOf(own);
    }
    if (const auto number = NumberInCell(digits);
        number && (unit.empty() || units.count(unit) != 0))
    {
        value = *number * (unit.empty() ? 1 : units.at(unit));
    }
    else if (units.count("°") != 0 && !cell.empty() && (value = DegreesOf(cell)))
    {
        digits.clear();
    }
    else if (Contains({"inf", "infinity", "infinite"}, Normalized(cell)))
    {
        value = cell[0] == '-' ? -HUGE_VAL : HUGE_VAL;
    }
}

std::optional<double>
NumberInCell(const std::string& cell)
{
    constexpr std::string_view MINUS = "\u2212";
    std::string plain = cell.rfind(MINUS, 0) == 0 ? "-" + cell.substr(MINUS.size()) : cell;
    std::replace(plain.begin(), plain.end(), ',', '.');
    return ParseNumber(plain);
}

bool
IsVacant(const std::string& cell)
{
    return cell.empty() || cell == "-" ||
           (cell.size() < 5 && cell.back() > '9' &&
            Contains({"nan", "na", "null", "none", "nat"}, Normalized(cell)));
}

Schema::Schema(std::vector<Column> known, Row roles)
    : columns(std::move(known)),
      required(std::move(roles))
{
    for (std::size_t i = 0; i < columns.size(); ++i)
    {
        for (const std::string& title : columns[i].titles)
        {
            m_titles.emplace(Normalized(title), i);
        }
    }
}

Heading
Schema::FindExactly(const std::string& key) const
{
    for (std::size_t length = key.size(); length > 0; --length)
    {
        const auto [first, last] = m_titles.equal_range(key.substr(0, length));
        const std::string unit = key.substr(length);
        for (auto entry = first; entry != last; ++entry)
        {
            if (const Column& column = columns[entry->second];
                unit.empty() || column.units.count(unit) != 0)
            {
                return {&column, unit};
            }
        }
    }
    return {};
}

Heading
Schema::Find(const std::string& title) const
{
    constexpr std::size_t LONGEST_TITLE = 100;
    const std::string key = title.size() > LONGEST_TITLE ? "" : KeyOf(title);
    for (const std::string& prefix : groups)
    {
        std::string group = prefix;
        std::string rest;
        for (const char c : key.rfind(prefix, 0) == 0 ? key.substr(prefix.size()) : "")
        {
            (c >= '0' && c <= '9' ? group : rest) += c;
        }
        if (Heading heading = FindExactly(rest);
            heading.column != nullptr &&
            (rest == "id" || Contains({"x", "y", "z"}, heading.column->role)))
        {
            heading.group = group;
            return heading;
        }
    }
    return FindExactly(key);
}

} // namespace ns3::eqpo
