// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_CSV_H
#define EQPO_CSV_H

#include "helper/study/text/eqpo-text.h"

#include <filesystem>

namespace ns3::eqpo
{

/// @return one line of CSV, in which a spreadsheet finds no formula: such a cell gets a leading
/// apostrophe
std::string CsvLine(const Row& row);
/// @return the cells that CsvLine() was given, or nothing if it cannot have written @p line
std::optional<Row> ParseCsvLine(const std::string& line);

/// A table of results.
struct Table
{
    Row header;            ///< the columns' names
    std::vector<Row> rows; ///< each as long as the header

    /// @throws UserError if the file is not such a table
    static Table Read(const std::filesystem::path& path);

    /// @return the table as CSV
    std::string Csv() const;
    /// @return the table in aligned columns, for a terminal
    std::string Aligned() const;

    /// @return the table with its rows as columns, the header's first
    Table Turned() const;

    /// @throws UserError if there is no such column
    const std::string& Text(const Row& row, const std::string& column) const;
    /// @return NaN for an empty cell
    /// @throws UserError if there is no such column, or no number in it
    double Number(const Row& row, const std::string& column) const;
    /// @return the sum of a column's numbers
    double Sum(const std::string& column) const;
    /// @return the different values in a column, in the order of their first appearance
    Row Distinct(const std::string& column) const;
    /// @return the rows that have @p value in @p column
    Table Where(const std::string& column, const std::string& value) const;
};

} // namespace ns3::eqpo

#endif // EQPO_CSV_H
