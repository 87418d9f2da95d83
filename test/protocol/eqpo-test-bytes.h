// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_TEST_BYTES_H
#define EQPO_TEST_BYTES_H

#include "model/protocol/base/eqpo-messages.h"

namespace ns3::eqpo
{

using Bytes = std::vector<uint8_t>;

/// @return a message as it is on the wire
inline Bytes
Encode(const Message& message)
{
    const MessageHeader header(message);
    Buffer buffer;
    buffer.AddAtStart(header.GetSerializedSize());
    header.Serialize(buffer.Begin());
    return {buffer.PeekData(), buffer.PeekData() + buffer.GetSize()};
}

/// @return what a receiver makes of these bytes
inline std::variant<Message, MessageFault>
Decode(const Bytes& bytes)
{
    Buffer buffer;
    buffer.AddAtStart(bytes.size());
    auto next = buffer.Begin();
    for (const uint8_t byte : bytes)
    {
        next.WriteU8(byte);
    }
    MessageHeader header;
    header.Deserialize(buffer.Begin());
    return header.GetMessage();
}

} // namespace ns3::eqpo

#endif // EQPO_TEST_BYTES_H
