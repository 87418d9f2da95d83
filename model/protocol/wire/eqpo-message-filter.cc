// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-message-filter.h"

namespace ns3::eqpo
{

namespace
{

template <typename Content>
auto
FlowOf(const Content& content, int /* preferred */) -> decltype(content.flow)
{
    return content.flow;
}

Flow
FlowOf(const Carry& carry, int /* preferred */)
{
    return carry.install.flow;
}

template <typename Content>
Flow
FlowOf(const Content& /* content */, long /* fallback */)
{
    return {};
}

} // namespace

std::optional<MessageFault>
MessageFilter::Admit(const Message& message, uint32_t interface, Time memory)
{
    const Subject subject{
        message.origin,
        message.body.index(),
        std::holds_alternative<Hello>(message.body) ? interface : 0,
        std::visit([](const auto& content) { return FlowOf(content, 0); }, message.body)};
    const uint16_t* newest = m_newest.Find(subject);
    if (newest != nullptr && !IsNewer(message.sequence, *newest))
    {
        return message.sequence == *newest ? MessageFault::DUPLICATE : MessageFault::STALE;
    }
    m_newest.Keep(subject, std::move(memory)) = message.sequence;
    return std::nullopt;
}

} // namespace ns3::eqpo
