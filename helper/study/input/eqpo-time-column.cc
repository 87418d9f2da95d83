// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-time-column.h"

#include <algorithm>
#include <boost/algorithm/string.hpp>

// The names of months are English in any locale.
#define ONLY_C_LOCALE 1
#include <date/date.h>

namespace ns3::eqpo
{

namespace
{

constexpr double HOUR_S = 3600;
constexpr double DAY_S = 24 * HOUR_S;
/// A date's mark is its index times this, plus a day, plus the seconds. Zones reach into the days
/// before and after.
constexpr double DAY_STRIDE = 4 * DAY_S;
constexpr std::size_t MAX_DATES = 20000;
/// No flow can start after this, so a file that does is moved to 0.
constexpr double LATEST_OWN_START_S = 1e6;
/// The Unix times of the years 1973 to 2100. In each unit they have a range of their own.
constexpr double FIRST_UNIX_S = 1e8;
constexpr double LAST_UNIX_S = 4.2e9;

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
};

/// What one format has taken from the start of a text.
struct Scanned
{
    date::fields<std::chrono::nanoseconds> fields;
    std::chrono::minutes offset{0};
    std::string rest;

    double Seconds() const
    {
        return std::chrono::duration<double>(fields.tod.to_duration()).count();
    }
};

std::optional<Scanned>
Scan(const std::string& text, const std::string& format)
{
    std::istringstream stream(text + '\n');
    Scanned scanned;
    // The library goes on with an unset number if the seconds are missing, unless the stream
    // throws.
    stream.exceptions(format.find_first_of("ST") != std::string::npos ? std::ios::failbit
                                                                      : std::ios::goodbit);
    try
    {
        date::from_stream(stream,
                          format.c_str(),
                          scanned.fields,
                          static_cast<std::string*>(nullptr),
                          &scanned.offset);
    }
    catch (const std::ios::failure&)
    {
        return std::nullopt;
    }
    stream.exceptions(std::ios::goodbit);
    if (!stream || scanned.fields.tod.minutes().count() > 59 ||
        scanned.fields.tod.seconds().count() > 60)
    {
        return std::nullopt;
    }
    std::getline(stream >> std::ws, scanned.rest);
    return scanned;
}

/// @return whether @p text is a zone or nothing, which @p stamp then gets
bool
TakeZone(const std::string& text, TimeStamp& stamp)
{
    const std::size_t sign = std::min(text.find_first_of("+-"), text.size());
    const std::string name = boost::to_upper_copy(Trim(text.substr(0, sign)));
    const bool universal = !text.empty() && Contains({"", "Z", "UTC", "GMT"}, name);
    stamp.zone = universal ? "offset" : name;
    if (sign == text.size())
    {
        return name.size() <= 5 && boost::all(name, boost::is_upper()) && name != "AM" &&
               name != "PM";
    }
    const auto scanned = Scan(text.substr(sign), boost::contains(text, ":") ? "%Ez" : "%z");
    stamp.seconds -= scanned ? 60.0 * static_cast<double>(scanned->offset.count()) : 0;
    return universal && scanned && scanned->rest.empty() &&
           std::abs(scanned->offset.count()) < 1440;
}

/// @return whether @p text is a time of day with or without a zone, which @p stamp then gets
bool
TakeClock(std::string text, bool afterDate, TimeStamp& stamp)
{
    static const auto dated = Split("%T|%R|%I:%M:%S %p|%I:%M %p|%H%M%S", '|');
    // SUMO, pandas and stopwatches write the last three.
    static const auto alone = Split("%T|%R|%I:%M:%S %p|%I:%M %p|%j:%T|%j days %T|%M:%S", '|');
    std::replace(text.begin(), text.end(), ',', '.');
    for (const std::string& format : afterDate ? dated : alone)
    {
        const auto scanned = Scan(text, format);
        stamp.seconds = scanned ? scanned->Seconds() : 0;
        stamp.mayBeMinutes = !afterDate && format == "%R";
        if (scanned && (!afterDate || stamp.seconds <= 86400) && TakeZone(scanned->rest, stamp))
        {
            return true;
        }
    }
    return false;
}

/// @return the days since 1970, if @p text is a date in one of the formats, and perhaps a time
std::optional<int>
TakeDate(const std::string& text, const std::vector<std::string>& formats, TimeStamp& stamp)
{
    for (const std::string& format : formats)
    {
        const auto scanned = Scan(text, format);
        // %Y would take the 24 of 24-05-01, which may as well be the day.
        if (!scanned || !scanned->fields.ymd.ok() || scanned->fields.ymd.year() < date::year(1900))
        {
            continue;
        }
        // Spreadsheets leave midnight out.
        TimeStamp clock{{}, {}, scanned->Seconds(), false, ""};
        const std::string rest = boost::trim_left_copy_if(scanned->rest, boost::is_any_of("T_, "));
        if (rest.empty() || TakeClock(rest, true, clock))
        {
            stamp.seconds = clock.seconds;
            stamp.zone = clock.zone;
            return date::sys_days(scanned->fields.ymd).time_since_epoch().count();
        }
    }
    return std::nullopt;
}

/// @return nothing unless @p text is a date, a time of day, or both
std::optional<TimeStamp>
ParseTimeStamp(const std::string& text)
{
    static const auto certain = Split("%F|%Y/%m/%d|%Y.%m.%d|%d.%m.%Y|%d.%m.%y|%d %b %Y|%d-%b-%Y|%b "
                                      "%d, %Y|%b %d %Y|%a, %d %b %Y|%a %b %d %T %Y",
                                      '|');
    static const auto basic = Split("%Y%m%d", '|');
    static const auto dayFirst = Split("%d/%m/%Y|%d-%m-%Y|%d/%m/%y", '|');
    static const auto monthFirst = Split("%m/%d/%Y|%m-%d-%Y|%m/%d/%y", '|');
    const std::size_t digits = std::min(text.find_first_not_of("0123456789"), text.size());
    TimeStamp stamp;
    if (text.size() > 80)
    {
        return std::nullopt;
    }
    if (text[digits] != ':')
    {
        stamp.dayFirst = stamp.monthFirst = TakeDate(text, digits >= 8 ? basic : certain, stamp);
    }
    if (text[digits] != ':' && !stamp.dayFirst)
    {
        stamp.dayFirst = TakeDate(text, dayFirst, stamp);
        stamp.monthFirst = TakeDate(text, monthFirst, stamp);
    }
    return stamp.dayFirst || stamp.monthFirst || TakeClock(text, false, stamp)
               ? std::optional(stamp)
               : std::nullopt;
}

} // namespace

