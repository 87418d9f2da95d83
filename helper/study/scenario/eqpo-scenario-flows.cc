// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-scenario.h"
#include "helper/study/input/eqpo-flows-file.h"
#include "helper/study/input/eqpo-positions.h"
#include "helper/study/program/eqpo-link-arguments.h"

#include <algorithm>
#include <numeric>

namespace ns3::eqpo
{

namespace
{

/// Two calls, a video and a download.
constexpr std::size_t MIXED_FLOWS = 4;

struct FlowKind
{
    const char* name;
    Pattern pattern;
    double packetsPerSecond;
    uint32_t bytes;
    const char* dscp;
};

/// A call is G.711 with RTP's header. The DSCPs are those of RFC 4594. TCP ignores its rate.
constexpr std::array<FlowKind, 3> FLOW_KINDS{{{"call", Pattern::CONSTANT, 50, 172, "EF"},
                                              {"video", Pattern::JITTERED, 25, 1200, "AF41"},
                                              {"tcp", Pattern::TCP, 1, 1448, "BE"}}};

/// While there are enough nodes, each is the end of one flow at most.
std::vector<FlowPlan>
AmongAll(const FlowPlan& usual, std::size_t count, std::size_t nodes)
{
    std::vector<FlowPlan> flows(count, usual);
    for (std::size_t i = 0; i < count; ++i)
    {
        const std::size_t step = 1 + (std::min(count, nodes / 2) - 1 + i / nodes) % (nodes - 1);
        flows[i].destination = i % nodes;
        flows[i].source = (i + step) % nodes;
    }
    return flows;
}

/// Pairs the nodes that are there together for longest. Each flow runs only while both are.
std::vector<FlowPlan>
AmongPresent(const FlowPlan& usual, std::size_t count, bool exactly, const MobilityTrace& trace)
{
    std::vector<std::pair<std::size_t, Period>> stays;
    for (std::size_t node = 0; node < trace.tracks.size() && stays.size() < MAX_STUDY_NODES; ++node)
    {
        if (const Period stay = trace.tracks[node].LongestStayIn({usual.startS, usual.stopS});
            stay.untilS > stay.fromS)
        {
            stays.emplace_back(node, stay);
        }
    }
    const auto common = [&](const std::pair<std::size_t, std::size_t>& pair) {
        const Period& a = stays[pair.first].second;
        const Period& b = stays[pair.second].second;
        return Period{std::max(a.fromS, b.fromS), std::min(a.untilS, b.untilS)};
    };
    const auto lengthS = [&](const auto& pair) { return common(pair).untilS - common(pair).fromS; };
    // Vehicles with neighbouring numbers follow each other closely, so those come last among
    // equals.
    std::vector<std::pair<std::size_t, std::size_t>> pairs;
    for (std::size_t gap = stays.size(); gap-- > 1;)
    {
        for (std::size_t first = 0; first + gap < stays.size(); ++first)
        {
            if (lengthS(std::pair(first, first + gap)) > usual.startSpreadS)
            {
                pairs.emplace_back(first, first + gap);
            }
        }
    }
    std::stable_sort(pairs.begin(), pairs.end(), [&](const auto& a, const auto& b) {
        return lengthS(a) > lengthS(b);
    });

    std::vector<FlowPlan> flows;
    std::vector<std::size_t> uses(stays.size());
    for (std::size_t round = 1; !pairs.empty() && flows.size() < count && (exactly || round == 1);
         ++round)
    {
        for (auto pair = pairs.begin(); pair != pairs.end() && flows.size() < count; ++pair)
        {
            if (uses[pair->first] < round && uses[pair->second] < round)
            {
                ++uses[pair->first];
                ++uses[pair->second];
                FlowPlan& flow = flows.emplace_back(usual);
                flow.source = stays[round % 2 == 1 ? pair->first : pair->second].first;
                flow.destination = stays[round % 2 == 1 ? pair->second : pair->first].first;
                flow.startS = common(*pair).fromS;
                flow.stopS = common(*pair).untilS;
            }
        }
    }
    return flows;
}

std::vector<FlowPlan>
ChooseFlows(const Scenario& scenario, FlowPlan flow)
{
    const Values& values = scenario.options;
    const std::vector<std::string>& names = scenario.nodes.names;
    const bool exactly = values.IsSet("flow-count") || scenario.mixedLoad;
    const std::size_t count = scenario.mixedLoad && !values.IsSet("flow-count")
                                  ? MIXED_FLOWS
                                  : values.Whole("flow-count", 1, MAX_FLOWS);
    const auto isThere = [&](std::size_t node) {
        return IsPresent(scenario, node, {flow.startS, flow.stopS});
    };
    const bool named = values.IsSet("source") || values.IsSet("destination");
    if (named)
    {
        values.RefuseWith({"flow-count"}, "--source or --destination");
        // The end that the user has left open is one that is there, if any is.
        while (flow.source + 1 < names.size() && !isThere(flow.source))
        {
            ++flow.source;
        }
        while (flow.destination > 0 && !isThere(flow.destination))
        {
            --flow.destination;
        }
        const auto end = [&](const std::string& option, std::size_t usual) {
            return values.IsSet(option) ? IndexOfNode(names, values.Text(option), "--" + option)
                                        : usual;
        };
        flow.source = end("source", flow.source);
        flow.destination = end("destination", flow.destination);
    }
    // Where a type has one flow of itself, that runs from the first node to the last.
    const auto& defaults = Scenarios().Find(scenario.name).defaults;
    const bool one = named || (count == 1 && defaults.count("flow-count") != 0 &&
                               defaults.at("flow-count") == "1");
    flow.startSpreadS = one ? 0 : 1;
    CheckFlow(flow, names.size(), "--source, --destination, --start, --stop");
    if (named || (one && isThere(flow.source) && isThere(flow.destination)))
    {
        std::vector<FlowPlan> flows(scenario.mixedLoad ? count : 1, flow);
        return flows;
    }
    std::vector<std::size_t> nodes(names.size());
    std::iota(nodes.begin(), nodes.end(), 0);
    if (std::all_of(nodes.begin(), nodes.end(), isThere))
    {
        return AmongAll(flow, exactly ? count : std::min(count, names.size() / 2), names.size());
    }
    std::vector<FlowPlan> flows = AmongPresent(flow, count, exactly, *scenario.trace);
    if (flows.empty())
    {
        throw UserError(values.Text("mobility") +
                        ": no two nodes are present together for long enough between " +
                        FormatNumber(flow.startS) + " s and " + FormatNumber(flow.stopS) +
                        " s. The trace runs from " + FormatNumber(scenario.trace->span.fromS) +
                        " s to " + FormatNumber(scenario.trace->span.untilS) +
                        " s; set --start and --stop, or --presence=always");
    }
    return flows;
}

void
LayOutFlows(Scenario& scenario)
{
    const Values& values = scenario.options;
    const std::vector<std::string>& names = scenario.nodes.names;
    const std::string traffic = scenario.mixedLoad ? "cbr" : values.Text("traffic");
    if (const std::string hint = DidYouMean(traffic, {MIXED_TRAFFIC}); !hint.empty())
    {
        throw values.Error("traffic", "is no kind of traffic" + hint);
    }
    const FlowPlan usual{0,
                         names.size() - 1,
                         values.Number("rate", LEAST_RATE, MOST_RATE),
                         static_cast<uint32_t>(values.Whole("size", 1, MOST_BYTES)),
                         ClassNamed(values.Text("class"), "--class"),
                         values.Number("start", 0, LATEST_FLOW_S),
                         values.Number("stop", 0, LATEST_FLOW_S),
                         0,
                         PatternNamed(traffic, "--traffic")};
    if (values.IsSet("flows"))
    {
        values.RefuseWith({"source", "destination", "flow-count"}, "--flows");
        const bool numbered =
            scenario.trace && scenario.trace->format.find("FCD") == std::string::npos;
        const std::string columns = IsCommonOptionSet(scenario, "columns")
                                        ? FlowColumnsOf(values)
                                        : values.Text("flow-columns");
        scenario.flows =
            ReadFlows(values.Text("flows"), {names, usual, numbered, columns}, scenario.notes);
        return;
    }
    if (!HasOwnFlows(scenario))
    {
        scenario.flows = ChooseFlows(scenario, usual);
        return;
    }
    scenario.flows = Scenarios().Find(scenario.name).flows(scenario, usual);
    const std::string where = "the scenario " + scenario.name;
    if (scenario.flows.empty() || scenario.flows.size() > MAX_FLOWS)
    {
        throw UserError(where + " must give from 1 to " + std::to_string(MAX_FLOWS) +
                        " flows, and gives " + std::to_string(scenario.flows.size()));
    }
    for (const FlowPlan& flow : scenario.flows)
    {
        CheckFlow(flow, names.size(), where);
    }
}

} // namespace

bool
HasOwnFlows(const Scenario& scenario)
{
    const Values& values = scenario.options;
    return Scenarios().Find(scenario.name).flows && !values.IsSet("flows") &&
           !values.IsSet("flow-count") && !values.IsSet("source") && !values.IsSet("destination");
}

std::string
KindInMixedLoad(std::size_t flow)
{
    return FLOW_KINDS[flow % FLOW_KINDS.size()].name;
}

void
PlanFlows(Scenario& scenario)
{
    LayOutFlows(scenario);
    const Values& values = scenario.options;
    if (scenario.mixedLoad)
    {
        values.RefuseWith({"flows", "rate", "size", "class"}, "--traffic=mixed");
        for (std::size_t i = 0; i < scenario.flows.size(); ++i)
        {
            const FlowKind& kind = FLOW_KINDS[i % FLOW_KINDS.size()];
            scenario.flows[i].pattern = kind.pattern;
            scenario.flows[i].packetsPerSecond = kind.packetsPerSecond;
            scenario.flows[i].bytes = kind.bytes;
            scenario.flows[i].trafficClass = ClassNamed(kind.dscp, "--traffic");
        }
    }
    const std::size_t count =
        values.IsSet("guaranteed") ? values.Whole("guaranteed", 0, scenario.flows.size()) : 0;
    for (std::size_t i = 0; i < count; ++i)
    {
        scenario.flows[i].trafficClass = ClassNamed(GUARANTEED_CLASS, "--guaranteed");
    }
    if (scenario.HasGuaranteedFlow())
    {
        values.RefuseWith({"delay-bound"}, "the class guaranteed");
    }
}

} // namespace ns3::eqpo
