// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_USER_TABLE_H
#define EQPO_USER_TABLE_H

#include "eqpo-csv.h"
#include "eqpo-text.h"

#include <map>

namespace ns3::eqpo
{

/// A table as a person or a spreadsheet has saved it. Whatever could be read in two ways is an
/// error.
class UserTable
{
  public:
    /// A column that the reader looks for.
    struct Column
    {
        Row names;     ///< its name, then others for it; case, spaces and punctuation do not count
        bool required; ///< whether the file must have it
        bool numeric;  ///< whether it holds numbers
    };

    /// A row of data.
    struct Record
    {
        std::size_t line; ///< in the file, from 1
        std::map<std::string, std::string>
            cells; ///< those that are not empty, by the column's first name
    };

    /**
     * @param columns in the order that a file without a header has them
     * @throws UserError with the file, line and cause
     */
    UserTable(std::filesystem::path path, std::vector<Column> columns);

    /// @return the rows of data
    const std::vector<Record>& Records() const
    {
        return m_records;
    }

    /// @return whether the file names its columns
    bool HasHeader() const
    {
        return m_headerLine > 0;
    }

    /// @return the number in a cell, if the cell is not empty
    /// @throws UserError if it is outside these bounds
    std::optional<double> Number(const Record& record,
                                 const std::string& column,
                                 double least,
                                 double most) const;
    /// @return an error about a line
    UserError Error(std::size_t line, const std::string& cause) const;

  private:
    /// Looks for the header, which settles the separator and the columns' places.
    bool FindHeader(const std::vector<std::string>& lines, bool inComments);
    /// Takes the separator and the number of columns from the first row.
    void AssumeLayout(const std::vector<std::string>& lines);
    /// @return for each of @p cells the column that it names, or nullptr
    std::vector<const Column*> Match(const Row& cells) const;
    /// @return whether @p cells fit the layout, with a number wherever one must be
    bool IsData(const Row& cells) const;
    /// Reads the rows.
    void ReadRecords(const std::vector<std::string>& lines);
    /// Turns decimal commas into points.
    void SettleDecimalMark();

    std::filesystem::path m_path;        ///< the file
    std::vector<Column> m_columns;       ///< what is looked for
    char m_separator{','};               ///< between cells
    std::size_t m_headerLine{0};         ///< from 1; 0 if there is none
    Row m_header;                        ///< its cells
    std::vector<const Column*> m_layout; ///< for each place in a row, its column or nullptr
    std::vector<Record> m_records;       ///< the data
};

} // namespace ns3::eqpo

#endif // EQPO_USER_TABLE_H
