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

template <typename Content>
Flow
FlowOf(const Content& /* content */, long /* fallback */)
{
    return {};
}

} // namespace

MessageFilter::Subject
MessageFilter::SubjectOf(const Message& message, uint32_t interface)
{
    const auto* request = std::get_if<FlowRequest>(&message.body);
    const bool turned = request != nullptr && !request->last.IsAny();
    return {message.origin,
            message.body.index(),
            std::holds_alternative<Hello>(message.body) ? interface : uint32_t{turned},
            std::visit([](const auto& content) { return FlowOf(content, 0); }, message.body)};
}

std::optional<MessageFault>
MessageFilter::Admit(const Message& message, Ipv4Address sender, uint32_t interface, Time memory)
{
    const Subject subject = SubjectOf(message, interface);
    Newest* newest = m_newest.Find(subject);
    if (newest == nullptr || IsNewer(message.sequence, newest->sequence))
    {
        m_newest.Keep(subject, std::move(memory)) = {message.sequence, {sender}};
        return std::nullopt;
    }
    if (message.sequence != newest->sequence)
    {
        return MessageFault::STALE;
    }
    if (PositionOn(newest->senders, sender) == newest->senders.size())
    {
        newest->senders.push_back(sender);
    }
    return MessageFault::DUPLICATE;
}

NodePath
MessageFilter::SendersOf(const Message& message) const
{
    const Newest* newest = m_newest.Find(SubjectOf(message, 0));
    return newest != nullptr && newest->sequence == message.sequence ? newest->senders : NodePath{};
}

} // namespace ns3::eqpo
