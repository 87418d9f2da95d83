// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-tcl-reader.h"

#include <algorithm>

namespace ns3::eqpo
{

bool
IsTcl(const std::string& line)
{
    return line.rfind('$', 0) == 0 ||
           (line.rfind("set ", 0) == 0 && line.find('[') != std::string::npos);
}

bool
TclReader::Next()
{
    // No command that is understood has so many.
    constexpr std::size_t MOST_WORDS = 12;
    const auto endsWord = [](char c) {
        return c == ' ' || c == '\t' || c == '"' || c == ';' || c == '[' || c == ']';
    };
    words.clear();
    for (bool scheduled = false; words.empty() && !scheduled;)
    {
        if (m_rest.empty())
        {
            if (!m_source.NextLine(m_line, MAX_LINE_BYTES))
            {
                return false;
            }
            m_rest = m_line.substr(0, m_line.find('#'));
            comment = m_line.substr(m_rest.size(), 2000);
            const auto count = [&](char c) { return std::count(m_rest.begin(), m_rest.end(), c); };
            if (count('"') % 2 != 0 || count('[') != count(']'))
            {
                throw m_source.Error("a quote or bracket is never closed; is the file cut off?");
            }
        }
        time = m_quoted ? time : "";
        for (char mark = ' '; mark != ';' && !m_rest.empty();)
        {
            const std::size_t end =
                std::find_if(m_rest.begin(), m_rest.end(), endsWord) - m_rest.begin();
            if (end > 0 && words.size() < MOST_WORDS)
            {
                words.push_back(m_rest.substr(0, end));
            }
            mark = end < m_rest.size() ? m_rest[end] : ';';
            m_quoted = m_quoted != (mark == '"');
            m_rest.remove_prefix(std::min(end + 1, m_rest.size()));
            if (words.size() == 3 && (words[0] == "$ns_" || words[0] == "$ns") && words[1] == "at")
            {
                time = words[2];
                words.clear();
                scheduled = true;
            }
        }
    }
    return true;
}

bool
TclReader::Is(std::initializer_list<std::string_view> pattern) const
{
    const auto fits = [](auto wanted, auto word) { return wanted.empty() || wanted == word; };
    return std::equal(pattern.begin(), pattern.end(), words.begin(), words.end(), fits);
}

UserError
TclReader::Unexpected(const std::string& expected) const
{
    return m_source.Error("expected " + expected + ", but found " +
                          Cite(std::string(m_line.substr(0, 100))));
}

} // namespace ns3::eqpo
