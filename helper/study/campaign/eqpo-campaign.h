// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_CAMPAIGN_H
#define EQPO_CAMPAIGN_H

#include "helper/study/program/eqpo-arguments.h"
#include "helper/study/program/eqpo-result-folder.h"

namespace ns3::eqpo
{

/// A study cut into numbered tasks, whose results do not depend on where or in what order they run.
struct Campaign
{
    /// Starts the default folder's name.
    std::string name;
    std::size_t tasks{0};
    /// Whether tasks can share a process; simulations cannot.
    bool threadSafe{false};
    /// Those of the whole study. It may take long, so a single task does not ask.
    std::function<StudySettings()> settings;
    /// The fingerprint of all that decides one task's result.
    std::function<std::string(std::size_t task)> key;
    std::function<Part(std::size_t task, const ResultFolder&)> run;
    /// Names a task for the user.
    std::function<std::string(std::size_t task)> describe;
    /// Joins the tasks' results into the folder's tables, and shows them.
    std::function<void(const ResultFolder&)> finish;
    /// What may differ from the settings of a folder that exists.
    MayDiffer mayDiffer{};
    /// If set, says which settings do not go into the default folder's name.
    std::function<bool(const std::string& name)> unnamed{};
    /// Whether a task's result is all that it writes, so that another study's can be taken.
    bool selfContained{true};
    /**
     * If set, it is called when the folder is ready, before the tasks run. It gets a function that
     * runs one task at once.
     */
    std::function<void(const ResultFolder&, const std::function<void(std::size_t task)>& run)>
        begin{};
    /// If set, it is called in place of @c finish when some tasks have failed or were interrupted.
    std::function<void(const ResultFolder&)> finishPartly{};
    /// If set, says whether a task must run even if it has a result, for the files that it writes.
    std::function<bool(std::size_t task, const ResultFolder&)> lacksFiles{};
    /// What the number of tasks is made of, for --dry-run.
    std::string outline{};
};

/// @return @p options, and those that say where and how a campaign runs
std::vector<Option> WithCampaignOptions(std::vector<Option> options);

/**
 * Runs the tasks that have no result yet and finishes the campaign, or with --task runs those.
 * Tasks with the same key run once. An interruption ends the process, after a hint on resuming.
 * @throws UserError that lists the tasks which failed, with the commands that repeat them
 */
void Conduct(const Arguments& arguments, const Campaign& campaign);

} // namespace ns3::eqpo

#endif // EQPO_CAMPAIGN_H
