// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-mobility-trace.h"

#include "eqpo-places.h"
#include "eqpo-tcl-reader.h"
#include "eqpo-trace-draft.h"

#include <algorithm>
#include <array>
#include <boost/algorithm/string/predicate.hpp>

namespace ns3::eqpo
{

namespace
{

/// Takes the first word from @p text. @return it; empty if there is none, or a comment starts
std::string_view
TakeWord(std::string_view& text, const char* separators = " \t")
{
    text.remove_prefix(std::min(text.find_first_not_of(separators), text.size()));
    std::string_view word = text.substr(0, text.find_first_of(separators));
    word = word.substr(0, word.find('#'));
    text.remove_prefix(word.size());
    return word;
}

/// @return whether a line's numbers can be groups of @p size that each start with a later time
bool
AreGroups(const std::deque<double>& numbers, std::size_t size)
{
    for (std::size_t i = 0; i < numbers.size(); i += size)
    {
        if (numbers[i] < (i > 0 ? numbers[i - size] : 0))
        {
            return false;
        }
    }
    return numbers.size() % size == 0;
}

void
List(TraceDraft& draft, Track track, double lastS)
{
    const Period listed = track.listed = {track.points.front().timeS, lastS};
    draft.span = draft.tracks.empty() ? listed
                                      : Period{std::min(draft.span.fromS, listed.fromS),
                                               std::max(draft.span.untilS, listed.untilS)};
    draft.tracks.push_back(std::move(track));
}

double
SecondsOf(std::string_view text, const TraceDraft& draft)
{
    static const Row units{"s", "ms", "us", "ns", "ps", "fs"};
    const std::size_t digits = text.find_last_of("0123456789.") + 1;
    const auto unit = std::find(units.begin(), units.end(), text.substr(digits));
    if (unit == units.end())
    {
        throw draft.source.Error("the time " + Cite(std::string(text.substr(0, 100))) +
                                 " needs a unit from fs to s");
    }
    const double perS = std::pow(1000, unit - units.begin());
    return draft.Number(text.substr(0, digits), "the time", 0, LATEST_TRACE_S * perS) / perS;
}

/// A node in ns-3's log, which has a line for each change of course.
struct Course
{
    std::deque<Track::Point> points;
    Vector velocity;

    Vector PlaceAt(double timeS) const
    {
        const double afterS = timeS - points.back().timeS;
        return points.back().place +
               Vector(afterS * velocity.x, afterS * velocity.y, afterS * velocity.z);
    }

    void Add(const Track::Point& point)
    {
        if (!points.empty() && point.timeS > points.back().timeS)
        {
            // The log rounds lengths and speeds to a thousandth, and times to six digits.
            const double slackM = 2e-3 * (1 + point.timeS - points.back().timeS) +
                                  1e-5 * point.timeS * velocity.GetLength();
            if (const Vector reached = PlaceAt(point.timeS);
                CalculateDistance(reached, point.place) > slackM)
            {
                points.push_back({point.timeS, reached});
            }
        }
        points.push_back(point);
    }
};

/// @param dimensions 2 or 3; 0 if the user has not said it
void
ReadBonnMotion(TraceDraft& draft, int dimensions)
{
    std::deque<std::deque<double>> lines;
    bool flat = dimensions != 3;
    bool spatial = dimensions != 2;
    for (std::string_view line; draft.source.NextLine(line, MAX_LINE_BYTES);)
    {
        std::deque<double> numbers;
        for (std::string_view word; !(word = TakeWord(line)).empty();)
        {
            numbers.push_back(
                draft.Number(word, "a time or coordinate", -MAX_COORDINATE_M, MAX_COORDINATE_M));
            if (numbers.size() % (flat ? 3 : 4) == 0)
            {
                draft.CountEvent(lines.size() + 1);
            }
        }
        flat = flat && AreGroups(numbers, 3);
        spatial = spatial && AreGroups(numbers, 4);
        if (!flat && !spatial)
        {
            throw draft.source.Error(
                "each line of BonnMotion's movements is one node's 'time x y' or 'time x y z', "
                "again and again with rising times, and this one does not fit");
        }
        if (!numbers.empty())
        {
            lines.push_back(std::move(numbers));
        }
    }
    if (flat && spatial && !lines.empty())
    {
        throw draft.source.FileError("the numbers may be 'time x y' or 'time x y z'; "
                                     "--columns=bonnmotion2d or --columns=bonnmotion3d decides");
    }
    draft.format = flat ? "BonnMotion's movements" : "BonnMotion's movements in three dimensions";
    for (std::deque<double>& numbers : lines)
    {
        Track track{std::to_string(draft.tracks.size()), {}};
        for (; !numbers.empty(); numbers.erase(numbers.begin(), numbers.begin() + (flat ? 3 : 4)))
        {
            track.points.push_back({numbers[0], {numbers[1], numbers[2], flat ? 0 : numbers[3]}});
        }
        const double lastS = track.points.back().timeS;
        List(draft, std::move(track), lastS);
    }
}

void
ReadNs3Log(TraceDraft& draft)
{
    std::map<uint64_t, Course> courses;
    for (std::string_view line; draft.source.NextLine(line, MAX_LINE_BYTES);)
    {
        std::array<std::string_view, 13> words;
        std::generate(words.begin(), words.end(), [&] { return TakeWord(line, " \t=:"); });
        if (words[0].empty())
        {
            continue;
        }
        if (words[0] != "now" || words[2] != "node" || words[4] != "pos" || words[8] != "vel" ||
            !words[12].empty())
        {
            throw draft.source.Error("expected 'now=T node=N pos=X:Y:Z vel=X:Y:Z'");
        }
        const auto vector = [&](std::size_t first) {
            return Vector(draft.Coordinate(words[first]),
                          draft.Coordinate(words[first + 1]),
                          draft.Coordinate(words[first + 2]));
        };
        const double timeS = SecondsOf(words[1], draft);
        Course& course = courses[draft.NodeNumber(words[3])];
        draft.CountEvent(courses.size());
        if (!course.points.empty() && timeS < course.points.back().timeS)
        {
            throw draft.source.Error("the time goes backwards; does the file hold two runs?");
        }
        course.Add({timeS, vector(5)});
        course.velocity = vector(9);
    }
    draft.format = "ns-3's mobility log";
    for (auto& [number, course] : courses)
    {
        const double lastS = course.points.back().timeS;
        if (course.velocity.GetLength() > 0)
        {
            course.points.push_back(
                {lastS + LATEST_TRACE_S, course.PlaceAt(lastS + LATEST_TRACE_S)});
        }
        List(draft, {std::to_string(number), std::move(course.points)}, lastS);
    }
}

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
