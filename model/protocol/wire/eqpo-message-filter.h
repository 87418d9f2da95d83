// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_MESSAGE_FILTER_H
#define EQPO_MESSAGE_FILTER_H

#include "eqpo-messages.h"

#include "ns3/eqpo-expiring-map.h"

namespace ns3::eqpo
{

/// Lets each message pass once, and none that a newer one on the same subject has overtaken.
class MessageFilter
{
  public:
    /**
     * Notes a message that has arrived on @p interface, for the time @p memory.
     * @return why it must be dropped; then nothing is noted
     */
    std::optional<MessageFault> Admit(const Message& message, uint32_t interface, Time memory);

  private:
    /// Origin, type, interface (for HELLOs, of which each interface gets a copy) and flow.
    using Subject = std::tuple<Ipv4Address, std::size_t, uint32_t, Flow>;

    ExpiringMap<Subject, uint16_t> m_newest{16384}; ///< the highest sequence number on each
};

} // namespace ns3::eqpo

#endif // EQPO_MESSAGE_FILTER_H
