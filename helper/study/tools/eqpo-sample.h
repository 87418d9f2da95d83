// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_SAMPLE_H
#define EQPO_SAMPLE_H

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>

namespace ns3::eqpo
{

/// The sums from which a mean and its margin follow.
struct Sample
{
    double count{0};   ///< of values
    double sum{0};     ///< of values
    double squares{0}; ///< the sum of their squares

    /// Adds a value. NaN stands for none.
    void Add(double value)
    {
        Add(std::isnan(value) ? Sample{} : Sample{1, value, value * value});
    }

    void Add(const Sample& other)
    {
        *this = {count + other.count, sum + other.sum, squares + other.squares};
    }

    /// @return NaN without values
    double Mean() const
    {
        return sum / count;
    }

    /// @return Student's margin: about two standard errors of the mean. It is too small where rare
    /// values decide the mean, and NaN with fewer than two values.
    double Margin() const
    {
        using boost::math::students_t;
        const double variance = std::max(0.0, squares - sum * sum / count) / (count - 1);
        return count < 2 ? NAN
                         : quantile(students_t(count - 1), 0.975) * std::sqrt(variance / count);
    }
};

} // namespace ns3::eqpo

#endif // EQPO_SAMPLE_H
