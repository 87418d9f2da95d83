// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-scenario.h"
#include "helper/study/input/eqpo-positions.h"

#include <algorithm>
#include <set>

namespace ns3::eqpo
{

namespace
{

constexpr std::size_t MOST_WARNINGS = 5;

/// The smallest box around some places.
struct Field
{
    void See(const Vector& place)
    {
        least = {std::min(least.x, place.x),
                 std::min(least.y, place.y),
                 std::min(least.z, place.z)};
        most = {std::max(most.x, place.x), std::max(most.y, place.y), std::max(most.z, place.z)};
    }

    std::string Text() const
    {
        const auto metres = [](double length) {
            return FormatNumber(std::round(10 * length) / 10) + " m";
        };
        return metres(most.x - least.x) + " x " + metres(most.y - least.y) +
               (least.z == 0 && most.z == 0
                    ? ""
                    : ", at heights from " + metres(least.z) + " to " + metres(most.z));
    }

    Vector least{HUGE_VAL, HUGE_VAL, HUGE_VAL};
    Vector most{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL};
};

std::string
TextOf(const Period& period)
{
    return "from " + FormatNumber(period.fromS, 6) + " s to " + FormatNumber(period.untilS, 6) +
           " s";
}

/// @return the fewest and the most nodes that are present at once
std::pair<int, int>
PresentDuring(const MobilityTrace& trace, const Period& period)
{
    std::map<double, int> changes{{period.fromS, 0}};
    for (const Track& track : trace.tracks)
    {
        for (const Period& stay : track.presence)
        {
            if (stay.fromS < period.untilS && stay.untilS > period.fromS)
            {
                ++changes[std::max(stay.fromS, period.fromS)];
                --changes[std::min(stay.untilS, period.untilS)];
            }
        }
    }
    changes.erase(period.untilS);
    std::pair<int, int> range{INT32_MAX, 0};
    int present = 0;
    for (const auto& [timeS, change] : changes)
    {
        present += change;
        range = {std::min(range.first, present), std::max(range.second, present)};
    }
    return range;
}

std::string
Summary(const Scenario& scenario, const Period& traffic)
{
    Field field;
    const std::string nodes = std::to_string(scenario.nodes.names.size()) + " nodes in ";
    const std::size_t count = scenario.flows.size();
    const std::string flows =
        Counted(count, "flow") + (count == 1 ? " runs, " : " run, ") + TextOf(traffic);
    if (!scenario.trace)
    {
        for (const Site& site : scenario.nodes.sites)
        {
            field.See({site.x, site.y, site.z});
        }
        return scenario.options.Text("positions") + ": " + nodes + field.Text() +
               ". All are present while " + flows + ".";
    }
    const MobilityTrace& trace = *scenario.trace;
    for (const Track& track : trace.tracks)
    {
        // Some traces park a node far away until it appears.
        for (const Period& stay : track.presence)
        {
            field.See(track.PlaceAt(stay.fromS));
            field.See(
                track.PlaceAt(std::min(stay.untilS, std::max(trace.span.untilS, scenario.endS))));
        }
        auto stay = track.presence.begin();
        for (const Track::Point& point : track.points)
        {
            stay = std::find_if(stay, track.presence.end(), [&](const Period& one) {
                return point.timeS < one.untilS;
            });
            if (stay != track.presence.end() && stay->fromS <= point.timeS &&
                point.timeS <= trace.span.untilS)
            {
                field.See(point.place);
            }
        }
    }
    const auto [fewest, most] = PresentDuring(trace, traffic);
    return scenario.options.Text("mobility") + ", " + trace.format + ": " + nodes + field.Text() +
           ", " + TextOf(trace.span) + ".\n" +
           (fewest == most ? "" : std::to_string(fewest) + " to ") + std::to_string(most) +
           " are present while " + flows +
           (trace.presenceSource.empty() ? "" : "; that is taken from " + trace.presenceSource) +
           ".";
}

void
WarnOfAbsence(Scenario& scenario)
{
    std::size_t count = 0;
    for (const FlowPlan& flow : scenario.flows)
    {
        const std::vector<std::string>& names = scenario.nodes.names;
        const Period period{flow.startS, flow.stopS};
        const std::size_t end =
            IsPresent(scenario, flow.source, period) ? flow.destination : flow.source;
        if (!IsPresent(scenario, end, period) && ++count <= MOST_WARNINGS)
        {
            const Period stay = scenario.trace->tracks[end].LongestStayIn(period);
            scenario.notes.push_back(
                "Warning: the flow from " + Cite(names[flow.source]) + " to " +
                Cite(names[flow.destination]) + " runs " + TextOf(period) + ", but " +
                Cite(names[end]) + " is absent " +
                (stay.untilS > stay.fromS ? "for a part of that time." : "all that time."));
        }
    }
    if (count > MOST_WARNINGS)
    {
        scenario.notes.push_back("Warning: " + std::to_string(count - MOST_WARNINGS) +
                                 " more flows have an end that is absent.");
    }
    if (scenario.head && !IsPresent(scenario, *scenario.head, {0, scenario.endS}))
    {
        scenario.notes.push_back("Warning: the head " + Cite(scenario.nodes.names[*scenario.head]) +
                                 " is absent for some of the time.");
    }
}

/// Keeps the nodes that are present before the end, or that a flow or --head names.
void
DropIdle(Scenario& scenario)
{
    std::set<std::size_t> named;
    for (const FlowPlan& flow : scenario.flows)
    {
        named.insert({flow.source, flow.destination, scenario.head.value_or(flow.source)});
    }
    std::deque<Track>& tracks = scenario.trace->tracks;
    std::vector<double>& batteriesJ = scenario.nodes.batteriesJ;
    std::vector<std::size_t> indices(tracks.size());
    std::size_t kept = 0;
    for (std::size_t node = 0; node < tracks.size(); ++node)
    {
        std::vector<Period>& presence = tracks[node].presence;
        presence.erase(
            std::find_if(presence.begin(),
                         presence.end(),
                         [&](const Period& stay) { return stay.fromS >= scenario.endS; }),
            presence.end());
        if (!presence.empty() || named.count(node) != 0)
        {
            std::swap(tracks[kept], tracks[node]);
            scenario.nodes.names[kept] = tracks[kept].name;
            if (node < batteriesJ.size())
            {
                batteriesJ[kept] = batteriesJ[node];
            }
            indices[node] = kept++;
        }
    }
    if (kept > MAX_STUDY_NODES)
    {
        throw UserError(scenario.options.Text("mobility") + ": " + std::to_string(kept) +
                        " nodes appear before the simulation ends at " +
                        FormatNumber(scenario.endS) + " s, and the limit is " +
                        std::to_string(MAX_STUDY_NODES) + "; stop sooner, or cut the trace");
    }
    tracks.resize(kept);
    scenario.nodes.names.resize(kept);
    batteriesJ.resize(std::min(kept, batteriesJ.size()));
    for (FlowPlan& flow : scenario.flows)
    {
        flow.source = indices[flow.source];
        flow.destination = indices[flow.destination];
    }
    scenario.head = scenario.head ? std::optional(indices[*scenario.head]) : std::nullopt;
}

} // namespace

bool
IsPresent(const Scenario& scenario, std::size_t node, const Period& period)
{
    return !scenario.trace || scenario.trace->tracks[node].IsThere(period);
}

void
ReadNodes(Scenario& scenario)
{
    const Values& values = scenario.options;
    const std::size_t count =
        values.Whole("nodes", 2, values.IsSet("mobility") ? MAX_TRACE_NODES : MAX_STUDY_NODES);
    std::vector<std::string>& names = scenario.nodes.names;
    const std::string columns =
        IsCommonOptionSet(scenario, "columns") ? values.Text("columns") : "";
    if (ReadLinks(scenario))
    {
        values.RefuseWith({"presence"}, "--links");
    }
    else if (values.IsSet("mobility"))
    {
        values.RefuseWith({"positions", "speed"}, "--mobility");
        scenario.trace = std::make_shared<MobilityTrace>(
            ReadMobilityTrace(values.Text("mobility"), values.Text("presence"), columns));
        scenario.notes = scenario.trace->notes;
        for (const Track& track : scenario.trace->tracks)
        {
            names.push_back(track.name);
        }
        if (names.size() < 2)
        {
            throw UserError(values.Text("mobility") +
                            ": a network needs at least two nodes, and the trace has 1\n" +
                            Join(scenario.notes, "\n"));
        }
        const std::set<std::string> known(names.begin(), names.end());
        for (std::size_t number = 0;
             values.IsSet("nodes") && count > names.size() && ParseNumber(names[0]);
             ++number)
        {
            if (known.count(std::to_string(number)) == 0)
            {
                throw values.Error("nodes",
                                   values.Text("mobility") + " leaves out node " +
                                       std::to_string(number));
            }
        }
    }
    else if (values.Text("presence") != "auto")
    {
        throw values.Error("presence", "has no meaning without --mobility");
    }
    else if (values.IsSet("positions"))
    {
        const Positions positions = ReadPositions(values.Text("positions"), columns);
        scenario.nodes = {positions.names,
                          positions.sites,
                          positions.hasInterference,
                          positions.batteriesJ};
        scenario.notes = positions.notes;
    }
    else
    {
        names = NumberedNames(count);
    }
    if (values.IsSet("nodes") && count != names.size())
    {
        throw values.Error("nodes", "the file has " + std::to_string(names.size()) + " nodes");
    }
    scenario.nodeCount = names.size();
}

void
SettleNodes(Scenario& scenario)
{
    if (scenario.links)
    {
        SettleLinks(scenario);
        return;
    }
    if (!scenario.trace && scenario.nodes.sites.empty())
    {
        return;
    }
    const auto [startS, stopS] = scenario.TrafficSpanS();
    scenario.notes.insert(scenario.notes.begin(), Summary(scenario, {startS, stopS}));
    if (!scenario.trace)
    {
        return;
    }
    if (scenario.trace->span.untilS < startS)
    {
        scenario.notes.emplace_back("Warning: the trace's last entry is before the traffic starts. "
                                    "The nodes that are there then go on as it leaves them.");
    }
    WarnOfAbsence(scenario);
    DropIdle(scenario);
}

} // namespace ns3::eqpo
