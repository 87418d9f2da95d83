// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_ENGINES_H
#define EQPO_ENGINES_H

// Other programs that run a study's tasks. They see scripts, and none of the user's text.

#include "helper/study/program/eqpo-process.h"

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace ns3::eqpo
{

/// Tasks to be run.
struct Batch
{
    /// Where the scripts and logs go.
    std::filesystem::path folder;
    /// A shell command, which the numbers of one or more tasks complete.
    std::string command;
    std::vector<std::size_t> tasks;
    /// Called several times a second.
    std::function<void()> whileWaiting;
};

/// @return GNU parallel, if it is on the PATH; moreutils has another program of that name
std::optional<std::filesystem::path> FindGnuParallel();

/**
 * Loading ns-3 can take longer than a short simulation, so one command runs several tasks.
 * @return their numbers as --task takes them, in groups so small that no job is long left idle
 */
std::vector<std::string> GroupsOf(const Batch& batch, std::size_t jobs);

/// Removes what an earlier batch has noted on how its tasks ended.
void ForgetEndings(const std::filesystem::path& folder);

/// Notes for EndingsOf() how one task of a group has ended.
void NoteEnding(const std::filesystem::path& folder, std::size_t task, const Ending& ending);

/// Runs so many @p jobs at once on this machine. GNU parallel must be installed.
void RunOnGnuParallel(const Batch& batch, std::size_t jobs);

/// The most elements of an array, unless the user says otherwise. It is within Slurm's default
/// limit.
constexpr std::size_t USUAL_ARRAY_SIZE = 1000;

/// @return false if sbatch's @p options have an --array that is a list, and so cannot share out
/// tasks
bool HasEvenArray(const std::vector<std::string>& options);

/// Runs a job array of at most so many @p elements, with further @p options for sbatch. It is
/// cancelled if this process ends.
void RunOnSlurm(const Batch& batch, std::size_t elements, const std::vector<std::string>& options);

/// @return how the tasks of the last batch have ended, as far as its engine has told
std::map<std::size_t, Ending> EndingsOf(const Batch& batch);

/// Cancels an array that outlived the process which submitted it from @p folder.
void CancelOrphanedArray(const std::filesystem::path& folder);

} // namespace ns3::eqpo

#endif // EQPO_ENGINES_H
