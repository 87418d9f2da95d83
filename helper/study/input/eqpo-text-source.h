// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_TEXT_SOURCE_H
#define EQPO_TEXT_SOURCE_H

#include "helper/study/text/eqpo-text.h"

#include <filesystem>
#include <memory>
#include <string_view>

struct gzFile_s;
struct UConverter;

namespace ns3::eqpo
{

/// The largest positions or flows file.
constexpr std::size_t MAX_TABLE_BYTES = std::size_t{16} << 20;
/// The largest mobility trace, or file of results.
constexpr std::size_t MAX_FILE_BYTES = std::size_t{512} << 20;
/// The longest line of a script or a trace. BonnMotion has a node's whole path in one line.
constexpr std::size_t MAX_LINE_BYTES = std::size_t{64} << 20;

/// @return whether a line that has been trimmed is a comment
bool IsCommentLine(std::string_view line);

/// A user's text file as UTF-8, in pieces, with the messages about it. It may be gzipped, and in
/// the encoding that its byte-order mark names.
class TextSource
{
  public:
    /**
     * @param limit the most bytes, after unpacking
     * @throws UserError, as all methods do, if the file cannot be read, is no text or is too large
     */
    TextSource(std::filesystem::path path, std::size_t limit);

    /// @return the text from here on, with at least @p bytes unless the file ends before
    std::string_view Peek(std::size_t bytes = 1 << 18);
    /// @return the next two lines that are neither blank nor comments, trimmed; empty if missing
    std::pair<std::string, std::string> PeekLines();
    /// Passes over the first of those.
    void SkipLine();
    /// @return the next piece, which lasts until the next call; empty only at the end
    std::string_view Take();
    /// Reads a line, which lasts until the next call. @return false at the end of the file
    bool NextLine(std::string_view& text, std::size_t mostBytes);

    /// @return whether a byte-order mark has named the encoding
    bool IsConverted() const
    {
        return m_converter != nullptr;
    }

    /// @return the file, and the line if there is one
    std::string Where() const;
    /// @return an error about that line
    UserError Error(const std::string& cause) const;
    /// @return an error about the file as a whole
    UserError FileError(const std::string& cause) const;
    /// Refuses a @p count of @p things above @p limit.
    void Limit(std::size_t count, std::size_t limit, const char* things) const;
    /// Adds a note, with the file's name before it.
    void Note(const std::string& note, bool warning = false);
    /// Notes that @p count of a @p thing have no effect, and @p why, unless the count is 0.
    void NoteUnused(std::size_t count, const std::string& thing, const std::string& why);

    /// The line that errors name, from 1. It is the last one read, unless a reader sets another.
    std::size_t line{0};
    /// What the file says that has no effect, and how it was taken.
    std::vector<std::string> notes;

  private:
    /// Appends another piece to the text. @return false at the end of the file
    bool Fill();

    std::filesystem::path m_path;
    std::size_t m_limit;
    std::shared_ptr<gzFile_s> m_file;
    std::shared_ptr<UConverter> m_converter;
    std::size_t m_bytesRead{0};
    std::size_t m_linesRead{0};
    std::string m_text;
    std::size_t m_at{0};
};

} // namespace ns3::eqpo

#endif // EQPO_TEXT_SOURCE_H
