// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-flow-plan.h"

#include "helper/study/text/eqpo-text.h"

#include <algorithm>
#include <boost/algorithm/string/case_conv.hpp>
#include <cmath>

namespace ns3::eqpo
{

namespace
{

/// @return the DSCP with this number or, in lower case, this name of RFC 2474, 2597 or 3246
std::optional<int>
DscpNamed(const std::string& name)
{
    for (int dscp = 0; dscp < 64; ++dscp)
    {
        const int precedence = dscp / 8;
        const bool assured = precedence >= 1 && precedence <= 4 && dscp % 2 == 0 && dscp % 8 != 0;
        if (ParseNumber(name) == dscp || (dscp == 0 && name == "be") ||
            (dscp == 46 && name == "ef") ||
            (dscp % 8 == 0 && name == "cs" + std::to_string(precedence)) ||
            (assured && name == "af" + std::to_string(10 * precedence + dscp % 8 / 2)))
        {
            return dscp;
        }
    }
    return std::nullopt;
}

} // namespace

const std::vector<TrafficClass>&
TrafficClasses()
{
    static const std::vector<TrafficClass> classes{
        {"default", 0, "ns3::eqpo::FewestTransmissionsPolicy"},
        {"reliable", 10, "ns3::eqpo::MostReliablePolicy"},
        {"power", 8, "ns3::eqpo::LeastPowerPolicy"},
        {"hops", 35, "ns3::eqpo::FewestHopsPolicy"},
        {"balanced", 18, "ns3::eqpo::WeightedPolicy"},
        {"bounded", 26, "ns3::eqpo::BoundedPolicy"},
        // RFC 3246 has this DSCP, EF, for voice.
        {"delay", 46, "ns3::eqpo::LeastDelayPolicy"},
        {"energy", 2, "ns3::eqpo::LeastEnergyPolicy"},
        // RFC 2474 leaves this DSCP for local use. Wi-Fi sends it as best effort.
        {LIFETIME_CLASS, 3, "ns3::eqpo::LongestLifePolicy"},
        // RFC 5865 has this DSCP for admitted voice.
        {GUARANTEED_CLASS, 44, "ns3::eqpo::GuaranteedPolicy"}};
    return classes;
}

TrafficClass
ClassNamed(const std::string& name, const std::string& where)
{
    const std::string lower = boost::to_lower_copy(name);
    const std::optional<int> dscp = DscpNamed(lower);
    std::vector<std::string> names;
    for (const TrafficClass& known : TrafficClasses())
    {
        if (lower == known.name || dscp == known.dscp)
        {
            return known;
        }
        names.push_back(known.name);
    }
    if (dscp)
    {
        return {"dscp " + std::to_string(*dscp), static_cast<uint8_t>(*dscp)};
    }
    throw UserError(where + ": the class " + Cite(name) + " is neither a DSCP nor one of " +
                    Join(names, ", ") + DidYouMean(name, names));
}

const std::vector<std::string>&
PatternNames()
{
    static const std::vector<std::string> names{"cbr", "poisson", "onoff", "tcp", "jittered"};
    return names;
}

Pattern
PatternNamed(const std::string& name, const std::string& where)
{
    const std::string plain = Normalized(name);
    const auto found = std::find(PatternNames().begin(),
                                 PatternNames().end(),
                                 plain == "constant" ? "cbr" : plain);
    if (found == PatternNames().end())
    {
        throw UserError(where + ": the traffic " + Cite(name) + " is not one of " +
                        Join(PatternNames(), ", ") + DidYouMean(name, PatternNames()));
    }
    return static_cast<Pattern>(found - PatternNames().begin());
}

void
CheckFlow(const FlowPlan& flow, std::size_t nodes, const std::string& where)
{
    const auto require = [&](bool holds, const std::string& cause) {
        if (!holds)
        {
            throw UserError(where + ": " + cause);
        }
    };
    require(std::max(flow.source, flow.destination) < nodes,
            "a flow's end is not among the " + std::to_string(nodes) + " nodes");
    require(flow.source != flow.destination, "the source and the destination are the same node");
    require(flow.packetsPerSecond >= LEAST_RATE && flow.packetsPerSecond <= MOST_RATE,
            "the rate must be from " + FormatNumber(LEAST_RATE) + " to " + FormatNumber(MOST_RATE) +
                " packets a second");
    require(flow.bytes >= 1 && flow.bytes <= MOST_BYTES,
            "the size must be from 1 to " + std::to_string(MOST_BYTES) + " bytes");
    require(flow.startS >= 0 && flow.stopS <= LATEST_FLOW_S,
            "the times must be from 0 to " + FormatNumber(LATEST_FLOW_S) + " s");
    require(flow.startS < flow.stopS,
            "the stop time must be after the start, " + FormatNumber(flow.startS) + " s");
    require(flow.startS + flow.startSpreadS < flow.stopS,
            "the flows' starts are spread over the " +
                (flow.startSpreadS == 1 ? "second" : FormatNumber(flow.startSpreadS) + " s") +
                " from " + FormatNumber(flow.startS) + " s on, so the stop time must be after " +
                FormatNumber(flow.startS + flow.startSpreadS) +
                " s; a flow from --source or --flows starts on time");
}

} // namespace ns3::eqpo
