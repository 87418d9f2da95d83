// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_FILES_H
#define EQPO_FILES_H

#include "helper/study/input/eqpo-text-source.h"

namespace ns3::eqpo
{

/// @return the file's bytes
/// @throws UserError if it cannot be read, or is larger than MAX_FILE_BYTES
std::string ReadFile(const std::filesystem::path& path);

/// @return the same, or nothing if there is no such file
std::string ReadFileIfAny(const std::filesystem::path& path);

/// @return a Fingerprint() of the file, which it reads in pieces
std::string FingerprintOfFile(const std::filesystem::path& path);

/// Writes a file, and its folder, so that it is either whole or not there.
/// @throws UserError if that fails
void WriteFile(const std::filesystem::path& path, const std::string& content);

/// Keeps other processes out for as long as it exists, where the file system has locks.
struct FileLock
{
    /// @param wait whether to wait for another process that holds it
    FileLock(const std::filesystem::path& path, bool wait);
    FileLock(const FileLock&) = delete;
    FileLock& operator=(const FileLock&) = delete;
    ~FileLock();

    const int descriptor;
    /// Whether another process holds it instead.
    const bool taken;
};

} // namespace ns3::eqpo

#endif // EQPO_FILES_H
