// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_GEOGRAPHY_H
#define EQPO_GEOGRAPHY_H

// Degrees and heights above the sea, which become metres over a flat ground.

#include "eqpo-mobility-trace.h"
#include "eqpo-text-source.h"

namespace ns3::eqpo
{

/// Drops a receiver's slips from tracks in degrees: places at 0°, 0°, and a few that are far away.
void DropStrays(std::deque<Track>& tracks, TextSource& source);

/// Turns longitudes and latitudes (WGS 84) into metres east and north of the south-western corner.
/// @throws UserError if one is no place, or too far from the others for a flat map
void Project(std::deque<Track>& tracks, const TextSource& source);

/// @return whether all places are possible degrees, and closer together than radios are in metres
bool LookLikeDegrees(const std::deque<Track>& tracks);

/// Gives a height to the places whose z is NaN.
/// @param aboveSea whether the heights are altitudes, of which the lowest then is the ground
void SettleHeights(std::deque<Track>& tracks, bool aboveSea, TextSource& source);

} // namespace ns3::eqpo

#endif // EQPO_GEOGRAPHY_H
