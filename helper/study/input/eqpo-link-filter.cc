// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-link-filter.h"

#include <algorithm>

namespace ns3::eqpo
{

LinkFilter::LinkFilter(const std::string& option)
{
    for (const std::string& item : option.empty() ? Row{} : Split(option, ','))
    {
        const std::size_t mark = item.find('=');
        if (mark == std::string::npos)
        {
            throw UserError("--link-filter is " + Cite(option) +
                            ", but must be a list of TITLE=VALUE, such as channel=11 or type=any");
        }
        m_wanted[Normalized(item.substr(0, mark))].push_back(Trim(item.substr(mark + 1)));
    }
}

Row
LinkFilter::Take(const std::string& title)
{
    const auto entry = m_wanted.extract(title);
    return entry ? entry.mapped() : Row{};
}

Columns&
LinkFilter::Bind(Columns& table)
{
    Row titles;
    for (Heading& heading : table.headings)
    {
        titles.push_back(heading.title);
        const std::string title = Normalized(heading.title);
        if (const Row values = Take(title);
            !values.empty() || Contains({"type", "linktype", "medium", "status", "state"}, title))
        {
            m_tests.emplace_back(&heading, values);
            heading.used = true;
        }
    }
    if (!m_wanted.empty())
    {
        throw table.source.FileError("--link-filter names " + Cite(m_wanted.begin()->first) +
                                     ", but the links have only " + CiteSome(titles));
    }
    return table;
}

bool
LinkFilter::Passes(const Row& cells)
{
    static const Row unwanted = Split("vpn other tunnel fastd l2tp wireguard openvpn gre vxlan "
                                      "internet ethernet eth lan wired wire cable fiber fibre "
                                      "down offline inactive planned",
                                      ' ');
    for (const auto& [heading, values] : m_tests)
    {
        const std::string& cell = cells[heading->place];
        const auto matches = [&cell](const std::string& value) {
            const auto number = NumberInCell(value);
            return value == "any" ||
                   (number ? number == NumberInCell(cell) : Normalized(value) == Normalized(cell));
        };
        // An empty cell holds for any value, as K7's empty channel does.
        if (values.empty() ? Contains(unwanted, Normalized(cell))
                           : !cell.empty() && std::none_of(values.begin(), values.end(), matches))
        {
            ++(values.empty() ? m_unwanted[{heading->title, Normalized(cell)}] : m_filtered);
            return false;
        }
    }
    return true;
}

Row
LinkFilter::Notes() const
{
    Row notes;
    for (const auto& [what, count] : m_unwanted)
    {
        notes.push_back("not used, being no working radio links: " + Counted(count, "link") +
                        " with " + Cite(what.first + "=" + what.second) + "; " +
                        ShellWord("--link-filter=" + what.first + "=any") + " takes them as such");
    }
    if (m_filtered > 0)
    {
        notes.push_back("--link-filter leaves out " + Counted(m_filtered, "row"));
    }
    return notes;
}

} // namespace ns3::eqpo
