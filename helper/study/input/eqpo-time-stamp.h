// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_TIME_STAMP_H
#define EQPO_TIME_STAMP_H

#include <optional>
#include <string>

namespace ns3::eqpo
{

/// A time such as "2024-05-01T12:30:05.5+02:00" or "May 1, 2024 0:30 PM", taken apart.
struct TimeStamp
{
    /// The days since 1970, if the day stands before the month, and if it stands after it. A time
    /// of day has neither.
    std::optional<int> dayFirst;
    std::optional<int> monthFirst;
    /// Since midnight, in UTC if the zone's offset is known. A duration may pass a day.
    double seconds{0};
    /// Whether the clock has two parts only, and nothing says that they are hours and minutes.
    bool mayBeMinutes{false};
    /// Empty if there is none, "offset" if that is known, or else the zone's name.
    std::string zone;

    /// @return nothing unless @p text is a date, a time of day, or both
    static std::optional<TimeStamp> Parse(const std::string& text);
};

} // namespace ns3::eqpo

#endif // EQPO_TIME_STAMP_H
