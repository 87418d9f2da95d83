// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_PROCESS_H
#define EQPO_PROCESS_H

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace ns3::eqpo
{

/// @return the programs of this name on the PATH, in its order
std::vector<std::filesystem::path> ProgramsNamed(const std::string& name);

/// @return whether a program of this name is on the PATH
bool IsInstalled(const std::string& program);

/// How to run another program.
struct Command
{
    std::vector<std::string> words;     ///< the program and its arguments; no shell sees them
    std::filesystem::path folder;       ///< to run in; empty for the present one
    std::function<void()> whileWaiting; ///< if set, called several times a second
};

/// Calls @p work in a copy of this process, so that it leaves nothing behind here.
/// @throws UserError with the message of what it has thrown
void TryApart(const std::function<void()>& work);

/// Runs a program, which is ended if this one is. @return whether it succeeded
bool Run(const Command& command);

/// Runs @p test in a process of its own, whose messages are not shown.
/// @return whether it has returned true, and neither thrown nor crashed
bool PassesApart(const std::function<bool()>& test);

} // namespace ns3::eqpo

#endif // EQPO_PROCESS_H
