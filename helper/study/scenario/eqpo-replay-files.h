// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_REPLAY_FILES_H
#define EQPO_REPLAY_FILES_H

#include "helper/study/program/eqpo-result-folder.h"

namespace ns3::eqpo
{

/// The tables in a result folder's replay/: one run at one point, under each protocol.
struct ReplayFiles
{
    /// Holds no record yet.
    ReplayFiles();

    /// @return those of a result folder, which may hold no record
    static ReplayFiles Read(const std::filesystem::path& folder);

    /// Takes a task's record, if it has one and is of the same run and point as those before it.
    /// @param point in words
    void Take(const Part& part,
              const std::string& protocol,
              uint64_t run,
              const std::string& point);

    /// Takes the records of further protocols from @p other, if they are of the same run and point.
    void Take(const ReplayFiles& other);

    /// Writes them into a result folder; without a record, removes those that are there.
    void Write(const std::filesystem::path& folder) const;

    /// @return the protocols that have a record
    Row Protocols() const;

    std::map<std::string, Table> tables; ///< by name; the first column of each is the protocol
};

} // namespace ns3::eqpo

#endif // EQPO_REPLAY_FILES_H
