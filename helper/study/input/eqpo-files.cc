// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-files.h"

#include "eqpo-text.h"

#include <boost/algorithm/string/predicate.hpp>
#include <boost/locale/encoding_utf.hpp>
#include <cstring>
#include <fstream>
#include <unistd.h>

namespace ns3::eqpo
{

namespace
{

template <typename Unit>
std::string
FromWide(const std::string& bytes, bool bigEndian)
{
    if (bytes.size() % sizeof(Unit) != 0)
    {
        throw boost::locale::conv::conversion_error();
    }
    std::basic_string<Unit> units(bytes.size() / sizeof(Unit), 0);
    for (std::size_t i = 0; i < bytes.size(); ++i)
    {
        const std::size_t place =
            bigEndian ? sizeof(Unit) - 1 - i % sizeof(Unit) : i % sizeof(Unit);
        units[i / sizeof(Unit)] |=
            static_cast<Unit>(uint32_t{static_cast<unsigned char>(bytes[i])} << (8 * place));
    }
    return boost::locale::conv::utf_to_utf<char>(units, boost::locale::conv::stop);
}

std::string
ToUtf8(std::string bytes)
{
    using namespace std::string_literals;
    if (boost::starts_with(bytes, "\xff\xfe\0\0"s) || boost::starts_with(bytes, "\0\0\xfe\xff"s))
    {
        return FromWide<char32_t>(bytes, bytes[0] == 0);
    }
    // Without a mark, UTF-16 shows in the zero byte of its first letter.
    const bool bigEndian =
        boost::starts_with(bytes, "\xfe\xff") || (bytes.size() > 1 && bytes[0] == 0);
    if (bigEndian || boost::starts_with(bytes, "\xff\xfe") || (bytes.size() > 1 && bytes[1] == 0))
    {
        return FromWide<char16_t>(bytes, bigEndian);
    }
    return bytes;
}

} // namespace

std::string
ReadFile(const std::filesystem::path& path, std::size_t limit)
{
    const auto tooLarge = [&] {
        return UserError(path.string() + ": the file is larger than the limit of " +
                         std::to_string(limit >> 20) + " MiB");
    };
    std::error_code error;
    if (const auto size = std::filesystem::file_size(path, error); !error && size > limit)
    {
        throw tooLarge();
    }
    std::ifstream file(path, std::ios::binary);
    std::string bytes;
    std::string block(1 << 16, '\0');
    while (file.read(block.data(), static_cast<std::streamsize>(block.size())) || file.gcount() > 0)
    {
        bytes.append(block, 0, file.gcount());
        if (bytes.size() > limit)
        {
            throw tooLarge();
        }
    }
    if (!file.eof())
    {
        throw UserError(path.string() + ": cannot be read: " + std::strerror(errno));
    }
    return bytes;
}

std::string
FingerprintOfFile(const std::filesystem::path& path)
{
    std::ifstream file(path, std::ios::binary);
    std::string fingerprint;
    std::string block(1 << 16, '\0');
    while (file.read(block.data(), static_cast<std::streamsize>(block.size())) || file.gcount() > 0)
    {
        fingerprint = Fingerprint(fingerprint.append(block, 0, file.gcount()));
    }
    if (!file.eof())
    {
        throw UserError(path.string() + ": cannot be read: " + std::strerror(errno));
    }
    return fingerprint;
}

std::vector<std::string>
ReadLines(const std::filesystem::path& path, std::size_t limit)
{
    std::string text;
    try
    {
        text = ToUtf8(ReadFile(path, limit));
    }
    catch (const boost::locale::conv::conversion_error&)
    {
        throw UserError(path.string() +
                        ": the file is damaged UTF-16, or no text; save it as UTF-8");
    }
    if (text.find('\0') != std::string::npos)
    {
        throw UserError(path.string() + ": this is no text file; save it as plain text (CSV)");
    }
    std::vector<std::string> lines;
    for (std::size_t start = 0; start < text.size();)
    {
        const std::size_t end = std::min(text.find_first_of("\r\n", start), text.size());
        std::string& line = lines.emplace_back(text, start, end - start);
        while (boost::starts_with(line, "\ufeff"))
        {
            line.erase(0, 3);
        }
        start = end + (text.compare(end, 2, "\r\n") == 0 ? 2 : 1);
    }
    return lines;
}

bool
IsUtf8(const std::string& text)
{
    return boost::locale::conv::utf_to_utf<char>(text, boost::locale::conv::skip) == text;
}

void
WriteFile(const std::filesystem::path& path, const std::string& content)
{
    std::error_code error;
    if (path.has_parent_path())
    {
        std::filesystem::create_directories(path.parent_path(), error);
    }
    // The host tells apart the writers on a cluster's shared disk.
    const std::filesystem::path draft =
        path.string() + "." + std::to_string(gethostid()) + "-" + std::to_string(getpid()) + ".tmp";
    if (!error)
    {
        std::ofstream file(draft, std::ios::binary);
        file << content;
        file.close();
        if (file)
        {
            std::filesystem::rename(draft, path, error);
        }
        else
        {
            error.assign(errno, std::generic_category());
        }
    }
    if (error)
    {
        std::error_code ignored;
        std::filesystem::remove(draft, ignored);
        throw UserError(path.string() + ": cannot be written: " + error.message());
    }
}

} // namespace ns3::eqpo
