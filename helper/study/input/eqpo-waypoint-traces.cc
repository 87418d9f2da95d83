// SPDX-License-Identifier: GPL-2.0-only

// The formats that list places with their times: BonnMotion's own, and ns-3's mobility log.

#include "eqpo-trace-draft.h"

#include <algorithm>
#include <array>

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

} // namespace ns3::eqpo
