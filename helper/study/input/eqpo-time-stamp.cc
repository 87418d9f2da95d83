// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-time-stamp.h"

#include "eqpo-text.h"

#include <algorithm>
#include <boost/algorithm/string.hpp>

// The names of months are English in any locale.
#define ONLY_C_LOCALE 1
#include <date/date.h>

namespace ns3::eqpo
{

namespace
{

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

} // namespace

std::optional<TimeStamp>
TimeStamp::Parse(const std::string& text)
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

} // namespace ns3::eqpo
