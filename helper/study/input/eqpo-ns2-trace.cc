// SPDX-License-Identifier: GPL-2.0-only

// ns-2's movement commands, and the activity files that SUMO writes beside them.

#include "eqpo-files.h"
#include "eqpo-tcl-reader.h"
#include "eqpo-trace-formats.h"

#include <algorithm>
#include <map>
#include <optional>

namespace ns3::eqpo
{

namespace
{

/// Far above the 10^9 m/s with which some traces place a node.
constexpr double MOST_SPEED = 1e15;

/// @return the N of a first word such as $node_(N), if it starts with @p prefix
std::optional<uint64_t>
SubjectOf(const TclReader& command, std::string_view prefix, const TraceDraft& draft)
{
    const std::string_view word = command[0];
    if (word.substr(0, prefix.size()) != prefix || word.back() != ')')
    {
        return std::nullopt;
    }
    return draft.NodeNumber(word.substr(prefix.size(), word.size() - prefix.size() - 1));
}

bool
IsActivity(const TclReader& command)
{
    return !command.time.empty() && command.words.size() == 2 &&
           (command[1] == "start" || command[1] == "stop");
}

/// A node comes or goes.
using Switch = std::pair<double, bool>;

/// A node that first comes was not there before.
std::vector<Period>
PresenceFrom(std::vector<Switch> switches)
{
    std::stable_sort(switches.begin(), switches.end(), [](const Switch& a, const Switch& b) {
        return a.first < b.first;
    });
    std::vector<Period> presence(switches.front().second ? 0 : 1);
    for (const auto& [timeS, on] : switches)
    {
        const bool there = !presence.empty() && presence.back().untilS == INFINITY;
        if (on && !presence.empty() && presence.back().untilS == timeS)
        {
            presence.back().untilS = INFINITY;
        }
        else if (on && !there)
        {
            presence.push_back({timeS, INFINITY});
        }
        else if (!on && there)
        {
            presence.back().untilS = timeS;
            presence.resize(presence.size() - (presence.back().fromS == timeS ? 1 : 0));
        }
    }
    return presence;
}

/// A coordinate that it does not give is NaN.
struct TclCommand
{
    double timeS;
    Vector target;
    /// Infinite for a timed `set`.
    double speed;
};

struct Script
{
    Vector start{NAN, NAN, NAN};
    std::size_t line{0};
    std::deque<TclCommand> commands;
    std::vector<Switch> switches;
    /// Older exports give the vehicle's id in a comment.
    bool signedBySumo{false};
};

/// Exports round to a centimetre or to single precision, and not alike in all their lines.
bool
IsSamePlace(const Vector& a, const Vector& b)
{
    const auto near = [](double one, double other) {
        return std::abs(one - other) <= 0.011 + 2e-7 * std::abs(one);
    };
    return near(a.x, b.x) && near(a.y, b.y);
}

/// @return the moves that name a new place, and have no speed to get there
std::size_t
CountIdleMoves(const Script& script)
{
    std::size_t count = 0;
    Vector last = script.start;
    for (const TclCommand& command : script.commands)
    {
        count += command.speed == 0 && !IsSamePlace(last, command.target) ? 1 : 0;
        last = std::isnan(command.target.x + command.target.y) ? last : command.target;
    }
    return count;
}

Vector
Completed(const Vector& given, const Vector& otherwise)
{
    const auto either = [](double first, double second) {
        return std::isnan(first) ? second : first;
    };
    return {either(given.x, otherwise.x),
            either(given.y, otherwise.y),
            either(given.z, otherwise.z)};
}

/// Takes the commands one by one, so that both are never held whole.
std::deque<Track::Point>
Follow(const Vector& start, std::deque<TclCommand>& commands)
{
    std::deque<Track::Point> points{{0, start}};
    for (; !commands.empty(); commands.pop_front())
    {
        const TclCommand& command = commands.front();
        Track::Point& end = points.back();
        if (end.timeS > command.timeS)
        {
            // The last move is broken off.
            const Track::Point& from = points[points.size() - 2];
            const double share = (command.timeS - from.timeS) / (end.timeS - from.timeS);
            const Vector way = end.place - from.place;
            end = {command.timeS, from.place + Vector(share * way.x, share * way.y, share * way.z)};
        }
        const Track::Point here{command.timeS, end.place};
        const Vector way = Completed(command.target, here.place) - here.place;
        if (command.speed == 0 || way.GetLength() == 0)
        {
            continue;
        }
        if (end.timeS < here.timeS)
        {
            points.push_back(here);
        }
        const double travelS = way.GetLength() / command.speed;
        const double share = std::min(1.0, LATEST_TRACE_S / travelS);
        points.push_back(
            share < 1
                ? Track::Point{here.timeS + LATEST_TRACE_S,
                               here.place + Vector(share * way.x, share * way.y, share * way.z)}
                : Track::Point{here.timeS + travelS, Completed(command.target, here.place)});
    }
    return points;
}

class Ns2Reader
{
  public:
    explicit Ns2Reader(TraceDraft& draft)
        : m_draft(draft)
    {
    }