std::vector<Column>
WithTime(std::vector<Column> columns)
{
    Units units = TimeUnits();
    units.merge(UnitsOf({{"utc|dmy|mdy|hhmm|mmss|hhmmss|overnight", 1}}));
    Row titles =
        Titles({"|sim|simulation|unix|gps|utc|base|timestep|elapsed", "time|timestamp|datetime"});
    titles.insert(titles.end(), {"t", "utc", "epoch", "seconds", "elapsed"});
    columns.insert(
        columns.end(),
        {{"time", titles, units}, {"date", Titles({"|utc|gps|local", "date|day"}), units}});
    return columns;
}

TimeColumn::TimeColumn(Columns& table)
    : heading(table.Use(table.Has("time") ? "time" : "date")),
      m_source(table.source),
      m_table(table),
      m_date(table.Has("time") ? table.Use("date") : nullptr),
      m_unit(m_date != nullptr && heading->unit.empty() ? m_date->unit : heading->unit)
{
}

void
TimeColumn::Expect(const std::string& kind, const std::string& text)
{
    if (m_kind.empty())
    {
        m_kind = kind;
        m_first = text;
    }
    if (kind != m_kind)
    {
        throw m_source.Error("the times " + Cite(m_first) + " and " + Cite(text) +
                             " are of different kinds");
    }
}

double
TimeColumn::Read()
{
    const std::string& text = m_table.Text(heading);
    const std::string& date = m_table.Text(m_date);
    if (IsVacant(text))
    {
        return NAN;
    }
    const CellValue number(text, *heading);
    // ISO 8601's basic format has 14 digits, and no Unix time has.
    if (!number.value ||
        (text.size() == 14 && text.find_first_not_of("0123456789") == std::string::npos &&
         m_unit.empty()))
    {
        const auto own = date.empty() ? std::nullopt : ParseTimeStamp(text);
        const std::string whole =
            own && !own->dayFirst && !own->monthFirst ? date + ' ' + text : text;
        m_last = {whole, whole == m_last.first ? m_last.second : MarkOfStamp(whole)};
        return m_last.second;
    }
    const double mark = m_table.Number(heading, -1e19, 1e19);
    if (!date.empty() && mark < FIRST_UNIX_S)
    {
        throw m_source.Error("the time " + Cite(text) + " is no time of day to go with the date; " +
                             m_table.Option({{m_date->place, "-"}}) + " takes it alone");
    }
    m_bare = number.unit.empty() && (m_bare || m_kind.empty());
    Expect("number", text);
    m_least = std::min(m_least, mark);
    m_most = std::max(m_most, mark);
    m_fine = m_fine || std::abs(std::remainder(mark, 1e-3)) > 1e-7;
    return mark;
}

