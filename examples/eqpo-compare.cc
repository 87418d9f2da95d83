// SPDX-License-Identifier: GPL-2.0-only

// Simulates one network under several routing protocols, and compares their quality of service.

#include "ns3/eqpo-study.h"

int
main(int argc, char** argv)
{
    return ns3::eqpo::CompareMain(argc, argv);
}