    void Run()
    {
        for (TclReader command(m_draft.source); command.Next();)
        {
            Read(command);
        }
        m_draft.format = "an ns-2 trace";
        m_draft.span = {std::min(m_span.fromS, m_span.untilS), m_span.untilS};
        for (auto& [number, script] : m_scripts)
        {
            Prepare(number, script);
        }
        const bool stepped = !m_switched && GoesInEqualSteps();
        const bool sumo = !m_switched && (IsSignedBySumo() || (stepped && StartsAsSumoDoes()));
        std::size_t idleMoves = 0;
        bool moves = false;
        m_draft.openPresence = stepped && !sumo;
        m_draft.presenceSource = m_switched ? "its switches"
                                 : sumo ? "each node's first and last line, as the layout is SUMO's"
                                        : "";
        for (auto& [number, script] : m_scripts)
        {
            idleMoves += CountIdleMoves(script);
            const bool neverMoves = script.commands.empty();
            const Period listed =
                neverMoves ? Period{}
                           : Period{script.commands.front().timeS, script.commands.back().timeS};
            Track& track = m_draft.tracks.emplace_back(Track{std::to_string(number),
                                                             Follow(script.start, script.commands),
                                                             {Period{}},
                                                             listed});
            moves = moves || track.points.size() > 1;
            if (!script.switches.empty())
            {
                track.presence = PresenceFrom(std::move(script.switches));
            }
            else if (sumo && neverMoves && script.signedBySumo)
            {
                track.presence.clear();
            }
            else if (sumo)
            {
                // SUMO takes a vehicle off in the step after its last line.
                track.presence = {
                    {listed.fromS,
                     listed.untilS < m_span.untilS ? listed.untilS + m_stepS : INFINITY}};
            }
        }
        if (idleMoves > 0)
        {
            const std::string cause =
                Counted(idleMoves, "move") +
                " to a new place with the speed 0, and so without effect; give "
                "the speeds, or the places as a table of time, id, x and y";
            if (!moves)
            {
                throw m_draft.source.FileError("no node ever moves, since there are only " + cause);
            }
            m_draft.source.Note(cause, true);
        }
        if (m_godLines > 0)
        {
            m_draft.source.Note(std::to_string(m_godLines) +
                                " lines for $god_, ns-2's table of hop counts, are not used");
        }
    }

  private:
    void Read(const TclReader& words)
    {
        if (words[0] == "$god_" || (words[0] == "set" && words[1] == "god_"))
        {
            ++m_godLines;
            return;
        }
        const std::size_t count = words.words.size();
        const bool timed = !words.time.empty();
        const bool isSet = count == 4 && words[1] == "set" &&
                           (words[2] == "X_" || words[2] == "Y_" || words[2] == "Z_");
        const bool isMove = (count == 5 || count == 6) && words[1] == "setdest" && timed;
        const bool on = words[2] == "ON" || words[2] == "on";
        const bool isSwitch =
            count == 3 && words[1] == "switch" && (on || words[2] == "OFF" || words[2] == "off");
        const auto node = SubjectOf(words, IsActivity(words) ? "$g(" : "$node_(", m_draft);
        if (!node || (!isSet && !isMove && !isSwitch && !IsActivity(words)))
        {
            throw words.Unexpected(
                "'$node_(N) set X_ ...', '$ns_ at T \"$node_(N) setdest X Y SPEED\"' or a switch");
        }
        Script& script = m_scripts[*node];
        m_draft.CountEvent(m_scripts.size());
        script.signedBySumo =
            script.signedBySumo || words.comment.find("SUMO-ID") != std::string_view::npos;
        script.line = script.line == 0 ? m_draft.source.line : script.line;
        const double timeS = timed ? m_draft.TimeS(words.time) : 0;
        if (timed)
        {
            m_ordered = m_ordered && timeS >= m_span.untilS;
            m_span = {std::min(m_span.fromS, timeS), std::max(m_span.untilS, timeS)};
        }
        if (isMove)
        {
            const double z = count == 6 ? m_draft.Coordinate(words[4]) : NAN;
            script.commands.push_back(
                {timeS,
                 {m_draft.Coordinate(words[2]), m_draft.Coordinate(words[3]), z},
                 m_draft.Number(words[count - 1], "the speed", 0, MOST_SPEED)});
        }
        else if (isSet)
        {
            std::deque<TclCommand>& commands = script.commands;
            if (timed && (commands.empty() || commands.back().timeS != timeS ||
                          commands.back().speed != INFINITY))
            {
                commands.push_back({timeS, {NAN, NAN, NAN}, INFINITY});
            }
            Set(timed ? commands.back().target : script.start, words, *node);
        }
        else
        {
            script.switches.emplace_back(timeS, on || words[1] == "start");
            m_switched = true;
        }
    }

    void Set(Vector& place, const TclReader& words, uint64_t node) const
    {
        double& coordinate = words[2] == "X_" ? place.x : words[2] == "Y_" ? place.y : place.z;
        const double value = m_draft.Coordinate(words[3]);
        if (!std::isnan(coordinate) && coordinate != value)
        {
            throw m_draft.source.Error("node " + std::to_string(node) + " has been given another " +
                                       std::string(words[2]) + " before");
        }
        coordinate = value;
    }

