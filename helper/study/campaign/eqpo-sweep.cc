// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-sweep.h"

#include "helper/study/program/eqpo-spelling.h"
#include "helper/study/program/eqpo-units.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ns3::eqpo
{

namespace
{

constexpr std::size_t MAX_POINTS = 10000;

/// @return the first, the last and the step of 10..50:10, 10-50:10, 10:50:10 or 5-9; else nothing
std::vector<Quantity>
RangeIn(const std::string& text)
{
    std::vector<std::string> pieces = Split(text, ':');
    const std::string ends = pieces.front();
    const std::size_t dots = ends.find("..");
    const std::size_t cut = dots != std::string::npos ? dots : ends.find('-', 1);
    if (cut != std::string::npos && ends[cut - (cut > 0 ? 1 : 0)] != 'e')
    {
        pieces.front() = ends.substr(cut + (cut == dots ? 2 : 1));
        pieces.insert(pieces.begin(), ends.substr(0, cut));
    }
    std::vector<Quantity> range;
    for (const std::string& piece : pieces)
    {
        const auto quantity = ParseQuantity(piece);
        if (!quantity || pieces.size() < 2 || pieces.size() > 3)
        {
            return {};
        }
        range.push_back(*quantity);
    }
    range.resize(3, {1, ""});
    return range;
}

/// @return the values of the range @p text, or itself if it is none
std::vector<std::string>
Unrolled(const std::string& text)
{
    const std::vector<Quantity> range = RangeIn(text);
    if (range.empty())
    {
        return {text};
    }
    // One unit may stand for all three.
    const auto withUnit = std::find_if(range.begin(), range.end(), [](const Quantity& one) {
        return !one.unit.empty();
    });
    const std::string unit = withUnit != range.end() ? withUnit->unit : "";
    const auto number = [&](std::size_t i) { return InUnit(range[i], unit).value_or(NAN); };
    const double steps = (number(1) - number(0)) / number(2);
    if (!(steps > 0.5 && steps < MAX_POINTS && std::abs(steps - std::round(steps)) < 1e-6))
    {
        throw UserError("--sweep: the range " + Cite(text) +
                        " must be FIRST..LAST:STEP, and reach the last in fewer than " +
                        std::to_string(MAX_POINTS) + " whole steps");
    }
    std::vector<std::string> values;
    for (int i = 0; i <= std::lround(steps); ++i)
    {
        const double value = number(0) + i * number(2);
        values.push_back(FormatNumber(std::abs(value / number(2)) < 1e-9 ? 0 : value, 12) + unit);
    }
    return values;
}

/// Any other text, such as a node's id or a file's name, may only look like a range.
bool
TakesNumbers(const std::string& name, const std::vector<Option>& options)
{
    return name.rfind("ns3::", 0) == 0 || Contains({"nodes", "flow-count", "area"}, name) ||
           std::any_of(options.begin(), options.end(), [&](const Option& option) {
               return option.name == name && (!option.unit.empty() || ParseNumber(option.value));
           });
}

/// @return the values of one axis, those with units in the option's own
std::vector<std::string>
StepsOf(const std::string& name,
        const std::string& list,
        bool numbers,
        Values values,
        std::map<std::string, std::string>& written)
{
    std::vector<std::string> steps;
    for (const std::string& item : Split(list, ','))
    {
        for (const std::string& step : numbers ? Unrolled(item) : std::vector{item})
        {
            values.Set(name, step);
            written[steps.emplace_back(values.Text(name))] = step;
        }
    }
    return steps;
}

} // namespace

Sweep
Sweep::Parse(const Values& values, const std::vector<Option>& sweepable)
{
    Sweep sweep{{}, {{}}};
    if (!values.IsSet("sweep"))
    {
        return sweep;
    }
    for (const std::string& axis : Split(values.Text("sweep"), '\n'))
    {
        const std::size_t equals = axis.find('=');
        const std::string name = axis.substr(0, equals);
        std::vector<std::string> options;
        options.reserve(sweepable.size());
        for (const Option& option : sweepable)
        {
            options.push_back(option.name);
        }
        const bool known = name.rfind("ns3::", 0) == 0 || Contains(options, name);
        if (equals == std::string::npos || !known)
        {
            throw UserError("--sweep is " + Cite(axis) +
                            ", but must name an option of the scenario or an attribute, as in "
                            "--sweep=nodes=9,15,20" +
                            (known ? "" : DidYouMean(name, options)));
        }
        if (values.IsSet(name) || Contains(sweep.names, name))
        {
            throw UserError("--sweep: " + name + " is given twice");
        }
        const std::vector<std::string> steps = StepsOf(name,
                                                       axis.substr(equals + 1),
                                                       TakesNumbers(name, sweepable),
                                                       values,
                                                       sweep.written[name]);
        if (std::set(steps.begin(), steps.end()).size() < steps.size())
        {
            throw UserError("--sweep: " + name + " has a value twice");
        }
        if (sweep.points.size() * steps.size() > MAX_POINTS)
        {
            throw UserError("--sweep has more combinations than the limit of " +
                            std::to_string(MAX_POINTS));
        }
        sweep.names.push_back(name);
        for (const auto& point : std::exchange(sweep.points, {}))
        {
            for (const std::string& step : steps)
            {
                sweep.points.emplace_back(point).push_back(step);
            }
        }
    }
    return sweep;
}

Values
Sweep::At(std::size_t point, Values values) const
{
    for (std::size_t i = 0; i < names.size(); ++i)
    {
        const std::string& value = points.at(point)[i];
        values.Set(names[i], written.count(names[i]) != 0 ? written.at(names[i]).at(value) : value);
    }
    return values;
}

} // namespace ns3::eqpo
