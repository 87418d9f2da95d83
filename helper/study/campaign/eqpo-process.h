// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_PROCESS_H
#define EQPO_PROCESS_H

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace ns3::eqpo
{

/// @return whether a program of this name is on the PATH
bool IsInstalled(const std::string& program);

/// How to run another program.
struct Command
{
    std::vector<std::string> words;     ///< the program and its arguments; no shell sees them
    std::filesystem::path folder;       ///< to run in; empty for the present one
    std::function<void()> whileWaiting; ///< if set, called several times a second
};

/// Runs a program, which is ended if this one is. @return whether it succeeded
bool Run(const Command& command);

} // namespace ns3::eqpo

#endif // EQPO_PROCESS_H
