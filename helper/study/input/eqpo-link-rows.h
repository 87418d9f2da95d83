// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_LINK_ROWS_H
#define EQPO_LINK_ROWS_H

// The readers behind ReadMeasuredNetwork(). Each format is turned into rows under a header.

#include "eqpo-columns.h"
#include "eqpo-measured-network.h"

#include <functional>

namespace ns3::eqpo
{

/// The most nodes in a file of links. Those that take part are held to MAX_STUDY_NODES.
constexpr std::size_t MAX_MEASURED_NODES = 100000;

/// @return what a table of links may hold
const Schema& LinksSchema();

/// A file of links while it is read.
struct LinkFile
{
    TextSource source;
    const LinkHints& hints;
    /// The option --link-filter: the values that pass, by normalized title.
    std::map<std::string, Row> filter{};
    /// In words.
    std::string format{};
    /// Whether several rows on one link are radios, of which the best counts, or measurements.
    bool radios{false};
    /// Those that the file lists before its links.
    Row nodes{};
};

/// Makes a network of rows that each tell of a link.
/// @param next puts the next row into the table's cells, and returns false after the last
/// @throws UserError with the file, line and cause
MeasuredNetwork ReadLinkRows(LinkFile& file, Columns& table, const std::function<bool()>& next);

} // namespace ns3::eqpo

#endif // EQPO_LINK_ROWS_H
