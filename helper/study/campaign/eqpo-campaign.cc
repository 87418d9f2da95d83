// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-campaign.h"

#include "eqpo-engines.h"
#include "helper/study/program/eqpo-files.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstring>
#include <future>
#include <iostream>
#include <thread>
#include <unistd.h>

namespace ns3::eqpo
{

namespace
{

constexpr std::size_t MAX_TASKS = 1000000;
constexpr const char* DEFAULT_FOLDER = "results";

std::filesystem::path
OutputFolder(const Values& values, Campaign& campaign)
{
    if (!values.IsSet("output"))
    {
        const std::string id = FingerprintOf(campaign.NamingSettings()).substr(0, 8);
        return std::filesystem::path(DEFAULT_FOLDER) / (campaign.folderPrefix + "-" + id);
    }
    if (values.Text("output").empty())
    {
        throw values.Error("output", "must name a folder");
    }
    return values.Text("output");
}

/// @return the folders whose results the study may reuse
std::vector<std::filesystem::path>
OtherFolders(const Values& values)
{
    std::vector<std::filesystem::path> folders;
    if (values.IsSet("reuse-from"))
    {
        const std::string& given = values.Text("reuse-from");
        for (const std::string& path :
             std::filesystem::exists(given) ? Row{given} : Split(given, ','))
        {
            ResultFolder::ReadSettings(folders.emplace_back(path));
        }
    }
    if (std::error_code missing; !values.IsSet("output"))
    {
        folders.insert(folders.end(),
                       std::filesystem::directory_iterator(DEFAULT_FOLDER, missing),
                       {});
    }
    return folders;
}

/**
 * Shows progress on the standard error stream. A terminal gets one line, which is erased at the
 * end. A log gets a line whenever the elapsed time has doubled, and at least one in ten minutes.
 */
class Progress
{
  public:
    ~Progress()
    {
        std::cerr << (m_terminal ? ERASE_LINE : "");
    }

    /// Counting takes time, so @p countFinished is called only when a line is due.
    void Update(std::size_t tasks, const std::function<std::size_t()>& countFinished)
    {
        const double elapsedS = std::chrono::duration<double>(Clock::now() - m_start).count();
        if (elapsedS >= m_dueS)
        {
            m_dueS = elapsedS + (m_terminal ? 1 : std::min(elapsedS, 600.0));
            const std::string text = ProgressText(countFinished(), tasks, elapsedS);
            std::cerr << (m_terminal ? ERASE_LINE + text : text + '\n');
        }
    }

  private:
    using Clock = std::chrono::steady_clock;
    static constexpr const char* ERASE_LINE = "\r\033[K";

    bool m_terminal{isatty(STDERR_FILENO) != 0};
    Clock::time_point m_start{Clock::now()};
    double m_dueS{m_terminal ? 0.0 : 15.0};
};

/// @return why a task with this exit status has no result
std::string
CauseOf(int status)
{
    const int signal = status - SIGNALLED;
    return status == 0 ? "left no result for this study; has an input file or the program changed?"
           : signal <= 0 ? "exited with status " + std::to_string(status)
           : signal == SIGKILL
               ? "ended by SIGKILL, perhaps for want of memory"
               : "ended by signal " + std::to_string(signal) + " (" + strsignal(signal) + ")";
}

/// Finds out which of a campaign's tasks are unfinished, and runs them.
class JobScheduler
{
  public:
    JobScheduler(const Arguments& arguments, Campaign& campaign, const ResultFolder& folder)
        : m_campaign(campaign),
          m_folder(folder),
          m_others(OtherFolders(arguments.values)),
          m_batch{folder.Path() / "parts", arguments.words}
    {
        if (!arguments.values.IsSet("output"))
        {
            m_batch.command.push_back("--output=" + folder.Path().string());
        }
        for (std::size_t task = 0; task < campaign.tasks; ++task)
        {
            m_keys.push_back(campaign.KeyOf(task));
        }
    }

    /// Prints how many tasks would run, and changes nothing.
    void DryRun() const
    {
        const Tasks open = Unfinished(FindElsewhere());
        const std::size_t distinct = Distinct(open).size();
        std::cout << m_campaign.tasks << " tasks" << (m_campaign.outline.empty() ? "" : ": ")
                  << m_campaign.outline << ".\n"
                  << m_campaign.tasks - open.size() << " are finished, ";
        if (distinct < open.size())
        {
            std::cout << open.size() - distinct << " repeat others, ";
        }
        std::cout << "and " << distinct << " would run, into " << m_folder.Path().string() << ".\n";
    }

