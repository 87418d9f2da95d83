// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_PROCESS_H
#define EQPO_PROCESS_H

#include <csignal>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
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

/// Calls @p work in a copy of this process, whose output is not shown.
/// @return its answer; nothing if it has thrown or crashed
std::optional<std::string> AskApart(const std::function<std::string()>& work);

/// A process that a signal has ended gets this plus the signal as its exit status, as in a shell.
constexpr int SIGNALLED = 128;

/// Forks a child, which is ended if this process is.
/// @return in the child nothing, at once; in the parent, the child's exit status
std::optional<int> ForkAndWait();

/// Runs a program, which is ended if this one is, or is interrupted. @return its exit status
int RunToEnd(const Command& command);

/// The same. @return whether it succeeded
bool Run(const Command& command);

/// While it exists, Ctrl-C, SIGTERM and SIGHUP are only noted. A second one ends the process.
class Interruptions
{
  public:
    Interruptions();
    Interruptions(const Interruptions&) = delete;
    Interruptions& operator=(const Interruptions&) = delete;
    ~Interruptions();

    /// @return whether one has come
    static bool Came();
    /// Ends the process by the one that has come, so that a calling script stops too.
    [[noreturn]] static void Reraise();

  private:
    std::map<int, struct sigaction> m_before; ///< by signal
};

} // namespace ns3::eqpo

#endif // EQPO_PROCESS_H
