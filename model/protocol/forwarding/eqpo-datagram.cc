// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-datagram.h"

#include "ns3/eqpo-protocol-numbers.h"
#include "ns3/eqpo-random.h"

namespace ns3::eqpo
{

bool
IsTcp(const Datagram& datagram)
{
    return datagram.header.GetProtocol() == TCP_PROTOCOL;
}

uint32_t
DigestOf(const Ipv4Header& header)
{
    const uint64_t ends = uint64_t{header.GetSource().Get()} << 32 | header.GetDestination().Get();
    const uint64_t rest = uint64_t{header.GetIdentification()} << 48 |
                          uint64_t{header.GetFragmentOffset()} << 32 |
                          uint64_t{header.GetPayloadSize()} << 16 | header.GetProtocol();
    return static_cast<uint32_t>(Random::Mix(Random::Mix(ends) + rest));
}

} // namespace ns3::eqpo
