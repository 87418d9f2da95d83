// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_SITE_H
#define EQPO_SITE_H

namespace ns3::eqpo
{

/// The paper's mean over nodes.
constexpr double MEAN_INTERFERENCE_DBM = -90;

/// Where a node is, and how much interference it suffers.
struct Site
{
    double x{0};                                   ///< metres
    double y{0};                                   ///< metres
    double interferenceDbm{MEAN_INTERFERENCE_DBM}; ///< at its receiver
    double z{0};                                   ///< metres
};

} // namespace ns3::eqpo

#endif // EQPO_SITE_H
