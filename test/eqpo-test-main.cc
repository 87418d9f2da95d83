// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/packet.h"

#include <gmock/gmock.h>

int
main(int argc, char** argv)
{
    // Aborts on any header that is added or removed out of order.
    ns3::Packet::EnableChecking();
    testing::InitGoogleMock(&argc, argv);
    return RUN_ALL_TESTS();
}
