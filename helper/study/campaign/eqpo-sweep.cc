// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-sweep.h"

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
    Row pieces = Split(text, ':');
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
Row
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
    Row values;
    for (int i = 0; i <= std::lround(steps); ++i)
    {
        const double value = number(0) + i * number(2);
        values.push_back(FormatNumber(std::abs(value / number(2)) < 1e-9 ? 0 : value, 12) + unit);
    }
    return values;
}

} // namespace

Sweep::Sweep(const Values& values, const std::vector<Option>& sweepable)
{
    Row options;
    // Any other value, such as a node's id or a file's name, may only look like a range.
    Row numeric{"nodes", "flow-count", "area"};
    for (const Option& option : sweepable)
    {
        options.push_back(option.name);
        if (!option.unit.empty() || ParseNumber(option.value))
        {
            numeric.push_back(option.name);
        }
    }
    Values trial = values;
    for (const std::string& axis :
         values.IsSet("sweep") ? Split(values.Text("sweep"), '\n') : Row{})
    {
        const std::size_t equals = axis.find('=');
        const std::string name = axis.substr(0, equals);
        const bool attribute = name.rfind("ns3::", 0) == 0;
        const bool known = attribute || Contains(options, name);
        if (equals == std::string::npos || !known)
        {
            throw UserError("--sweep is " + Cite(axis) +
                            ", but must name an option of the scenario or an attribute, as in "
                            "--sweep=nodes=9,15,20" +
                            (known ? "" : DidYouMean(name, options)));
        }
        if (values.IsSet(name) || !AddOnce(names, name))
        {
            throw UserError("--sweep: " + name + " is given twice");
        }
        Row steps;
        for (const std::string& item : Split(axis.substr(equals + 1), ','))
        {
            for (const auto& step :
                 attribute || Contains(numeric, name) ? Unrolled(item) : Row{item})
            {
                trial.Set(name, step);
                if (!written[name].emplace(steps.emplace_back(trial.Text(name)), step).second)
                {
                    throw UserError("--sweep: " + name + " has a value twice");
                }
            }
        }
        if (points.size() * steps.size() > MAX_POINTS)
        {
            throw UserError("--sweep has more combinations than the limit of " +
                            std::to_string(MAX_POINTS));
        }
        for (const Row& point : std::exchange(points, {}))
        {
            for (const std::string& step : steps)
            {
                points.emplace_back(point).push_back(step);
            }
        }
    }
}

Values
Sweep::At(std::size_t point, Values values) const
{
    for (std::size_t i = 0; i < names.size(); ++i)
    {
        values.Set(names[i], written.at(names[i]).at(points.at(point)[i]));
    }
    return values;
}

} // namespace ns3::eqpo
