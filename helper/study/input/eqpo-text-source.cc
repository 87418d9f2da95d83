// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-text-source.h"

#include <algorithm>
#include <cstring>
#include <unicode/errorcode.h>
#include <unicode/ucnv.h>
#include <unicode/unistr.h>
#include <utility>
#include <zlib.h>

namespace ns3::eqpo
{

namespace
{

constexpr std::size_t BLOCK_BYTES = 1 << 16;

std::string
LimitInWords(std::size_t bytes)
{
    return "the limit of " + (bytes >= 1 << 20 ? std::to_string(bytes >> 20) + " MiB"
                                               : std::to_string(bytes >> 10) + " KiB");
}

/// The converter keeps a character that the piece cuts in two.
std::string
ToUtf8(UConverter* converter, std::string_view bytes, bool last)
{
    std::u16string units(2 * BLOCK_BYTES, 0);
    char16_t* end = units.data();
    const char* from = bytes.data();
    icu::ErrorCode error;
    ucnv_toUnicode(converter,
                   &end,
                   end + units.size(),
                   &from,
                   from + bytes.size(),
                   nullptr,
                   static_cast<UBool>(last),
                   error);
    std::string text;
    return icu::UnicodeString(units.data(), static_cast<int>(end - units.data()))
        .toUTF8String(text);
}

} // namespace

bool
IsCommentLine(std::string_view line)
{
    // A spreadsheet may have left an error in a row's first cell.
    for (const char* error : {"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"})
    {
        if (line.rfind(error, 0) == 0)
        {
            return false;
        }
    }
    return line.rfind('#', 0) == 0 || line.rfind("//", 0) == 0 || line.rfind("% ", 0) == 0 ||
           line.rfind("```", 0) == 0;
}

TextSource::TextSource(std::filesystem::path path, std::size_t limit)
    : m_path(std::move(path)),
      m_limit(limit),
      // zlib passes a file that is not gzipped through.
      m_file(gzopen(m_path.c_str(), "rb"), gzclose)
{
    if (!m_file)
    {
        throw FileError(std::string("cannot be read: ") + std::strerror(errno));
    }
    std::error_code error;
    if (const auto size = std::filesystem::file_size(m_path, error); !error && size > limit)
    {
        throw FileError("the file is larger than " + LimitInWords(limit));
    }
}

std::string
TextSource::Where() const
{
    return m_path.string() + (line == 0 ? "" : ":" + std::to_string(line));
}

UserError
TextSource::Error(const std::string& cause) const
{
    return UserError(Where() + ": " + cause);
}

UserError
TextSource::FileError(const std::string& cause) const
{
    return UserError(m_path.string() + ": " + cause);
}

void
TextSource::Limit(std::size_t count, std::size_t limit, const char* things) const
{
    if (count > limit)
    {
        throw Error(
            Join({"there are more", things, "than the limit of", std::to_string(limit)}, " "));
    }
}

void
TextSource::Note(const std::string& note, bool warning)
{
    notes.push_back((warning ? "Warning: " : "") + m_path.string() + ": " + note);
}

void
TextSource::NoteUnused(std::size_t count, const std::string& thing, const std::string& why)
{
    if (count > 0)
    {
        Note("not used: " + Counted(count, thing) + " " + why);
    }
}

bool
TextSource::Fill()
{
    std::string piece(BLOCK_BYTES, '\0');
    const int count = gzread(m_file.get(), piece.data(), BLOCK_BYTES);
    const int cause = errno;
    int fault = Z_OK;
    gzerror(m_file.get(), &fault);
    if (fault != Z_OK)
    {
        throw FileError(fault == Z_ERRNO ? std::string("cannot be read: ") + std::strerror(cause)
                                         : "the gzipped file is damaged or cut off");
    }
    piece.resize(count);
    icu::ErrorCode error;
    int32_t markBytes = 0;
    if (const char* encoding =
            m_bytesRead == 0 ? ucnv_detectUnicodeSignature(piece.data(), count, &markBytes, error)
                             : nullptr)
    {
        m_converter.reset(ucnv_open(encoding, error), ucnv_close);
    }
    if ((m_bytesRead += count) > m_limit)
    {
        throw FileError("unpacked, the file is larger than " + LimitInWords(m_limit));
    }
    if (m_converter)
    {
        piece = ToUtf8(m_converter.get(), std::string_view(piece).substr(markBytes), count == 0);
    }
    if (piece.find('\0') != std::string::npos)
    {
        throw FileError("this is no text file, since it has a zero byte; unpack it, or save it as "
                        "plain text in UTF-8");
    }
    m_text.erase(0, std::exchange(m_at, 0));
    m_text += piece;
    return count > 0;
}

std::string_view
TextSource::Peek(std::size_t bytes)
{
    while (m_text.size() - m_at < bytes && Fill())
    {
    }
    return std::string_view(m_text).substr(m_at);
}

std::pair<std::string, std::string>
TextSource::PeekLines()
{
    std::vector<std::string> lines;
    for (std::string_view rest = Peek(); !rest.empty() && lines.size() < 2;)
    {
        const std::size_t end = std::min(rest.find_first_of("\r\n"), rest.size() - 1) + 1;
        if (const std::string text = Trim(std::string(rest.substr(0, end)));
            !text.empty() && !IsCommentLine(text))
        {
            lines.push_back(text);
        }
        rest.remove_prefix(end);
    }
    lines.resize(2);
    return {lines[0], lines[1]};
}

void
TextSource::SkipLine()
{
    const std::string first = PeekLines().first;
    for (std::string_view text; NextLine(text, m_limit) && Trim(std::string(text)) != first;)
    {
    }
}

std::string_view
TextSource::Take()
{
    const std::string_view text = Peek(1);
    m_at += text.size();
    return text;
}

bool
TextSource::NextLine(std::string_view& text, std::size_t mostBytes)
{
    std::size_t length = 0;
    // The byte after the line's end tells CR from CR LF.
    do
    {
        const char* start = m_text.data() + m_at;
        length = std::find_if(start + length,
                              start + (m_text.size() - m_at),
                              [](char c) { return c == '\n' || c == '\r'; }) -
                 start;
        if (length > mostBytes)
        {
            line = m_linesRead + 1;
            throw Error("the line is longer than " + LimitInWords(mostBytes));
        }
    } while (m_at + length + 1 >= m_text.size() && Fill());
    if (m_at == m_text.size())
    {
        return false;
    }
    text = std::string_view(m_text).substr(m_at, length);
    m_at += length;
    m_at += m_at == m_text.size() ? 0 : m_text.compare(m_at, 2, "\r\n") == 0 ? 2 : 1;
    // Files that were joined have a byte-order mark in the middle.
    text.remove_prefix(text.rfind("\ufeff", 0) == 0 ? 3 : 0);
    line = ++m_linesRead;
    return true;
}

} // namespace ns3::eqpo