    /// Cleans up after a run that was killed, and copies the results that other folders have.
    void Prepare() const
    {
        CancelOrphanedArray(m_batch.folder);
        for (const auto& file : std::filesystem::recursive_directory_iterator(m_batch.folder))
        {
            if (file.path().extension() == ".tmp")
            {
                std::filesystem::remove(file.path());
            }
        }
        for (const auto& [key, other] : FindElsewhere())
        {
            m_folder.Store(key, other.Load(key).value());
        }
        m_campaign.Begin(m_folder, [this](std::size_t task) {
            RunToEnd({m_batch.CommandFor(std::to_string(task)), {}, {}});
        });
    }

    /// @return whether all tasks are finished afterwards
    bool Run(const Engine& engine)
    {
        const Tasks open = Unfinished();
        const Tasks& pending = m_batch.tasks = Distinct(open);
        if (open.size() < m_campaign.tasks)
        {
            std::cerr << m_campaign.tasks - open.size() << " of " << m_campaign.tasks
                      << " tasks are already finished in " << m_folder.Path().string()
                      << ", and are not run again.\n";
        }
        if (pending.size() < open.size())
        {
            std::cerr
                << open.size() - pending.size() << " of " << m_campaign.tasks
                << " tasks have the same effective settings as another, and share its result.\n";
        }
        std::filesystem::remove(m_batch.folder / "failed.txt");
        if (pending.empty())
        {
            return true;
        }
        // Progress goes by the files that exist, so damaged ones must go.
        for (const std::size_t task : pending)
        {
            if (!m_folder.Load(m_keys[task]))
            {
                std::filesystem::remove(m_folder.PartPath(m_keys[task]));
            }
        }
        const auto hasResult = [this](std::size_t task) {
            return std::filesystem::exists(m_folder.PartPath(m_keys[task])) &&
                   !m_campaign.LacksFiles(task, m_folder);
        };
        Progress progress;
        const auto showProgress = [&] {
            progress.Update(pending.size(), [&] {
                return std::count_if(pending.begin(), pending.end(), hasResult);
            });
        };
        if (engine.name == "local" && m_campaign.threadSafe)
        {
            RunOnThreads(engine.jobs, showProgress);
        }
        else
        {
            m_statuses = engine.Run(m_batch, showProgress);
        }
        return Unfinished().empty();
    }

    /// Writes the failed tasks to a file. @return the first of them, with causes and commands
    std::string ListFailures() const
    {
        constexpr std::size_t MOST_SHOWN = 10;
        Row failures;
        for (const std::size_t task : Distinct(Unfinished()))
        {
            const std::string cause = m_statuses.count(task) != 0
                                          ? CauseOf(m_statuses.at(task))
                                          : "not started, or ended together with its job";
            failures.push_back("\n  " + m_campaign.NameOf(task) + ": " + cause + "\n    " +
                               ShellWords(m_batch.CommandFor(std::to_string(task))));
        }
        WriteFile(m_batch.folder / "failed.txt", Join(failures, "") + '\n');
        const std::size_t count = failures.size();
        failures.resize(MOST_SHOWN);
        return std::to_string(count) +
               " tasks failed; parts/failed.txt lists them all. The others are kept. To repeat "
               "one:" +
               Join(failures, "");
    }

  private:
    /// Folders that have a task's result, by its key.
    using Sources = std::map<std::string, ResultFolder>;

    Tasks Unfinished(const Sources& elsewhere = {}) const
    {
        Tasks tasks;
        for (std::size_t task = 0; task < m_campaign.tasks; ++task)
        {
            if (!(elsewhere.count(m_keys[task]) != 0 || m_folder.Load(m_keys[task])) ||
                m_campaign.LacksFiles(task, m_folder))
            {
                tasks.push_back(task);
            }
        }
        return tasks;
    }

    /// @return @p tasks, without those whose result an earlier one gives
    Tasks Distinct(const Tasks& tasks) const
    {
        std::set<std::string> keys;
        Tasks distinct;
        std::copy_if(tasks.begin(), tasks.end(), back_inserter(distinct), [&](std::size_t task) {
            return keys.insert(m_keys[task]).second || m_campaign.LacksFiles(task, m_folder);
        });
        return distinct;
    }

    /// @return the other folders that have results of unfinished tasks
    Sources FindElsewhere() const
    {
        std::set<std::string> wanted;
        for (const std::size_t task : m_others.empty() ? Tasks() : Unfinished())
        {
            wanted.insert(m_keys[task]);
        }
        Sources sources;
        std::error_code missing;
        for (const std::filesystem::path& other : m_others)
        {
            for (const auto& file : std::filesystem::directory_iterator(other / "parts", missing))
            {
                const std::string key = file.path().stem().string();
                if (wanted.count(key) != 0 && ResultFolder(other).Load(key))
                {
                    sources.emplace(key, other);
                    wanted.erase(key);
                }
            }
        }
        return sources;
    }

