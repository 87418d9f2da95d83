// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_COLUMNS_H
#define EQPO_COLUMNS_H

#include "eqpo-schema.h"
#include "eqpo-text-source.h"

namespace ns3::eqpo
{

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

    /// @return whether the file names its columns
    bool HasHeader() const
    {
        return !m_titles.empty();
    }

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
    std::vector<Heading> headings;
    /// The row at hand, with a cell for each heading.
    Row cells;

  protected:
    const Schema& m_schema;
    Row m_inTurn;
    /// Each name with its title.
    std::vector<std::pair<std::string, std::string>> m_byTitle;
    /// As in the file; none if it has no header.
    Row m_titles;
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

    /// By group and role.
    std::map<std::string, std::vector<std::size_t>> m_places;
    std::map<char, Mark> m_marks;
};

} // namespace ns3::eqpo

#endif // EQPO_COLUMNS_H
