// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-geography.h"

#include "ns3/geographic-positions.h"

#include <algorithm>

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

} // namespace

void
DropStrays(std::deque<Track>& tracks, TextSource& source)
{
    const auto drop = [&](const auto& isStray, const std::string& why) {
        std::size_t count = 0;
        for (Track& track : tracks)
        {
            const auto end = std::remove_if(track.points.begin(), track.points.end(), isStray);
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
    // More than a few are no strays, and the projection refuses them.
    if (far > 0 && 10 * far <= all)
    {
        drop(isFar, "more than " + FormatNumber(MAX_RADIUS_M / 1000) + " km from the rest");
    }
}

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
            const Vector way = InSpace(place) - origin;
            if (std::abs(place.x) > 360 || std::abs(place.y) > 90 || way.GetLength() > MAX_RADIUS_M)
            {
                throw source.FileError(Cite(track.name) + " is at longitude " +
                                       FormatNumber(place.x) + " and latitude " +
                                       FormatNumber(place.y) +
                                       ", which is no place within the limit of " +
                                       FormatNumber(MAX_RADIUS_M / 1000) + " km from the others");
            }
            const double outwards = std::cos(lambda) * way.x + std::sin(lambda) * way.y;
            place.x = std::cos(lambda) * way.y - std::sin(lambda) * way.x;
            place.y = std::cos(phi) * way.z - std::sin(phi) * outwards;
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
        const auto hasHeight = [](const Track::Point& point) { return !std::isnan(point.place.z); };
        Track known;
        std::copy_if(track.points.begin(),
                     track.points.end(),
                     back_inserter(known.points),
                     hasHeight);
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

} // namespace ns3::eqpo
