// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-slips.h"

#include "helper/study/program/eqpo-attributes.h"

#include "ns3/nstime.h"

#include <array>
#include <cmath>

namespace ns3::eqpo
{

namespace
{

/// The bare numbers that are usual for an option. A unit says that another is meant as it stands.
struct Usual
{
    const char* option;
    const char* unit;
    double least;
    double most;
    /// What a number outside them was probably meant in.
    const char* meant;
};

constexpr std::array<Usual, 10> USUAL{{{"deadline", "ms", 5, HUGE_VAL, "s"},
                                       {"deadline", "ms", 0, 50000, "us"},
                                       {"delay-bound", "ms", 0.2, HUGE_VAL, "s"},
                                       {"start", "s", 0, 9999, "ms"},
                                       {"stop", "s", 0, 9999, "ms"},
                                       {"drain", "s", 0, 199, "ms"},
                                       {"on-time", "s", 0, 199, "ms"},
                                       {"off-time", "s", 0, 199, "ms"},
                                       {"speed", "m/s", 0, 79, "km/h"},
                                       {"tx-power", "dBm", -HUGE_VAL, 75, "mW"}}};

std::string
UnitSlip(const std::string& option, const std::string& number, const char* unit, const char* meant)
{
    return "Warning: --" + option + "=" + number + " means " + number + " " + unit + ". Write " +
           number + meant + " if that was meant, and else " + number + unit + ".";
}

} // namespace

std::vector<std::string>
SlipsIn(const Scenario& scenario)
{
    const Values& values = scenario.options;
    std::vector<std::string> slips;
    for (const Usual& usual : USUAL)
    {
        const std::string& text = values.Text(usual.option);
        const double number = ParseNumber(text).value_or(NAN);
        if (values.IsBare(usual.option) && (number < usual.least || number > usual.most))
        {
            slips.push_back(UnitSlip(usual.option, text, usual.unit, usual.meant));
        }
    }
    for (const auto& [name, text] : scenario.attributes)
    {
        const auto usual = DynamicCast<const TimeValue>(AboutAttribute(name).initialValue);
        const double number = ParseNumber(text).value_or(0);
        if (usual && usual->Get().IsStrictlyPositive() && number >= 50 * usual->Get().GetSeconds())
        {
            slips.push_back(UnitSlip(name, text, "s", "ms"));
        }
    }
    constexpr double MOST_BITS_PER_S = 20e6;
    const double rate = ParseNumber(values.Text("rate")).value_or(0);
    if (values.IsBare("rate") &&
        8 * rate * ParseNumber(values.Text("size")).value_or(0) > MOST_BITS_PER_S)
    {
        slips.push_back("Warning: --rate=" + values.Text("rate") +
                        " counts packets a second, not bits. Write " + values.Text("rate") +
                        "pps if that was meant.");
    }
    if (values.IsSet("deadline") &&
        scenario.deadlineMs > 1000 * (scenario.endS - scenario.TrafficSpanS().second))
    {
        slips.emplace_back("Warning: --deadline is longer than --drain, so the last packets count "
                           "as lost before their time is up.");
    }
    return slips;
}

} // namespace ns3::eqpo
