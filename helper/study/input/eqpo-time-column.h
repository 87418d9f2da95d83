// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_TIME_COLUMN_H
#define EQPO_TIME_COLUMN_H

#include "eqpo-columns.h"

#include <array>
#include <cmath>

namespace ns3::eqpo
{

/// @return @p columns with the time and the date. Some "units" say how a time is written.
std::vector<Column> WithTime(std::vector<Column> columns);

/// The times of a file: numbers, times of day, or dates with them. Only the whole file rules some
/// readings out, so they are read as marks, and turned into seconds afterwards.
class TimeColumn
{
  public:
    explicit TimeColumn(Columns& table);

    /// @return the mark of the table's row; NaN if it has no time
    /// @throws UserError, as all methods do, if a time is faulty or can be taken in two ways
    double Read();
    /// Once all are read.
    void Settle();
    double SecondsOf(double mark) const;

    const Heading* heading;
    /// The mark that is the simulation's 0 s, if the format tells it.
    std::optional<double> origin;

  private:
    struct Day
    {
        std::string text;
        /// Since 1970, if the day stands before the month, and if it stands after it.
        std::array<std::optional<int>, 2> number;
        double earliestS{INFINITY};
    };

    /// Refuses times that cannot be compared with the first.
    void Expect(const std::string& kind, const std::string& text);
    double MarkOfStamp(const std::string& text);
    void SettleNumbers();
    /// @return the days from the first date to @p day
    int DaysTo(const Day& day, bool dayFirst) const;

    TextSource& m_source;
    Columns& m_table;
    const Heading* m_date;
    std::string m_unit;
    /// "number", "clock" or "date".
    std::string m_kind;
    std::optional<std::string> m_zone;
    std::string m_first;
    /// Most rows have the time of the one before.
    std::pair<std::string, double> m_last;
    double m_least{INFINITY};
    double m_most{-HUGE_VAL};
    /// Whether the times are numbers without a unit.
    bool m_bare{false};
    /// Whether a number has more than three decimals.
    bool m_fine{false};
    double m_factor{1};
    /// Whether all dates so far can have the day first, and the month.
    bool m_dayFirst{m_unit != "mdy"};
    bool m_monthFirst{m_unit != "dmy"};
    std::vector<Day> m_days;
    std::map<decltype(Day::number), std::size_t> m_dayIndices;
};

} // namespace ns3::eqpo

#endif // EQPO_TIME_COLUMN_H
