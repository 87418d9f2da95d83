// SPDX-License-Identifier: GPL-2.0-only

// ns-2's movement commands, and the activity files that SUMO writes beside them.

#include "eqpo-tcl-reader.h"
#include "eqpo-trace-draft.h"

#include <algorithm>
#include <utility>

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
    return !command.time.empty() && (command.Is({"", "start"}) || command.Is({"", "stop"}));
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
    std::string name;
    /// The first that names the node.
    std::size_t line{0};
    Vector start{NAN, NAN, NAN};
    std::deque<TclCommand> commands{};
    std::vector<Switch> switches{};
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

/// Takes the commands one by one, so that both they and the track are never held whole.
void
Follow(std::deque<TclCommand>& commands, Track& track)
{
    const auto breakOffAt = [&](double timeS) {
        if (track.points.back().timeS > timeS)
        {
            track.points.back() = {timeS, track.PlaceAt(timeS)};
        }
    };
    for (; !commands.empty(); commands.pop_front())
    {
        const auto& [timeS, given, speed] = commands.front();
        breakOffAt(timeS);
        const Track::Point last = track.points.back();
        const Vector target = Completed(given, last.place);
        if (const double lengthM = CalculateDistance(last.place, target); speed > 0 && lengthM > 0)
        {
            if (last.timeS < timeS)
            {
                track.points.push_back({timeS, last.place});
            }
            track.points.push_back({timeS + lengthM / speed, target});
            breakOffAt(timeS + LATEST_TRACE_S);
        }
    }
}

/// Adds a command to its node's script. @return false if it is not known
bool
AddCommand(const TclReader& words, double timeS, Script& script, const TraceDraft& draft)
{
    const std::size_t count = words.words.size();
    const bool timed = !words.time.empty();
    std::deque<TclCommand>& commands = script.commands;
    if (words[1] == "setdest" && (count == 5 || count == 6) && timed)
    {
        const double z = count == 6 ? draft.Coordinate(words[4]) : NAN;
        commands.push_back({timeS,
                            {draft.Coordinate(words[2]), draft.Coordinate(words[3]), z},
                            draft.Number(words[count - 1], "the speed", 0, MOST_SPEED)});
        return true;
    }
    if (words.Is({"", "set", "X_", ""}) || words.Is({"", "set", "Y_", ""}) ||
        words.Is({"", "set", "Z_", ""}))
    {
        if (timed && (commands.empty() || commands.back().timeS != timeS ||
                      commands.back().speed != INFINITY))
        {
            commands.push_back({timeS, {NAN, NAN, NAN}, INFINITY});
        }
        Vector& place = timed ? commands.back().target : script.start;
        double& coordinate = words[2] == "X_" ? place.x : words[2] == "Y_" ? place.y : place.z;
        if (const double before = std::exchange(coordinate, draft.Coordinate(words[3]));
            !std::isnan(before) && before != coordinate)
        {
            throw draft.source.Error("node " + script.name + " has been given another " +
                                     std::string(words[2]) + " before");
        }
        return true;
    }
    const bool on = words[2] == "ON" || words[2] == "on" || words[1] == "start";
    script.switches.emplace_back(timeS, on);
    return IsActivity(words) ||
           (words.Is({"", "switch", ""}) && (on || words[2] == "OFF" || words[2] == "off"));
}

/// Puts the commands in order, and gives a node that is placed late that place from the start.
void
Prepare(Script& script, TextSource& source)
{
    const auto earlier = [](const TclCommand& a, const TclCommand& b) { return a.timeS < b.timeS; };
    if (!std::is_sorted(script.commands.begin(), script.commands.end(), earlier))
    {
        std::stable_sort(script.commands.begin(), script.commands.end(), earlier);
    }
    for (const TclCommand& command : script.commands)
    {
        if (command.speed == INFINITY && std::isnan(script.start.x + script.start.y))
        {
            script.start = Completed(script.start, command.target);
        }
    }
    if (std::isnan(script.start.x + script.start.y))
    {
        source.line = script.line;
        throw source.Error("node " + script.name +
                           " lacks a position: it needs both 'set X_' and 'set Y_'");
    }
    script.start = Completed(script.start, {});
}

/// SUMO goes through time in equal steps, and gives each vehicle that is on the road a line in
/// each. BonnMotion and setdest write a line only when a course changes.
/// @param[out] stepS the shortest time between two of a node's commands
bool
GoesInEqualSteps(const std::map<uint64_t, Script>& scripts, double& stepS)
{
    const auto gapsBelow = [&](double limitS) {
        std::size_t count = 0;
        for (const auto& [number, script] : scripts)
        {
            for (std::size_t i = 1; i < script.commands.size(); ++i)
            {
                const double gapS = script.commands[i].timeS - script.commands[i - 1].timeS;
                stepS = std::min(stepS, gapS);
                count += gapS < limitS ? 1 : 0;
            }
        }
        return count;
    };
    const std::size_t gaps = gapsBelow(INFINITY);
    // A vehicle that SUMO teleports leaves a gap.
    return gaps >= scripts.size() && 10 * gapsBelow(1.1 * stepS) >= 9 * gaps;
}

} // namespace

