// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-scenario-links.h"

#include "eqpo-scenario-types.h"

#include "ns3/eqpo-link-arguments.h"

#include <algorithm>

namespace ns3::eqpo
{

namespace
{

/// Of ns-3's ThresholdPreambleDetectionModel.
constexpr double DEFAULT_FLOOR_DBM = -82;

void
WarnOfWeakSignals(Scenario& scenario)
{
    const MeasuredNetwork& network = *scenario.links;
    const auto weak =
        std::count_if(network.links.begin(), network.links.end(), [&](const auto& link) {
            return (network.measure == MeasuredNetwork::Measure::SIGNAL
                        ? link.value
                        : scenario.txPowerDbm.value_or(HUGE_VAL) - link.value) < DEFAULT_FLOOR_DBM;
        });
    const std::string attribute = "ns3::ThresholdPreambleDetectionModel::MinimumRssi";
    if (weak > 0 && scenario.name != "paper" && scenario.attributes.count(attribute) == 0)
    {
        scenario.notes.push_back("Warning: in " + std::to_string(weak) + " of " +
                                 Counted(network.links.size(), "direction") +
                                 " the signal is below " + FormatNumber(DEFAULT_FLOOR_DBM) +
                                 " dBm, where ns-3's Wi-Fi notices no frame. --" + attribute +
                                 " lowers that.");
    }
}

} // namespace

std::vector<Option>
WithLinkOptions(std::vector<Option> options)
{
    options = WithLinkFileOptions(std::move(options));
    options.push_back({"link-signal",
                       "",
                       "A delivery ratio comes about by fading, which the signal shows, or at a "
                       "steady signal; fading"});
    return options;
}

bool
IsFileOptionSet(const Scenario& scenario, const std::string& name)
{
    const std::vector<Option>& own = ScenarioTypeOf(scenario.name).options;
    return scenario.options.IsSet(name) &&
           std::none_of(own.begin(), own.end(), [&](const Option& option) {
               return option.name == name;
           });
}

bool
ReadLinks(Scenario& scenario)
{
    const Values& values = scenario.options;
    if (!IsFileOptionSet(scenario, "links"))
    {
        for (const std::string option : {"link-filter", "link-reverse", "link-signal", "columns"})
        {
            if (IsFileOptionSet(scenario, option) &&
                (option != "columns" || !values.IsSet("mobility")))
            {
                throw values.Error(option,
                                   option == "columns"
                                       ? "has no meaning without --mobility or --links"
                                       : "has no meaning without --links");
            }
        }
        return false;
    }
    values.RefuseWith(
        {"positions", "mobility", "speed", "pause", "area", "shadowing", "reference-loss"},
        "--links");
    const auto network = std::make_shared<MeasuredNetwork>(ReadLinksOption(values));
    if (network->measure == MeasuredNetwork::Measure::RATIO)
    {
        values.RefuseWith({"fading"}, "delivery ratios in --links, which include the fading");
        if (values.IsSet("link-signal"))
        {
            values.Choice("link-signal", {"fading", "steady"});
        }
    }
    else
    {
        values.RefuseWith({"link-signal"},
                          "signals or losses in --links; --fading adds fading to those");
    }
    scenario.options.Declare("speed", "0");
    scenario.links = network;
    scenario.nodes = {network->names, SketchOf(*network), std::vector<bool>(network->names.size())};
    scenario.notes = network->notes;
    return true;
}

void
SettleLinks(Scenario& scenario)
{
    const MeasuredNetwork& network = *scenario.links;
    if (network.measure != MeasuredNetwork::Measure::RATIO)
    {
        WarnOfWeakSignals(scenario);
    }
    if (network.measure != MeasuredNetwork::Measure::LOSS && scenario.options.IsSet("tx-power"))
    {
        scenario.notes.emplace_back(
            "The links are as measured at any --tx-power, which so changes only the energy.");
    }
    const std::vector<std::size_t> islands = network.Islands();
    std::vector<std::string> stranded;
    for (const FlowPlan& flow : scenario.flows)
    {
        if (islands[flow.source] != islands[flow.destination])
        {
            stranded.push_back(network.names[flow.source] + " > " +
                               network.names[flow.destination]);
        }
    }
    if (!stranded.empty())
    {
        scenario.notes.push_back("Warning: no links that work both ways join the ends of " +
                                 Counted(stranded.size(), "flow") + ": " + CiteSome(stranded) +
                                 ".");
    }
    const std::size_t first = islands[scenario.flows.front().source];
    if (scenario.head && islands[*scenario.head] != first)
    {
        scenario.notes.push_back("Warning: the head " + Cite(network.names[*scenario.head]) +
                                 " is on another island than the first flow.");
    }
}

} // namespace ns3::eqpo
