// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_JOB_SCHEDULER_H
#define EQPO_JOB_SCHEDULER_H

#include "eqpo-campaign.h"
#include "eqpo-progress.h"
#include "helper/study/program/eqpo-process.h"

namespace ns3::eqpo
{

/// Runs a campaign's unfinished tasks on one engine or another, and shows how far they are.
class JobScheduler
{
  public:
    /// @param others folders that may have the results of some tasks
    JobScheduler(const Arguments& arguments,
                 const Campaign& campaign,
                 const ResultFolder& folder,
                 std::vector<std::filesystem::path> others);

    /// @return how many tasks there are, and how many would have to run. It changes nothing.
    std::string Outlook() const;
    /// Copies what the other folders have already done.
    void TakeFromOthers() const;
    /// Runs one task on this machine.
    Ending RunNow(std::size_t task) const;
    /// Runs all that are unfinished. @return whether none is left
    bool Run(const std::string& engine, std::size_t jobs);
    /// Writes the failed tasks to a file. @return the first of them, with causes and commands
    std::string ListFailures() const;

  private:
    bool LacksFiles(std::size_t task) const;
    std::vector<std::size_t> Unfinished() const;
    /// @return @p tasks, without those whose result an earlier one gives
    std::vector<std::size_t> Distinct(const std::vector<std::size_t>& tasks) const;
    /// Calls @p take for each missing result that another folder has.
    void SearchOthers(const std::function<void(const std::string& key, const Part&)>& take) const;
    std::vector<std::string> CommandFor(const std::string& task) const;
    std::string ShellCommandFor(const std::string& task) const;
    void OnThreads(std::size_t jobs);
    void ShowProgress();

    const Arguments& m_arguments;
    const Campaign& m_campaign;
    const ResultFolder& m_folder;
    std::vector<std::filesystem::path> m_others;
    std::vector<std::string> m_keys;
    std::vector<std::size_t> m_pending;
    std::map<std::size_t, Ending> m_endings;
    std::optional<Progress> m_progress;
};

} // namespace ns3::eqpo

#endif // EQPO_JOB_SCHEDULER_H
