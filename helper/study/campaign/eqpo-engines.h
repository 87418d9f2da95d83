// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_ENGINES_H
#define EQPO_ENGINES_H

// Runs a study's tasks as processes. GNU parallel and Slurm see scripts, and none of the user's
// text.

#include "helper/study/program/eqpo-arguments.h"
#include "helper/study/program/eqpo-process.h"

namespace ns3::eqpo
{

using Tasks = std::vector<std::size_t>;
/// Each task's exit status, as far as that is known.
using Statuses = std::map<std::size_t, int>;

/// @return the words of a command for a shell
std::string ShellWords(Row words);

/// Tasks to be run.
struct Batch
{
    /// Where the scripts and logs go.
    std::filesystem::path folder;
    /// The study's command, without --task.
    Row command;
    Tasks tasks{};

    /// @param group the value of --task
    Row CommandFor(const std::string& group) const;
};

/// What --engine, --jobs and --slurm-options say.
struct Engine
{
    /// @param threadSafe whether the tasks can run on threads, and so need no GNU parallel
    /// @throws UserError if an option is faulty, or the engine is not installed
    Engine(const Values& values, bool threadSafe);

    /// @param whileWaiting is called several times a second
    Statuses Run(const Batch& batch, const std::function<void()>& whileWaiting) const;

    /// local, parallel or slurm.
    std::string name;
    /// For Slurm, the most elements of the array.
    std::size_t jobs;
    Row slurmOptions;
    /// Its path.
    std::string gnuParallel;
};

/**
 * Calls @p run for each of the @p tasks that an engine has given to this process. If there are
 * several, each gets a copy of the process, and its failure is noted in the batch's @p folder.
 */
void RunGroup(const std::vector<uint64_t>& tasks,
              const std::filesystem::path& folder,
              const std::function<void(std::size_t task)>& run);

/// Cancels a job array that outlived the process which submitted it from @p folder.
void CancelOrphanedArray(const std::filesystem::path& folder);

} // namespace ns3::eqpo

#endif // EQPO_ENGINES_H
