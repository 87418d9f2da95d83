// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_PLACES_H
#define EQPO_PLACES_H

// Turns the places in a file into metres over a flat ground.

#include "eqpo-columns.h"
#include "eqpo-mobility-trace.h"

namespace ns3::eqpo
{

/// Turns longitudes and latitudes (WGS 84) into metres east and north of the south-western corner.
/// @throws UserError if one is no place, or too far from the others for a flat map
void Project(std::deque<Track>& tracks, const TextSource& source);

/// @return whether all places are possible degrees, and closer together than radios are in metres
bool LookLikeDegrees(const std::deque<Track>& tracks);

/// @return @p columns with those of a place
std::vector<Column> WithPlace(std::vector<Column> columns);

/// The columns of a table that give one node's place.
class PlaceColumns
{
  public:
    /// @throws UserError, as all methods do, if they can be read in two ways
    explicit PlaceColumns(Columns& table, const std::string& group = "");

    /// @return the place in the row at hand, with NaN for what it lacks
    Vector Read() const;
    /// Turns all places that were read into metres over the ground.
    /// @param logged whether a GPS receiver has logged them, so that a few may be bad fixes
    void Settle(std::deque<Track>& tracks, bool logged) const;

  private:
    Columns& m_table;
    /// Null if one cell has both x and y.
    const Heading* m_x{nullptr};
    const Heading* m_y{nullptr};
    const Heading* m_point{nullptr};
    const Heading* m_z;
};

} // namespace ns3::eqpo

#endif // EQPO_PLACES_H
