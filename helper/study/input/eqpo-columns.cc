// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-columns.h"

#include <algorithm>
#include <boost/algorithm/string.hpp>
#include <cmath>
#include <set>
#include <utility>

namespace ns3::eqpo
{

namespace
{

/// Degrees, minutes and seconds, with a sign or the hemisphere's letter at either end.
std::optional<double>
DegreesOf(std::string text)
{
    constexpr std::string_view HEMISPHERES = "NESW";
    const std::size_t at = HEMISPHERES.find(text.front()) < 4 ? 0 : text.size() - 1;
    const std::size_t hemisphere = HEMISPHERES.find(text[at]);
    if (hemisphere < 4)
    {
        text.erase(at, 1);
    }
    else if (!boost::contains(text, "°"))
    {
        return std::nullopt;
    }
    for (const char* mark : {"°", "º", "'", "\"", "\u2032", "\u2033", "\u2019", "\u201d"})
    {
        boost::replace_all(text, mark, " ");
    }
    const Row parts = SplitCells(text, ' ').value_or(Row{});
    if (parts.empty() || parts.size() > 3)
    {
        return std::nullopt;
    }
    double degrees = 0;
    for (std::size_t i = 0; i < parts.size(); ++i)
    {
        const auto part = NumberInCell(parts[i]);
        if (!part || (i > 0 && (*part < 0 || *part >= 60)) || std::abs(*part) > 360)
        {
            return std::nullopt;
        }
        degrees += std::abs(*part) / std::pow(60, i);
    }
    const bool negative = std::signbit(*NumberInCell(parts[0]));
    return negative || hemisphere == 2 || hemisphere == 3 ? -degrees : degrees;
}

} // namespace

std::string
KeyOf(const std::string& text)
{
    // Only the letter case tells kB/s from kb/s.
    return boost::contains(text, "B/s") || boost::contains(text, "Bps") ? text : Normalized(text);
}

Row
Titles(std::initializer_list<const char*> parts)
{
    Row titles{""};
    for (const char* part : parts)
    {
        const Row choices = Split(part, '|');
        for (const std::string& start : std::exchange(titles, {}))
        {
            for (const std::string& choice : choices)
            {
                titles.push_back(start + choice);
            }
        }
    }
    return titles;
}

Units
UnitsOf(std::initializer_list<std::pair<const char*, double>> spellings)
{
    Units units;
    for (const auto& [names, factor] : spellings)
    {
        for (const std::string& name : Split(names, '|'))
        {
            units[Normalized(name)] = factor;
        }
    }
    return units;
}

Units
TimeUnits()
{
    return UnitsOf({{"s|sec|secs|seconds", 1},
                    {"ms|msec|millis|milliseconds", 1e-3},
                    {"us|µs|usec|micros|microseconds", 1e-6},
                    {"ns|nsec|nanos|nanoseconds", 1e-9},
                    {"min|minutes", 60},
                    {"h|hr|hours", 3600},
                    {"days|day", 86400}});
}

Column
IdColumn()
{
    Row titles = Titles({"node|site|station|sensor|mote|mast|device|host|vehicle|car|taxi|bus|"
                         "truck|ship|vessel|uav|drone|robot|agent|person|user",
                         "|id|name|number|no"});
    const Row bare =
        Titles({"id|name|label|number|mac|mmsi|icao24|callsign|imei|track id|trajectory id"});
    titles.insert(titles.begin(), bare.begin(), bare.end());
    return {"id", titles};
}

std::vector<Column>
WithEnds(std::vector<Column> columns)
{
    constexpr const char* KEYS = "|id|node|nodeid|name|mac|addr|ip";
    columns.insert(
        columns.begin(),
        {{"source",
          Titles({"source|src|from|sender|transmitter|tx|local|lasthop|node1|nodea|id1", KEYS})},
         {"destination",
          Titles({"destination|dst|dest|target|to|receiver|rx|sink|remote|neighbor|neighbour|node2|"
                  "nodeb|id2",
                  KEYS})}});
    return columns;
}

std::string
Heading::Name() const
{
    return column->titles[0] + (column->units.count(unit) != 0 ? "_" + unit : "");
}

CellValue::CellValue(const std::string& cell, const Heading& heading)
    : digits(cell.substr(0, cell.find_last_of("0123456789.") + 1)),
      unit(heading.unit)
{
    const Units& units = heading.column->units;
    if (const std::string own = cell.substr(digits.size()); !own.empty())
    {
        unit = KeyOf(own);
        unit = unit.empty() ? own : unit;
    }
    if (const auto number = NumberInCell(digits);
        number && (unit.empty() || units.count(unit) != 0))
    {
        value = *number * (unit.empty() ? 1 : units.at(unit));
    }
    else if (units.count("°") != 0 && !cell.empty() && (value = DegreesOf(cell)))
    {
        digits.clear();
    }
    else if (digits.empty() && Contains({"inf", "infinity", "infinite"}, Normalized(cell)))
    {
        value = cell[0] == '-' ? -HUGE_VAL : HUGE_VAL;
    }
    else if (!heading.column->endless.empty() && Normalized(cell) == heading.column->endless)
    {
        value = HUGE_VAL;
    }
}

std::optional<double>
NumberInCell(const std::string& cell)
{
    constexpr std::string_view MINUS = "\u2212";
    std::string plain = cell.rfind(MINUS, 0) == 0 ? "-" + cell.substr(MINUS.size()) : cell;
    std::replace(plain.begin(), plain.end(), ',', '.');
    return ParseNumber(plain);
}

bool
IsVacant(const std::string& cell)
{
    return cell.empty() || cell == "-" ||
           (cell.size() < 5 && cell.back() > '9' &&
            Contains({"nan", "na", "null", "none", "nat"}, Normalized(cell)));
}

Schema::Schema(std::vector<Column> known, Row roles)
    : columns(std::move(known)),
      required(std::move(roles))
{
    for (std::size_t i = 0; i < columns.size(); ++i)
    {
        for (const std::string& title : columns[i].titles)
        {
            m_titles.emplace(Normalized(title), i);
        }
    }
}

Heading
Schema::FindExactly(const std::string& key) const
{
    for (std::size_t length = key.size(); length > 0; --length)
    {
        const auto [first, last] = m_titles.equal_range(key.substr(0, length));
        const std::string unit = key.substr(length);
        for (auto entry = first; entry != last; ++entry)
        {
            if (const Column& column = columns[entry->second];
                unit.empty() || column.units.count(unit) != 0)
            {
                return {&column, unit};
            }
        }
    }
    return {};
}

Heading
Schema::Find(const std::string& title) const
{
    constexpr std::size_t LONGEST_TITLE = 100;
    const std::string key = title.size() > LONGEST_TITLE ? "" : KeyOf(title);
    for (const std::string& prefix : groups)
    {
        std::string group = prefix;
        std::string rest;
        for (const char c : key.rfind(prefix, 0) == 0 ? key.substr(prefix.size()) : "")
        {
            (c >= '0' && c <= '9' ? group : rest) += c;
        }
        if (Heading heading = FindExactly(rest);
            rest == "id" || Contains({"x", "y", "z"}, heading.column->role))
        {
            heading.group = group;
            return heading;
        }
    }
    return FindExactly(key);
}

Columns::Columns(TextSource& file, const Schema& schema, const std::string& option)
    : source(file),
      m_schema(schema)
{
    Choose(option);
}

void
Columns::Choose(const std::string& option)
{
    const std::string start = m_schema.option + " is " + Cite(option) + ", but ";
    m_inTurn.clear();
    m_byTitle.clear();
    for (const std::string& item : option.empty() ? Row{} : Split(option, ','))
    {
        const std::size_t mark = item.find('=');
        const std::string name = Trim(item.substr(0, mark));
        if (name != "-" && m_schema.Find(name).column == &NO_COLUMN)
        {
            Row names;
            for (const Column& column : m_schema.columns)
            {
                names.push_back(column.titles[0]);
            }
            throw UserError(start + Cite(name) + " is not - or one of " + Join(names, ", "));
        }
        if (mark == std::string::npos)
        {
            m_inTurn.push_back(name);
        }
        else
        {
            m_byTitle.emplace_back(name, Normalized(item.substr(mark)));
        }
    }
    if (!m_inTurn.empty() && !m_byTitle.empty())
    {
        throw UserError(start + "must be all NAME=TITLE, or all names in turn");
    }
}

void
Columns::Name(Heading& heading, const std::string& name) const
{
    Heading named = m_schema.Find(name);
    // The unit in "x (km)" or "east_km" holds unless the name has another.
    const std::size_t bracket = heading.title.find_first_of("([");
    const std::size_t last =
        bracket != std::string::npos ? bracket : heading.title.find_last_of(" _");
    for (const std::string& unit :
         {heading.unit, KeyOf(heading.title.substr(std::min(last, heading.title.size())))})
    {
        if (named.unit.empty() && named.column->units.count(unit) != 0 && !ParseNumber(unit))
        {
            named.unit = unit;
        }
    }
    named.title = heading.title.empty() ? name : heading.title;
    named.place = heading.place;
    named.chosen = true;
    heading = named;
}

bool
Columns::Bind(const Row& titles)
{
    header = titles;
    headings.assign(titles.empty() ? m_inTurn.size() : titles.size(), {});
    m_places.clear();
    bool fits = m_inTurn.empty() || m_inTurn.size() == headings.size();
    std::set<std::string> chosenTitles;
    std::set<std::string> chosenRoles;
    std::set<std::string> groups;
    for (std::size_t place = 0; place < headings.size() && fits; ++place)
    {
        const std::string title = titles.empty() ? "" : titles[place];
        Heading& heading = headings[place] =
            m_schema.Find(aliases.count(title) != 0 ? aliases.at(title) : title);
        heading.title = title;
        heading.place = place;
        if (!m_inTurn.empty())
        {
            Name(heading, m_inTurn[place]);
        }
        for (const auto& [name, wanted] : m_byTitle)
        {
            if (Normalized(title) == wanted)
            {
                Name(heading, name);
                chosenTitles.insert(wanted);
                chosenRoles.insert(heading.column->role);
            }
        }
    }
    for (Heading& heading : headings)
    {
        if (!heading.chosen && chosenRoles.count(heading.column->role) != 0)
        {
            heading.column = &NO_COLUMN;
        }
        if (heading.column->role == "x")
        {
            groups.insert(heading.group);
        }
    }
    for (Heading& heading : headings)
    {
        heading.group = groups.size() > 1 ? heading.group : "";
        m_places[{heading.column->role, heading.group}].push_back(heading.place);
    }
    return fits && chosenTitles.size() == m_byTitle.size();
}

bool
Columns::Has(const std::string& role, bool chosen) const
{
    return std::any_of(headings.begin(), headings.end(), [&](const Heading& heading) {
        return heading.column->role == role && (heading.chosen || !chosen);
    });
}

Row
Columns::Missing() const
{
    Row missing;
    for (const std::string& choices : m_schema.required)
    {
        const Row roles = Split(choices, '|');
        if (std::none_of(roles.begin(), roles.end(), [&](const auto& role) { return Has(role); }))
        {
            missing.push_back(roles[0]);
        }
    }
    return missing;
}

std::vector<std::size_t>
Columns::Unknown() const
{
    std::vector<std::size_t> places;
    for (const Heading& heading : headings)
    {
        if (heading.column == &NO_COLUMN && !heading.chosen && !heading.used)
        {
            places.push_back(heading.place);
        }
    }
    return places;
}

std::string
Columns::Offers(const Row& names) const
{
    constexpr std::size_t MOST = 5;
    const std::vector<std::size_t> unknown = Unknown();
    Row options;
    for (std::size_t first = 0; first + names.size() <= unknown.size() && first < MOST; ++first)
    {
        std::map<std::size_t, std::string> named;
        for (std::size_t i = 0; i < names.size(); ++i)
        {
            named[unknown[first + i]] = names[i];
        }
        options.push_back(Option(named));
    }
    // Several roles need not be in neighbouring columns.
    if (unknown.size() != names.size() &&
        (names.size() > 1 || options.empty() || unknown.size() > MOST))
    {
        options.push_back(m_schema.option + "=" + Join(names, "=TITLE,") + "=TITLE");
    }
    return Join(options, " or ");
}

void
Columns::CheckHeader() const
{
    if (const Row missing = Missing(); !missing.empty())
    {
        throw source.Error("no column is known as " + Join(missing, " or as ") +
                           (header.empty() ? "" : " among " + CiteSome(header)) + "; " +
                           Offers(missing) + " says which it is");
    }
    for (const std::string& name : m_schema.watched)
    {
        for (const std::size_t place : Unknown())
        {
            if (Normalized(header[place]).find(name.substr(0, 6)) != std::string::npos &&
                !Has(m_schema.Find(name).column->role))
            {
                throw source.Error("the column " + Cite(header[place]) + " may be the " + name +
                                   ", but its title or unit is not known; " +
                                   Choices(&headings[place], {name, "-"}));
            }
        }
    }
}

void
Columns::RefuseUnknown(const Row& names) const
{
    Row titles;
    std::map<std::size_t, std::string> dismissed;
    for (const std::size_t place : Unknown())
    {
        titles.push_back(header[place]);
        dismissed[place] = "-";
    }
    if (!titles.empty())
    {
        throw source.FileError(
            "no column is known as " + Join(names, " or ") + ", but that may be among " +
            CiteSome(titles) + "; " +
            (names.size() == 1
                 ? Offers(names) + " decides"
                 : "for the first, " + Choices(&headings[dismissed.begin()->first], names)) +
            ", and " + Option(dismissed) + " says that there is none");
    }
}

const Heading*
Columns::Use(const std::string& role, const std::string& group)
{
    const auto found = m_places.find({role, group});
    if (found == m_places.end())
    {
        return nullptr;
    }
    if (const std::vector<std::size_t>& rivals = found->second; rivals.size() > 1)
    {
        // One option settles both x and y.
        const auto ys = m_places.find({role == "x" ? "y" : role, group});
        const auto option = [&](std::size_t choice) {
            const std::size_t own = rivals[choice];
            const std::size_t y =
                ys != m_places.end() && ys->second.size() > 1 ? ys->second[choice] : own;
            return Option({{own, headings[own].Name()}, {y, headings[y].Name()}});
        };
        throw source.FileError(Cite(headings[rivals[0]].title) + " and " +
                               Cite(headings[rivals[1]].title) + " may both be the " + role + "; " +
                               option(0) + " or " + option(1) + " decides");
    }
    headings[found->second[0]].used = true;
    return &headings[found->second[0]];
}

const std::string&
Columns::Text(const Heading* heading) const
{
    static const std::string none;
    return heading == nullptr ? none : cells[heading->place];
}

double
Columns::Number(const Heading* heading, double least, double most)
{
    const std::string& cell = Text(heading);
    if (IsVacant(cell))
    {
        return NAN;
    }
    const CellValue number(cell, *heading);
    if (!number.value || *number.value < least || *number.value > most)
    {
        throw source.Error(Cite(heading->title) + " is " + Cite(cell) +
                           ", but must be a number from " + FormatNumber(least) + " to " +
                           FormatNumber(most));
    }
    const std::string& digits = number.digits;
    if (const std::size_t at = digits.find_first_of(".,"); at != std::string::npos)
    {
        // As in 1,234.
        const std::size_t first = digits.find_first_of("0123456789");
        const bool mayBeThousands = first < at && at <= first + 3 && digits[first] != '0' &&
                                    digits.size() == at + 4 &&
                                    digits.find_first_of("eE") == std::string::npos;
        Mark& mark = m_marks.insert({digits[at], {source.line, digits, false}}).first->second;
        mark.certain = mark.certain || !mayBeThousands;
    }
    return *number.value;
}

std::string
Columns::Option(const std::map<std::size_t, std::string>& names) const
{
    std::set<std::string> taken;
    for (const auto& [place, name] : names)
    {
        taken.insert(m_schema.Find(name).column->role);
    }
    std::map<std::string, int> counts;
    for (const std::string& title : header)
    {
        ++counts[Normalized(title)];
    }
    Row inTurn;
    Row byTitle;
    bool titlesServe = m_inTurn.empty();
    for (const Heading& heading : headings)
    {
        const bool changed = names.count(heading.place) != 0;
        const bool ousted = heading.column != &NO_COLUMN && taken.count(heading.column->role) != 0;
        inTurn.push_back(changed ? names.at(heading.place) : ousted ? "-" : heading.Name());
        if (changed || (heading.chosen && !ousted))
        {
            const std::string key = Normalized(heading.title);
            byTitle.push_back(inTurn.back() + "=" +
                              (heading.title.find(',') == std::string::npos ? heading.title : key));
            titlesServe = titlesServe && !key.empty() && counts[key] == 1;
        }
    }
    return ShellWord(m_schema.option + "=" + Join(titlesServe ? byTitle : inTurn, ","));
}

std::string
Columns::Choices(const Heading* heading, const Row& names) const
{
    Row options;
    for (const std::string& name : names)
    {
        options.push_back(Option({{heading->place, name}}));
    }
    return Join(options, " or ") + " decides";
}

void
Columns::Finish()
{
    if (m_marks.size() > 1)
    {
        const Mark& point = m_marks.at('.');
        const Mark& comma = m_marks.at(',');
        source.line = std::max(point.line, comma.line);
        throw source.Error(Cite(point.number) + " and " + Cite(comma.number) +
                           " use different decimal marks; use one, and none for thousands");
    }
    // Semicolons go with decimal commas, and the other separators with points.
    const auto unusual = m_marks.find(m_separator == ';' ? '.' : ',');
    if (unusual != m_marks.end() && !unusual->second.certain)
    {
        source.line = unusual->second.line;
        throw source.Error(
            Cite(unusual->second.number) +
            " may be a fraction or thousands; add a decimal digit, or remove the mark");
    }
    Row unused;
    for (const Heading& heading : headings)
    {
        if (!heading.used && !header.empty())
        {
            unused.push_back(header[heading.place]);
        }
    }
    if (!unused.empty())
    {
        source.Note("columns that are not used: " + CiteSome(unused));
    }
}

} // namespace ns3::eqpo
