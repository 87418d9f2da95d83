// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-schema.h"

#include <algorithm>
#include <boost/algorithm/string.hpp>
#include <cmath>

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

} // namespace ns3::eqpo
