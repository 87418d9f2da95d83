// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_PAPER_NETWORK_HELPER_H
#define EQPO_PAPER_NETWORK_HELPER_H

#include "ns3/eqpo-adhoc-setup.h"
#include "ns3/eqpo-site.h"

#include <vector>

namespace ns3::eqpo
{

/// The default power on the block link.
constexpr double BLOCK_TX_POWER_DBM = 40;

/// How fading is modelled.
enum class LinkKind
{
    BLOCK, ///< Rayleigh fading per frame, with ns-3's error model for QPSK at rate 1/2
    SYMBOL ///< the paper's: Rayleigh fading per symbol, uncoded QPSK
};

/// Sets up the paper's network on ad hoc 802.11a at 12 Mb/s: where the nodes are, and their links.
class PaperNetworkHelper
{
  public:
    /// @param link the kind of fading
    explicit PaperNetworkHelper(LinkKind link = LinkKind::BLOCK);

    /// Chooses PowerControlWifiManager, under which txPowerDbm is the highest.
    void SetPowerControl(bool enable);
    /// Sets the relays' speed in m/s. At 0 they stay; the default is 2.
    void SetSpeed(double metresPerSecond);
    /// Uses these positions and interference levels, one for each node, instead of drawing them.
    void SetSites(std::vector<Site> sites);

    /**
     * Gives the nodes their positions, movement and Wi-Fi devices. The first and the last node
     * stay; the others move between random waypoints. A node that has a mobility model keeps it.
     * It takes the random streams from 0 on: fewer than 1,000 plus 32 a node.
     */
    NetDeviceContainer Install(const NodeContainer& nodes);

    /// @return the path loss without fading, as EqpoHelper::EnableOracle() needs it
    Ptr<PropagationLossModel> GetMeanLoss() const;
    double txPowerDbm;      ///< at first 40 on the block link, and 70 on the symbol link
    double referenceLossDb; ///< at 1 m; at first the paper's 60.07
    DeviceMaker maker;      ///< if set, it replaces the ad hoc MAC
    /// Each node's, which stands for its interference; set by Install().
    std::vector<double> noiseFiguresDb;

  private:
    LinkKind m_link;           ///< the kind of fading
    double m_speed{2};         ///< of the relays, in m/s
    std::vector<Site> m_sites; ///< empty if they are to be drawn
    bool m_powerControl{false};
};

} // namespace ns3::eqpo

#endif // EQPO_PAPER_NETWORK_HELPER_H
