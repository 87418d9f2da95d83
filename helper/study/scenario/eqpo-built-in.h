// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_BUILT_IN_H
#define EQPO_BUILT_IN_H

// What every comparison offers. The registries call these when they are first used.

namespace ns3::eqpo
{

/// Calls RegisterProtocol() for eqpo's variants, the baselines and the bounds.
void RegisterBuiltInProtocols();

/// Each does so for its baseline, if ns-3 has that module.
void RegisterDsr();
void RegisterHwmp();

/// Calls RegisterScenario() for paper, manet, classic, uav and highway.
void RegisterBuiltInScenarios();

} // namespace ns3::eqpo

#endif // EQPO_BUILT_IN_H
