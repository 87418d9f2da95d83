// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-kept-runs.h"

#include "helper/study/scenario/eqpo-simulation.h"

namespace ns3::eqpo
{

namespace
{

std::map<std::string, std::string>
KeysBySettings(const Table& tasks)
{
    std::map<std::string, std::string> keys;
    for (const Row& task : tasks.rows)
    {
        keys[tasks.Text(task, "settings")] = tasks.Text(task, "key");
    }
    return keys;
}

} // namespace

bool
IsSameRun(Part one, Part other)
{
    ApplyDeadline(one, 0);
    ApplyDeadline(other, 0);
    return one["runs"] == other["runs"] && one[ARRIVALS] == other[ARRIVALS];
}

Row
ChangesBetween(const Table& before, const Table& now)
{
    const auto oldKeys = KeysBySettings(before);
    const Row protocols = now.Distinct("protocol");
    Row dropped;
    for (const std::string& protocol : before.Distinct("protocol"))
    {
        if (!Contains(protocols, protocol))
        {
            dropped.push_back(protocol);
        }
    }
    std::set<std::string> rebuilt;
    for (const Row& task : now.rows)
    {
        if (const auto old = oldKeys.find(now.Text(task, "settings"));
            old != oldKeys.end() && old->second != now.Text(task, "key"))
        {
            rebuilt.insert(now.Text(task, "protocol"));
        }
    }
    Row sentences;
    if (!dropped.empty())
    {
        sentences.push_back("The tables leave out " + Join(dropped, ", ") +
                            " now. Those runs are kept, and return when they are named again.");
    }
    if (!rebuilt.empty())
    {
        sentences.push_back("The code has been rebuilt, which can have changed " +
                            Join({rebuilt.begin(), rebuilt.end()}, ", ") +
                            ". Those runs are done again, unless --keep-runs-of names them.");
    }
    return sentences;
}

std::string
KeepRuns(const std::string& protocol,
         const Table& before,
         const Table& now,
         const ResultFolder& folder,
         const std::function<void(std::size_t task)>& run)
{
    const auto oldKeys = KeysBySettings(before);
    std::size_t kept = 0;
    bool checked = false;
    for (const Row& task : now.Where("protocol", protocol).rows)
    {
        const std::string& key = now.Text(task, "key");
        const auto oldKey = oldKeys.find(now.Text(task, "settings"));
        auto old = oldKey != oldKeys.end() && oldKey->second != key ? folder.Load(oldKey->second)
                                                                    : std::nullopt;
        if (old && !checked)
        {
            run(static_cast<std::size_t>(now.Number(task, "task")));
            const auto again = folder.Load(key);
            checked = again && IsSameRun(*old, *again);
            if (!checked)
            {
                return "Run " + now.Text(task, "run") + " of " + protocol +
                       " comes out otherwise with this build, so none of its earlier runs is kept.";
            }
        }
        else if (old && !folder.Load(key))
        {
            (*old)[WARNINGS].push_back({"Warning: runs of " + protocol +
                                        " are from an earlier build, by --keep-runs-of. One was "
                                        "repeated with the same result."});
            folder.Store(key, *old);
            ++kept;
        }
    }
    return std::to_string(kept) + " runs of " + protocol + " are kept from the earlier build.";
}

} // namespace ns3::eqpo
