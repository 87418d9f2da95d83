// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-files.h"

#include <cstring>
#include <fstream>
#include <unistd.h>

namespace ns3::eqpo
{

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
    TextSource source(path, limit);
    std::vector<std::string> lines;
    for (std::string_view line; source.NextLine(line, limit);)
    {
        lines.emplace_back(line);
    }
    return lines;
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
