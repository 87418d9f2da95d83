// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-engines.h"

#include "helper/study/program/eqpo-csv.h"
#include "helper/study/program/eqpo-files.h"
#include "helper/study/text/eqpo-text.h"

#include <algorithm>
#include <iostream>

namespace ns3::eqpo
{

namespace
{

/// It is there for as long as an array may be in the queue.
constexpr const char* CANCEL_SCRIPT = "cancel.sh";

/**
 * An array is known by its working folder: sbatch may be ended before it has told the job's id. The
 * arguments are the clusters to ask. Each is asked alone, since their ids overlap.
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
/// A shell adds this to the signal that has ended a program.
constexpr int SIGNALLED = 128;

/// @return the last value of one of sbatch's options, however it is written; empty without one
std::string
SlurmOption(const std::vector<std::string>& words, const Row& names, const std::string& letter)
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
CancelScriptFor(std::vector<std::string> options)
{
    for (const char* variable : {"SBATCH_CLUSTERS", "SLURM_CLUSTERS"})
    {
        if (const char* clusters = std::getenv(variable))
        {
            options.insert(options.begin(), {"-M", clusters});
        }
    }
    std::string script = "#!/bin/sh\nset --";
    for (const std::string& cluster :
         Split(SlurmOption(options, {"--clusters", "--cluster"}, "-M"), ','))
    {
        script += ' ' + ShellWord(cluster);
    }
    return script + CANCEL;
}

void
WriteTasks(const Batch& batch, const std::vector<std::string>& groups)
{
    WriteFile(batch.folder / "task.sh",
              "#!/bin/sh\ncd " + ShellWord(std::filesystem::current_path().string()) + " && exec " +
                  batch.command + "\"$1\"\n");
    WriteFile(batch.folder / "pending.txt", Join(groups, "\n") + '\n');
}

} // namespace

std::optional<std::filesystem::path>
FindGnuParallel()
{
    static const auto found = []() -> std::optional<std::filesystem::path> {
        for (const std::filesystem::path& program : ProgramsNamed("parallel"))
        {
            const char* ask = R"("$0" --version </dev/null 2>/dev/null | grep -q '^GNU parallel')";
            if (Run({{"/bin/sh", "-c", ask, program.string()}, {}, {}}))
            {
                return program;
            }
        }
        return std::nullopt;
    }();
    return found;
}

std::vector<std::string>
GroupsOf(const Batch& batch, std::size_t jobs)
{
    constexpr std::size_t GROUPS_PER_JOB = 20;
    constexpr std::size_t LARGEST_GROUP = 10;
    const std::size_t size =
        std::clamp<std::size_t>(batch.tasks.size() / jobs / GROUPS_PER_JOB, 1, LARGEST_GROUP);
    std::vector<std::string> groups;
    for (std::size_t i = 0; i < batch.tasks.size(); ++i)
    {
        (i % size == 0 ? groups.emplace_back() : groups.back() += ',') +=
            std::to_string(batch.tasks[i]);
    }
    return groups;
}

void
ForgetEndings(const std::filesystem::path& folder)
{
    std::filesystem::remove(folder / JOB_LOG);
    std::filesystem::remove_all(folder / STATUSES);
}

void
NoteEnding(const std::filesystem::path& folder, std::size_t task, const Ending& ending)
{
    WriteFile(folder / STATUSES / std::to_string(task),
              std::to_string(ending.signal != 0 ? SIGNALLED + ending.signal : ending.status));
}

void
RunOnGnuParallel(const Batch& batch, std::size_t jobs)
{
    WriteTasks(batch, GroupsOf(batch, jobs));
    Run({{FindGnuParallel().value().string(),
          "--plain",
          "--ungroup",
          "--joblog",
          JOB_LOG,
          "--jobs",
          std::to_string(jobs),
          "--arg-file",
          "pending.txt",
          "exec",
          "sh",
          "task.sh"},
         batch.folder,
         batch.whileWaiting});
}

bool
HasEvenArray(const std::vector<std::string>& options)
{
    return SlurmOption(options, {"--array"}, "-a").find(',') == std::string::npos;
}

void
RunOnSlurm(const Batch& batch, std::size_t elements, const std::vector<std::string>& options)
{
    // An element's time limit goes by its tasks, so they are shared out one by one.
    WriteTasks(batch, GroupsOf(batch, batch.tasks.size()));
    const std::size_t size = std::min(batch.tasks.size(), elements);
    WriteFile(batch.folder / "array.sh", ARRAY);
    std::filesystem::create_directory(batch.folder / STATUSES);
    WriteFile(batch.folder / CANCEL_SCRIPT, CancelScriptFor(options));
    WriteFile(batch.folder / "submit.sh", SUBMIT);
    std::vector<std::string> words{"sh", "submit.sh", "--array=0-" + std::to_string(size - 1)};
    words.insert(words.end(), options.begin(), options.end());
    Run({words, batch.folder, batch.whileWaiting});
}

std::map<std::size_t, Ending>
EndingsOf(const Batch& batch)
{
    const auto whole = [](const std::string& text) {
        return static_cast<int>(ParseNumber(Trim(text)).value_or(0));
    };
    std::map<std::size_t, Ending> endings;
    const std::filesystem::path log = batch.folder / JOB_LOG;
    for (const std::string& line : Split(std::filesystem::exists(log) ? ReadFile(log) : "", '\n'))
    {
        // The status and the signal come seventh and eighth, and the line ends with the task. A
        // group notes its own endings.
        const std::vector<std::string> cells = Split(line, '\t');
        if (const auto task = ParseNumber(line.substr(line.rfind(' ') + 1));
            cells.size() > 7 && task)
        {
            endings[static_cast<std::size_t>(*task)] = {whole(cells[6]), whole(cells[7])};
        }
    }
    std::error_code error;
    for (const auto& file : std::filesystem::directory_iterator(batch.folder / STATUSES, error))
    {
        const int status = whole(ReadFile(file.path()));
        endings[whole(file.path().filename().string())] =
            status > SIGNALLED ? Ending{0, status - SIGNALLED} : Ending{status, 0};
    }
    return endings;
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
