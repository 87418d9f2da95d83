// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-files.h"

#include <cstring>
#include <fcntl.h>
#include <fstream>
#include <functional>
#include <sys/file.h>
#include <unistd.h>

namespace ns3::eqpo
{

namespace
{

void
ForEachBlock(const std::filesystem::path& path, const std::function<void(std::string_view)>& take)
{
    std::ifstream file(path, std::ios::binary);
    std::string block(1 << 16, '\0');
    while (file.read(block.data(), static_cast<std::streamsize>(block.size())) || file.gcount() > 0)
    {
        take(std::string_view(block).substr(0, file.gcount()));
    }
    if (!file.eof())
    {
        throw UserError(path.string() + ": cannot be read: " + std::strerror(errno));
    }
}

} // namespace

std::string
ReadFile(const std::filesystem::path& path)
{
    std::string bytes;
    ForEachBlock(path, [&](std::string_view block) {
        if (bytes.append(block).size() > MAX_FILE_BYTES)
        {
            throw UserError(path.string() + ": the file is larger than the limit of " +
                            std::to_string(MAX_FILE_BYTES >> 20) + " MiB");
        }
    });
    return bytes;
}

std::string
ReadFileIfAny(const std::filesystem::path& path)
{
    return std::filesystem::exists(path) ? ReadFile(path) : "";
}

std::string
FingerprintOfFile(const std::filesystem::path& path)
{
    std::string digits;
    ForEachBlock(path, [&](std::string_view block) { digits = Fingerprint(digits.append(block)); });
    return digits;
}

void
WriteFile(const std::filesystem::path& path, const std::string& content)
{
    std::error_code error;
    std::filesystem::create_directories(std::filesystem::absolute(path).parent_path(), error);
    // The host tells apart the writers on a cluster's shared disk.
    const std::string draft =
        path.string() + "." + std::to_string(gethostid()) + "-" + std::to_string(getpid()) + ".tmp";
    std::ofstream file(draft, std::ios::binary);
    file << content;
    file.close();
    if (!file || rename(draft.c_str(), path.c_str()) != 0)
    {
        const std::string cause = error ? error.message() : std::strerror(errno);
        std::filesystem::remove(draft, error);
        throw UserError(path.string() + ": cannot be written: " + cause);
    }
}

FileLock::FileLock(const std::filesystem::path& path, bool wait)
    : descriptor(open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666)),
      taken(flock(descriptor, wait ? LOCK_EX : LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
{
}

FileLock::~FileLock()
{
    close(descriptor);
}

} // namespace ns3::eqpo
