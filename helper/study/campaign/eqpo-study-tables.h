// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_STUDY_TABLES_H
#define EQPO_STUDY_TABLES_H

// A comparison's tables, made from its folder alone, whether or not all of its tasks have finished.

#include "helper/study/program/eqpo-result-folder.h"

namespace ns3::eqpo
{

/// Starts the name of a setting that a protocol's helper, or the program, has made.
inline const std::string SET_BY = "set by ";
/// Starts the name of a setting that is the fingerprint of an option's file.
inline const std::string CONTENT_OF = "content of ";

/// @return the columns of the list of tasks: key, settings, task, protocol, run, deadline_ms, and
/// one for each of the @p swept options
Row TaskColumns(const Row& swept);

/// @return a folder's list of tasks, in the order of the results; empty if it has none
Table ReadTaskList(const ResultFolder& folder);

/// The folder then counts as unfinished until its tables hold every task.
/// @param warnings those that are known before any task runs
void WriteTaskList(const ResultFolder& folder, const Table& tasks, const Row& warnings);

/**
 * Writes the tables and the notes of a folder that has a list of tasks. Where tasks are unfinished,
 * a point gets the runs that all of its protocols have, if they have any.
 * @return whether there was a run to write
 */
bool AssembleTables(const ResultFolder& folder);

/// @return whether a folder holds a comparison whose tables lack some of its tasks
bool IsUnfinished(const std::filesystem::path& path);

/// Brings the tables of an unfinished comparison up to date. Any other folder is left as it is.
/// @throws UserError if the folder then lacks the file @p table, or no run can be shown yet
void RequireResults(const std::filesystem::path& path, const char* table);

} // namespace ns3::eqpo

#endif // EQPO_STUDY_TABLES_H
