// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_POWER_CONTROL_WIFI_MANAGER_H
#define EQPO_POWER_CONTROL_WIFI_MANAGER_H

#include "eqpo-power-margin.h"
#include "model/eqpo-compat.h"
#include "model/eqpo-connections.h"

#include "ns3/event-id.h"
#include "ns3/wifi-ppdu.h"

#include <functional>
#include <map>
#include <optional>
#include <set>

namespace ns3::eqpo
{

/**
 * A rate manager that sends data at a constant rate, each unicast frame with the power that its
 * link needs. Broadcasts go out at the PHY's highest level. A PHY with only one level is given
 * further ones below it.
 *
 * eqpo's RoutingProtocol advises it of what each link needs, and ACKs, RTS and CTS then also get
 * only the power that they need. Under another protocol those have full power; data starts at full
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
        /// If set, the power follows from this and from the margin, and not from the above.
        std::optional<PowerNeed> data{};
        /// The margin of the next frame.
        PowerMargin margin{PowerMargin::USUAL};
        /// Of ACKs, RTS and CTS to the receiver. Without it they have full power.
        std::optional<PowerNeed> shortFrames{};
        /// Of the receiver's ACKs.
        PowerNeed answers{};
        /// The link's quality, corrected by recent attempts.
        double seenQuality{1};
    };

    /// How the latest attempt at a receiver differed from what the advice expects.
    struct Deviation
    {
        /// Its success probability, over that with the usual margin and an ACK at full power.
        double chanceRatio{1};
        /// The path loss beyond the estimate, as learnt from the attempts.
        double pathLossDb{0};
    };

    /// Gives advice for a receiver, if it knows the link.
    using Adviser = std::function<std::optional<Advice>(Mac48Address)>;

    /// @return the TypeId
    static TypeId GetTypeId();

    /// Sets the source of advice; null for none.
    void SetAdviser(Adviser adviser);
    /// @return how far the lowest power level is below the highest, in dB
    double GetRangeDb() const;
    /// @return whether ACKs, RTS and CTS may have less than full power
    bool HasQuietAnswers() const;
    /// Sets the power of the ACK or CTS for a frame that has just arrived.
    void PrepareAnswer(const WifiMacHeader& header);
    /// @return how the latest attempt at @p receiver deviated from the advice
    Deviation GetDeviation(Mac48Address receiver) const;

  private:
    struct Station;

    /// What is known of the frames that one neighbour has sent here.
    struct Requester
    {
        uint16_t sequence{0};
        /// How often its latest data frame has come again, and how many requests have come since.
        unsigned duplicates{0};
        unsigned requests{0};
    };

    void DoInitialize() override;
    void DoDispose() override;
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
    /// @return the lowest level that is at most so far below the highest
    uint8_t LevelFor(double savingDb) const;
    /// @return the level of an ACK, RTS or CTS to @p receiver, after so many in a row were lost
    uint8_t ShortFrameLevel(Mac48Address receiver, unsigned lost) const;
    /// @return how far below full power the next data frame may be
    double SavingDb(Station& state);
    /// Notes a frame that goes on the air.
    void OnSent(WifiConstPsduMap psdus, WifiTxVector vector, double powerW);
    /// Learns from the outcome of a data frame. ns-3 reports a lost A-MPDU up to three times, and
    /// only the first report counts.
    void Learn(WifiRemoteStation* station, bool answered);
    /// @return how to send in @p mode at full power
    WifiTxVector VectorFor(WifiMode mode, WifiRemoteStation* station) const;

    WifiMode m_dataMode;
    WifiMode m_controlMode;
    Adviser m_adviser;
    /// The number of power levels; zero until they are prepared.
    unsigned m_levels{0};
    uint8_t m_fullLevel{0};
    bool m_quietAnswers{true}; ///< attribute QuietAnswers
    std::map<Mac48Address, Requester> m_requesters;
    std::map<Mac48Address, Deviation> m_deviations;
    /// Makes the highest level the default again, once an answer has gone out.
    EventId m_restore;
    /// The receivers of the data frames whose outcome has not been reported yet.
    std::set<Mac48Address> m_awaited;
    std::optional<Connections> m_connections;
};

} // namespace ns3::eqpo

#endif // EQPO_POWER_CONTROL_WIFI_MANAGER_H
