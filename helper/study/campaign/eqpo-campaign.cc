// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-campaign.h"

#include "eqpo-engines.h"
#include "eqpo-file-lock.h"
#include "eqpo-job-scheduler.h"

#include <algorithm>
#include <iostream>
#include <thread>

namespace ns3::eqpo
{

namespace
{

constexpr std::size_t MAX_TASKS = 1000000;
constexpr const char* DEFAULT_FOLDER = "results";

std::string
ChooseEngine(const Values& values, const Campaign& campaign, std::size_t jobs)
{
    const std::string& engine = values.Choice("engine", {"auto", "local", "parallel", "slurm"});
    if (values.IsSet("slurm-options") &&
        (engine != "slurm" || !SplitCells(values.Text("slurm-options"), ' ')))
    {
        throw values.Error("slurm-options", "needs --engine=slurm, and its quotes closed");
    }
    if (!HasEvenArray(SplitCells(values.Text("slurm-options"), ' ').value_or(Row{})))
    {
        throw values.Error("slurm-options", "its --array must be one range, as in 0-99 or 0-99%10");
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

/// @return the folders whose results the study may take
std::vector<std::filesystem::path>
OthersFor(const Values& values, const Campaign& campaign)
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
    if (!values.IsSet("output"))
    {
        std::error_code error;
        for (const auto& study : std::filesystem::directory_iterator(DEFAULT_FOLDER, error))
        {
            folders.push_back(study.path());
        }
    }
    return campaign.selfContained ? folders : decltype(folders)();
}

/// Shows what the finished tasks give, and then why there are no more.
[[noreturn]] void
EndUnfinished(const Campaign& campaign, const JobScheduler& scheduler, const ResultFolder& folder)
{
    const std::string failures = Interruptions::Came() ? "" : scheduler.ListFailures();
    if (campaign.finishPartly)
    {
        campaign.finishPartly(folder);
    }
    if (!failures.empty())
    {
        std::cout.flush();
        throw UserError(failures);
    }
    std::cerr << "Interrupted. The finished tasks are kept in " << folder.Path().string()
              << "; repeat the same command to resume.\n";
    Interruptions::GiveWay();
}

/// Removes what tasks were writing when they were killed.
void
RemoveDrafts(const std::filesystem::path& parts)
{
    for (const auto& file : std::filesystem::recursive_directory_iterator(parts))
    {
        if (file.path().extension() == ".tmp")
        {
            std::filesystem::remove(file.path());
        }
    }
}

void
RunOne(std::size_t task, const Campaign& campaign, const ResultFolder& folder)
{
    const std::string key = campaign.key(task);
    // Its key keeps the result from any other study. But that of another build would be in vain.
    folder.Prepare(WithEnvironment({}), [](const std::string& name, const StudySettings&) {
        return name != "module-build" && name != "program-build";
    });
    if (!folder.Load(key) || (campaign.lacksFiles && campaign.lacksFiles(task, folder)))
    {
        folder.Store(key, campaign.run(task, folder));
    }
}

/// Runs each task in a copy of this process, which has done no more than one started for it would.
void
RunGroup(const std::vector<uint64_t>& tasks, const Campaign& campaign, const ResultFolder& folder)
{
    std::size_t failed = 0;
    for (const uint64_t task : tasks)
    {
        const std::optional<Ending> ending = tasks.size() > 1 ? GoOnInCopy() : std::nullopt;
        if (!ending)
        {
            RunOne(task, campaign, folder);
            return;
        }
        if (ending->status != 0 || ending->signal != 0)
        {
            NoteEnding(folder.Path() / "parts", task, *ending);
            ++failed;
        }
    }
    if (failed > 0)
    {
        throw UserError(std::to_string(failed) + " of the tasks in a group failed");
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
Conduct(const Arguments& arguments, const Campaign& campaign)
{
    const Values& values = arguments.values;
    if (campaign.tasks > MAX_TASKS)
    {
        throw UserError("the study has " + std::to_string(campaign.tasks) +
                        " tasks, and the limit is " + std::to_string(MAX_TASKS) + "; split it");
    }
    const bool dry = values.IsSet("dry-run") && values.Flag("dry-run");
    if (values.IsSet("task") && !dry)
    {
        RunGroup(values.Wholes("task", 0, campaign.tasks - 1),
                 campaign,
                 FolderFor(values, campaign));
        return;
    }
    const std::size_t jobs = values.Whole("jobs", 1, 4096);
    const std::string engine = ChooseEngine(values, campaign, jobs);
    const StudySettings settings = campaign.settings();
    const ResultFolder folder = FolderFor(values, campaign);
    folder.Check(settings, campaign.mayDiffer);
    JobScheduler scheduler(arguments, campaign, folder, OthersFor(values, campaign));
    if (dry)
    {
        std::cout << scheduler.Outlook();
        return;
    }
    folder.Prepare(settings, campaign.mayDiffer);
    const FileLock lock(folder.Path() / "parts" / "lock", false);
    if (lock.IsTaken())
    {
        throw UserError("another process is running the study in " + folder.Path().string());
    }
    folder.Record(settings);
    CancelOrphanedArray(folder.Path() / "parts");
    RemoveDrafts(folder.Path() / "parts");
    scheduler.TakeFromOthers();
    if (campaign.begin)
    {
        campaign.begin(folder, [&](std::size_t task) { scheduler.RunNow(task); });
    }
    if (const Interruptions interruptions; !scheduler.Run(engine, jobs))
    {
        EndUnfinished(campaign, scheduler, folder);
    }
    campaign.finish(folder);
}

} // namespace ns3::eqpo
