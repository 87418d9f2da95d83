// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_STATISTICS_H
#define EQPO_STATISTICS_H

#include <string>

namespace ns3::eqpo
{

/// The sums from which a mean and its interval follow.
struct Sample
{
    double count{0};   ///< of values
    double sum{0};     ///< of values
    double squares{0}; ///< the sum of their squares

    /// Adds a value. NaN stands for none.
    void Add(double value);
    /// Adds all values of @p other.
    void Add(const Sample& other);

    /// @return NaN without values
    double Mean() const;
    /// @return half the width of the mean's 95% interval, by Student's t; NaN with fewer than two
    /// values
    double Margin() const;
    /// @return the mean and its margin, for people
    std::string Text(int decimals) const;
};

} // namespace ns3::eqpo

#endif // EQPO_STATISTICS_H
