// SPDX-License-Identifier: GPL-2.0-only

// Tells the columns of a timed table without a header by what they hold.

#include "eqpo-geography.h"
#include "eqpo-positions.h"
#include "eqpo-time-column.h"
#include "eqpo-time-stamp.h"
#include "eqpo-timed-layout.h"

#include <algorithm>
#include <set>
#include <utility>

namespace ns3::eqpo
{

namespace
{

/// What all cells of a column are.
struct Content
{
    Content(const std::vector<Row>& rows, std::size_t place)
    {
        const Column coordinate = CoordinateColumn('x');
        for (const Row& row : rows)
        {
            const std::string& cell = row[place];
            const double value = number ? CellValue(cell, coordinate).value.value_or(NAN) : NAN;
            number = number && (!std::isnan(value) || IsVacant(cell));
            whole = whole && value == std::floor(value);
            digits = digits && cell.find_first_not_of("0123456789") == std::string::npos;
            stamp = stamp && TimeColumn::IsStamp(cell);
            point = point && !CoordinatesOfPoint(cell).empty();
            constant = constant && cell == rows[0][place];
            values.push_back(std::isnan(value) ? 0 : value);
        }
        number = number && !stamp;
    }

    bool IsText() const
    {
        return !number && !stamp && !point;
    }

