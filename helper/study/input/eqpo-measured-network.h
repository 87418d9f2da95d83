// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_MEASURED_NETWORK_H
#define EQPO_MEASURED_NETWORK_H

#include "ns3/eqpo-site.h"

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace ns3::eqpo
{

/// A network that is known by its links, and not by its places.
struct MeasuredNetwork
{
    /// What a link's value is.
    enum class Measure
    {
        RATIO,  ///< the share of the frames that arrive
        SIGNAL, ///< their level, in dBm
        LOSS    ///< the path loss, in dB
    };

    /// One direction.
    struct Link
    {
        std::size_t from;
        std::size_t to;
        double value;
    };

    /// In words.
    std::string format;
    Measure measure{Measure::RATIO};
    /// Of the nodes that have a link.
    std::vector<std::string> names;
    /// In the order of their ends. A direction in which nothing arrives is left out.
    std::vector<Link> links;
    /// What the file says that has no effect, and how it was taken.
    std::vector<std::string> notes;

    /// @return the value of one direction, if anything arrives there
    std::optional<double> ValueOf(std::size_t from, std::size_t to) const;

    /// @return for each node the number of its island, from 0 for the largest. Links that work both
    /// ways hold an island together, since 802.11 acknowledges each frame.
    std::vector<std::size_t> Islands() const;

    /// @return the islands of @p nodes, or the largest if there are none, with a note on the rest
    MeasuredNetwork Around(const std::vector<std::size_t>& nodes) const;

    /// @return a sentence on its size and its values
    std::string Summary() const;
};

/// What the user says about a file of links. Each is the option of its name.
struct LinkHints
{
    /// --columns: "src,dst,etx" or "pdr=weight", say.
    std::string columns{};
    /// --link-filter: "channel=11" or "type=wifi,type=other", say.
    std::string filter{};
    /// --link-reverse, for a direction that the file leaves out: auto, same or none.
    std::string reverse{"auto"};
};

/**
 * Reads a table of links, a K7 trace, NetJSON or a meshviewer file, plain or gzipped. Its signature
 * tells which.
 * @throws UserError with the file, line and cause
 */
MeasuredNetwork ReadMeasuredNetwork(const std::filesystem::path& path, const LinkHints& hints = {});

/// @return places for a drawing, within 100 m, at which linked nodes lie near each other
std::vector<Site> SketchOf(const MeasuredNetwork& network);

} // namespace ns3::eqpo

#endif // EQPO_MEASURED_NETWORK_H
