// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-trace-draft.h"

#include <algorithm>
#include <utility>

namespace ns3::eqpo
{

namespace
{

/// @return the different times in all tracks and in @p steps, in order
std::vector<double>
StepsOf(const std::deque<Track>& tracks, std::vector<double> steps)
{
    std::size_t distinct = 0;
    for (const Track& track : tracks)
    {
        for (const Track::Point& point : track.points)
        {
            steps.push_back(point.timeS);
        }
        if (steps.size() > 4 * distinct || &track == &tracks.back())
        {
            std::sort(steps.begin(), steps.end());
            steps.erase(std::unique(steps.begin(), steps.end()), steps.end());
            distinct = steps.size();
        }
    }
    return steps;
}

double
StepAfter(const std::vector<double>& steps, double timeS)
{
    const auto next = std::upper_bound(steps.begin(), steps.end(), timeS);
    return next == steps.end() ? HUGE_VAL : *next;
}

/// @return whether nearly every node's next place is in the file's next step
bool
GoesByCommonSteps(const std::deque<Track>& tracks, const std::vector<double>& steps)
{
    std::size_t gaps = 0;
    std::size_t single = 0;
    for (const Track& track : tracks)
    {
        for (std::size_t i = 1; i < track.points.size(); ++i, ++gaps)
        {
            single += track.points[i].timeS <= StepAfter(steps, track.points[i - 1].timeS) ? 1 : 0;
        }
    }
    return 10 * single >= 9 * gaps;
}

std::vector<Period>
StaysByStep(const Track& track, const std::vector<double>& steps)
{
    std::vector<Period> stays;
    for (const Track::Point& point : track.points)
    {
        if (stays.empty() || stays.back().untilS < point.timeS)
        {
            stays.push_back({point.timeS});
        }
        stays.back().untilS = StepAfter(steps, point.timeS);
    }
    return stays;
}

} // namespace

double
TraceDraft::Number(std::string_view word, const char* what, double least, double most) const
{
    const std::string text(word.substr(0, 400));
    const auto number = text.size() == word.size() ? ParseNumber(text) : std::nullopt;
    if (!number || *number < least || *number > most)
    {
        throw source.Error(std::string(what) + " is " + Cite(text) +
                           ", but must be a number from " + FormatNumber(least) + " to " +
                           FormatNumber(most));
    }
    return *number;
}

double
TraceDraft::Coordinate(std::string_view word) const
{
    return Number(word, "a coordinate", -MAX_COORDINATE_M, MAX_COORDINATE_M);
}

uint64_t
TraceDraft::NodeNumber(std::string_view word) const
{
    if (word.find_first_not_of("0123456789") != std::string_view::npos)
    {
        throw source.Error(Cite(std::string(word.substr(0, 100))) + " is no node number");
    }
    return static_cast<uint64_t>(Number(word, "the node number", 0, 1e15));
}

double
TraceDraft::TimeS(std::string_view word) const
{
    return Number(word, "the time", 0, LATEST_TRACE_S);
}

void
TraceDraft::CountEvent(std::size_t nodeCount)
{
    source.Limit(nodeCount, MAX_TRACE_NODES, "nodes");
    source.Limit(++m_events, MAX_TRACE_EVENTS, "positions and moves");
}

void
TraceDraft::Add(const std::string& id, double mark, const Vector& place, std::string_view kind)
{
    std::size_t node = nodes.Add(id);
    while (node < m_kinds.size() && m_kinds[node] != kind)
    {
        node = nodes.Add(std::string(kind) + ":" + nodes.names[node]);
    }
    if (node == m_kinds.size())
    {
        m_kinds.emplace_back(kind);
        tracks.push_back({nodes.names[node], {}});
    }
    CountEvent(m_kinds.size());
    tracks[node].points.push_back({mark, place});
}

void
TraceDraft::AddStep(double mark)
{
    m_steps.push_back(mark);
    source.Limit(m_steps.size(), MAX_TRACE_EVENTS, "steps");
}

void
TraceDraft::Order(TimeColumn* times)
{
    if (tracks.empty())
    {
        throw source.FileError("the trace has no nodes");
    }
    if (times != nullptr)
    {
        times->Settle();
    }
    const auto secondsOf = [&](double mark) {
        const double timeS = times != nullptr ? times->SecondsOf(mark) : mark;
        if (timeS < 0 || timeS > LATEST_TRACE_S)
        {
            throw source.FileError("there is an entry at " + FormatNumber(timeS) +
                                   " s, but times must be from 0 to " +
                                   FormatNumber(LATEST_TRACE_S) + " s");
        }
        return timeS;
    };
    std::transform(m_steps.begin(), m_steps.end(), m_steps.begin(), secondsOf);
    std::size_t jumps = 0;
    std::string jumper;
    Row names;
    for (Track& track : tracks)
    {
        names.push_back(track.name);
        std::deque<Track::Point>& points = track.points;
        for (Track::Point& point : points)
        {
            point.timeS = secondsOf(point.timeS);
        }
        const auto earlier = [](const auto& a, const auto& b) { return a.timeS < b.timeS; };
        if (!std::is_sorted(points.begin(), points.end(), earlier))
        {
            std::stable_sort(points.begin(), points.end(), earlier);
        }
        for (std::size_t i = 1; i < points.size(); ++i)
        {
            const Vector step = points[i].place - points[i - 1].place;
            if (points[i - 1].timeS == points[i].timeS && (step.x != 0 || step.y != 0) &&
                ++jumps == 1)
            {
                jumper = Cite(track.name) + " at " + FormatNumber(points[i].timeS) + " s";
            }
        }
    }
    // A receiver may repeat a second now and then.
    const std::string cause =
        "a node has two places at one time " + Counted(jumps, "time") + ", first " + jumper;
    if (10 * jumps > m_events)
    {
        throw source.FileError(cause + "; are the times cut short, or the ids in another "
                                       "column? --columns=id=TITLE names that");
    }
    if (jumps > 0)
    {
        source.Note(cause + ", and jumps", true);
    }
    std::deque<Track> unordered = std::exchange(tracks, {});
    for (const std::size_t node : OrderOfNodes(names))
    {
        tracks.push_back(std::move(unordered[node]));
    }
}

void
TraceDraft::Finish(const std::string& name, Presence presence)
{
    const std::vector<double> steps = StepsOf(tracks, std::move(m_steps));
    const bool stepped = presence == Presence::LISTED && GoesByCommonSteps(tracks, steps);
    for (Track& track : tracks)
    {
        const auto [firstS, lastS] =
            track.listed = {track.points.front().timeS, track.points.back().timeS};
        const bool station = firstS == lastS && (firstS == steps[0] || !stepped);
        const double nextS = station ? HUGE_VAL : StepAfter(steps, lastS);
        if (presence == Presence::BY_STEPS)
        {
            track.presence = StaysByStep(track, steps);
        }
        else if (presence == Presence::LISTED)
        {
            track.presence = {{firstS, stepped || nextS == HUGE_VAL ? nextS : lastS}};
        }
    }
    format = name;
    span = {steps.front(), steps.back()};
    openPresence = presence != Presence::BY_STEPS;
    presenceSource = presence == Presence::BY_STEPS ? "the steps that list each node"
                     : presence == Presence::LISTED ? "each node's first and last entry"
                                                    : "";
}

} // namespace ns3::eqpo