    bool number{true};
    bool whole{true};
    bool digits{true};
    bool stamp{true};
    bool point{true};
    bool constant{true};
    std::vector<double> values;
};

/// One way to take the columns.
struct Reading
{
    std::size_t id;
    std::size_t time;
    Row names{};
    /// What all nodes would travel, along the first two coordinates.
    double way{0};
    std::size_t moments{0};
};

/// @return whether the id and the time leave columns for a place, which get their names
bool
NamePlace(Reading& reading, const std::vector<Content>& contents, std::optional<std::size_t> date)
{
    reading.names.assign(contents.size(), "-");
    reading.names[reading.id] = "id";
    reading.names[reading.time] = "time";
    Row axes{"z", "y", "x"};
    for (std::size_t place = 0; place < contents.size() && !axes.empty(); ++place)
    {
        if (reading.names[place] == "-" && contents[place].point && axes.size() == 3)
        {
            reading.names[place] = "point";
            axes.clear();
        }
        else if (reading.names[place] == "-" && contents[place].number)
        {
            reading.names[place] = axes.back();
            axes.pop_back();
        }
    }
    if (date)
    {
        reading.names[*date] = "date";
    }
    return axes.size() <= 1;
}

/// @return whether nearly all of a node's times go the same way, or all nodes have one and the same
bool
Follow(Reading& reading, const std::vector<Row>& rows, const std::vector<Content>& contents)
{
    std::map<std::string, std::size_t> lasts;
    std::set<std::string> moments;
    std::size_t forth = 0;
    std::size_t back = 0;
    std::size_t still = 0;
    const Content& time = contents[reading.time];
    for (std::size_t i = 0; i < rows.size(); ++i)
    {
        moments.insert(rows[i][reading.time]);
        const std::size_t last =
            std::exchange(lasts.emplace(rows[i][reading.id], i).first->second, i);
        if (last == i)
        {
            continue;
        }
        ++(rows[last][reading.time] == rows[i][reading.time]  ? still
           : time.stamp || time.values[last] < time.values[i] ? forth
                                                              : back);
        for (std::size_t place = 0; place < contents.size(); ++place)
        {
            const std::vector<double>& values = contents[place].values;
            const bool across = reading.names[place] == "x" || reading.names[place] == "y";
            reading.way += across ? std::abs(values[i] - values[last]) : 0;
        }
    }
    reading.moments = moments.size();
    const std::size_t steps = forth + back + still;
    return steps == 0 ? time.constant : 10 * std::max(forth, back) >= (time.stamp ? 5 : 9) * steps;
}

std::vector<Reading>
ReadingsOf(const std::vector<Row>& rows, const std::vector<Content>& contents)
{
    std::vector<std::size_t> stamps;
    for (std::size_t place = 0; place < contents.size(); ++place)
    {
        if (contents[place].stamp)
        {
            stamps.push_back(place);
        }
    }
    const bool dated = stamps.size() == 2 && !TimeStamp::Parse(rows[0][stamps[0]]);
    std::vector<Reading> readings;
    for (std::size_t id = 0; id < contents.size(); ++id)
    {
        for (std::size_t time = 0; time < contents.size(); ++time)
        {
            const bool asTime =
                stamps.empty() ? contents[time].number : time == stamps[dated ? 1 : 0];
            const bool asId = contents[id].IsText() || (contents[id].number && contents[id].whole);
            if (Reading reading{id, time};
                id != time && asTime && asId &&
                NamePlace(reading, contents, dated ? std::optional(stamps[0]) : std::nullopt) &&
                Follow(reading, rows, contents))
            {
                readings.push_back(reading);
            }
        }
    }
    return readings;
}

/// Leaves those that pass @p test, if any does.
template <typename Test>
void
Prefer(std::vector<Reading>& readings, Test test)
{
    if (std::any_of(readings.begin(), readings.end(), test))
    {
        readings.erase(std::remove_if(readings.begin(), readings.end(), std::not_fn(test)),
                       readings.end());
    }
}

} // namespace

Row
CoordinatesOfPoint(const std::string& cell)
{
    const std::size_t open = cell.find_first_of("([");
    std::string inner = open == std::string::npos ? cell : cell.substr(open + 1);
    std::replace_if(
        inner.begin(),
        inner.end(),
        [&](char c) { return c == ',' || c == ')' || c == ']'; },
        ' ');
    // "1,5" is one number.
    const bool several = open != std::string::npos || cell.find_first_of(" .") != std::string::npos;
    const Row words = several ? SplitCells(inner, ' ').value_or(Row{}) : Row{};
    return words.size() >= 2 && words.size() <= 3 &&
                   std::all_of(words.begin(), words.end(), ParseNumber)
               ? words
               : Row{};
}

Row
GuessTimedColumns(const std::vector<Row>& rows, const TextSource& source, Row& notes)
{
    constexpr std::size_t WIDEST = 8;
    std::vector<Content> contents;
    for (std::size_t place = 0; !rows.empty() && rows[0].size() <= WIDEST && place < rows[0].size();
         ++place)
    {
        contents.emplace_back(rows, place);
    }
    std::vector<Reading> readings = ReadingsOf(rows, contents);
    if (readings.empty())
    {
        throw source.FileError(
            "there is no header, and no two columns give nodes that recur with rising times; name "
            "the columns, as in --columns=id,time,x,y. Places without times belong to --positions");
    }
    const auto option = [](const Reading& reading) {
        return "--columns=" + Join(reading.names, ",");
    };
    Prefer(readings, [&](const Reading& reading) { return contents[reading.id].IsText(); });
    // A coordinate may rise as steadily as a time, but nodes share their times.
    std::size_t fewest = rows.size();
    for (const Reading& reading : readings)
    {
        fewest = std::max(reading.id, reading.time) > 1 && reading.id == readings[0].id
                     ? std::min(fewest, reading.moments)
                     : fewest;
    }
    if (4 * readings[0].moments <= 5 * fewest)
    {
        Prefer(readings, [](const Reading& reading) { return reading.id + reading.time == 1; });
    }
    Prefer(readings, [&](const Reading& reading) { return contents[reading.id].digits; });
    // With ids and times mixed up, each "node" would race from one real node to the next.
    std::stable_sort(readings.begin(), readings.end(), [](const Reading& a, const Reading& b) {
        return a.way < b.way;
    });
    const Reading& best = readings[0];
    // The rows at hand may be all of one step, or all of the first node.
    const bool tooFew = contents[best.time].constant && rows.size() > MAX_STUDY_NODES;
    if (readings.size() > 1 &&
        (tooFew || 5 * best.way >= readings[1].way || best.id != readings[1].time))
    {
        throw source.FileError("there is no header, and the columns can be read in two ways; " +
                               option(best) + " or " + option(readings[1]) + " decides");
    }
    if (const auto z = std::find(best.names.begin(), best.names.end(), "z");
        z != best.names.end() && !contents[z - best.names.begin()].constant)
    {
        Reading flat = best;
        flat.names[z - best.names.begin()] = "-";
        throw source.FileError("there is no header, and the third number of a place may be its "
                               "height or something else; " +
                               option(best) + " or " + option(flat) + " decides");
    }
    notes.push_back("there is no header, so the columns are taken as " + Join(best.names, ", ") +
                    (readings.size() > 1
                         ? "; " + option(readings[1]) + " is the other way to read them"
                         : "; --columns names others"));
    return best.names;
}

} // namespace ns3::eqpo
