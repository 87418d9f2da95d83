// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_STAIRCASE_H
#define EQPO_STAIRCASE_H

#include <algorithm>
#include <cstdint>
#include <limits>
#include <vector>

namespace ns3::eqpo
{

/// Points in the (BER weight, loss) plane, kept so that BER weight rises and loss falls.
class Staircase
{
  public:
    /**
     * @param comparisons is raised by the number of steps looked at
     * @return whether a point is no worse than this one in both coordinates
     */
    bool Covers(double berWeight, double loss, uint64_t& comparisons) const
    {
        const Step* step = Above(berWeight, comparisons);
        return step != nullptr && int{step->berWeight <= berWeight} + int{step->loss <= loss} == 2;
    }

    /// Adds a point, unless it is covered, and drops those that it covers.
    void Insert(double berWeight, double loss, uint64_t& comparisons)
    {
        auto first = m_steps.begin();
        if (const Step* step = Above(berWeight, comparisons))
        {
            if (step->berWeight <= berWeight && step->loss <= loss)
            {
                return;
            }
            first += step - m_steps.data() + (step->berWeight < berWeight ? 1 : 0);
        }
        const auto last =
            std::find_if(first, m_steps.end(), [&](const Step& step) { return step.loss < loss; });
        comparisons += last - first + 1;
        if (first == last)
        {
            m_steps.insert(first, {berWeight, loss});
        }
        else
        {
            *first = {berWeight, loss};
            m_steps.erase(first + 1, last);
        }
    }

  private:
    /// A corner of the staircase.
    struct Step
    {
        double berWeight; ///< rises from step to step
        double loss;      ///< falls from step to step
    };

    /// @return the last step whose BER weight is at most this, or else the first; nullptr if there
    /// is none
    const Step* Above(double berWeight, uint64_t& comparisons) const
    {
        if (m_steps.empty())
        {
            return nullptr;
        }
        // A binary search without branches, which would be mispredicted half of the time.
        const Step* step = m_steps.data();
        uint64_t looks = 1;
        for (std::size_t count = m_steps.size(); count > 1; ++looks)
        {
            const std::size_t half = count / 2;
            step = step[half].berWeight <= berWeight ? step + half : step;
            count -= half;
        }
        comparisons += looks;
        return step;
    }

    std::vector<Step> m_steps; ///< the corners
};

} // namespace ns3::eqpo

#endif // EQPO_STAIRCASE_H
