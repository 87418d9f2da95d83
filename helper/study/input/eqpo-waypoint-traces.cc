// SPDX-License-Identifier: GPL-2.0-only

// The formats that list places with their times: BonnMotion's own, and ns-3's mobility log.

#include "eqpo-files.h"
#include "eqpo-trace-formats.h"

#include <algorithm>
#include <map>

namespace ns3::eqpo
{

namespace
{

/// Takes the first word from @p text. @return it; empty if there is none, or a comment starts
std::string_view
TakeWord(std::string_view& text)
{
    text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
    const std::string_view word = text.substr(0, text.find_first_of(" \t#"));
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

/// @return what follows @p key in the next word
std::string_view
TakeField(std::string_view& line, std::string_view key, const TraceDraft& draft)
{
    const std::string_view word = TakeWord(line);
    if (word.substr(0, key.size()) != key)
    {
        throw draft.source.Error("expected 'now=T node=N pos=X:Y:Z vel=X:Y:Z', but found " +
                                 Cite(std::string(word.substr(0, 100))) + " for " +
                                 std::string(key));
    }
    return word.substr(key.size());
}

Vector
VectorOf(std::string_view text, const TraceDraft& draft)
{
    const std::size_t first = text.find(':');
    const std::size_t last = text.rfind(':');
    if (first == last)
    {
        throw draft.source.Error(Cite(std::string(text.substr(0, 100))) + " is not X:Y:Z");
    }
    return {draft.Coordinate(text.substr(0, first)),
            draft.Coordinate(text.substr(first + 1, last - first - 1)),
            draft.Coordinate(text.substr(last + 1))};
}

double
SecondsOf(std::string_view text, const TraceDraft& draft)
{
    static const std::map<std::string_view, double> perSecond{{"fs", 1e15},
                                                              {"ps", 1e12},
                                                              {"ns", 1e9},
                                                              {"us", 1e6},
                                                              {"ms", 1e3},
                                                              {"s", 1}};
    const std::size_t digits = text.find_last_of("0123456789.") + 1;
    const auto unit = perSecond.find(text.substr(digits));
    if (unit == perSecond.end())
    {
        throw draft.source.Error("the time " + Cite(std::string(text.substr(0, 100))) +
                                 " needs a unit from fs to s");
    }
    return draft.Number(text.substr(0, digits), "the time", 0, LATEST_TRACE_S * unit->second) /
           unit->second;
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

} // namespace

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
        if (std::string_view rest = line; TakeWord(rest).empty())
        {
            continue;
        }
        const double timeS = SecondsOf(TakeField(line, "now=", draft), draft);
        Course& course = courses[draft.NodeNumber(TakeField(line, "node=", draft))];
        draft.CountEvent(courses.size());
        if (!course.points.empty() && timeS < course.points.back().timeS)
        {
            throw draft.source.Error("the time goes backwards; does the file hold two runs?");
        }
        course.Add({timeS, VectorOf(TakeField(line, "pos=", draft), draft)});
        course.velocity = VectorOf(TakeField(line, "vel=", draft), draft);
        if (const std::string_view more = TakeWord(line); !more.empty())
        {
            throw draft.source.Error(Cite(std::string(more.substr(0, 100))) +
                                     " follows the velocity");
        }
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

} // namespace ns3::eqpo
