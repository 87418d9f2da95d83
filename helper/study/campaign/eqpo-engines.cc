// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-engines.h"

#include "ns3/eqpo-files.h"
#include "ns3/eqpo-process.h"
#include "ns3/eqpo-text.h"

#include <iostream>

namespace ns3::eqpo
{

namespace
{

/// Within Slurm's default limit.
constexpr std::size_t MAX_ARRAY_SIZE = 1000;

/// It is there for as long as an array may be in the queue.
constexpr const char* CANCEL_SCRIPT = "cancel.sh";

/// An array is known by its working folder: sbatch may be ended before it has told the job's id.
constexpr const char* CANCEL = R"sh(#!/bin/sh
queue=$(squeue --noheader --user="$(id -un)" --format='%F %Z') || exit
printf '%s\n' "$queue" | sort -u | while read -r job folder; do
    if [ "$folder" -ef . ]; then scancel "$job" || exit; fi
done && rm -f cancel.sh
)sh";

constexpr const char* SUBMIT = R"sh(#!/bin/sh
trap 'trap "" HUP INT TERM; kill $! 2>/dev/null; sh cancel.sh; exit 1' HUP INT TERM
sbatch --wait --job-name=eqpo --output=slurm-%A-%a.log "$@" array.sh &
wait $! && exec rm -f cancel.sh
sh cancel.sh
)sh";

void
WriteTasks(const Batch& batch)
{
    WriteFile(batch.folder / "task.sh",
              "#!/bin/sh\ncd " + ShellWord(std::filesystem::current_path().string()) + " && exec " +
                  batch.command + "\"$1\"\n");
    std::string list;
    for (const std::size_t task : batch.tasks)
    {
        list += std::to_string(task) + '\n';
    }
    WriteFile(batch.folder / "pending.txt", list);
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

void
RunOnGnuParallel(const Batch& batch, std::size_t jobs)
{
    WriteTasks(batch);
    Run({{FindGnuParallel().value().string(),
          "--plain",
          "--ungroup",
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

void
RunOnSlurm(const Batch& batch, const std::vector<std::string>& options)
{
    WriteTasks(batch);
    const std::size_t size = std::min(batch.tasks.size(), MAX_ARRAY_SIZE);
    // Not xargs, which gives up when a signal has ended a task.
    WriteFile(batch.folder / "array.sh",
              "#!/bin/sh\nstatus=0\nfor task in $(awk \"NR % " + std::to_string(size) +
                  " == $SLURM_ARRAY_TASK_ID\" pending.txt); do\n"
                  "    sh task.sh \"$task\" || status=1\ndone\nexit $status\n");
    WriteFile(batch.folder / CANCEL_SCRIPT, CANCEL);
    WriteFile(batch.folder / "submit.sh", SUBMIT);
    std::vector<std::string> words{"sh", "submit.sh", "--array=0-" + std::to_string(size - 1)};
    words.insert(words.end(), options.begin(), options.end());
    Run({words, batch.folder, batch.whileWaiting});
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
