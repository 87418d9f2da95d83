// SPDX-License-Identifier: GPL-2.0-only

// Runs BTA-EQPO on one network, and writes one of its searches as a quantum circuit.

#include "ns3/eqpo-programs.h"

int
main(int argc, char* argv[])
{
    return ns3::eqpo::CircuitMain(argc, argv);
}
