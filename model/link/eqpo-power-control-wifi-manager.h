// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_POWER_CONTROL_WIFI_MANAGER_H
#define EQPO_POWER_CONTROL_WIFI_MANAGER_H

#include "eqpo-link-sensor.h"
#include "model/eqpo-compat.h"
#include "model/eqpo-connections.h"

#include "ns3/event-id.h"
#include "ns3/wifi-ppdu.h"

#include <functional>
#include <map>
#include <optional>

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
class PowerControlWifiManager : public compat::RateManager
{
  public:
    /// The link to a receiver, and the margin of the next frame on it.
    struct Advice
    {
        LinkEstimate link;
        PowerMargin margin;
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

    /// Sets the source of advice; null for none. It also prepares the power levels.
    void SetAdviser(Adviser adviser);
    /// @return how far the lowest power level is below the highest, in dB
    double GetRangeDb() const;
    /// @return whether ACKs, RTS and CTS may have less than full power
    bool HasQuietAnswers() const;
    /// Sets the power of the ACK or CTS for a frame that has just arrived.
    void PrepareAnswer(const WifiMacHeader& header);
    /// @return how the latest attempt at @p receiver deviated from the advice
    Deviation GetDeviation(Mac48Address receiver);

  private:
    struct Station;

    /// What is kept by address, since only ns-3 can look a Station up.
    struct Peer
    {
        /// Of its latest data frame: the sequence number, how often it has been repeated, and the
        /// control frames that have come since.
        uint16_t sequence{0};
        unsigned duplicates{0};
        unsigned requests{0};
        /// Whether the outcome of a data frame to it has not been reported yet.
        bool awaited{false};
        Deviation deviation;
    };

    void DoInitialize() override;
    void DoDispose() override;
    WifiRemoteStation* DoCreateStation() const override;
    WifiTxVector DataVector(WifiRemoteStation* station, double allowedWidthMhz) override;
    WifiTxVector DoGetRtsTxVector(WifiRemoteStation* station) override;
    void DoReportRtsFailed(WifiRemoteStation* station) override;
    void DoReportRtsOk(WifiRemoteStation* station,
                       double ctsSnr,
                       WifiMode ctsMode,
                       double rtsSnr) override;

    void DoReportDataFailed(WifiRemoteStation* station) override
    {
        Learn(station, false);
    }

    // The SNRs that ns-3 passes are ignored: the receiver's did not come over the air.
    void DoReportDataOk(WifiRemoteStation* station,
                        double /* ackSnr */,
                        WifiMode /* ackMode */,
                        double /* dataSnr */,
                        compat::Width /* width */,
                        uint8_t /* nss */) override
    {
        Learn(station, true);
    }

    void DoReportAmpduTxStatus(WifiRemoteStation* station,
                               uint16_t nSuccessfulMpdus,
                               uint16_t nFailedMpdus,
                               double /* rxSnr */,
                               double /* dataSnr */,
                               compat::Width /* width */,
                               uint8_t /* nss */) override
    {
        Learn(station, nSuccessfulMpdus > nFailedMpdus);
    }

    void DoReportRxOk(WifiRemoteStation* /* station */,
                      double /* snr */,
                      WifiMode /* mode */) override
    {
    }

    void DoReportFinalRtsFailed(WifiRemoteStation* /* station */) override
    {
    }

    void DoReportFinalDataFailed(WifiRemoteStation* /* station */) override
    {
    }

    /// Gives the PHY its levels if need be, and makes the highest the default.
    void PrepareLevels();
    /// @return the lowest level that is at most so far below the highest
    uint8_t LevelFor(double savingDb) const;
    /// @return the level of an ACK, RTS or CTS to @p receiver, after so many in a row were lost
    uint8_t ShortFrameLevel(Mac48Address receiver, unsigned lost) const;
    /// @return how far below full power the next data frame may be
    double SavingDb(Station& state);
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
    std::map<Mac48Address, Peer> m_peers;
    /// Makes the highest level the default again, once an answer has gone out.
    EventId m_restore;
    std::optional<Connections> m_connections;
};

} // namespace ns3::eqpo

#endif // EQPO_POWER_CONTROL_WIFI_MANAGER_H
