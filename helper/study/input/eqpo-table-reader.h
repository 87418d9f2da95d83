// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_TABLE_READER_H
#define EQPO_TABLE_READER_H

#include "eqpo-columns.h"

#include <deque>
#include <functional>

namespace ns3::eqpo
{

/// Reads positions, flows, timed tables and links, as a person or a program has saved them.
class TableReader : public Columns
{
  public:
    /// One of the first lines, under one separator.
    struct Candidate
    {
        std::size_t line;
        bool comment;
        char separator;
        /// Without the empty ones at the end; none if a quote is open.
        Row cells;
        /// With them.
        std::size_t width;
    };

    TableReader(TextSource& file, const Schema& schema, const std::string& option);

    /// Finds the separator and the header: the first line with every required role. Columns that
    /// are named in turn need none. @return false if there is no such line and @p isOther takes
    /// one of the first lines. @throws UserError that says why there is none
    bool FindHeader(const std::function<bool(const Candidate&)>& isOther = {});
    /// Has the rows start after @p above, with the headings that have been bound.
    void Begin(const Candidate& above);
    /// @return the next line that is no comment, under the same separator; null if there is none
    const Candidate* After(const Candidate& above) const;
    /// Reads the next row into the cells. @return false at the end of the file
    bool Next();

    /// Each of the first lines under each separator.
    std::vector<Candidate> candidates;
    /// Whether a row may lack cells at its end.
    bool shortRows{false};

  private:
    struct Line
    {
        std::size_t number;
        std::string text;
    };

    bool FindTitles();
    /// @param titled whether lines may stand above the first row
    bool FindFirstRow(bool titled);
    /// @return how many cells of columns for numbers hold one, and how many hold something else
    std::pair<int, int> Tally(const Row& row) const;
    /// @return whether @p row is one of units, which the headings then get
    bool TakeUnits(const Row& row);
    /// @return the next one that is not blank
    std::optional<Line> NextLine();

    std::deque<Line> m_ahead;
};

} // namespace ns3::eqpo

#endif // EQPO_TABLE_READER_H
