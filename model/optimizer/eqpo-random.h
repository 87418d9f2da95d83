// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_RANDOM_H
#define EQPO_RANDOM_H

#include <cstdint>

namespace ns3::eqpo
{

/**
 * The optimisers' random source, SplitMix64.
 *
 * It costs nothing to seed, which a Monte Carlo study does once per network, and unlike the
 * standard library's distributions it draws the same numbers with every compiler.
 */
class Random
{
  public:
    /// Starts the sequence that belongs to @p seed and @p stream.
    explicit Random(uint64_t seed, uint64_t stream = 0)
        : m_state(Mix(Mix(seed) + stream))
    {
    }

    /// @return 64 random bits
    uint64_t Next()
    {
        m_state += 0x9e3779b97f4a7c15;
        return Mix(m_state);
    }

    /// @return a number in [0, 1)
    double Uniform()
    {
        return static_cast<double>(static_cast<int64_t>(Next() >> 11)) * 0x1p-53;
    }

    /// @return an integer in [0, @p bound)
    uint32_t Below(uint32_t bound)
    {
        return static_cast<uint32_t>(Uniform() * bound);
    }

    /// @return @p bits scrambled one to one; also serves as a hash function
    static uint64_t Mix(uint64_t bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
        bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
        return bits ^ (bits >> 31);
    }

  private:
    uint64_t m_state; ///< position in the sequence
};

} // namespace ns3::eqpo

#endif // EQPO_RANDOM_H