    void RunOnThreads(std::size_t jobs, const std::function<void()>& whileWaiting) const
    {
        const Tasks& tasks = m_batch.tasks;
        std::atomic<std::size_t> next{0};
        const auto work = [&] {
            try
            {
                for (std::size_t i = next++; i < tasks.size() && !Interruptions::Came(); i = next++)
                {
                    m_folder.Store(m_keys[tasks[i]], m_campaign.Run(tasks[i], m_folder));
                }
            }
            catch (...)
            {
                next = tasks.size();
                throw;
            }
        };
        std::vector<std::future<void>> workers;
        while (workers.size() < std::min(jobs, tasks.size()))
        {
            workers.push_back(std::async(std::launch::async, work));
        }
        for (auto& worker : workers)
        {
            while (worker.wait_for(std::chrono::milliseconds(250)) != std::future_status::ready)
            {
                whileWaiting();
            }
            worker.get();
        }
    }

    Campaign& m_campaign;
    const ResultFolder& m_folder;
    std::vector<std::filesystem::path> m_others;
    Batch m_batch;
    /// By task.
    Row m_keys;
    Statuses m_statuses;
};

/// Does what --task asks for.
void
RunGivenTasks(const Values& values, Campaign& campaign)
{
    const std::vector<uint64_t> tasks = values.Wholes("task", 0, campaign.tasks - 1);
    const ResultFolder folder(OutputFolder(values, campaign));
    RunGroup(tasks, folder.Path() / "parts", [&](std::size_t task) {
        const std::string key = campaign.KeyOf(task);
        // The key keeps the result out of any other study. But another build's would go unused.
        folder.Prepare(WithEnvironment({}), [](const std::string& name, const StudySettings&) {
            return name != "module-build" && name != "program-build";
        });
        if (!folder.Load(key) || campaign.LacksFiles(task, folder))
        {
            folder.Store(key, campaign.Run(task, folder));
        }
    });
}

} // namespace

std::string
ProgressText(std::size_t finished, std::size_t tasks, double elapsedS)
{
    const auto inWords = [](double seconds) {
        const auto in = [&](double unitS) { return std::to_string(std::lround(seconds / unitS)); };
        return seconds < 120 ? in(1) + " s" : seconds < 7200 ? in(60) + " min" : in(3600) + " h";
    };
    std::string text = std::to_string(finished) + " of " + std::to_string(tasks) +
                       " tasks finished after " + inWords(elapsedS);
    if (finished > 0 && finished < tasks)
    {
        const double left = static_cast<double>(tasks - finished) / static_cast<double>(finished);
        text += ", about " + inWords(elapsedS * left) + " left";
    }
    return text;
}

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
          "How many tasks run at once on this machine. For Slurm, the size of the array, which is "
          "otherwise up to 1000"},
         {"engine",
          "auto",
          "Where tasks run: auto, local, parallel (GNU parallel) or slurm (a job array)"},
         {"slurm-options", "", "More options for sbatch, separated by spaces"},
         {"task", "", "Run only the tasks with these numbers, as in 3 or 0-9,12"},
         {"dry-run", "no", "Check all options, say how many tasks would run, and write nothing"},
         {"reuse-from", "", "Result folders whose finished tasks are taken where they fit"}});
    return options;
}

void
RunCampaign(const Arguments& arguments, Campaign& campaign)
{
    const Values& values = arguments.values;
    if (campaign.tasks > MAX_TASKS)
    {
        throw UserError("the study has " + std::to_string(campaign.tasks) +
                        " tasks, and the limit is " + std::to_string(MAX_TASKS) + "; split it");
    }
    if (!values.Flag("dry-run") && values.IsSet("task"))
    {
        RunGivenTasks(values, campaign);
        return;
    }
    const Engine engine(values, campaign.threadSafe);
    const StudySettings settings = campaign.Settings();
    const ResultFolder folder(OutputFolder(values, campaign));
    folder.Check(settings, campaign.mayDiffer);
    JobScheduler scheduler(arguments, campaign, folder);
    if (values.Flag("dry-run"))
    {
        scheduler.DryRun();
        return;
    }
    folder.Prepare(settings, campaign.mayDiffer);
    const FileLock lock(folder.Path() / "parts" / "lock", false);
    if (lock.taken)
    {
        throw UserError("another process is running the study in " + folder.Path().string());
    }
    folder.Record(settings);
    scheduler.Prepare();
    if (const Interruptions interruptions; !scheduler.Run(engine))
    {
        const std::string failures = Interruptions::Came() ? "" : scheduler.ListFailures();
        campaign.Finish(folder, false);
        if (!failures.empty())
        {
            throw UserError(failures);
        }
        std::cerr << "Interrupted. The finished tasks are kept in " << folder.Path().string()
                  << "; repeat the same command to resume.\n";
        Interruptions::Reraise();
    }
    campaign.Finish(folder, true);
}

} // namespace ns3::eqpo
