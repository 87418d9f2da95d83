// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-track-builder.h"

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

void
TrackBuilder::Add(const std::string& id, double mark, const Vector& place, std::string_view kind)
{
    std::size_t node = nodes.Add(id);
    while (node < m_kinds.size() && m_kinds[node] != kind)
    {
        node = nodes.Add(std::string(kind) + ":" + nodes.names[node]);
    }
    if (node == m_kinds.size())
    {
        m_kinds.emplace_back(kind);
        m_draft.tracks.push_back({nodes.names[node], {}});
    }
    m_draft.CountEvent(m_kinds.size());
    m_draft.tracks[node].points.push_back({mark, place});
}

void
TrackBuilder::AddStep(double mark)
{
    m_steps.push_back(mark);
    m_draft.source.Limit(m_steps.size(), MAX_TRACE_EVENTS, "steps");
}

void
TrackBuilder::Order(TimeColumn* times)
{
    if (m_draft.tracks.empty())
    {
        throw m_draft.source.FileError("the trace has no nodes");
    }
    if (times != nullptr)
    {
        times->Settle();
    }
    const auto secondsOf = [&](double mark) {
        const double timeS = times != nullptr ? times->SecondsOf(mark) : mark;
        if (timeS < 0 || timeS > LATEST_TRACE_S)
        {
            throw m_draft.source.FileError("there is an entry at " + FormatNumber(timeS) +
                                           " s, but times must be from 0 to " +
                                           FormatNumber(LATEST_TRACE_S) + " s");
        }
        return timeS;
    };
    std::transform(m_steps.begin(), m_steps.end(), m_steps.begin(), secondsOf);
    std::size_t jumps = 0;
    std::string jumper;
    Row names;
    for (Track& track : m_draft.tracks)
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
            const Vector way = points[i].place - points[i - 1].place;
            if (points[i - 1].timeS == points[i].timeS && (way.x != 0 || way.y != 0) &&
                ++jumps == 1)
            {
                jumper = Cite(track.name) + " at " + FormatNumber(points[i].timeS) + " s";
            }
        }
    }
    // A receiver may repeat a second now and then.
    const std::string cause =
        "a node has two places at one time " + Counted(jumps, "time") + ", first " + jumper;
    if (10 * jumps > m_draft.events)
    {
        throw m_draft.source.FileError(cause + "; are the times cut short, or the ids in another "
                                               "column? --columns=id=TITLE names that");
    }
    if (jumps > 0)
    {
        m_draft.source.Note(cause + ", and jumps", true);
    }
    std::deque<Track> tracks = std::exchange(m_draft.tracks, {});
    for (const std::size_t node : OrderOfNodes(names))
    {
        m_draft.tracks.push_back(std::move(tracks[node]));
    }
}

void
TrackBuilder::Finish(const std::string& format, Presence presence)
{
    const std::vector<double> steps = StepsOf(m_draft.tracks, std::move(m_steps));
    const bool stepped = presence == Presence::LISTED && GoesByCommonSteps(m_draft.tracks, steps);
    for (Track& track : m_draft.tracks)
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
    m_draft.format = format;
    m_draft.span = {steps.front(), steps.back()};
    m_draft.openPresence = presence != Presence::BY_STEPS;
    m_draft.presenceSource = presence == Presence::BY_STEPS ? "the steps that list each node"
                             : presence == Presence::LISTED ? "each node's first and last entry"
                                                            : "";
}

} // namespace ns3::eqpo
