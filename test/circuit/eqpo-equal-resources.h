// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_EQUAL_RESOURCES_H
#define EQPO_EQUAL_RESOURCES_H

#include "model/circuit/eqpo-circuit-options.h"

namespace ns3::eqpo::circuit
{

inline bool
operator==(const Resources& a, const Resources& b)
{
    return a.qubits == b.qubits && a.toffolis == b.toffolis && a.gates == b.gates &&
           a.depth == b.depth;
}

} // namespace ns3::eqpo::circuit

#endif // EQPO_EQUAL_RESOURCES_H
