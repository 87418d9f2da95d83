// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_COMPARE_MAIN_H
#define EQPO_COMPARE_MAIN_H

namespace ns3::eqpo
{

/**
 * Is the whole of eqpo-compare, with the protocols and scenarios that have been registered. By
 * default it adds those protocols to its own, and takes the first of those scenarios. It starts
 * this program again for each simulation, so call it from main(), after the same registrations
 * every time.
 * @return the exit status
 */
int CompareMain(int argc, char** argv);

} // namespace ns3::eqpo

#endif // EQPO_COMPARE_MAIN_H
