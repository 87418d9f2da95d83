// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_CAMPAIGN_H
#define EQPO_CAMPAIGN_H

#include "helper/study/program/eqpo-arguments.h"
#include "helper/study/program/eqpo-result-folder.h"

namespace ns3::eqpo
{

/// Runs one task at once, in a process of its own.
using TaskRunner = std::function<void(std::size_t task)>;

/// A study cut into numbered tasks, whose results do not depend on where or in what order they run.
class Campaign
{
  public:
    virtual ~Campaign() = default;

    /// @return the settings of the whole study. That may take long, so a single task does not ask.
    virtual StudySettings Settings() = 0;
    /// @return the fingerprint of all that decides a task's result
    virtual std::string KeyOf(std::size_t task) = 0;
    /// @return the task's name in messages
    virtual std::string NameOf(std::size_t task) const = 0;
    virtual Part Run(std::size_t task, const ResultFolder& folder) = 0;
    /// Merges the tasks' results into the folder's tables, and prints them.
    /// @param complete false if some tasks have failed or were interrupted
    virtual void Finish(const ResultFolder& folder, bool complete) = 0;

    /// Called when the folder is ready, before the tasks run.
    virtual void Begin(const ResultFolder& /* folder */, const TaskRunner& /* run */)
    {
    }

    /// @return whether a task must run even if it has a result, for the files that it writes
    virtual bool LacksFiles(std::size_t /* task */, const ResultFolder& /* folder */)
    {
        return false;
    }

    /// @return the settings that the default folder is named after
    virtual StudySettings NamingSettings()
    {
        return Settings();
    }

    /// Starts the default folder's name.
    std::string folderPrefix;
    std::size_t tasks{0};
    /// What the number of tasks is made of, for --dry-run.
    std::string outline;
    /// Whether tasks can share a process; simulations cannot.
    bool threadSafe{false};
    /// Which settings may differ from those of an existing folder.
    MayDiffer mayDiffer;
};

/// @return @p options, and those that say where and how a campaign runs
std::vector<Option> WithCampaignOptions(std::vector<Option> options);

/**
 * Runs the tasks that have no result yet and finishes the campaign, or with --task runs those.
 * Tasks with the same key run once. An interruption ends the process, after a hint on resuming.
 * @throws UserError that lists the tasks which failed, with the commands that repeat them
 */
void RunCampaign(const Arguments& arguments, Campaign& campaign);

/// @return how many tasks have finished, with an estimate of the time left once one has
std::string ProgressText(std::size_t finished, std::size_t tasks, double elapsedS);

} // namespace ns3::eqpo

#endif // EQPO_CAMPAIGN_H
