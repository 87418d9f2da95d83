// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-engines.h"

#include "helper/study/program/eqpo-files.h"

#include <algorithm>
#include <iostream>

namespace ns3::eqpo
{

namespace
{

/// The most elements of an array, unless --jobs is given. It is within Slurm's default limit.
constexpr std::size_t DEFAULT_ARRAY_SIZE = 1000;

/// It is there for as long as an array may be in the queue.
constexpr const char* CANCEL_SCRIPT = "cancel.sh";

/**
 * An array is known by its working folder: sbatch may be ended before it has printed the job's id.
 * The arguments are the clusters to ask. Each is asked alone, since their ids overlap.
 */
constexpr const char* CANCEL = R"sh(
for cluster; do
    queue=$(squeue --all ${cluster:+"--clusters=$cluster"} --noheader --user="$(id -un)" \
        --format='%F %Z') || exit
    printf '%s\n' "$queue" | sort -u | while read -r job folder; do
        if [ "$folder" -ef . ]; then scancel ${cluster:+"--clusters=$cluster"} "$job" || exit; fi
    done || exit
done
rm -f cancel.sh
)sh";

/// Each element takes its share by the array that it is in, which the user may have changed. It
/// does without xargs, which gives up when a signal has ended a task.
constexpr const char* ARRAY = R"sh(#!/bin/sh
place=$(((SLURM_ARRAY_TASK_ID - SLURM_ARRAY_TASK_MIN) / SLURM_ARRAY_TASK_STEP))
status=0
for task in $(awk "(NR - 1) % $SLURM_ARRAY_TASK_COUNT == $place" pending.txt); do
    sh task.sh "$task" || { echo $? >"statuses/$task"; status=1; }
done
exit $status
)sh";

constexpr const char* SUBMIT = R"sh(#!/bin/sh
trap 'trap "" HUP INT TERM; kill $! 2>/dev/null; sh cancel.sh; exit 1' HUP INT TERM
# Slurm would expand a % in the folder's name.
folder=$(pwd | sed 's/%/%%/g')
sbatch --wait --job-name=eqpo --output="$folder/slurm-%A-%a.log" "$@" array.sh &
wait $! && exec rm -f cancel.sh
sh cancel.sh
)sh";

/// GNU parallel's log, and the folder in which an array or a group leaves a file for each task that
/// fails.
constexpr const char* JOB_LOG = "jobs.log";
constexpr const char* STATUSES = "statuses";

/// @return the last value of one of sbatch's options, however it is written; empty without one
std::string
SlurmOption(const Row& words, const Row& names, const std::string& letter)
{
    std::string value;
    for (std::size_t i = 0; i < words.size(); ++i)
    {
        const std::string& word = words[i];
        if (word == letter || Contains(names, word))
        {
            value = i + 1 < words.size() ? words[++i] : "";
        }
        else if (Contains(names, word.substr(0, word.find('='))))
        {
            value = word.substr(word.find('=') + 1);
        }
        else if (word.rfind(letter, 0) == 0)
        {
            value = word.substr(letter.size());
        }
    }
    return value;
}

/// @return the script that cancels an array which was submitted with these @p options
std::string
CancelScriptFor(Row options)
{
    for (const char* variable : {"SBATCH_CLUSTERS", "SLURM_CLUSTERS"})
    {
        if (const char* clusters = std::getenv(variable))
        {
            options.insert(options.begin(), {"-M", clusters});
        }
    }
    const Row clusters = Split(SlurmOption(options, {"--clusters", "--cluster"}, "-M"), ',');
    return "#!/bin/sh\nset -- " + ShellWords(clusters) + CANCEL;
}

/// @return GNU parallel, or nothing if it is not on the PATH; moreutils has another of that name
std::string
FindGnuParallel()
{
    for (const std::filesystem::path& program : ProgramsNamed("parallel"))
    {
        const char* ask = R"("$0" --version </dev/null 2>/dev/null | grep -q '^GNU parallel')";
        if (Run({{"/bin/sh", "-c", ask, program.string()}, {}, {}}))
        {
            return program.string();
        }
    }
    return "";
}

/**
 * Loading ns-3 can take longer than a short simulation, so one command runs several tasks.
 * @return values of --task, in groups so small that none of the @p jobs is idle for long
 */
Row
GroupsOf(const Tasks& tasks, std::size_t jobs)
{
    constexpr std::size_t GROUPS_PER_JOB = 20;
    constexpr std::size_t LARGEST_GROUP = 10;
    const auto size =
        std::clamp<std::size_t>(tasks.size() / jobs / GROUPS_PER_JOB, 1, LARGEST_GROUP);
    Row groups;
    for (std::size_t i = 0; i < tasks.size(); ++i)
    {
        (i % size == 0 ? groups.emplace_back() : groups.back() += ',') += std::to_string(tasks[i]);
    }
    return groups;
}

void
WriteTasks(const Batch& batch, std::size_t jobs)
{
    WriteFile(batch.folder / "task.sh",
              "#!/bin/sh\ncd " + ShellWord(std::filesystem::current_path().string()) + " && exec " +
                  ShellWords(batch.CommandFor("")) + "\"$1\"\n");
    WriteFile(batch.folder / "pending.txt", Join(GroupsOf(batch.tasks, jobs), "\n") + '\n');
}

