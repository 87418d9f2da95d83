// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_SCHEMA_H
#define EQPO_SCHEMA_H

#include "helper/study/text/eqpo-text.h"

#include <map>

namespace ns3::eqpo
{

/// What may follow a title or a number, normalized, with its factor.
using Units = std::map<std::string, double>;

/// @return a title or a unit as it is looked up; one in bytes a second is left as it is
std::string KeyOf(const std::string& text);
/// @param parts each a list such as "x|east"
/// @return all titles that are made of one choice from each part
Row Titles(std::initializer_list<const char*> parts);
/// @param spellings each a list such as "s|sec", with its factor
Units UnitsOf(std::initializer_list<std::pair<const char*, double>> spellings);
/// @return the units of time, in seconds
Units TimeUnits();

/// A column that a reader knows.
struct Column
{
    /// What it gives. A table has one column for a role: x or longitude, say.
    std::string role;
    /// The first is its name in --columns.
    Row titles;
    /// None unless it holds numbers.
    Units units{};
};

/// The column that names a node.
Column IdColumn();
/// @return @p columns with the source and the destination of a flow or a link
std::vector<Column> WithEnds(std::vector<Column> columns);

/// What one column of a file stands for.
struct Heading
{
    /// Null if the title is not known, or the user has dismissed it.
    const Column* column{nullptr};
    std::string unit{};
    /// Where a row holds several nodes, what their titles differ in: "vehicle" or "2", say.
    std::string group{};
    /// As in the file, or the name if there is no header.
    std::string title{};
    std::size_t place{0};
    /// Whether --columns has named it.
    bool chosen{false};
    bool used{false};

    /// @return its name in --columns, with the unit
    std::string Name() const;
};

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

/// What one kind of table holds.
class Schema
{
  public:
    /// @param roles those that a header must have; "x|point" is either
    Schema(std::vector<Column> known, Row roles);

    /// Looks a title up: one of a column's, alone or with a unit after it.
    Heading Find(const std::string& title) const;

    std::vector<Column> columns;
    Row required;
    /// Columns with a default, which would silently be taken if their titles were nearly right.
    Row watched;
    /// The columns of a table without a header, as --columns gives them; the longest first.
    Row plain;
    /// What may stand before the id and the coordinates of one of several nodes in a row.
    Row groups;
    /// For messages: the option that names the columns, and a value of it.
    std::string option{"--columns"};
    std::string example;

  private:
    Heading FindExactly(const std::string& key) const;

    /// The index of a column, by each of its titles, normalized.
    std::multimap<std::string, std::size_t> m_titles;
};

} // namespace ns3::eqpo

#endif // EQPO_SCHEMA_H
