// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_POWER_MARGIN_H
#define EQPO_POWER_MARGIN_H

#include "eqpo-link-budget.h"

namespace ns3
{
class Packet;
}

namespace ns3::eqpo
{

/// @return the margin at @p hop, which counts from 0
inline PowerMargin
MarginAt(const PowerMargins& margins, std::size_t hop)
{
    return hop < margins.size() ? margins[hop] : PowerMargin::USUAL;
}

/// What one kind of frame needs on one direction of a link. Powers include the antenna's gain.
struct PowerNeed
{
    double fullDbm{0};      ///< the sender's highest power
    double rangeDb{0};      ///< how far it can go below that
    double thresholdDbm{0}; ///< with which a frame would arrive at the receiver's sensitivity
    double spreadDb{0};     ///< of the signal

    /// @return the power that gives this margin, as far as the sender can
    double PowerDbm(PowerMargin margin) const;
    /// @return the ln(ETX) of a frame with that power: -ln of the probability that it arrives
    double LogEtx(PowerMargin margin) const;
    /// @return that of a frame with full power
    double LogEtxAtFullPower() const;
    /// @return whether fading loses enough frames for their share to reveal the path loss
    bool Fades() const;
};

/**
 * @param quality the probability that one attempt on a fading link is answered
 * @return by how much the power rises after this many failures in a row. It rises only once they
 * are unlikely, and slowly enough to keep the expected energy finite.
 */
double RiseAfterDb(unsigned failures, double quality);

/**
 * Tags @p packet with the margin for this node's PowerControlWifiManager. The tag stands for an
 * argument to the driver. ns-3 carries tags over the air, so each node overwrites it before
 * sending.
 */
void SetPowerMargin(Packet& packet, PowerMargin margin);

/// @return what has been set for @p packet, or else the usual margin
PowerMargin GetPowerMargin(const Packet& packet);

} // namespace ns3::eqpo

#endif // EQPO_POWER_MARGIN_H