Statuses
ReadStatuses(const Batch& batch)
{
    const auto whole = [](const std::string& text) {
        return static_cast<int>(ParseNumber(Trim(text)).value_or(0));
    };
    Statuses statuses;
    for (const std::string& line : Split(ReadFileIfAny(batch.folder / JOB_LOG), '\n'))
    {
        // The status and the signal come seventh and eighth, and the line ends with the task. A
        // group notes its own statuses.
        const Row cells = Split(line, '\t');
        if (const auto task = ParseNumber(line.substr(line.rfind(' ') + 1));
            cells.size() > 7 && task)
        {
            statuses[static_cast<std::size_t>(*task)] =
                cells[7] == "0" ? whole(cells[6]) : SIGNALLED + whole(cells[7]);
        }
    }
    std::error_code error;
    for (const auto& file : std::filesystem::directory_iterator(batch.folder / STATUSES, error))
    {
        statuses[whole(file.path().filename().string())] = whole(ReadFile(file.path()));
    }
    return statuses;
}

} // namespace

std::string
ShellWords(Row words)
{
    std::transform(words.begin(), words.end(), words.begin(), ShellWord);
    return Join(words, " ");
}

Row
Batch::CommandFor(const std::string& group) const
{
    Row words = command;
    words.push_back("--task=" + group);
    return words;
}

Engine::Engine(const Values& values, bool threadSafe)
    : name(values.Choice("engine", {"auto", "local", "parallel", "slurm"})),
      jobs(name == "slurm" && !values.IsSet("jobs") ? DEFAULT_ARRAY_SIZE
                                                    : values.Whole("jobs", 1, 4096))
{
    const std::optional<Row> options = SplitCells(values.Text("slurm-options"), ' ');
    if (!options || (values.IsSet("slurm-options") && name != "slurm"))
    {
        throw values.Error("slurm-options", "needs --engine=slurm, and its quotes closed");
    }
    slurmOptions = *options;
    // The elements of a list could not work out their shares of the tasks.
    if (SlurmOption(slurmOptions, {"--array"}, "-a").find(',') != std::string::npos)
    {
        throw values.Error("slurm-options", "its --array must be one range, as in 0-99 or 0-99%10");
    }
    if (name == "slurm" && !IsInstalled("sbatch"))
    {
        throw values.Error("engine", "sbatch is not on the PATH");
    }
    if (name == "auto")
    {
        name = threadSafe || jobs == 1 ? "local" : "parallel";
    }
    if (name == "parallel" && (gnuParallel = FindGnuParallel()).empty())
    {
        const std::string missing =
            std::string("GNU parallel is not installed") +
            (IsInstalled("parallel") ? " (the parallel on the PATH is another program)" : "");
        if (values.Text("engine") == "parallel")
        {
            throw values.Error("engine", missing);
        }
        std::cerr << missing << ", so the runs go one after another.\n";
        name = "local";
    }
}

Statuses
Engine::Run(const Batch& batch, const std::function<void()>& whileWaiting) const
{
    std::filesystem::remove(batch.folder / JOB_LOG);
    std::filesystem::remove_all(batch.folder / STATUSES);
    Statuses statuses;
    if (name == "slurm")
    {
        // An element's time limit goes by its tasks, so they are shared out one by one.
        WriteTasks(batch, batch.tasks.size());
        WriteFile(batch.folder / "array.sh", ARRAY);
        std::filesystem::create_directory(batch.folder / STATUSES);
        WriteFile(batch.folder / CANCEL_SCRIPT, CancelScriptFor(slurmOptions));
        WriteFile(batch.folder / "submit.sh", SUBMIT);
        const std::size_t last = std::min(batch.tasks.size(), jobs) - 1;
        Row words{"sh", "submit.sh", "--array=0-" + std::to_string(last)};
        words.insert(words.end(), slurmOptions.begin(), slurmOptions.end());
        RunToEnd({words, batch.folder, whileWaiting});
    }
    else if (name == "parallel")
    {
        WriteTasks(batch, jobs);
        Row words = Split("--plain --ungroup --arg-file pending.txt exec sh task.sh", ' ');
        words.insert(words.begin(),
                     {gnuParallel, "--joblog", JOB_LOG, "--jobs", std::to_string(jobs)});
        RunToEnd({words, batch.folder, whileWaiting});
    }
    else
    {
        const Row groups = GroupsOf(batch.tasks, 1);
        for (auto group = groups.begin(); group != groups.end() && !Interruptions::Came(); ++group)
        {
            const int status = RunToEnd({batch.CommandFor(*group), {}, whileWaiting});
            if (const auto task = ParseNumber(*group))
            {
                statuses[static_cast<std::size_t>(*task)] = status;
            }
            whileWaiting();
        }
    }
    statuses.merge(ReadStatuses(batch));
    return statuses;
}

void
RunGroup(const std::vector<uint64_t>& tasks,
         const std::filesystem::path& folder,
         const std::function<void(std::size_t task)>& run)
{
    std::size_t failed = 0;
    for (const uint64_t task : tasks)
    {
        const std::optional<int> status = tasks.size() > 1 ? ForkAndWait() : std::nullopt;
        if (!status)
        {
            run(task);
            return;
        }
        if (*status != 0)
        {
            WriteFile(folder / STATUSES / std::to_string(task), std::to_string(*status));
            ++failed;
        }
    }
    if (failed > 0)
    {
        throw UserError(std::to_string(failed) + " of the tasks in a group failed");
    }
}

void
CancelOrphanedArray(const std::filesystem::path& folder)
{
    if (std::filesystem::exists(folder / CANCEL_SCRIPT) &&
        !(IsInstalled("squeue") && Run({{"sh", CANCEL_SCRIPT}, folder, {}})) &&
        std::filesystem::exists(folder / CANCEL_SCRIPT))
    {
        std::cerr << "A job array of this study may still be in Slurm's queue, which cannot be "
                     "reached from here.\n";
    }
}

} // namespace ns3::eqpo
