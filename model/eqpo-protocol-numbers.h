// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_PROTOCOL_NUMBERS_H
#define EQPO_PROTOCOL_NUMBERS_H

// IANA's numbers. ns-3 has no name for them that all of its releases accept.

#include <cstdint>

namespace ns3::eqpo
{

constexpr uint16_t IPV4_ETHERTYPE = 0x0800; ///< the EtherType of IPv4
constexpr uint16_t ARP_ETHERTYPE = 0x0806;  ///< of ARP
constexpr uint16_t IPV6_ETHERTYPE = 0x86dd; ///< of IPv6
constexpr uint8_t TCP_PROTOCOL = 6;         ///< in the IP header
constexpr uint8_t UDP_PROTOCOL = 17;        ///< in the IP header

} // namespace ns3::eqpo

#endif // EQPO_PROTOCOL_NUMBERS_H