    /// Puts the commands in order, and gives a node that is placed late that place from the start.
    void Prepare(uint64_t number, Script& script) const
    {
        const auto earlier = [](const TclCommand& a, const TclCommand& b) {
            return a.timeS < b.timeS;
        };
        if (!std::is_sorted(script.commands.begin(), script.commands.end(), earlier))
        {
            std::stable_sort(script.commands.begin(), script.commands.end(), earlier);
        }
        for (const TclCommand& command : script.commands)
        {
            if (command.speed == INFINITY &&
                (std::isnan(script.start.x) || std::isnan(script.start.y)))
            {
                script.start = Completed(script.start, command.target);
            }
        }
        if (std::isnan(script.start.x) || std::isnan(script.start.y))
        {
            m_draft.source.line = script.line;
            throw m_draft.source.Error("node " + std::to_string(number) +
                                       " lacks a position: it needs both 'set X_' and 'set Y_'");
        }
        script.start = Completed(script.start, {});
    }

    bool IsSignedBySumo() const
    {
        return m_stepS != INFINITY &&
               std::any_of(m_scripts.begin(), m_scripts.end(), [](const auto& entry) {
                   return entry.second.signedBySumo;
               });
    }

    /// SUMO's first line for a vehicle leads to where it already is. Users add standing nodes.
    bool StartsAsSumoDoes() const
    {
        return m_ordered && std::all_of(m_scripts.begin(), m_scripts.end(), [](const auto& entry) {
                   const Script& script = entry.second;
                   return script.commands.empty() ||
                          (script.commands.front().speed != INFINITY &&
                           IsSamePlace(script.start, script.commands.front().target));
               });
    }

    /**
     * SUMO goes through time in equal steps, and gives each vehicle that is on the road a line in
     * each. BonnMotion and setdest write a line only when a course changes.
     */
    bool GoesInEqualSteps()
    {
        std::size_t gaps = 0;
        for (const auto& [number, script] : m_scripts)
        {
            const std::deque<TclCommand>& commands = script.commands;
            for (std::size_t i = 1; i < commands.size(); ++i, ++gaps)
            {
                m_stepS = std::min(m_stepS, commands[i].timeS - commands[i - 1].timeS);
            }
        }
        std::size_t steps = 0;
        for (const auto& [number, script] : m_scripts)
        {
            for (std::size_t i = 1; i < script.commands.size(); ++i)
            {
                steps +=
                    script.commands[i].timeS - script.commands[i - 1].timeS < 1.1 * m_stepS ? 1 : 0;
            }
        }
        // A vehicle that SUMO teleports leaves a gap.
        return gaps >= m_scripts.size() && 10 * steps >= 9 * gaps;
    }

    TraceDraft& m_draft;
    std::map<uint64_t, Script> m_scripts;
    Period m_span{INFINITY, 0};
    double m_stepS{INFINITY};
    bool m_ordered{true};
    bool m_switched{false};
    std::size_t m_godLines{0};
};

} // namespace

void
ReadNs2Trace(TraceDraft& draft)
{
    Ns2Reader(draft).Run();
}

void
ReadActivity(const std::filesystem::path& path, TraceDraft& trace)
{
    std::map<std::string, std::size_t> indices;
    for (const Track& track : trace.tracks)
    {
        indices.emplace(track.name, indices.size());
    }
    std::vector<std::vector<Switch>> switches(trace.tracks.size());
    TextSource source(path, MAX_FILE_BYTES);
    TraceDraft activity(source);
    for (TclReader command(source); command.Next();)
    {
        const auto node = SubjectOf(command, "$g(", activity);
        if (!node || !IsActivity(command))
        {
            throw command.Unexpected("'$ns_ at T \"$g(N) start\"' or the same with stop");
        }
        // An FCD file knows the vehicle by the id in the comment.
        constexpr std::string_view MARK = "SUMO-ID:";
        const std::size_t id = command.comment.find(MARK);
        const std::string name =
            id != std::string_view::npos && trace.format.find("FCD") != std::string::npos
                ? Trim(std::string(command.comment.substr(id + MARK.size())))
                : std::to_string(*node);
        if (indices.count(name) == 0)
        {
            throw source.Error("the mobility trace has no node " + Cite(name));
        }
        activity.CountEvent(0);
        switches[indices.at(name)].emplace_back(activity.TimeS(command.time),
                                                command[1] == "start");
    }
    std::size_t unnamed = 0;
    for (std::size_t i = 0; i < switches.size(); ++i)
    {
        unnamed += switches[i].empty() ? 1 : 0;
        trace.tracks[i].presence =
            switches[i].empty() ? trace.tracks[i].presence : PresenceFrom(std::move(switches[i]));
    }
    trace.presenceSource = path.string();
    if (unnamed > 0)
    {
        trace.source.Note(std::to_string(unnamed) + " of its nodes are not in " + path.string() +
                          ", and are present as the trace says");
    }
}

} // namespace ns3::eqpo
