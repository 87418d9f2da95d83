// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_CAMPAIGN_H
#define EQPO_CAMPAIGN_H

#include "eqpo-result-folder.h"

#include "ns3/eqpo-arguments.h"

namespace ns3::eqpo
{

/// A study cut into numbered tasks, whose results do not depend on where or in what order they run.
struct Campaign
{
    std::string name;       ///< starts the default folder's name
    StudySettings settings; ///< beyond the options and ns-3's global values
    std::string growing;    ///< see ResultFolder
    std::size_t tasks{0};   ///< how many
    bool threadSafe{false}; ///< whether tasks can share a process; simulations cannot
    std::function<Part(std::size_t task, const ResultFolder&)> run; ///< does one task
    std::function<std::string(std::size_t task)> describe;          ///< names one for the user
};

/// @return @p options, and those that say where and how a campaign runs
std::vector<Option> WithCampaignOptions(std::vector<Option> options);

/**
 * Runs the tasks that have no result yet, or with --task just that one.
 * @return the folder, with all tasks finished; nothing after a single task
 * @throws UserError that lists the tasks which failed, with the commands that repeat them
 */
std::optional<ResultFolder> Conduct(const Arguments& arguments, const Campaign& campaign);

} // namespace ns3::eqpo

#endif // EQPO_CAMPAIGN_H
