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

    /// Replaces the default power: 40 dBm on the block link, 70 dBm on the symbol link.
    void SetTxPower(double dbm);
    /// Chooses PowerControlWifiManager, under which that power is the highest.
    void SetPowerControl(bool enable);
    /// Replaces the ad hoc MAC.
    void SetDeviceMaker(DeviceMaker maker);
    /// Replaces the paper's loss at 1 m, 60.07 dB.
    void SetReferenceLoss(double db);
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
    /// @return each node's noise figure in dB, which stands for its interference; after Install()
    const std::vector<double>& GetNoiseFigures() const;

  private:
    LinkKind m_link;           ///< the kind of fading
    double m_txPowerDbm;       ///< of all nodes
    double m_referenceLossDb;  ///< at 1 m
    double m_speed{2};         ///< of the relays, in m/s
    std::vector<Site> m_sites; ///< empty if they are to be drawn
    bool m_powerControl{false};
    DeviceMaker m_maker;
    std::vector<double> m_noiseFiguresDb;
};

} // namespace ns3::eqpo

#endif // EQPO_PAPER_NETWORK_HELPER_H
