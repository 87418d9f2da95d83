// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-campaign.h"

#include "eqpo-engines.h"
#include "eqpo-progress.h"

#include "ns3/eqpo-files.h"
#include "ns3/eqpo-process.h"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <fcntl.h>
#include <future>
#include <iostream>
#include <sys/file.h>
#include <unistd.h>

namespace ns3::eqpo
{

namespace
{

constexpr std::size_t MAX_TASKS = 1000000;
constexpr std::size_t MAX_FAILURES_LISTED = 10;
constexpr const char* DEFAULT_FOLDER = "results";

/// Keeps a second process from conducting the same study, where the file system has locks.
class Lock
{
  public:
    explicit Lock(const ResultFolder& folder)
        : m_file(
              open((folder.Path() / "parts" / "lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666))
    {
        if (flock(m_file, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        {
            close(m_file);
            throw UserError("another process is running the study in " + folder.Path().string());
        }
    }

    Lock(const Lock&) = delete;
    Lock& operator=(const Lock&) = delete;

    ~Lock()
    {
        close(m_file);
    }

  private:
    int m_file;
};

/// Runs a campaign's unfinished tasks on one engine or another, and shows how far they are.
class Conductor
{
  public:
    Conductor(const Arguments& arguments, const Campaign& campaign, const ResultFolder& folder)
        : m_arguments(arguments),
          m_campaign(campaign),
          m_folder(folder)
    {
        for (std::size_t task = 0; task < campaign.tasks; ++task)
        {
            m_keys.push_back(campaign.key(task));
        }
    }

    /// Copies what the other studies under results/ have already done of this one.
    void TakeFromOthers() const
    {
        const std::vector<std::size_t> missing = Unfinished();
        std::set<std::string> wanted;
        for (const std::size_t task : missing)
        {
            wanted.insert(m_keys[task]);
        }
        std::error_code error;
        for (const auto& study : std::filesystem::directory_iterator(DEFAULT_FOLDER, error))
        {
            for (const auto& file :
                 std::filesystem::directory_iterator(study.path() / "parts", error))
            {
                const std::string key = file.path().stem().string();
                if (const auto part = wanted.count(key) != 0 ? ResultFolder(study.path()).Load(key)
                                                             : std::nullopt)
                {
                    m_folder.Store(key, *part);
                    wanted.erase(key);
                }
            }
        }
    }

    void Run(const std::string& engine, std::size_t jobs)
    {
        m_pending = Unfinished();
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
            std::filesystem::remove(m_folder.PartPath(m_keys[task]));
        }
        m_progress.emplace(m_pending.size());
        const Batch batch{m_folder.Path() / "parts", ShellCommandFor(""), m_pending, [this] {
                              ShowProgress();
                          }};
        if (engine == "slurm")
        {
            RunOnSlurm(batch,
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
            for (const std::size_t task : m_pending)
            {
                eqpo::Run({CommandFor(std::to_string(task)), {}, batch.whileWaiting});
                ShowProgress();
            }
        }
        m_progress.reset();
        RequireAllFinished();
    }

  private:
    std::vector<std::size_t> Unfinished() const
    {
        std::vector<std::size_t> tasks;
        for (std::size_t task = 0; task < m_campaign.tasks; ++task)
        {
            if (!m_folder.Load(m_keys[task]))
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

    void OnThreads(std::size_t jobs)
    {
        std::atomic<std::size_t> next{0};
        const auto work = [&] {
            try
            {
                for (std::size_t i = next++; i < m_pending.size(); i = next++)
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

    void ShowProgress()
    {
        if (m_progress->IsDue())
        {
            m_progress->Show(
                std::count_if(m_pending.begin(), m_pending.end(), [this](std::size_t task) {
                    return std::filesystem::exists(m_folder.PartPath(m_keys[task]));
                }));
        }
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
    std::vector<std::string> m_keys;
    std::vector<std::size_t> m_pending;
    std::optional<Progress> m_progress;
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
    if (engine == "slurm" && !IsInstalled("sbatch"))
    {
        throw values.Error("engine", "sbatch is not on the PATH");
    }
    if (engine == "slurm" || engine == "local" ||
        (engine == "auto" && (campaign.threadSafe || jobs == 1)))
    {
        return engine;
    }
    if (FindGnuParallel())
    {
        return "parallel";
    }
    const std::string missing =
        std::string("GNU parallel is not installed") +
        (IsInstalled("parallel") ? " (the parallel on the PATH is another program)" : "");
    if (engine == "parallel")
    {
        throw values.Error("engine", missing);
    }
    std::cerr << missing << ", so the runs go one after another.\n";
    return "local";
}

ResultFolder
FolderFor(const Values& values, const Campaign& campaign)
{
    if (values.IsSet("output"))
    {
        if (values.Text("output").empty())
        {
            throw values.Error("output", "must name a folder");
        }
        return ResultFolder(values.Text("output"));
    }
    StudySettings settings = campaign.settings();
    for (auto& [name, value] : settings)
    {
        value = campaign.unnamed && campaign.unnamed(name) ? "" : value;
    }
    return ResultFolder(std::filesystem::path(DEFAULT_FOLDER) /
                        (campaign.name + "-" + FingerprintOf(settings).substr(0, 8)));
}

void
RunOne(std::size_t task, const Campaign& campaign, const ResultFolder& folder)
{
    const std::string key = campaign.key(task);
    // Its key keeps the result from any other study. But that of another build would be in vain.
    folder.Prepare(WithEnvironment({}), [](const std::string& name, const StudySettings&) {
        return name != "module-build" && name != "program-build";
    });
    if (!folder.Load(key))
    {
        folder.Store(key, campaign.run(task, folder));
    }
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

void
Conduct(const Arguments& arguments, const Campaign& campaign)
{
    const Values& values = arguments.values;
    if (campaign.tasks > MAX_TASKS)
    {
        throw UserError("the study has " + std::to_string(campaign.tasks) +
                        " tasks, and the limit is " + std::to_string(MAX_TASKS) + "; split it");
    }
    if (values.IsSet("task"))
    {
        RunOne(values.Whole("task", 0, campaign.tasks - 1), campaign, FolderFor(values, campaign));
        return;
    }
    const std::size_t jobs = values.Whole("jobs", 1, 4096);
    const std::string engine = ChooseEngine(values, campaign, jobs);
    const StudySettings settings = campaign.settings();
    const ResultFolder folder = FolderFor(values, campaign);
    folder.Prepare(settings, campaign.mayDiffer);
    const Lock lock(folder);
    folder.Record(settings);
    CancelOrphanedArray(folder.Path() / "parts");
    Conductor conductor(arguments, campaign, folder);
    if (!values.IsSet("output") && campaign.selfContained)
    {
        conductor.TakeFromOthers();
    }
    conductor.Run(engine, jobs);
    campaign.finish(folder);
}

} // namespace ns3::eqpo
