// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_TABLE_READER_H
#define EQPO_TABLE_READER_H

#include "eqpo-columns.h"

#include <deque>

namespace ns3::eqpo
{

/// Those that may separate cells, in the order in which they are tried. A space is any white space.
constexpr std::string_view TABLE_SEPARATORS = "\t;,| ";

/// Reads positions, flows, timed tables and links, as a person or a program has saved them.
class TableReader : public Columns
{
  public:
    /// A line that is not blank.
    struct Line
    {
        std::size_t number;
        std::string text;

        /// @return its cells, without comments and empty ones at its end; none if a quote is open
        Row Cells(char separator) const;
    };

    TableReader(TextSource& file, const Schema& schema, const std::string& option);

    /// Finds the separator and the header: the first line with every required role. Columns that
    /// are named in turn need none. @return false if there is no such line
    bool FindHeader();
    /// @return an error that says why there is none
    UserError NoHeader();
    /// Has the rows start at this one of the lines ahead, with the headings that have been bound.
    void Begin(std::size_t first, char separator);
    /// Reads the next row into the cells. @return false at the end of the file
    bool Next();

    /// The first lines, until Begin() is called.
    std::deque<Line> ahead;
    /// Whether a row may lack cells at its end.
    bool shortRows{false};

  private:
    bool FindTitles();
    /// @param mostTitles how many lines may stand above the first row
    bool FindFirstRow(std::size_t mostTitles);
    /// @return the index of the next line ahead that is no comment
    std::size_t RowFrom(std::size_t index) const;
    /// @return how many cells of columns for numbers hold one, and how many hold something else
    std::pair<int, int> Tally(const Row& row) const;
    /// @return whether @p row is one of units, which the headings then get
    bool TakeUnits(const Row& row);
    std::optional<Line> NextLine();
};

} // namespace ns3::eqpo

#endif // EQPO_TABLE_READER_H
