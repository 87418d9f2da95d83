// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_LINK_FILTER_H
#define EQPO_LINK_FILTER_H

#include "eqpo-columns.h"

namespace ns3::eqpo
{

/// The option --link-filter, and what holds without it: no link that is down, or no radio's.
class LinkFilter
{
  public:
    /// @throws UserError unless @p option is a list of TITLE=VALUE
    explicit LinkFilter(const std::string& option);

    /// Removes the conditions on @p title. @return their values
    Row Take(const std::string& title);
    /// Marks the columns that it tests as used. @return @p table
    /// @throws UserError if a title of the option is not among them
    Columns& Bind(Columns& table);
    bool Passes(const Row& cells);
    /// @return a sentence for each reason why rows have not passed
    Row Notes() const;

  private:
    /// By normalized title.
    std::map<std::string, Row> m_wanted;
    /// A column of the kind or state of a link has no values, unless the option gives some.
    std::vector<std::pair<const Heading*, Row>> m_tests;
    /// By title and value.
    std::map<std::pair<std::string, std::string>, std::size_t> m_unwanted;
    std::size_t m_filtered{0};
};

} // namespace ns3::eqpo

#endif // EQPO_LINK_FILTER_H
