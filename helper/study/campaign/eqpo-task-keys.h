// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_TASK_KEYS_H
#define EQPO_TASK_KEYS_H

#include "helper/study/program/eqpo-result-folder.h"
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

} // namespace ns3::eqpo

#endif // EQPO_TASK_KEYS_H
