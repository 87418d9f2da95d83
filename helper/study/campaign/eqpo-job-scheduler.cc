// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-job-scheduler.h"

#include "eqpo-engines.h"
#include "helper/study/program/eqpo-files.h"

#include <algorithm>
#include <atomic>
#include <future>
#include <iostream>

namespace ns3::eqpo
{

JobScheduler::JobScheduler(const Arguments& arguments,
                           const Campaign& campaign,
                           const ResultFolder& folder,
                           std::vector<std::filesystem::path> others)
    : m_arguments(arguments),
      m_campaign(campaign),
      m_folder(folder),
      m_others(std::move(others))
{
    for (std::size_t task = 0; task < campaign.tasks; ++task)
    {
        m_keys.push_back(campaign.key(task));
    }
}

std::string
JobScheduler::Outlook() const
{
    std::set<std::string> elsewhere;
    SearchOthers([&](const std::string& key, const Part&) { elsewhere.insert(key); });
    std::vector<std::size_t> open;
    for (const std::size_t task : Unfinished())
    {
        if (elsewhere.count(m_keys[task]) == 0 || LacksFiles(task))
        {
            open.push_back(task);
        }
    }
    const std::size_t distinct = Distinct(open).size();
    return std::to_string(m_campaign.tasks) + " tasks" +
           (m_campaign.outline.empty() ? "" : ": " + m_campaign.outline) + ".\n" +
           std::to_string(m_campaign.tasks - open.size()) + " are finished, " +
           (distinct < open.size() ? std::to_string(open.size() - distinct) + " repeat others, "
                                   : "") +
           "and " + std::to_string(distinct) + " would run, into " + m_folder.Path().string() +
           ".\n";
}

void
JobScheduler::TakeFromOthers() const
{
    SearchOthers([this](const std::string& key, const Part& part) { m_folder.Store(key, part); });
}

Ending
JobScheduler::RunNow(std::size_t task) const
{
    return RunToEnd({CommandFor(std::to_string(task)), {}, {}});
}

bool
JobScheduler::Run(const std::string& engine, std::size_t jobs)
{
    const std::vector<std::size_t> open = Unfinished();
    m_pending = Distinct(open);
    if (open.size() < m_campaign.tasks)
    {
        std::cerr << m_campaign.tasks - open.size() << " of " << m_campaign.tasks
                  << " tasks are already finished in " << m_folder.Path().string()
                  << ", and are not run again.\n";
    }
    if (m_pending.size() < open.size())
    {
        std::cerr
            << open.size() - m_pending.size() << " of " << m_campaign.tasks
            << " tasks differ from another in nothing that reaches them, and share its result.\n";
    }
    std::filesystem::remove(m_folder.Path() / "parts" / "failed.txt");
    if (m_pending.empty())
    {
        return true;
    }
    for (const std::size_t task : m_pending)
    {
        if (!m_folder.Load(m_keys[task]))
        {
            std::filesystem::remove(m_folder.PartPath(m_keys[task]));
        }
    }
    m_progress.emplace(m_pending.size());
    const Batch batch{m_folder.Path() / "parts", ShellCommandFor(""), m_pending, [this] {
                          ShowProgress();
                      }};
    ForgetEndings(batch.folder);
    if (engine == "slurm")
    {
        RunOnSlurm(batch,
                   m_arguments.values.IsSet("jobs") ? jobs : USUAL_ARRAY_SIZE,
                   SplitCells(m_arguments.values.Text("slurm-options"), ' ').value_or(Row{}));
    }
    else if (engine == "parallel")
    {
        RunOnGnuParallel(batch, jobs);
    }
    else if (m_campaign.threadSafe)
    {
        OnThreads(jobs);
    }
    else
    {
        const Row groups = GroupsOf(batch, 1);
        for (auto group = groups.begin(); group != groups.end() && !Interruptions::Came(); ++group)
        {
            const Ending ending = RunToEnd({CommandFor(*group), {}, batch.whileWaiting});
            if (const auto task = ParseNumber(*group))
            {
                m_endings[static_cast<std::size_t>(*task)] = ending;
            }
            ShowProgress();
        }
    }
    m_endings.merge(EndingsOf(batch));
    m_progress.reset();
    return Unfinished().empty();
}

std::string
JobScheduler::ListFailures() const
{
    constexpr std::size_t MOST_SHOWN = 10;
    const std::vector<std::size_t> failed = Distinct(Unfinished());
    std::string all;
    std::string shown;
    for (std::size_t i = 0; i < failed.size(); ++i)
    {
        const auto ending = m_endings.find(failed[i]);
        const bool ended = ending != m_endings.end();
        all += "\n  " + m_campaign.describe(failed[i]) + ": " +
               (!ended ? "not started, or ended together with its job"
                : ending->second.status == 0 && ending->second.signal == 0
                    ? "left no result for this study; has an input file or the program changed?"
                    : ending->second.Text()) +
               "\n    " + ShellCommandFor(std::to_string(failed[i]));
        if (i < MOST_SHOWN)
        {
            shown = all;
        }
    }
    WriteFile(m_folder.Path() / "parts" / "failed.txt", all + '\n');
    return std::to_string(failed.size()) +
           " tasks failed; parts/failed.txt lists them all. The others are kept. To repeat one:" +
           shown;
}

bool
JobScheduler::LacksFiles(std::size_t task) const
{
    return m_campaign.lacksFiles && m_campaign.lacksFiles(task, m_folder);
}

std::vector<std::size_t>
JobScheduler::Unfinished() const
{
    std::vector<std::size_t> tasks;
    for (std::size_t task = 0; task < m_campaign.tasks; ++task)
    {
        if (!m_folder.Load(m_keys[task]) || LacksFiles(task))
        {
            tasks.push_back(task);
        }
    }
    return tasks;
}

std::vector<std::size_t>
JobScheduler::Distinct(const std::vector<std::size_t>& tasks) const
{
    std::set<std::string> keys;
    std::vector<std::size_t> distinct;
    for (const std::size_t task : tasks)
    {
        if (keys.insert(m_keys[task]).second || LacksFiles(task))
        {
            distinct.push_back(task);
        }
    }
    return distinct;
}

void
JobScheduler::SearchOthers(
    const std::function<void(const std::string& key, const Part&)>& take) const
{
    std::set<std::string> wanted;
    for (const std::size_t task : m_others.empty() ? std::vector<std::size_t>() : Unfinished())
    {
        wanted.insert(m_keys[task]);
    }
    std::error_code error;
    for (const std::filesystem::path& study : m_others)
    {
        for (const auto& file : std::filesystem::directory_iterator(study / "parts", error))
        {
            const std::string key = file.path().stem().string();
            if (const auto part =
                    wanted.count(key) != 0 ? ResultFolder(study).Load(key) : std::nullopt)
            {
                take(key, *part);
                wanted.erase(key);
            }
        }
    }
}

std::vector<std::string>
JobScheduler::CommandFor(const std::string& task) const
{
    std::vector<std::string> words = m_arguments.words;
    if (!m_arguments.values.IsSet("output"))
    {
        words.push_back("--output=" + m_folder.Path().string());
    }
    words.push_back("--task=" + task);
    return words;
}

std::string
JobScheduler::ShellCommandFor(const std::string& task) const
{
    std::vector<std::string> words = CommandFor(task);
    std::transform(words.begin(), words.end(), words.begin(), ShellWord);
    return Join(words, " ");
}

void
JobScheduler::OnThreads(std::size_t jobs)
{
    std::atomic<std::size_t> next{0};
    const auto work = [&] {
        try
        {
            for (std::size_t i = next++; i < m_pending.size() && !Interruptions::Came(); i = next++)
            {
                m_folder.Store(m_keys[m_pending[i]], m_campaign.run(m_pending[i], m_folder));
            }
        }
        catch (...)
        {
            next = m_pending.size();
            throw;
        }
    };
    std::vector<std::future<void>> workers;
    while (workers.size() < std::min(jobs, m_pending.size()))
    {
        workers.push_back(std::async(std::launch::async, work));
    }
    for (auto& worker : workers)
    {
        while (worker.wait_for(std::chrono::milliseconds(250)) != std::future_status::ready)
        {
            ShowProgress();
        }
        worker.get();
    }
}

void
JobScheduler::ShowProgress()
{
    if (m_progress->IsDue())
    {
        m_progress->Show(
            std::count_if(m_pending.begin(), m_pending.end(), [this](std::size_t task) {
                return std::filesystem::exists(m_folder.PartPath(m_keys[task])) &&
                       !LacksFiles(task);
            }));
    }
}

} // namespace ns3::eqpo
