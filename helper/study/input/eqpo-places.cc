// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-places.h"

#include "ns3/geographic-positions.h"

#include <algorithm>
#include <boost/algorithm/string.hpp>

namespace ns3::eqpo
{

namespace
{

/// Lengths this far from the middle of a flat map come out 0.3% short.
constexpr double MAX_RADIUS_M = 5e5;

Vector
InSpace(const Vector& place)
{
    return GeographicPositions::GeographicToCartesianCoordinates(place.y,
                                                                 place.x,
                                                                 0,
                                                                 GeographicPositions::WGS84);
}

/// @return the median longitude and latitude of the tracks
Vector
MiddleOf(const std::deque<Track>& tracks)
{
    const auto median = [&](double Vector::*axis) {
        std::vector<double> values;
        values.reserve(tracks.size());
        for (const Track& track : tracks)
        {
            values.push_back(track.points[track.points.size() / 2].place.*axis);
        }
        std::sort(values.begin(), values.end());
        return values[values.size() / 2];
    };
    return {median(&Vector::x), median(&Vector::y), 0};
}

/// @return the least and the greatest of each coordinate, without NaN
std::pair<Vector, Vector>
BoundsOf(const std::deque<Track>& tracks)
{
    Vector least(NAN, NAN, NAN);
    Vector most = least;
    for (const Track& track : tracks)
    {
        for (const auto& [timeS, at] : track.points)
        {
            least = {std::fmin(least.x, at.x), std::fmin(least.y, at.y), std::fmin(least.z, at.z)};
            most = {std::fmax(most.x, at.x), std::fmax(most.y, at.y), std::fmax(most.z, at.z)};
        }
    }
    return {least, most};
}

void
MoveOrigin(std::deque<Track>& tracks, const Vector& origin)
{
    for (Track& track : tracks)
    {
        for (Track::Point& point : track.points)
        {
            point.place = point.place - origin;
        }
    }
}

bool
IsInDegrees(const Heading* heading)
{
    return Contains({"lon", "lat", "lonlat", "latlon"}, heading->column->titles[0]);
}

/// Drops bad GPS fixes from tracks in degrees: places at 0°, 0°, and a few that are far away.
void
DropOutliers(std::deque<Track>& tracks, TextSource& source)
{
    const auto drop = [&](const auto& isOutlier, const std::string& why) {
        std::size_t count = 0;
        for (Track& track : tracks)
        {
            const auto end = std::remove_if(track.points.begin(), track.points.end(), isOutlier);
            count += track.points.end() - end;
            track.points.erase(end, track.points.end());
        }
        const auto isEmpty = [](const Track& track) { return track.points.empty(); };
        tracks.erase(std::remove_if(tracks.begin(), tracks.end(), isEmpty), tracks.end());
        source.NoteUnused(count, "place", why);
    };
    // A made-up network may well lie around there.
    if (const auto [least, most] = BoundsOf(tracks);
        std::max({-least.x, -least.y, most.x, most.y}) > 1)
    {
        drop([](const Track::Point& point) { return point.place.x == 0 && point.place.y == 0; },
             "at 0°, 0°, as a receiver without a fix writes them");
    }
    const auto isFar = [middle = InSpace(MiddleOf(tracks))](const Track::Point& point) {
        return CalculateDistance(InSpace(point.place), middle) > MAX_RADIUS_M;
    };
    std::size_t all = 0;
    std::size_t far = 0;
    for (const Track& track : tracks)
    {
        all += track.points.size();
        far += std::count_if(track.points.begin(), track.points.end(), isFar);
    }
    // More than a few are no outliers, and the projection refuses them.
    if (far > 0 && 10 * far <= all)
    {
        drop(isFar, "more than " + FormatNumber(MAX_RADIUS_M / 1000) + " km from the rest");
    }
}

/// Gives a height to the places whose z is NaN.
/// @param aboveSea whether the heights are altitudes, of which the lowest then is the ground
void
SettleHeights(std::deque<Track>& tracks, bool aboveSea, TextSource& source)
{
    const double lowest = BoundsOf(tracks).first.z;
    if (aboveSea && !std::isnan(lowest) && lowest != 0)
    {
        MoveOrigin(tracks, {0, 0, lowest});
        source.Note("the lowest altitude, " + FormatNumber(lowest) +
                    " m, is taken as the ground, so a node on a hill counts as one on a mast");
    }
    std::vector<std::string> filled;
    for (Track& track : tracks)
    {
        // A missing height lies between the node's heights before and after.
        const auto hasZ = [](const Track::Point& point) { return !std::isnan(point.place.z); };
        Track known;
        std::copy_if(track.points.begin(), track.points.end(), back_inserter(known.points), hasZ);
        for (auto& [timeS, place] : track.points)
        {
            place.z = !std::isnan(place.z)   ? place.z
                      : known.points.empty() ? 0
                                             : known.PlaceAt(timeS).z;
        }
        if (known.points.size() < track.points.size() && !std::isnan(lowest))
        {
            filled.push_back(track.name);
        }
    }
    if (!filled.empty())
    {
        source.Note("heights are missing for " + CiteSome(filled) +
                    ", and are taken from the node's others, or else as the ground");
    }
}

} // namespace

void
Project(std::deque<Track>& tracks, const TextSource& source)
{
    // The map is the plane that touches the Earth at the middle.
    const Vector middle = MiddleOf(tracks);
    const Vector origin = InSpace(middle);
    const double lambda = middle.x * M_PI / 180;
    const double phi = middle.y * M_PI / 180;
    for (Track& track : tracks)
    {
        for (auto& [timeS, place] : track.points)
        {
            const Vector offset = InSpace(place) - origin;
            if (std::abs(place.x) > 360 || std::abs(place.y) > 90 ||
                offset.GetLength() > MAX_RADIUS_M)
            {
                throw source.FileError(Cite(track.name) + " is at longitude " +
                                       FormatNumber(place.x) + " and latitude " +
                                       FormatNumber(place.y) +
                                       ", which is no place within the limit of " +
                                       FormatNumber(MAX_RADIUS_M / 1000) + " km from the others");
            }
            const double outwards = std::cos(lambda) * offset.x + std::sin(lambda) * offset.y;
            place.x = std::cos(lambda) * offset.y - std::sin(lambda) * offset.x;
            place.y = std::cos(phi) * offset.z - std::sin(phi) * outwards;
        }
    }
    const Vector corner = BoundsOf(tracks).first;
    MoveOrigin(tracks, {corner.x, corner.y, 0});
}

bool
LookLikeDegrees(const std::deque<Track>& tracks)
{
    const auto [least, most] = BoundsOf(tracks);
    const double x = std::max(-least.x, most.x);
    const double y = std::max(-least.y, most.y);
    const double span = std::max(most.x - least.x, most.y - least.y);
    // Nobody gives metres to less than a millimetre by hand.
    const auto isFine = [](const Track& track) {
        const Vector& place = track.points[0].place;
        return std::abs(std::remainder(place.x, 1e-3)) + std::abs(std::remainder(place.y, 1e-3)) >
               1e-7;
    };
    return std::max(x, y) <= 180 && std::min(x, y) <= 90 && span > 0 &&
           (span < 1 || (span < 10 && std::max(x, y) > 2 * span &&
                         std::any_of(tracks.begin(), tracks.end(), isFine)));
}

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
            DropOutliers(tracks, source);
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
