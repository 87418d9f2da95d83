// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_PLACE_COLUMNS_H
#define EQPO_PLACE_COLUMNS_H

#include "eqpo-columns.h"
#include "eqpo-mobility-trace.h"

namespace ns3::eqpo
{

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
    /// @param logged whether a receiver has logged them, and so a few may be its slips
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

#endif // EQPO_PLACE_COLUMNS_H
