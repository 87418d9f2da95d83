// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-mobility-trace.h"

#include "eqpo-places.h"
#include "eqpo-tcl-reader.h"
#include "eqpo-trace-draft.h"

#include <algorithm>
#include <boost/algorithm/string/predicate.hpp>

namespace ns3::eqpo
{

namespace
{

void
ReadAnyFormat(TraceDraft& draft, const std::string& name, const std::string& columns)
{
    const std::string first = draft.source.PeekLines().first;
    const bool xml = boost::starts_with(first, "<");
    const bool log = boost::starts_with(first, "now=");
    const bool marked3d = boost::starts_with(draft.source.Peek(), "#3D");
    const bool bonnMotion = marked3d || boost::iends_with(name, ".movements") ||
                            boost::iends_with(name, ".movements.gz");
    const bool tableOption = !Contains({"", "metres", "degrees"}, columns);
    draft.knownUnit = columns == "metres";
    if ((xml || log || IsTcl(first)) && (tableOption || (columns == "degrees" && !xml)))
    {
        throw draft.source.FileError("this is no table, so --columns=" + columns +
                                     " has no meaning");
    }
    if (xml)
    {
        const std::string_view start = draft.source.Peek();
        const bool gpx =
            std::min(start.find("<gpx"), start.find(":gpx")) < start.find("<fcd-export");
        gpx ? ReadGpx(draft) : ReadFcd(draft, columns == "degrees");
    }
    else if (log || IsTcl(first))
    {
        log ? ReadNs3Log(draft) : ReadNs2Trace(draft);
    }
    else if (Contains({"bonnmotion", "bonnmotion2d", "bonnmotion3d"}, columns) ||
             (bonnMotion && (columns.empty() || draft.knownUnit)))
    {
        draft.knownUnit = !columns.empty();
        ReadBonnMotion(draft,
                       columns == "bonnmotion2d"               ? 2
                       : marked3d || columns == "bonnmotion3d" ? 3
                                                               : 0);
    }
    else
    {
        ReadTimedTable(draft, columns);
    }
}

void
SettlePresence(TraceDraft& draft, const std::string& presence)
{
    std::size_t partial = 0;
    for (Track& track : draft.tracks)
    {
        // A node that is there when the file ends has not been seen to leave.
        const Period listed{track.listed.fromS,
                            track.listed.untilS < draft.span.untilS ? track.listed.untilS
                                                                    : HUGE_VAL};
        const bool station = track.listed.untilS == draft.span.fromS;
        partial +=
            listed.fromS > draft.span.fromS || (listed.untilS != HUGE_VAL && !station) ? 1 : 0;
        if (presence == "listed" || presence == "always")
        {
            track.presence = {presence == "always" ? Period{} : listed};
            draft.presenceSource = presence == "always" ? "" : "each node's first and last entry";
        }
    }
    if (presence == "auto" && draft.openPresence && partial > 0)
    {
        draft.source.Note(
            "for " + Counted(partial, "node") + " the entries cover only a part of the time; " +
            (draft.presenceSource.empty()
                 ? "such a node stands still in the rest, and --presence=listed has it absent"
                 : "such a node is absent in the rest, and --presence=always has it stand there"));
    }
}

} // namespace

Vector
Track::PlaceAt(double timeS) const
{
    const auto next = std::partition_point(points.begin(), points.end(), [&](const Point& point) {
        return point.timeS <= timeS;
    });
    if (next == points.begin() || next == points.end())
    {
        return next == points.begin() ? points.front().place : points.back().place;
    }
    const Point& last = *std::prev(next);
    const double share = (timeS - last.timeS) / (next->timeS - last.timeS);
    const Vector step = next->place - last.place;
    return last.place + Vector(share * step.x, share * step.y, share * step.z);
}

Period
Track::LongestStayIn(const Period& period) const
{
    Period longest{period.fromS, period.fromS};
    for (const Period& stay : presence)
    {
        const Period part{std::max(stay.fromS, period.fromS), std::min(stay.untilS, period.untilS)};
        longest = part.untilS - part.fromS > longest.untilS - longest.fromS ? part : longest;
    }
    return longest;
}

bool
Track::IsThere(const Period& period) const
{
    const Period stay = LongestStayIn(period);
    return stay.fromS == period.fromS && stay.untilS == period.untilS;
}

MobilityTrace
ReadMobilityTrace(const std::filesystem::path& path,
                  const std::string& presence,
                  const std::string& columns)
{
    const bool activity = !Contains({"auto", "always", "listed"}, presence);
    if (activity && !std::filesystem::exists(presence))
    {
        throw UserError("--presence is " + Cite(presence) +
                        ", but must be auto, always, listed or SUMO's activity file");
    }
    TextSource source(path, MAX_FILE_BYTES);
    TraceDraft draft(source);
    ReadAnyFormat(draft, path.string(), columns);
    if (draft.tracks.empty())
    {
        throw source.FileError("the trace has no nodes");
    }
    if (!draft.knownUnit && LookLikeDegrees(draft.tracks))
    {
        throw source.FileError("the places may be degrees or metres; --columns=metres decides, or "
                               "for SUMO's FCD --columns=degrees");
    }
    SettlePresence(draft, presence);
    if (activity)
    {
        ReadActivity(presence, draft);
    }
    MobilityTrace trace = std::move(draft);
    trace.notes = source.notes;
    return trace;
}

} // namespace ns3::eqpo
