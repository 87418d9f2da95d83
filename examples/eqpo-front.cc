// SPDX-License-Identifier: GPL-2.0-only

// Prints the Pareto-optimal routes of one network, under the paper's link model or as measured.

#include "ns3/eqpo-programs.h"

int
main(int argc, char* argv[])
{
    return ns3::eqpo::FrontMain(argc, argv);
}
