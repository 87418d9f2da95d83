// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_MOBILITY_TRACE_H
#define EQPO_MOBILITY_TRACE_H

#include "ns3/vector.h"

#include <cmath>
#include <deque>
#include <filesystem>
#include <string>
#include <vector>

namespace ns3::eqpo
{

/// The most nodes in a mobility trace.
constexpr std::size_t MAX_TRACE_NODES = 100000;
/// The most positions, moves and switches in one.
constexpr std::size_t MAX_TRACE_EVENTS = 8000000;
/// The largest coordinate in any file, in metres.
constexpr double MAX_COORDINATE_M = 1e9;

/// A stretch of time, without its end.
struct Period
{
    double fromS{0};
    double untilS{INFINITY};
};

/// Where one node is, and when it takes part.
struct Track
{
    struct Point
    {
        double timeS;
        Vector place;
    };

    /// As the file calls it.
    std::string name;
    /// In the order of time, and not empty. The node goes straight from one to the next, and stands
    /// before the first and after the last. Two at one time are a jump.
    std::deque<Point> points;
    /// In order and apart.
    std::vector<Period> presence{Period{}};
    /// From its first entry in the file to its last.
    Period listed{};

    /// @return where the node is; at a jump, where that ends
    Vector PlaceAt(double timeS) const;
    /// @return the longest part of @p period for which the node is present; it may be empty
    Period LongestStayIn(const Period& period) const;
    /// @return whether it is present for all of @p period
    bool IsThere(const Period& period) const;
};

/// The movement in a file.
struct MobilityTrace
{
    /// In words.
    std::string format;
    /// By the nodes' numbers, or else in the order in which they appear.
    std::deque<Track> tracks;
    /// Of the file's first and last entry.
    Period span;
    /// From what the presence was taken, in words; empty if every node is always there.
    std::string presenceSource;
    /// What the file says that has no effect, and how it was taken.
    std::vector<std::string> notes;
};

/**
 * Reads an ns-2 trace, SUMO's FCD, GPX, BonnMotion's movements, ns-3's mobility log or a table of
 * times and places, plain or gzipped. Its signature or its ending tells which.
 * @param presence "auto"; "always"; "listed", for a node's first to its last entry; or the name of
 * SUMO's activity file
 * @param columns the option --columns: "id,time,x,y", "id=Taxi" or "bonnmotion", say
 * @throws UserError with the file, line and cause
 */
MobilityTrace ReadMobilityTrace(const std::filesystem::path& path,
                                const std::string& presence = "auto",
                                const std::string& columns = "");

} // namespace ns3::eqpo

#endif // EQPO_MOBILITY_TRACE_H
