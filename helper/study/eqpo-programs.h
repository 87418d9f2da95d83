// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_PROGRAMS_H
#define EQPO_PROGRAMS_H

/**
 * @file
 * The programs of the study kit, as functions to call from main(). Each parses the command line,
 * prints any error, and returns the exit status. In a stand-alone build, FrontMain(), PaperMain()
 * and CircuitMain() are in the library eqpo-tools.
 */

namespace ns3::eqpo
{

/**
 * Runs eqpo-compare with the protocols and scenarios that have been registered. By default it adds
 * those protocols to its own, and takes the first of those scenarios. It starts this program again
 * for each simulation, so make the same registrations every time.
 */
int CompareMain(int argc, char* argv[]);

/// Runs eqpo-report, which writes the report on a result folder.
int ReportMain(int argc, char* argv[]);

/// Runs eqpo-front, which prints the Pareto-optimal routes of one network.
int FrontMain(int argc, char* argv[]);

/// Runs eqpo-paper, which measures the optimisers on the paper's random networks.
int PaperMain(int argc, char* argv[]);

/// Runs eqpo-circuit, which writes one search of BTA-EQPO as a quantum circuit.
int CircuitMain(int argc, char* argv[]);

} // namespace ns3::eqpo

#endif // EQPO_PROGRAMS_H
