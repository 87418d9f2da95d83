// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-mobility-trace.h"

#include "eqpo-csv.h"
#include "eqpo-files.h"
#include "eqpo-positions.h"
#include "eqpo-text.h"

#include <algorithm>
#include <boost/algorithm/string.hpp>
#include <map>

namespace ns3::eqpo
{

namespace
{

constexpr double LATEST_S = 1e9;

/// Ns2MobilityHelper applies a timed `set X_` at the start as well, so a jump becomes a very fast
/// move.
constexpr double JUMP_SPEED = 1e6;

struct Place
{
    std::map<std::string, double> coordinates; ///< by "X_", "Y_" and "Z_"
    std::size_t line{0};

    bool IsComplete() const
    {
        return coordinates.count("X_") != 0 && coordinates.count("Y_") != 0;
    }
};

struct Move
{
    double timeS;
    double x;
    double y;
    double speed;
};

struct Track
{
    Place start;
    std::map<double, Place> jumps; ///< by time
    std::vector<Move> moves;
};

class Parser
{
  public:
    explicit Parser(std::filesystem::path path)
        : m_path(std::move(path))
    {
    }

    MobilityTrace Run()
    {
        for (const std::string& line : ReadLines(m_path, MAX_FILE_BYTES))
        {
            ++m_line;
            Read(line);
        }
        if (m_tracks.size() < 2)
        {
            throw UserError(m_path.string() +
                            ": a network needs at least two nodes, and the trace has " +
                            std::to_string(m_tracks.size()));
        }
        MobilityTrace trace;
        for (auto& [number, track] : m_tracks)
        {
            Complete(number, track);
            Write("$node_(" + std::to_string(trace.names.size()) + ") ", track, trace.text);
            trace.names.push_back(std::to_string(number));
        }
        return trace;
    }

  private:
    UserError Error(const std::string& cause) const
    {
        return UserError(m_path.string() + ":" + std::to_string(m_line) + ": " + cause);
    }

    double Number(const std::string& word, const char* what, double least, double most) const
    {
        const auto number = ParseNumber(word);
        if (!number || *number < least || *number > most)
        {
            throw Error(std::string(what) + " is " + Cite(word) + ", but must be a number from " +
                        FormatNumber(least) + " to " + FormatNumber(most));
        }
        return *number;
    }

    double Coordinate(const std::string& word) const
    {
        return Number(word, "a coordinate", -MAX_COORDINATE_M, MAX_COORDINATE_M);
    }

    void Read(const std::string& line)
    {
        std::string command = line.substr(0, line.find('#'));
        if (std::count(command.begin(), command.end(), '"') % 2 != 0)
        {
            throw Error("a quote is never closed; is the file cut off?");
        }
        std::replace_if(command.begin(), command.end(), boost::is_any_of("\";"), ' ');
        Row words = *SplitCells(command, ' ');
        std::optional<double> timeS;
        if (words.size() > 3 && (words[0] == "$ns_" || words[0] == "$ns") && words[1] == "at")
        {
            timeS = Number(words[2], "the time", 0, LATEST_S);
            words.erase(words.begin(), words.begin() + 3);
        }
        if (words.empty() || words[0] == "$god_" ||
            (words.size() > 1 && words[0] == "set" && words[1] == "god_"))
        {
            return;
        }
        const bool isSet =
            words.size() == 4 && words[1] == "set" && Contains({"X_", "Y_", "Z_"}, words[2]);
        const bool isMove = words.size() == 5 && words[1] == "setdest" && timeS;
        if (!boost::starts_with(words[0], "$node_(") || words[0].back() != ')' ||
            (!isSet && !isMove))
        {
            throw Error("expected '$node_(N) set X_ ...' or '$ns_ at T \"$node_(N) setdest X Y "
                        "SPEED\"', but found " +
                        Cite(line));
        }
        const std::string number = words[0].substr(7, words[0].size() - 8);
        if (!boost::all(number, boost::is_digit()))
        {
            throw Error(Cite(number) + " is no node number");
        }
        Track& track = m_tracks[static_cast<uint64_t>(Number(number, "the node number", 0, 1e15))];
        if (m_tracks.size() > MAX_STUDY_NODES)
        {
            throw Error("there are more nodes than the limit of " +
                        std::to_string(MAX_STUDY_NODES));
        }
        track.start.line = track.start.line == 0 ? m_line : track.start.line;
        if (isMove)
        {
            track.moves.push_back({*timeS,
                                   Coordinate(words[2]),
                                   Coordinate(words[3]),
                                   Number(words[4], "the speed", 0, JUMP_SPEED)});
            return;
        }
        Place& place =
            timeS ? track.jumps.try_emplace(*timeS, Place{{}, m_line}).first->second : track.start;
        if (place.coordinates.emplace(words[2], Coordinate(words[3])).first->second !=
            Coordinate(words[3]))
        {
            throw Error("node " + number + " has been given another " + words[2] + " before");
        }
    }

    /// Gives a node that appears late its first position, and turns jumps into moves.
    void Complete(uint64_t number, Track& track)
    {
        if (track.start.coordinates.empty() && !track.jumps.empty())
        {
            track.start = track.jumps.extract(track.jumps.begin()).mapped();
        }
        const auto require = [&](const Place& place) {
            m_line = place.line;
            if (!place.IsComplete())
            {
                throw Error("node " + std::to_string(number) +
                            " lacks a position: it needs both 'set X_' and 'set Y_'");
            }
        };
        require(track.start);
        for (const auto& [timeS, place] : track.jumps)
        {
            require(place);
            track.moves.push_back({timeS - JUMP_LEAD_S,
                                   place.coordinates.at("X_"),
                                   place.coordinates.at("Y_"),
                                   JUMP_SPEED});
            if (timeS < JUMP_LEAD_S)
            {
                track.moves.pop_back();
                track.start = place;
            }
        }
        std::stable_sort(track.moves.begin(), track.moves.end(), [](const Move& a, const Move& b) {
            return a.timeS < b.timeS;
        });
    }

    static void Write(const std::string& node, const Track& track, std::string& text)
    {
        const auto exact = [](double value) { return FormatNumber(value, 17); };
        for (const auto& [axis, value] : track.start.coordinates)
        {
            text += Join({node + "set", axis, exact(value)}, " ") + '\n';
        }
        for (const Move& move : track.moves)
        {
            text += Join({"$ns_ at",
                          exact(move.timeS),
                          '"' + node + "setdest",
                          exact(move.x),
                          exact(move.y),
                          exact(move.speed)},
                         " ") +
                    "\"\n";
        }
    }

    /// A jump starts this early, so that a move at the same instant starts from its end.
    static constexpr double JUMP_LEAD_S = 0.02;

    std::filesystem::path m_path;
    std::size_t m_line{0};
    std::map<uint64_t, Track> m_tracks;
};

} // namespace

MobilityTrace
ReadMobilityTrace(const std::filesystem::path& path)
{
    return Parser(path).Run();
}

} // namespace ns3::eqpo
