// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-statistics.h"

#include <boost/math/distributions/students_t.hpp>
#include <iomanip>
#include <sstream>

namespace ns3::eqpo
{

void
Sample::Add(double value)
{
    if (!std::isnan(value))
    {
        Add({1, value, value * value});
    }
}

void
Sample::Add(const Sample& other)
{
    count += other.count;
    sum += other.sum;
    squares += other.squares;
}

double
Sample::Mean() const
{
    return count > 0 ? sum / count : NAN;
}

double
Sample::Margin() const
{
    if (count < 2)
    {
        return NAN;
    }
    const double variance = std::max(0.0, squares - sum * sum / count) / (count - 1);
    return boost::math::quantile(boost::math::students_t(count - 1), 0.975) *
           std::sqrt(variance / count);
}

std::string
Sample::Text(int decimals) const
{
    if (count == 0)
    {
        return "-";
    }
    std::ostringstream text;
    text << std::fixed << std::setprecision(decimals) << Mean();
    if (count > 1)
    {
        text << " ± " << Margin();
    }
    return text.str();
}

} // namespace ns3::eqpo
