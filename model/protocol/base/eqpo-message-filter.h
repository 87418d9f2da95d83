// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_MESSAGE_FILTER_H
#define EQPO_MESSAGE_FILTER_H

#include "eqpo-messages.h"
#include "model/eqpo-expiring-map.h"

namespace ns3::eqpo
{

/// Lets each message pass once, and none that a newer one on the same subject has overtaken.
class MessageFilter
{
  public:
    /**
     * Notes a message that has come from @p sender on @p interface, for the time @p memory.
     * @return why it must be dropped
     */
    std::optional<MessageFault> Admit(const Message& message,
                                      Ipv4Address sender,
                                      uint32_t interface,
                                      Time memory);

    /// @return the neighbours from which a message other than a HELLO has come
    NodePath SendersOf(const Message& message) const;

  private:
    /// Origin, type, copy and flow. Each interface gets its copy of a HELLO, and a Request
    /// may pass a node again after it has turned.
    using Subject = std::tuple<Ipv4Address, std::size_t, uint32_t, Flow>;

    /// The message with the highest sequence number on a subject.
    struct Newest
    {
        uint16_t sequence{0};
        NodePath senders;
    };

    static Subject SubjectOf(const Message& message, uint32_t interface);

    ExpiringMap<Subject, Newest> m_newest{16384};
};

} // namespace ns3::eqpo

#endif // EQPO_MESSAGE_FILTER_H
