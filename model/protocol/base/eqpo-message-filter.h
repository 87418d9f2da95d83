// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_MESSAGE_FILTER_H
#define EQPO_MESSAGE_FILTER_H

#include "eqpo-messages.h"
#include "model/eqpo-expiring-map.h"

namespace ns3::eqpo
{

/// Rejects duplicate messages, and those older than the last one on the same subject.
class MessageFilter
{
  public:
    /**
     * Records a message from @p sender on @p interface, and remembers it for @p memory.
     * @return why it must be dropped; nothing if it is new
     */
    std::optional<MessageFault> Admit(const Message& message,
                                      Ipv4Address sender,
                                      uint32_t interface,
                                      Time memory);

    /// @return the neighbours from which a message other than a HELLO has come
    NodePath SendersOf(const Message& message) const;

  private:
    /// Origin, type, copy and flow. A HELLO has one copy per interface, and a FlowRequest may pass
    /// a node a second time once it has turned towards the head.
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
