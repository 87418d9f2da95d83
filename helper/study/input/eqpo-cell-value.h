// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_CELL_VALUE_H
#define EQPO_CELL_VALUE_H

#include "eqpo-schema.h"
#include "eqpo-text-source.h"

namespace ns3::eqpo
{

/// A cell such as "1,5 km" or, in a column of degrees, "47°30'N".
struct CellValue
{
    /// @param heading of a known column
    CellValue(const std::string& cell, const Heading& heading);

    std::string digits;
    /// The cell's own, or else the heading's; normalized.
    std::string unit;
    /// In the column's plain unit; nothing if the cell is no such thing.
    std::optional<double> value;
};

/// @return the number in @p cell, whichever its decimal mark
std::optional<double> NumberInCell(const std::string& cell);

/// @return whether @p cell is empty, or one of the words for that, such as NaN and null
bool IsVacant(const std::string& cell);

/// Watches whether a table's points and commas can be told from marks of thousands.
class DecimalMarks
{
  public:
    void See(const std::string& digits, std::size_t line);
    /// @throws UserError about @p source if they cannot
    void Check(char separator, TextSource& source) const;

  private:
    struct Use
    {
        std::size_t line;
        std::string number;
        bool certain;
    };

    std::map<char, Use> m_uses;
};

} // namespace ns3::eqpo

#endif // EQPO_CELL_VALUE_H
