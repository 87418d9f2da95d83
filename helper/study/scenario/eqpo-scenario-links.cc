// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-scenario-links.h"

#include "eqpo-scenario-types.h"
#include "helper/study/program/eqpo-link-arguments.h"

#include <algorithm>

namespace ns3::eqpo
{

namespace
{

/// Of ns-3's ThresholdPreambleDetectionModel.
constexpr double DEFAULT_SENSITIVITY_DBM = -82;

/// @return the flows whose ends no links of @p network join in both directions
std::vector<std::string>
StrandedFlows(const Scenario& scenario, const MeasuredNetwork& network)
{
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
    return stranded;
}

/// A table of path losses may well list pairs that cannot hear each other, but no flow may need
/// one.
void
CheckPathLosses(Scenario& scenario)
{
    const std::string attribute = "ns3::ThresholdPreambleDetectionModel::MinimumRssi";
    if (scenario.name == "paper" || scenario.attributes.count(attribute) != 0)
    {
        return;
    }
    MeasuredNetwork heard = *scenario.links;
    const auto isFaint = [&](const MeasuredNetwork::Link& link) {
        return scenario.txPowerDbm.value_or(HUGE_VAL) - link.value < DEFAULT_SENSITIVITY_DBM;
    };
    heard.links.erase(std::remove_if(heard.links.begin(), heard.links.end(), isFaint),
                      heard.links.end());
    const std::size_t all = scenario.links->links.size();
    const std::string cause =
        "in " + std::to_string(all - heard.links.size()) + " of " + Counted(all, "direction") +
        " the signal is below " + FormatNumber(DEFAULT_SENSITIVITY_DBM) +
        " dBm, where ns-3's Wi-Fi notices no frame. Raise --tx-power, or lower --" + attribute +
        ".";
    if (const auto stranded = StrandedFlows(scenario, heard);
        stranded.size() > StrandedFlows(scenario, *scenario.links).size() &&
        !scenario.options.IsSet("fading"))
    {
        throw UserError(scenario.options.Text("links") + ": no route is left for " +
                        CiteSome(stranded) + ", since " + cause);
    }
    if (heard.links.size() < all)
    {
        scenario.notes.push_back(scenario.options.Text("links") + ": " + cause);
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

std::string
FlowColumnsOf(const Scenario& scenario)
{
    return IsFileOptionSet(scenario, "columns") ? FlowColumnsOf(scenario.options)
                                                : scenario.options.Text("flow-columns");
}

bool
ReadLinks(Scenario& scenario)
{
    const Values& values = scenario.options;
    if (IsFileOptionSet(scenario, "columns") || IsFileOptionSet(scenario, "flow-columns"))
    {
        CheckColumnsOptions(values);
    }
    if (!IsFileOptionSet(scenario, "links"))
    {
        for (const char* option : {"link-filter", "link-reverse", "link-signal"})
        {
            if (IsFileOptionSet(scenario, option))
            {
                throw values.Error(option, "has no meaning without --links");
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
    if (network.measure == MeasuredNetwork::Measure::LOSS)
    {
        CheckPathLosses(scenario);
    }
    else if (scenario.options.IsSet("tx-power"))
    {
        scenario.notes.emplace_back(
            "The links are as measured at any --tx-power, which so changes only the energy.");
    }
    const std::vector<std::string> stranded = StrandedFlows(scenario, network);
    const std::string cause = "no links that work both ways join the ends of " +
                              Counted(stranded.size(), "flow") + ": " + CiteSome(stranded);
    if (stranded.size() == scenario.flows.size())
    {
        throw UserError(scenario.options.Text("links") + ": " + cause + "; no other flow is left");
    }
    if (!stranded.empty())
    {
        scenario.notes.push_back("Warning: " + cause + ".");
    }
    const std::vector<std::size_t> islands = network.Islands();
    const std::size_t first = islands[scenario.flows.front().source];
    if (scenario.head && islands[*scenario.head] != first)
    {
        scenario.notes.push_back("Warning: the head " + Cite(network.names[*scenario.head]) +
                                 " is on another island than the first flow.");
    }
}

} // namespace ns3::eqpo
