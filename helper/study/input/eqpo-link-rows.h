// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_LINK_ROWS_H
#define EQPO_LINK_ROWS_H

// The readers behind ReadMeasuredNetwork(). Each format is turned into rows under a header.

#include "eqpo-link-filter.h"
#include "eqpo-link-values.h"
#include "eqpo-node-names.h"

namespace ns3::eqpo
{

/// Makes a network of rows that each tell of a link.
class LinkRows
{
  public:
    /// What several rows on one link are.
    enum class Repeats
    {
        MEASUREMENTS, ///< of which the mean counts
        RADIOS        ///< of which the best counts
    };

    /// @throws UserError, as all methods do, with the file, line and cause
    LinkRows(Columns& table, LinkFilter filter, Repeats repeats);

    /// Makes a node known, which settles its place in the order. @return its index
    std::size_t Declare(const std::string& name);
    /// Takes the table's row.
    void Add();
    /// @param reverse the option --link-reverse
    MeasuredNetwork Finish(const std::string& format, const std::string& reverse);

  private:
    /// One direction's rows so far.
    struct Sum
    {
        double weighted{0};
        double weight{0};
        /// Of the best radio, over both directions.
        double merit{-HUGE_VAL};
        bool mutual{false};
    };

    void Add(uint64_t from, uint64_t to, double value, const LinkValues::Sample& sample);
    /// @return the directions in which anything arrives, with those that the file leaves out
    std::vector<MeasuredNetwork::Link> Directions(const std::string& reverse, bool ratios);

    Columns& m_table;
    LinkFilter m_filter;
    Repeats m_repeats;
    const Heading* m_from;
    const Heading* m_to;
    LinkValues m_values;
    NodeNames m_nodes;
    /// By both ends.
    std::unordered_map<uint64_t, Sum> m_sums;
    std::size_t m_rows{0};
    std::size_t m_skipped{0};
    bool m_repeated{false};
};

/// Each reads from the file's start.
MeasuredNetwork ReadLinkTable(TextSource& source, const LinkHints& hints, bool k7);
MeasuredNetwork ReadLinkJson(TextSource& source, const LinkHints& hints);

} // namespace ns3::eqpo

#endif // EQPO_LINK_ROWS_H
