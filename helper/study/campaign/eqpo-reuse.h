// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_REUSE_H
#define EQPO_REUSE_H

// Decides which earlier results a comparison can reuse.

#include "eqpo-campaign.h"
#include "helper/study/scenario/eqpo-protocols.h"

namespace ns3::eqpo
{

/// What a program has done to ns-3 before its study starts, and so to every simulation.
struct Preamble
{
    /// The attributes whose defaults it has changed.
    AttributeTexts defaults;
    /// How many random streams it has taken, and the resolution of time.
    std::string state;
    /// Whether that is all. It is not if there are nodes or events, or an object as a default.
    bool plain{true};

    /// @return that of this process
    static Preamble Find();
};

/// Fingerprints of what decides the runs of one protocol at one point.
struct RunsKey
{
    /// Of the settings that can reach them.
    std::string settings;
    /// Of the code that can.
    std::string code;

    /// @param settings those of the scenario
    static RunsKey Of(const ProtocolVariant& variant,
                      const Scenario& scenario,
                      StudySettings settings,
                      const Preamble& preamble);
};

/// @return whether two results of one task show the same simulation
bool IsSameRun(Part one, Part other);

/**
 * Takes over the runs of an earlier build, for the protocols that the user declares unchanged. One
 * run of each is repeated, and none is taken if it comes out differently.
 * @param before the folder's list of tasks under that build
 * @param now the list under this one
 * @return notes on that, and on the protocols that were dropped or rebuilt
 */
Row CarryOver(const Table& before,
              const Table& now,
              const Row& unchanged,
              const ResultFolder& folder,
              const TaskRunner& run);

/// A folder's record of the trace files that one task has written.
struct TraceReceipts
{
    const ResultFolder& folder;
    /// Of the task.
    std::string name;
    std::string key;

    /// @return whether the folder has the traces of these @p kinds, each file at its full size
    bool Cover(const Row& kinds) const;
    /// @param files the rows of TRACE_FILES
    void Write(const Row& kinds, const std::vector<Row>& files) const;
};

} // namespace ns3::eqpo

#endif // EQPO_REUSE_H
