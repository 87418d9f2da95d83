// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_WARNING_H
#define EQPO_WARNING_H

#include <string>

namespace ns3::eqpo
{

/**
 * Tells the user of a set-up that cannot work as it should. It goes to the standard error stream,
 * since optimised builds have no logging, and once in a simulation, however many nodes it concerns.
 */
void Warn(const std::string& text);

} // namespace ns3::eqpo

#endif // EQPO_WARNING_H
