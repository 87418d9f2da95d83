// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_FILES_H
#define EQPO_FILES_H

#include "helper/study/input/eqpo-text-source.h"

namespace ns3::eqpo
{

/// @return the file's bytes
/// @throws UserError if it cannot be read, or has more than @p limit
std::string ReadFile(const std::filesystem::path& path, std::size_t limit = MAX_FILE_BYTES);

/// @return a Fingerprint() of the file, which it reads in pieces
std::string FingerprintOfFile(const std::filesystem::path& path);

/// @return the lines of a user's text file as UTF-8, whatever its byte-order mark and line ends
std::vector<std::string> ReadLines(const std::filesystem::path& path, std::size_t limit);

/// Writes a file, and its folder, so that it is either whole or not there.
/// @throws UserError if that fails
void WriteFile(const std::filesystem::path& path, const std::string& content);

} // namespace ns3::eqpo

#endif // EQPO_FILES_H
