// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_TCL_READER_H
#define EQPO_TCL_READER_H

#include "eqpo-text-source.h"

namespace ns3::eqpo
{

/// @return whether a file with this first line is a script for ns-2
bool IsTcl(const std::string& line);

/// Gives the commands of a script for ns-2, one by one: `command` or `$ns_ at TIME "command"`.
class TclReader
{
  public:
    explicit TclReader(TextSource& source)
        : m_source(source)
    {
    }

    /// Reads the next command. @return false at the end of the file
    /// @throws UserError if a quote or bracket is left open
    bool Next();

    /// @return a word of it, without quotes and brackets; empty after the last
    std::string_view operator[](std::size_t index) const
    {
        return index < words.size() ? words[index] : "";
    }

    /// @return whether it has these words; an empty one stands for any
    bool Is(std::initializer_list<std::string_view> pattern) const;
    /// @return an error that says what was expected in its place
    UserError Unexpected(const std::string& expected) const;

    std::vector<std::string_view> words;
    /// Empty unless the command is scheduled.
    std::string_view time;
    /// At the end of its line.
    std::string_view comment;

  private:
    TextSource& m_source;
    std::string_view m_line;
    std::string_view m_rest;
    bool m_quoted{false};
};

} // namespace ns3::eqpo

#endif // EQPO_TCL_READER_H
