// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_WIRE_H
#define EQPO_WIRE_H

// The field types of doc/wire-format.rst. A Writer and a Reader have the same methods, so that one
// function describes a layout for both.

#include "eqpo-messages.h"

#include <algorithm>
#include <array>

namespace ns3::eqpo::wire
{

/// In the first byte of a TLV, this length says that a varint with the rest follows.
constexpr uint32_t LONG_TLV = 15;

/// Turns fields into bytes.
class Writer
{
  public:
    static constexpr bool READS = false;

    template <typename Integer>
    void Fixed(const Integer& value)
    {
        for (int shift = 8 * (sizeof(Integer) - 1); shift >= 0; shift -= 8)
        {
            bytes.push_back(static_cast<uint8_t>(value >> shift));
        }
    }

    void Varint(uint32_t value)
    {
        for (; value >= 0x80; value >>= 7)
        {
            bytes.push_back(static_cast<uint8_t>(value | 0x80));
        }
        bytes.push_back(static_cast<uint8_t>(value));
    }

    /// Writes a TLV with the fields that @p value visits, if it is @p present.
    template <typename Visit>
    void Tlv(uint8_t type, bool present, Visit value)
    {
        if (present)
        {
            const std::size_t start = bytes.size();
            value();
            const auto length = static_cast<uint32_t>(bytes.size() - start);
            Fixed(static_cast<uint8_t>(type << 4 | std::min(length, LONG_TLV)));
            if (length >= LONG_TLV)
            {
                Varint(length - LONG_TLV);
            }
            const auto first = bytes.begin() + static_cast<std::ptrdiff_t>(start);
            std::rotate(first, first + length, bytes.end());
        }
    }

    /// @return whether the TLV goes on, which the caller knows
    bool GoesOn(bool known) const
    {
        return known;
    }

    bool Require(bool /* condition */, MessageFault /* otherwise */ = MessageFault::INVALID)
    {
        return true;
    }

    Ipv4Address origin{0U};
    std::vector<uint8_t> bytes;
};

/// Turns bytes into fields. After the first fault it reads zeros, and keeps that fault.
class Reader
{
  public:
    static constexpr bool READS = true;

    /// @param bytes must outlive the reader
    explicit Reader(const std::vector<uint8_t>& bytes)
        : m_bytes(bytes),
          m_span{0, bytes.size()}
    {
    }

    template <typename Integer>
    void Fixed(Integer& value)
    {
        value = 0;
        for (std::size_t i = 0; i < sizeof(Integer); ++i)
        {
            value = static_cast<Integer>(value << 8 | Next());
        }
    }

    void Varint(uint32_t& value)
    {
        value = 0;
        uint32_t byte = 0x80;
        for (unsigned shift = 0; byte >= 0x80 && !fault; shift += 7)
        {
            byte = Next();
            Require(shift < 28 || byte < 0x10);
            value |= (byte & 0x7f) << shift;
        }
    }

    /// Reads the fields that @p value visits, if there is a TLV of this type. The first call ends
    /// the message's fixed part. TLVs that nobody asks for are skipped, as is the rest of a longer
    /// one.
    template <typename Visit>
    void Tlv(uint8_t type, bool /* present */, Visit value)
    {
        while (GoesOn())
        {
            const uint8_t first = Next();
            uint32_t rest = 0;
            if ((first & 15) == LONG_TLV)
            {
                Varint(rest);
            }
            const std::size_t length = (first & 15) + std::size_t{rest};
            Require(length <= m_span.end - m_span.next, MessageFault::TRUNCATED);
            m_tlvs.at(first >> 4) = {m_span.next, m_span.next + length};
            m_span.next += length;
        }
        if (!fault && m_tlvs.at(type).end > 0)
        {
            m_span = m_tlvs.at(type);
            value();
            m_span = {};
        }
    }

    /// @return whether the TLV goes on
    bool GoesOn(bool /* known */ = false) const
    {
        return !fault && m_span.next < m_span.end;
    }

    /// @return whether all has been valid so far
    bool Require(bool condition, MessageFault otherwise = MessageFault::INVALID)
    {
        if (!condition && !fault)
        {
            fault = otherwise;
        }
        return !fault;
    }

    Ipv4Address origin{0U};
    std::optional<MessageFault> fault;

  private:
    struct Span
    {
        std::size_t next{0};
        std::size_t end{0};
    };

    uint8_t Next()
    {
        return Require(GoesOn(), MessageFault::TRUNCATED) ? m_bytes[m_span.next++] : 0;
    }

    const std::vector<uint8_t>& m_bytes;
    Span m_span;
    std::array<Span, 16> m_tlvs{};
};

inline uint32_t
Quantize(double steps, uint32_t most)
{
    return steps > 0 ? static_cast<uint32_t>(std::lround(std::min<double>(steps, most))) : 0;
}

/// A level in steps of half a dB.
template <typename Io>
void
Level(Io& io, double& dbm, double lowestDbm)
{
    auto code = static_cast<uint8_t>(Quantize(2 * (dbm - lowestDbm), UINT8_MAX));
    io.Fixed(code);
    dbm = lowestDbm + code / 2.0;
}

/// A quantity on a logarithmic scale in one byte, whose ends stand for zero and infinity.
template <typename Io>
void
Scaled(Io& io, double& value, double least, double stepsPerDoubling)
{
    auto code =
        static_cast<uint8_t>(Quantize(stepsPerDoubling * std::log2(value / least), UINT8_MAX));
    io.Fixed(code);
    value = code == UINT8_MAX ? INFINITY : least * std::exp2(code / stepsPerDoubling);
    value = code == 0 ? 0 : value;
}

/// Up to eight flags in one byte, the first in its lowest bit.
template <typename Io, typename... Flag>
void
Flags(Io& io, Flag&... flags)
{
    uint8_t byte = 0;
    unsigned bit = 0;
    ((byte |= static_cast<uint8_t>(flags) << bit++), ...);
    io.Fixed(byte);
    bit = 0;
    ((flags = (byte >> bit++ & 1) != 0), ...);
}

template <typename Io, typename Integer>
void
Bounded(Io& io, Integer& value, uint32_t least, uint32_t most)
{
    auto wide = static_cast<uint32_t>(value);
    io.Varint(wide);
    io.Require(least <= wide && wide <= most);
    value = static_cast<Integer>(wide);
}

} // namespace ns3::eqpo::wire

#endif // EQPO_WIRE_H
