// SPDX-License-Identifier: GPL-2.0-only

// The paper's Monte Carlo experiments: the optimisers' accuracy and complexity on random networks.

#include "ns3/eqpo-programs.h"

int
main(int argc, char* argv[])
{
    return ns3::eqpo::PaperMain(argc, argv);
}
