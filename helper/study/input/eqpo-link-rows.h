// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_LINK_ROWS_H
#define EQPO_LINK_ROWS_H

// The readers behind ReadMeasuredNetwork(). Each format is turned into rows under a header.

#include "eqpo-columns.h"
#include "eqpo-measured-network.h"

#include <cmath>
#include <functional>

namespace ns3::eqpo
{

/// @return what a table of links may hold
const Schema& LinksSchema();

/// The one measure that a table of links is read by.
class LinkValues
{
  public:
    /// What a row says. A loss is given as a gain, so that more is always better.
    struct Sample
    {
        /// From the source to the destination, and back; NaN if it is not given.
        double forth{NAN};
        double back{NAN};
        /// The number of frames.
        double weight{1};
        /// Whether the first stands for both directions, as an ETX does.
        bool mutual{false};
    };

    /// @throws UserError, as all methods do, if the file is faulty or can be read in two ways
    explicit LinkValues(Columns& table);

    Sample Read();
    /// Once all rows are read. @return what the values are
    MeasuredNetwork::Measure Settle() const;

  private:
    double Share(const Heading* heading) const;
    double RatioOfEtx(const Heading* heading);

    Columns& m_table;
    /// The measure; empty if the links have none.
    std::string m_role;
    const Heading* m_forth{nullptr};
    const Heading* m_back{nullptr};
    const Heading* m_sent{nullptr};
    /// For the rows that lack a ratio.
    const Heading* m_etx{nullptr};
    double m_leastCost{INFINITY};
};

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

/// Each reads from the file's start.
MeasuredNetwork ReadLinkTable(LinkFile& file, bool k7);
MeasuredNetwork ReadLinkJson(LinkFile& file);

} // namespace ns3::eqpo

#endif // EQPO_LINK_ROWS_H
