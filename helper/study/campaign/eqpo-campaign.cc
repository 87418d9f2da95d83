// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-campaign.h"

#include "eqpo-process.h"

#include "ns3/eqpo-attributes.h"
#include "ns3/eqpo-files.h"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <future>
#include <iostream>
#include <unistd.h>

namespace ns3::eqpo
{

namespace
{

constexpr std::size_t MAX_TASKS = 1000000;
constexpr std::size_t MAX_ARRAY_SIZE = 1000; ///< within Slurm's default limit
constexpr std::size_t MAX_FAILURES_LISTED = 10;

StudySettings
SettingsOf(const Values& values, const Campaign& campaign)
{
    StudySettings settings = campaign.settings;
    settings.insert(values.All().begin(), values.All().end());
    settings.merge(GlobalValues());
    for (const Option& option : WithCampaignOptions({}))
    {
        settings.erase(option.name);
    }
    if (const char* defaults = std::getenv("NS_ATTRIBUTE_DEFAULT"))
    {
        settings["NS_ATTRIBUTE_DEFAULT"] = defaults;
    }
    return settings;
}

/// Runs a campaign's unfinished tasks on one engine or another, and shows how far they are.
class Conductor
{
  public:
    Conductor(const Arguments& arguments, const Campaign& campaign, const ResultFolder& folder)
        : m_arguments(arguments),
          m_campaign(campaign),
          m_folder(folder),
          m_pending(Unfinished())
    {
    }

    void Run(const std::string& engine, std::size_t jobs)
    {
        if (m_pending.size() < m_campaign.tasks)
        {
            std::cerr << m_campaign.tasks - m_pending.size() << " of " << m_campaign.tasks
                      << " tasks are already finished in " << m_folder.Path().string()
                      << ", and are not run again.\n";
        }
        if (m_pending.empty())
        {
            return;
        }
        for (const std::size_t task : m_pending)
        {
            std::filesystem::remove(m_folder.PartPath(task));
        }
        if (engine == "slurm")
        {
            OnSlurm();
        }
        else if (engine == "parallel")
        {
            OnGnuParallel(jobs);
        }
        else if (m_campaign.threadSafe)
        {
            OnThreads(jobs);
        }
        else
        {
            for (const std::size_t task : m_pending)
            {
                eqpo::Run({CommandFor(std::to_string(task)), {}, [this] { ShowProgress(); }});
                ShowProgress();
            }
        }
        ShowProgress(true);
        RequireAllFinished();
    }

  private:
    using Clock = std::chrono::steady_clock;

    std::vector<std::size_t> Unfinished() const
    {
        std::vector<std::size_t> tasks;
        for (std::size_t task = 0; task < m_campaign.tasks; ++task)
        {
            if (!m_folder.Load(task))
            {
                tasks.push_back(task);
            }
        }
        return tasks;
    }

    std::vector<std::string> CommandFor(const std::string& task) const
    {
        std::vector<std::string> words = m_arguments.words;
        if (!m_arguments.values.IsSet("output"))
        {
            words.push_back("--output=" + m_folder.Path().string());
        }
        words.push_back("--task=" + task);
        return words;
    }

    std::string ShellCommandFor(const std::string& task) const
    {
        std::vector<std::string> words = CommandFor(task);
        std::transform(words.begin(), words.end(), words.begin(), ShellWord);
        return Join(words, " ");
    }

    /// The engines see only these two files, and none of the user's text. @return their folder
    std::filesystem::path WriteScripts() const
    {
        std::filesystem::path folder = m_folder.Path() / "parts";
        WriteFile(folder / "task.sh",
                  "#!/bin/sh\ncd " + ShellWord(std::filesystem::current_path().string()) +
                      " && exec " + ShellCommandFor("") + "\"$1\"\n");
        std::string list;
        for (const std::size_t task : m_pending)
        {
            list += std::to_string(task) + '\n';
        }
        WriteFile(folder / "pending.txt", list);
        return folder;
    }

    void OnGnuParallel(std::size_t jobs)
    {
        eqpo::Run({{"parallel",
                    "--plain",
                    "--ungroup",
                    "--jobs",
                    std::to_string(jobs),
                    "--arg-file",
                    "pending.txt",
                    "exec",
                    "sh",
                    "task.sh"},
                   WriteScripts(),
                   [this] { ShowProgress(); }});
    }

    void OnSlurm()
    {
        const std::filesystem::path folder = WriteScripts();
        const std::size_t size = std::min(m_pending.size(), MAX_ARRAY_SIZE);
        WriteFile(folder / "array.sh",
                  "#!/bin/sh\nawk \"NR % " + std::to_string(size) +
                      " == $SLURM_ARRAY_TASK_ID\" pending.txt | xargs -n 1 sh task.sh\n");
        std::vector<std::string> words{"sbatch",
                                       "--wait",
                                       "--job-name=eqpo",
                                       "--output=slurm-%A-%a.log",
                                       "--array=0-" + std::to_string(size - 1)};
        const Row own = SplitCells(m_arguments.values.Text("slurm-options"), ' ').value_or(Row{});
        words.insert(words.end(), own.begin(), own.end());
        words.emplace_back("array.sh");
        eqpo::Run({words, folder, [this] { ShowProgress(); }});
    }

