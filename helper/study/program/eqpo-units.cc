// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-units.h"

#include "helper/study/text/eqpo-text.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace ns3::eqpo
{

namespace
{

struct Unit
{
    const char* name;
    /// The unit that all of its kind are measured in.
    std::string_view base;
    double factor;
};

constexpr std::array<Unit, 20> UNITS{
    {{"ns", "s", 1e-9}, {"us", "s", 1e-6},        {"ms", "s", 1e-3},       {"s", "s", 1},
     {"min", "s", 60},  {"h", "s", 3600},         {"m", "m", 1},           {"km", "m", 1000},
     {"m/s", "m/s", 1}, {"km/h", "m/s", 1 / 3.6}, {"mph", "m/s", 0.44704}, {"B", "B", 1},
     {"kB", "B", 1000}, {"KiB", "B", 1024},       {"/s", "/s", 1},         {"pps", "/s", 1},
     {"Hz", "/s", 1},   {"dBm", "dBm", 1},        {"mW", "dBm", 1},        {"W", "dBm", 1000}}};

/// A unit that is not in the table is the only one of its kind.
Unit
UnitNamed(const std::string& name)
{
    const auto* found = std::find_if(UNITS.begin(), UNITS.end(), [&](const Unit& unit) {
        return name == unit.name;
    });
    return found != UNITS.end() ? *found : Unit{name.c_str(), name, 1};
}

} // namespace

std::optional<Quantity>
ParseQuantity(const std::string& text)
{
    const std::size_t end = std::min(text.find_first_not_of("0123456789+-.eE"), text.size());
    const auto number = ParseNumber(text.substr(0, end));
    return number ? std::optional(Quantity{*number, Trim(text.substr(end))}) : std::nullopt;
}

std::optional<double>
InUnit(const Quantity& quantity, const std::string& unit)
{
    if (quantity.unit.empty() || quantity.unit == unit)
    {
        return quantity.number;
    }
    const Unit from = UnitNamed(quantity.unit);
    const Unit to = UnitNamed(unit);
    if (from.base != to.base)
    {
        return std::nullopt;
    }
    const double linear =
        quantity.unit == "dBm" ? std::pow(10, quantity.number / 10) : quantity.number * from.factor;
    const double number = unit == "dBm" ? 10 * std::log10(linear) : linear / to.factor;
    return std::isfinite(number) ? std::optional(number) : std::nullopt;
}

std::vector<std::string>
UnitsLike(const std::string& unit)
{
    std::vector<std::string> names;
    for (const Unit& known : UNITS)
    {
        if (known.base == UnitNamed(unit).base)
        {
            names.emplace_back(known.name);
        }
    }
    return names.empty() ? std::vector{unit} : names;
}

} // namespace ns3::eqpo
