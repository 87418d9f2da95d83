// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-place-columns.h"

#include "eqpo-geography.h"

#include <algorithm>
#include <boost/algorithm/string.hpp>

namespace ns3::eqpo
{

namespace
{

bool
IsInDegrees(const Heading* heading)
{
    return Contains({"lon", "lat", "lonlat", "latlon"}, heading->column->titles[0]);
}

} // namespace

std::vector<Column>
WithPlace(std::vector<Column> columns)
{
    const Units metres = UnitsOf(
        {{"m|metres|meters", 1}, {"km", 1000}, {"cm", 0.01}, {"mm", 1e-3}, {"ft|feet", 0.3048}});
    const Units degrees = UnitsOf({{"deg|degrees|dd|°|ns|ew", 1}, {"e6", 1e-6}, {"e7", 1e-7}});
    constexpr const char* BEFORE = "|pos|position|loc|location|coord|utm|gps|decimal|node|site";
    constexpr const char* AFTER = "|pos|position|loc|location|coord|coordinate|utm|wgs84";
    columns.insert(columns.end(),
                   {{"x", Titles({BEFORE, "x|easting|east", AFTER}), metres},
                    {"y", Titles({BEFORE, "y|northing|north", AFTER}), metres},
                    {"z", Titles({BEFORE, "z|height|antennaheight", AFTER}), metres},
                    {"x", Titles({BEFORE, "lon|longitude|long|lng|xdeg", AFTER}), degrees},
                    {"y", Titles({BEFORE, "lat|latitude|ydeg", AFTER}), degrees},
                    {"z", Titles({BEFORE, "altitude|alt|elevation|elev|ele"}), metres},
                    {"point", Titles({"point|geometry|geom|wkt|position|location"})},
                    {"point", {"xy"}},
                    {"point", {"lonlat"}},
                    {"point", {"latlon", "latlng"}}});
    return columns;
}

PlaceColumns::PlaceColumns(Columns& table, const std::string& group)
    : m_table(table),
      m_z(table.Use("z", group))
{
    if (!table.Has("x") || !table.Has("y") || table.Has("point", true))
    {
        m_point = table.Use("point");
        return;
    }
    m_x = table.Use("x", group);
    m_y = table.Use("y", group);
    if (m_y == nullptr || IsInDegrees(m_x) != IsInDegrees(m_y))
    {
        throw table.source.FileError(Cite(m_x->title) +
                                     " needs a y to go with it, both in metres or both in degrees");
    }
}

Vector
PlaceColumns::Read() const
{
    const auto number = [&](const Heading* heading) {
        return m_table.Number(heading, -MAX_COORDINATE_M, MAX_COORDINATE_M);
    };
    const std::string& cell = m_table.Text(m_point);
    if (IsVacant(cell))
    {
        return {number(m_x), number(m_y), number(m_z)};
    }
    // As in "POINT (1 2)", "(1, 2)" or "[1, 2, 3]".
    std::string inner = cell.substr(cell.find_first_of("([") + 1);
    std::replace_if(inner.begin(), inner.end(), boost::is_any_of(",)]"), ' ');
    std::vector<double> numbers;
    for (const std::string& word : SplitCells(inner, ' ').value_or(Row{}))
    {
        numbers.push_back(ParseNumber(word).value_or(HUGE_VAL));
    }
    const auto isFar = [](double value) { return std::abs(value) > MAX_COORDINATE_M; };
    if (numbers.size() < 2 || numbers.size() > 3 ||
        std::any_of(numbers.begin(), numbers.end(), isFar))
    {
        throw m_table.source.Error(Cite(cell) + " is no point such as (1.5 2)");
    }
    const std::size_t x = m_point->Name() == "latlon" ? 1 : 0;
    return {numbers[x], numbers[1 - x], numbers.size() == 3 ? numbers[2] : number(m_z)};
}

void
PlaceColumns::Settle(std::deque<Track>& tracks, bool logged) const
{
    TextSource& source = m_table.source;
    if (IsInDegrees(m_point != nullptr ? m_point : m_x))
    {
        if (logged)
        {
            DropStrays(tracks, source);
        }
        Project(tracks, source);
    }
    else if ((m_point != nullptr ? m_point->Name() != "xy" : m_x->unit.empty()) &&
             LookLikeDegrees(tracks))
    {
        const auto option = [&](const char* x, const char* y) {
            return m_table.Option({{m_x->place, x}, {m_y->place, y}});
        };
        throw source.FileError("the places may be degrees or metres; " +
                               (m_point != nullptr
                                    ? m_table.Choices(m_point, {"lonlat", "latlon", "xy"})
                                    : option("lon", "lat") + " or " + option("lat", "lon") +
                                          " or " + option("x_m", "y_m") + " decides"));
    }
    SettleHeights(tracks, m_z != nullptr && m_z->column->titles[0] == "altitude", source);
}

} // namespace ns3::eqpo