void
ReadNs2Trace(TraceDraft& draft)
{
    std::map<uint64_t, Script> scripts;
    Period span{INFINITY, 0};
    std::size_t godLines = 0;
    bool startsAsSumoDoes = true;
    for (TclReader words(draft.source); words.Next();)
    {
        if (words[0] == "$god_" || (words[0] == "set" && words[1] == "god_"))
        {
            ++godLines;
            continue;
        }
        const double timeS = words.time.empty() ? 0 : draft.TimeS(words.time);
        if (!words.time.empty())
        {
            startsAsSumoDoes = startsAsSumoDoes && timeS >= span.untilS;
            span = {std::min(span.fromS, timeS), std::max(span.untilS, timeS)};
        }
        const auto node = SubjectOf(words, IsActivity(words) ? "$g(" : "$node_(", draft);
        Script* script = node ? &scripts[*node] : nullptr;
        if (script != nullptr && script->name.empty())
        {
            *script = {std::to_string(*node), draft.source.line};
        }
        if (script == nullptr || !AddCommand(words, timeS, *script, draft))
        {
            throw words.Unexpected(
                "'$node_(N) set X_ ...', '$ns_ at T \"$node_(N) setdest X Y SPEED\"' or a switch");
        }
        script->signedBySumo |= words.comment.find("SUMO-ID") != std::string_view::npos;
        draft.CountEvent(scripts.size());
    }
    bool switched = false;
    bool signedBySumo = false;
    std::size_t idleMoves = 0;
    for (auto& [number, script] : scripts)
    {
        Prepare(script, draft.source);
        switched = switched || !script.switches.empty();
        signedBySumo = signedBySumo || script.signedBySumo;
        idleMoves += CountIdleMoves(script);
        // SUMO's first line for a vehicle leads to where it already is. Users add standing nodes.
        startsAsSumoDoes &=
            script.commands.empty() || (script.commands[0].speed != INFINITY &&
                                        IsSamePlace(script.start, script.commands[0].target));
    }
    double stepS = INFINITY;
    const bool stepped = !switched && GoesInEqualSteps(scripts, stepS);
    const bool sumo = (signedBySumo && stepS != INFINITY) || (stepped && startsAsSumoDoes);
    bool moves = false;
    for (auto& [number, script] : scripts)
    {
        Track& track = draft.tracks.emplace_back(Track{script.name, {{0, script.start}}});
        if (!script.commands.empty())
        {
            track.listed = {script.commands.front().timeS, script.commands.back().timeS};
        }
        if (!script.switches.empty())
        {
            track.presence = PresenceFrom(std::move(script.switches));
        }
        else if (sumo)
        {
            // SUMO takes a vehicle off in the step after its last line. One without never drove.
            const auto [fromS, untilS] = track.listed;
            track.presence.assign(script.commands.empty() && script.signedBySumo ? 0 : 1,
                                  {fromS, untilS < span.untilS ? untilS + stepS : INFINITY});
        }
        Follow(script.commands, track);
        moves = moves || track.points.size() > 1;
    }
    draft.format = "an ns-2 trace";
    draft.span = {std::min(span.fromS, span.untilS), span.untilS};
    draft.openPresence = stepped && !sumo;
    draft.presenceSource = switched ? "its switches"
                           : sumo   ? "each node's first and last line, as the layout is SUMO's"
                                    : "";
    if (idleMoves > 0)
    {
        const std::string cause = Counted(idleMoves, "move") +
                                  " to a new place with the speed 0, and so without effect; give "
                                  "the speeds, or the places as a table of time, id, x and y";
        if (!moves)
        {
            throw draft.source.FileError("no node ever moves, since there are only " + cause);
        }
        draft.source.Note(cause, true);
    }
    draft.source.NoteUnused(godLines, "line", "for $god_, ns-2's table of hop counts");
}

void
ReadActivity(const std::filesystem::path& path, TraceDraft& trace)
{
    std::map<std::string, std::vector<Switch>> switches;
    for (const Track& track : trace.tracks)
    {
        switches.try_emplace(track.name);
    }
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
        if (switches.count(name) == 0)
        {
            throw source.Error("the mobility trace has no node " + Cite(name));
        }
        activity.CountEvent(0);
        switches[name].emplace_back(activity.TimeS(command.time), command[1] == "start");
    }
    std::size_t unnamed = 0;
    for (Track& track : trace.tracks)
    {
        std::vector<Switch>& own = switches[track.name];
        unnamed += own.empty() ? 1 : 0;
        track.presence = own.empty() ? track.presence : PresenceFrom(std::move(own));
    }
    trace.presenceSource = path.string();
    if (unnamed > 0)
    {
        trace.source.Note(std::to_string(unnamed) + " of its nodes are not in " + path.string() +
                          ", and are present as the trace says");
    }
}

} // namespace ns3::eqpo
