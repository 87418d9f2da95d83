// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-time-stamp.h"

#include "eqpo-cell-value.h"

#include <algorithm>
#include <array>
#include <boost/algorithm/string.hpp>
#include <cmath>
#include <ctime>

namespace ns3::eqpo
{

namespace
{

constexpr const char* DIGITS = "0123456789";

bool
IsDigits(const std::string& text, std::size_t least, std::size_t most)
{
    return text.size() >= least && text.size() <= most &&
           text.find_first_not_of(DIGITS) == std::string::npos;
}

/// ISO 8601's basic format, with or without its T, becomes the extended one.
void
AddPunctuation(std::string& text)
{
    if (text.size() >= 14 && IsDigits(text.substr(0, 8), 8, 8))
    {
        const std::size_t clock = std::isdigit(static_cast<unsigned char>(text[8])) != 0 ? 8 : 9;
        if (text.find_first_not_of(DIGITS, clock) == clock + 6 || text.size() == clock + 6)
        {
            text = text.substr(0, 8) + ' ' + text.substr(clock, 2) + ':' +
                   text.substr(clock + 2, 2) + ':' + text.substr(clock + 4);
        }
    }
}

/// @return the seconds of +02:00, +0200 or +02
std::optional<double>
OffsetOf(std::string text)
{
    const double sign = text[0] == '-' ? -1 : 1;
    text.erase(0, 1);
    boost::erase_first(text, ":");
    if (!IsDigits(text, 1, 4))
    {
        return std::nullopt;
    }
    const int number = std::stoi(text);
    const int minutes = text.size() > 2 ? 60 * (number / 100) + number % 100 : 60 * number;
    return minutes <= 18 * 60 ? std::optional(sign * 60 * minutes) : std::nullopt;
}

/// Takes in a word that follows the clock. @return false if it is none that may
bool
TakeSuffix(std::string word, TimeStamp& stamp)
{
    boost::to_upper(word);
    boost::erase_all(word, ".");
    if (word == "AM" || word == "PM")
    {
        const bool valid = stamp.seconds < 13 * 3600;
        stamp.seconds = std::fmod(stamp.seconds, 12 * 3600) + (word == "PM" ? 12 * 3600 : 0);
        stamp.mayBeMinutes = false;
        return valid;
    }
    if (IsDigits(word, 4, 4))
    {
        stamp.date += ' ' + word;
        return true;
    }
    const std::size_t sign = std::min(word.find_first_of("+-"), word.size());
    const std::string name = word.substr(0, sign);
    if (Contains({"", "Z", "UTC", "GMT"}, name))
    {
        const auto offsetS = sign < word.size() ? OffsetOf(word.substr(sign)) : 0.0;
        stamp.seconds -= offsetS.value_or(0);
        stamp.zone = "offset";
        return offsetS.has_value();
    }
    stamp.zone = stamp.zone.empty() ? word : stamp.zone;
    return word.size() <= 5 && boost::all(word, boost::is_upper());
}

/// @return the runs of digits, and of letters
Row
WordsOfDate(const std::string& date)
{
    Row words;
    int last = 0;
    for (const unsigned char c : date)
    {
        const int kind = std::isdigit(c) != 0 ? 1 : std::isalpha(c) != 0 || c >= 0x80 ? 2 : 0;
        if (kind != 0 && kind != last)
        {
            words.emplace_back();
        }
        if (kind != 0)
        {
            words.back() += static_cast<char>(std::tolower(c));
        }
        last = kind;
    }
    return words;
}

std::optional<double>
DaysOfCivil(int year, int month, int day)
{
    std::tm civil{};
    civil.tm_year = year < 70 ? year + 100 : year < 100 ? year : year - 1900;
    civil.tm_mon = month - 1;
    civil.tm_mday = day;
    const auto seconds = static_cast<double>(timegm(&civil));
    // It carries the 31st of April over into May.
    return civil.tm_mon == month - 1 && civil.tm_mday == day ? std::optional(seconds / 86400)
                                                             : std::nullopt;
}

} // namespace

std::optional<TimeStamp>
TimeStamp::Parse(std::string text)
{
    constexpr std::size_t LONGEST = 80;
    AddPunctuation(text);
    const std::size_t colon = text.find(':');
    if (colon == 0 || colon == std::string::npos || text.size() > LONGEST)
    {
        return std::nullopt;
    }
    const std::size_t start = text.find_last_not_of(DIGITS, colon - 1) + 1;
    const std::size_t end = std::min(text.find_first_not_of("0123456789:.,", colon), text.size());
    const Row parts = Split(text.substr(start, end - start), ':');
    TimeStamp stamp;
    stamp.date = Trim(text.substr(0, start));
    // SUMO writes days:hours:minutes:seconds.
    constexpr std::array<double, 4> SECONDS{86400, 3600, 60, 1};
    for (std::size_t i = 0; i < parts.size(); ++i)
    {
        const auto part = NumberInCell(parts[i]);
        if (parts.size() > 4 || !part || *part > (i == 0 ? 1e5 : 60.999))
        {
            return std::nullopt;
        }
        stamp.seconds += *part * SECONDS.at(parts.size() == 4 ? i : i + 1);
    }
    if (parts.size() == 2 && !IsDigits(parts[1], 1, 2))
    {
        stamp.seconds /= 60;
    }
    stamp.mayBeMinutes = parts.size() == 2 && IsDigits(parts[1], 1, 2) && stamp.date.empty();
    for (const std::string& word : SplitCells(text.substr(end), ' ').value_or(Row{"?"}))
    {
        if (!TakeSuffix(word, stamp))
        {
            return std::nullopt;
        }
    }
    // Python and pandas write a duration as "1 day, 0:00:05".
    if (const Row words =
            stamp.date.find("day") != std::string::npos ? WordsOfDate(stamp.date) : Row{};
        words.size() == 2 && IsDigits(words[0], 1, 4) && words[1].rfind("day", 0) == 0)
    {
        stamp.seconds += 86400 * std::stod(words[0]);
        stamp.date.clear();
    }
    return stamp;
}

std::optional<double>
DaysOf(const std::string& date, bool dayFirst)
{
    static const Row months = Split("jan feb mar apr may jun jul aug sep oct nov dec", ' ');
    static const Row fillers = Split("t mon tue wed thu fri sat sun st nd rd th at", ' ');
    Row numbers;
    int month = 0;
    for (const std::string& word : WordsOfDate(date))
    {
        const auto named = std::find(months.begin(), months.end(), word.substr(0, 3));
        if (IsDigits(word, 8, 8))
        {
            numbers.insert(numbers.end(), {word.substr(0, 4), word.substr(4, 2), word.substr(6)});
        }
        else if (IsDigits(word, 1, 4))
        {
            numbers.push_back(word);
        }
        else if (named != months.end() && month == 0)
        {
            month = static_cast<int>(named - months.begin()) + 1;
        }
        else if (!Contains(fillers, word.substr(0, 3)))
        {
            return std::nullopt;
        }
    }
    if (numbers.size() != (month == 0 ? 3 : 2))
    {
        return std::nullopt;
    }
    const auto at = [&](std::size_t i) { return std::stoi(numbers[i]); };
    const bool yearFirst = numbers[0].size() == 4;
    if (month != 0)
    {
        return yearFirst ? DaysOfCivil(at(0), month, at(1)) : DaysOfCivil(at(1), month, at(0));
    }
    if (yearFirst)
    {
        return DaysOfCivil(at(0), at(1), at(2));
    }
    // 24-05-01 may start or end with its year.
    if (numbers[2].size() != 4 && (numbers[2].size() != 2 || boost::contains(date, "-")))
    {
        return std::nullopt;
    }
    return dayFirst || boost::contains(date, ".") ? DaysOfCivil(at(2), at(1), at(0))
                                                  : DaysOfCivil(at(2), at(0), at(1));
}

} // namespace ns3::eqpo
