// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_POWER_CONTROL_WIFI_MANAGER_H
#define EQPO_POWER_CONTROL_WIFI_MANAGER_H

#include "ns3/eqpo-compat.h"

#include <functional>
#include <optional>

namespace ns3::eqpo
{

/**
 * A rate manager that sends data at a constant rate, each unicast frame with the power that its
 * link needs. Broadcasts, RTS, CTS and ACKs go out at the PHY's highest level. A PHY with only one
 * level is given further ones below it.
 *
 * eqpo's RoutingProtocol tells it what each link needs. Under another protocol it starts at full
 * power, and steps down while frames are acknowledged. More failures than expected raise the power.
 */
class PowerControlWifiManager : public compat::RateManager<>
{
  public:
    /// What a link needs.
    struct Advice
    {
        /// With the antenna's gain.
        double powerDbm;
        /// The chance that an attempt with that power is acknowledged.
        double quality;
    };

    /// Gives advice for a receiver, if it knows the link.
    using Adviser = std::function<std::optional<Advice>(Mac48Address)>;

    /// @return the TypeId
    static TypeId GetTypeId();

    /// Sets who knows the links; null for nobody.
    void SetAdviser(Adviser adviser);
    /// @return how far the lowest power level is below the highest, in dB
    double GetRangeDb() const;

  private:
    struct Station;

    void DoInitialize() override;
    WifiRemoteStation* DoCreateStation() const override;
    WifiTxVector DataVector(WifiRemoteStation* station, double allowedWidthMhz) override;
    WifiTxVector DoGetRtsTxVector(WifiRemoteStation* station) override;
    void DoReportDataFailed(WifiRemoteStation* station) override;
    void DoReportDataOk(WifiRemoteStation* station,
                        double ackSnr,
                        WifiMode ackMode,
                        double dataSnr,
                        compat::Width dataChannelWidth,
                        uint8_t dataNss) override;
    void DoReportAmpduTxStatus(WifiRemoteStation* station,
                               uint16_t nSuccessfulMpdus,
                               uint16_t nFailedMpdus,
                               double rxSnr,
                               double dataSnr,
                               compat::Width dataChannelWidth,
                               uint8_t dataNss) override;
    void DoReportRxOk(WifiRemoteStation* station, double rxSnr, WifiMode txMode) override;
    void DoReportRtsFailed(WifiRemoteStation* station) override;
    void DoReportRtsOk(WifiRemoteStation* station,
                       double ctsSnr,
                       WifiMode ctsMode,
                       double rtsSnr) override;
    void DoReportFinalRtsFailed(WifiRemoteStation* station) override;
    void DoReportFinalDataFailed(WifiRemoteStation* station) override;

    /// Gives the PHY its levels if need be, and makes the highest the default.
    void PrepareLevels();
    /// @return how to send in @p mode at full power
    WifiTxVector VectorFor(WifiMode mode, WifiRemoteStation* station) const;

    WifiMode m_dataMode;
    WifiMode m_controlMode;
    Adviser m_adviser;
    /// The number of power levels; zero until they are prepared.
    unsigned m_levels{0};
};

} // namespace ns3::eqpo

#endif // EQPO_POWER_CONTROL_WIFI_MANAGER_H
