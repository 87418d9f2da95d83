// SPDX-License-Identifier: GPL-2.0-only

// Turns a result folder into a table, a web page and figures.

#include "ns3/eqpo-programs.h"

int
main(int argc, char** argv)
{
    return ns3::eqpo::ReportMain(argc, argv);
}