    void OnThreads(std::size_t jobs)
    {
        std::atomic<std::size_t> next{0};
        const auto work = [&] {
            try
            {
                for (std::size_t i = next++; i < m_pending.size(); i = next++)
                {
                    m_folder.Store(m_pending[i], m_campaign.run(m_pending[i], m_folder));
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

    void ShowProgress(bool last = false)
    {
        const bool terminal = isatty(STDERR_FILENO) != 0;
        if (!last && Clock::now() - m_shown < std::chrono::seconds(terminal ? 1 : 5))
        {
            return;
        }
        m_shown = Clock::now();
        const auto left =
            std::count_if(m_pending.begin(), m_pending.end(), [this](std::size_t task) {
                return !std::filesystem::exists(m_folder.PartPath(task));
            });
        std::cerr << m_campaign.tasks - left << " of " << m_campaign.tasks
                  << " tasks finished after "
                  << std::chrono::duration_cast<std::chrono::seconds>(m_shown - m_started).count()
                  << " s" << (terminal && !last ? '\r' : '\n');
    }

    void RequireAllFinished() const
    {
        const std::vector<std::size_t> failed = Unfinished();
        if (failed.empty())
        {
            return;
        }
        std::string all;
        std::string shown;
        for (std::size_t i = 0; i < failed.size(); ++i)
        {
            all += "\n  " + m_campaign.describe(failed[i]) + ":\n    " +
                   ShellCommandFor(std::to_string(failed[i]));
            if (i < MAX_FAILURES_LISTED)
            {
                shown = all;
            }
        }
        WriteFile(m_folder.Path() / "parts" / "failed.txt", all + '\n');
        throw UserError(
            std::to_string(failed.size()) +
            " tasks failed; parts/failed.txt lists them all. The others are kept. To repeat one:" +
            shown);
    }

    const Arguments& m_arguments;
    const Campaign& m_campaign;
    const ResultFolder& m_folder;
    std::vector<std::size_t> m_pending;
    Clock::time_point m_started{Clock::now()};
    Clock::time_point m_shown{m_started};
};

std::string
ChooseEngine(const Values& values, const Campaign& campaign, std::size_t jobs)
{
    const std::string& engine = values.Choice("engine", {"auto", "local", "parallel", "slurm"});
    if (values.IsSet("slurm-options") &&
        (engine != "slurm" || !SplitCells(values.Text("slurm-options"), ' ')))
    {
        throw values.Error("slurm-options", "needs --engine=slurm, and its quotes closed");
    }
    if ((engine == "parallel" || engine == "slurm") && !values.IsSet("task") &&
        !IsInstalled(engine == "slurm" ? "sbatch" : "parallel"))
    {
        throw values.Error("engine",
                           engine == "slurm" ? "sbatch is not on the PATH"
                                             : "GNU parallel is not installed");
    }
    if (engine != "auto")
    {
        return engine;
    }
    if (campaign.threadSafe || jobs == 1 || values.IsSet("task"))
    {
        return "local";
    }
    if (IsInstalled("parallel"))
    {
        return "parallel";
    }
    std::cerr << "GNU parallel is not installed, so the runs go one after another.\n";
    return "local";
}

} // namespace

std::vector<Option>
WithCampaignOptions(std::vector<Option> options)
{
    options.insert(
        options.end(),
        {{"output",
          "",
          "The result folder; by default one under results/, named after the settings"},
         {"jobs",
          std::to_string(std::max(1U, std::thread::hardware_concurrency())),
          "How many tasks run at once on this machine"},
         {"engine",
          "auto",
          "Where tasks run: auto, local, parallel (GNU parallel) or slurm (a job array)"},
         {"slurm-options", "", "More options for sbatch, separated by spaces"},
         {"task", "", "Run only the task with this number"}});
    return options;
}

std::optional<ResultFolder>
Conduct(const Arguments& arguments, const Campaign& campaign)
{
    const Values& values = arguments.values;
    if (campaign.tasks > MAX_TASKS)
    {
        throw UserError("the study has " + std::to_string(campaign.tasks) +
                        " tasks, and the limit is " + std::to_string(MAX_TASKS) + "; split it");
    }
    const std::size_t jobs = values.Whole("jobs", 1, 4096);
    const std::string engine = ChooseEngine(values, campaign, jobs);
    const std::size_t task = values.IsSet("task") ? values.Whole("task", 0, campaign.tasks - 1) : 0;
    if (values.IsSet("output") && values.Text("output").empty())
    {
        throw values.Error("output", "must name a folder");
    }
    const StudySettings settings = SettingsOf(values, campaign);
    const ResultFolder folder(
        values.IsSet("output")
            ? std::filesystem::path(values.Text("output"))
            : ResultFolder::DefaultPath(campaign.name, settings, campaign.growing),
        settings,
        campaign.growing);
    if (values.IsSet("task"))
    {
        if (!folder.Load(task))
        {
            folder.Store(task, campaign.run(task, folder));
        }
        return std::nullopt;
    }
    Conductor(arguments, campaign, folder).Run(engine, jobs);
    return folder;
}

} // namespace ns3::eqpo
