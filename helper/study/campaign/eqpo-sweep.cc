// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-sweep.h"

#include <algorithm>
#include <utility>

namespace ns3::eqpo
{

Sweep
Sweep::Parse(const Values& values, const std::vector<Option>& sweepable)
{
    constexpr std::size_t MAX_POINTS = 10000;
    Sweep sweep{{}, {{}}};
    if (!values.IsSet("sweep"))
    {
        return sweep;
    }
    for (const std::string& axis : Split(values.Text("sweep"), '\n'))
    {
        const std::size_t equals = axis.find('=');
        const std::string name = axis.substr(0, equals);
        const bool known = name.rfind("ns3::", 0) == 0 ||
                           std::any_of(sweepable.begin(),
                                       sweepable.end(),
                                       [&](const Option& option) { return option.name == name; });
        if (equals == std::string::npos || !known)
        {
            throw UserError("--sweep is " + Cite(axis) +
                            ", but must name an option of the scenario or an attribute, as in "
                            "--sweep=nodes=9,15,20");
        }
        if (values.IsSet(name) || Contains(sweep.names, name))
        {
            throw UserError("--sweep: " + name + " is given twice");
        }
        const std::vector<std::string> steps = Split(axis.substr(equals + 1), ',');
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
        values.Set(names[i], points.at(point)[i]);
    }
    return values;
}

} // namespace ns3::eqpo
