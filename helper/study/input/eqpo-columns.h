// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_COLUMNS_H
#define EQPO_COLUMNS_H

// What the columns of a file stand for: their titles, units and values.

#include "eqpo-text-source.h"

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
    /// A word of its own for infinity, normalized.
    std::string endless{};
};

/// Stands for a title that is not known, or that the user has dismissed.
inline const Column NO_COLUMN{"", {"-"}};

/// The column that names a node.
Column IdColumn();
/// @return @p columns with the source and the destination of a flow or a link
std::vector<Column> WithEnds(std::vector<Column> columns);

/// What one column of a file stands for.
struct Heading
{
    const Column* column{&NO_COLUMN};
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

/**
 * Gives the columns of a file their roles, by their titles and the option --columns, and reads the
 * cells of a row. The values may refuse a reading, but never choose one. All methods throw a
 * UserError with the cause, and with the option that settles it if there is one.
 */
class Columns
{
  public:
    /// @param option a name for each column in turn ("id,-,x,y"), or for some by title ("id=Taxi")
    Columns(TextSource& file, const Schema& schema, const std::string& option);

    /// Takes another option in its place.
    void Choose(const std::string& option);
    /// Takes @p titles, which may be none, as the header. @return whether they fit the option
    bool Bind(const Row& titles);
    /// @return the required roles that the header lacks
    Row Missing() const;
    /// Refuses a header that lacks a role, or nearly names one.
    void CheckHeader() const;
    /// Refuses a header in which an unknown column may have the missing role that these name.
    void RefuseUnknown(const Row& names) const;

    /// @return whether a column has the role, and if @p chosen, whether the option gives it that
    bool Has(const std::string& role, bool chosen = false) const;
    /// @return the one column for a role, which thereby counts as used; null if there is none
    const Heading* Use(const std::string& role, const std::string& group = "");
    /// @return a cell of the row; empty if there is no such column
    const std::string& Text(const Heading* heading) const;
    /// @return its number in the plain unit, within these bounds; NaN if it is vacant
    double Number(const Heading* heading, double least, double most);

    /// @param names by the columns' places
    /// @return the user's option with these changes, ready to paste
    std::string Option(const std::map<std::size_t, std::string>& names) const;
    /// @return the options that give one column each of @p names, as a sentence's end
    std::string Choices(const Heading* heading, const Row& names) const;
    /// @return the options that give @p names to the unknown columns, one after another
    std::string Offers(const Row& names) const;
    /// Once all rows are read: checks their decimal marks, and notes the unused columns.
    void Finish();

    TextSource& source;
    /// The names that the file's format gives to some titles.
    std::map<std::string, std::string> aliases;
    /// The titles, as in the file; none if it has no header.
    Row header;
    std::vector<Heading> headings;
    /// The row at hand, with a cell for each heading.
    Row cells;

  protected:
    const Schema& m_schema;
    Row m_inTurn;
    /// Each name with its title.
    std::vector<std::pair<std::string, std::string>> m_byTitle;
    char m_separator{','};

  private:
    /// The first use of a point or a comma in a number, and whether any is surely a decimal mark.
    struct Mark
    {
        std::size_t line;
        std::string number;
        bool certain;
    };

    void Name(Heading& heading, const std::string& name) const;
    /// @return the places of the columns that have no role, and that the user has not dismissed
    std::vector<std::size_t> Unknown() const;

    /// By role and group.
    std::map<std::pair<std::string, std::string>, std::vector<std::size_t>> m_places;
    std::map<char, Mark> m_marks;
};

} // namespace ns3::eqpo

#endif // EQPO_COLUMNS_H
