// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_STUDY_TABLES_H
#define EQPO_STUDY_TABLES_H

// A comparison's tables, made from its folder alone, whether or not all of its tasks have finished.

#include "helper/study/program/eqpo-result-folder.h"

namespace ns3::eqpo
{

/// What a comparison consists of.
struct TaskList
{
    /// In the order of the results: key, settings, task, protocol, run, deadline_ms, and the
    /// sweep's.
    Table table;
    /// The warnings that were known before any task ran.
    Row warnings;

    /// @return the columns for these swept options
    static Row Columns(const Row& swept);
    /// @return that of a result folder; without rows if it has none
    static TaskList Read(const ResultFolder& folder);
    /// Makes it the folder's, which then counts as unfinished until its tables hold every task.
    void Write(const ResultFolder& folder) const;
};

/**
 * Writes the tables and the notes of a folder that has a TaskList. Where tasks are unfinished, a
 * point gets the runs that all of its protocols have, if they have any.
 * @return whether there was a run to write
 */
bool AssembleTables(const ResultFolder& folder);

/// @return whether a folder holds a comparison whose tables lack some of its tasks
bool IsUnfinished(const std::filesystem::path& path);

/// Brings the tables of an unfinished comparison up to date. Any other folder is left as it is.
/// @throws UserError if no run can be shown yet
void AssembleIfUnfinished(const std::filesystem::path& path);

} // namespace ns3::eqpo

#endif // EQPO_STUDY_TABLES_H