double
TimeColumn::MarkOfStamp(const std::string& text)
{
    const auto stamp = ParseTimeStamp(text);
    if (!stamp)
    {
        throw m_source.Error("the time " + Cite(text) +
                             " is neither a number nor a time such as 2024-05-01T12:30:00Z");
    }
    Expect(stamp->dayFirst || stamp->monthFirst ? "date" : "clock", text);
    if (stamp->zone != m_zone.value_or(stamp->zone))
    {
        throw m_source.Error("the zones of " + Cite(m_first) + " and " + Cite(text) +
                             " cannot be compared; give all times an offset, such as +02:00");
    }
    m_zone = stamp->zone;
    if (m_kind == "clock")
    {
        if (stamp->mayBeMinutes && !Contains({"hhmm", "mmss", "hhmmss", "overnight"}, m_unit))
        {
            throw m_source.FileError(Cite(text) +
                                     " may be hours and minutes, or minutes and seconds; " +
                                     m_table.Choices(heading, {"time_hhmm", "time_mmss"}));
        }
        const double mark = stamp->seconds / (stamp->mayBeMinutes && m_unit == "mmss" ? 60 : 1) +
                            (m_unit == "overnight" && stamp->seconds < DAY_S / 2 ? DAY_S : 0);
        m_least = std::min(m_least, mark);
        m_most = std::max(m_most, mark);
        return mark;
    }
    m_dayFirst = m_dayFirst && stamp->dayFirst;
    m_monthFirst = m_monthFirst && stamp->monthFirst;
    if (!m_dayFirst && !m_monthFirst)
    {
        throw m_source.Error("the dates up to " + Cite(text) +
                             " do not all have their day and month in the one order");
    }
    const auto [entry, isNew] =
        m_dayIndices.try_emplace({stamp->dayFirst, stamp->monthFirst}, m_days.size());
    if (isNew)
    {
        m_days.push_back({text, entry->first});
        m_source.Limit(m_days.size(), MAX_DATES, "dates");
    }
    double& earliestS = m_days[entry->second].earliestS;
    earliestS = std::min(earliestS, stamp->seconds);
    return static_cast<double>(entry->second) * DAY_STRIDE + DAY_S + stamp->seconds;
}

void
TimeColumn::Settle()
{
    if (m_kind == "number")
    {
        SettleNumbers();
        return;
    }
    for (const Day& day : m_days)
    {
        if (m_dayFirst && m_monthFirst && DaysTo(day, true) != DaysTo(day, false))
        {
            throw m_source.FileError(Cite(m_first) + " and " + Cite(day.text) +
                                     " may have the day or the month first; " +
                                     m_table.Choices(heading, {"time_dmy", "time_mdy"}));
        }
        m_least = std::min(m_least, DAY_S * DaysTo(day, m_dayFirst) + day.earliestS);
    }
    if (m_kind == "clock" && m_most - m_least > DAY_S / 2 && m_most < DAY_S && m_unit != "hhmmss" &&
        m_unit != "overnight")
    {
        throw m_source.FileError("the times of day may be of one day, or pass midnight; " +
                                 m_table.Choices(heading, {"time_hhmmss", "time_overnight"}));
    }
    if (!origin || m_kind == "date")
    {
        origin = m_least;
        m_source.Note("the earliest time is the simulation's 0 s");
    }
}

void
TimeColumn::SettleNumbers()
{
    // A spreadsheet's days from 1970 to 2100. Seconds of the day are rarely so fine and so few.
    if (m_bare && m_least > 25569 && m_most < 73051 &&
        (Normalized(heading->title).find("date") != std::string::npos ||
         (m_fine && m_most - m_least < 366)))
    {
        throw m_source.FileError("times such as " + Cite(m_first) +
                                 " may be seconds, or a spreadsheet's days; " +
                                 m_table.Choices(heading, {"time_s", "time_days"}));
    }
    while (m_bare && m_most * m_factor > LAST_UNIX_S)
    {
        m_factor /= 1000;
    }
    if (m_factor < 1 && m_least * m_factor < FIRST_UNIX_S)
    {
        throw m_source.FileError("times up to " + FormatNumber(m_most) +
                                 " have no unit, and are no Unix times; " +
                                 m_table.Choices(heading, {"time_ms", "time_us", "time_ns"}));
    }
    if (!origin && (m_least < 0 || m_least > LATEST_OWN_START_S))
    {
        origin = m_least;
    }
    if (origin.value_or(0) != 0)
    {
        m_source.Note("the time " + FormatNumber(origin.value_or(0), 16) +
                      " is the simulation's 0 s");
    }
}

int
TimeColumn::DaysTo(const Day& day, bool dayFirst) const
{
    return day.number[dayFirst ? 0 : 1].value() - m_days[0].number[dayFirst ? 0 : 1].value();
}

double
TimeColumn::SecondsOf(double mark) const
{
    if (m_kind == "date")
    {
        const double index = std::floor(mark / DAY_STRIDE);
        const Day& day = m_days.at(static_cast<std::size_t>(index));
        mark = DAY_S * DaysTo(day, m_dayFirst) + (mark - index * DAY_STRIDE) - DAY_S;
    }
    // A date leaves a double no digits for less than a microsecond.
    return origin ? std::round((mark - *origin) * m_factor * 1e6) / 1e6 + 0.0 : mark;
}

} // namespace ns3::eqpo
