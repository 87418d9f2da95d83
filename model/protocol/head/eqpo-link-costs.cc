// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-link-costs.h"

#include "model/link/eqpo-link-model.h"
#include "model/link/eqpo-link-state.h"
#include "model/link/eqpo-power-margin.h"

namespace ns3::eqpo
{

namespace
{

/// The MAC header, the LLC header and the checksum.
constexpr double FRAME_OVERHEAD_BYTES = 36;
/// The rate assumed for a device that reports none.
constexpr double WIRED_BITS_PER_SECOND = 1e8;
/// The load is measured over a second, so a higher one cannot be distinguished from saturation.
constexpr double GREATEST_LOAD = 0.95;
/// The share of a receiver's neighbours that are hidden from a sender at a typical distance.
constexpr double HIDDEN_SHARE = 0.4;
/// Keeps the costs finite where less power would let no frame through.
constexpr double HOPELESS_QUALITY = 1e-9;

/// 802.11 doubles its contention window this often.
constexpr int DOUBLINGS = 6;
/// Powers that are closer than this get the same level of the PHY.
constexpr double LEVEL_DB = 1;
/// The largest factor on a link's ln(ETX) that uncertainty about its signal can explain.
constexpr double MAX_UNCERTAINTY = 4;

/// @return the back-off of a packet's retries, as a multiple of the first back-off
double
RetryBackoffs(double quality)
{
    double backoffs = 0;
    double reached = 1;
    for (int retry = 1; retry <= DOUBLINGS; ++retry)
    {
        reached *= 2 * (1 - quality);
        backoffs += reached;
    }
    // Past the MAC's limit the packet is sent again, from the first window.
    return backoffs / (1 - std::pow(1 - quality, DOUBLINGS + 1));
}

double
Watts(double dbm)
{
    return FromDb(dbm - 30);
}

/// The costs of one direction of a link, whatever the margin.
class LinkCoster
{
  public:
    LinkCoster(const Report& sender, const Report& receiver, const ReportedLink& link)
        : m_sender(sender),
          m_receiver(receiver),
          m_link(link),
          m_data{sender.radio.txPowerDbm,
                 sender.powerRangeDb,
                 receiver.radio.dataSensitivityDbm + link.pathLossDb,
                 sender.channel.spreadDb},
          m_ack{receiver.radio.txPowerDbm,
                receiver.channel.acksAtHelloPower ? 0 : receiver.powerRangeDb,
                sender.radio.ackSensitivityDbm + link.pathLossDb,
                receiver.channel.spreadDb},
          // Only traffic shows a link's collisions. Without them every unused link would look
          // better.
          m_quality(link.quality * (link.measured ? 1 : 1 - HIDDEN_SHARE * receiver.channel.load))
    {
        if (!link.measured && sender.powerRangeDb > 0 && m_data.Fades())
        {
            TurnUncertaintyIntoPower();
        }
    }

    /// @return whether @p margin gives another power than the usual one
    bool Offers(PowerMargin margin) const
    {
        return std::abs(m_data.PowerDbm(margin) - m_data.PowerDbm(PowerMargin::USUAL)) >= LEVEL_DB;
    }

    NetworkView::Use With(PowerMargin margin) const
    {
        const double quality = std::max(QualityWith(margin), HOPELESS_QUALITY);
        NetworkView::Use use{margin, EtxOf(quality, m_link.lifetimeS), {}, {}};

        const Timing& timing = m_sender.timing;
        const double byteS = ByteS();
        const double headerS = HeaderS();
        // As in a queue with a constant service time: an attempt finds the channel busy with the
        // chance of the load, and then waits for half a frame and a back-off, and for those who
        // came before.
        const double load = std::min(m_sender.channel.load, GREATEST_LOAD);
        const double waitS =
            load / (1 - load) *
            (timing.backoffS + (timing.preambleS + REFERENCE_FRAME_BYTES * byteS) / 2);
        use.delayS = {use.etx * (headerS + timing.controlS + timing.gapsS + waitS) +
                          RetryBackoffs(quality) * timing.backoffS + m_sender.backlogS,
                      use.etx * byteS};

        if (m_link.bitsPerSecond > 0)
        {
            const auto [frames, acks] = FramesWith(margin, quality);
            const double repair = use.etx * quality;
            const double dataW =
                repair * frames * Watts(m_data.PowerDbm(margin) - m_sender.txGainDb);
            const double ackW =
                acks * Watts(m_ack.PowerDbm(PowerMargin::LOUD) - m_receiver.txGainDb);
            use.energyJ = {dataW * headerS + ackW * timing.controlS, dataW * byteS};
        }
        return use;
    }

    NetworkView::BySize AttemptS() const
    {
        const Timing& timing = m_sender.timing;
        return {HeaderS() + timing.controlS + timing.gapsS, ByteS()};
    }

    double ClearAttempts() const
    {
        // At a busy receiver any of the failures may be collisions, so only the signal is used.
        const double logEtx = LinkLogEtx(m_sender.radio,
                                         m_receiver.radio,
                                         m_link.pathLossDb,
                                         m_sender.channel.spreadDb);
        return std::clamp((1 - HIDDEN_SHARE * m_receiver.channel.load) / m_quality,
                          1.0,
                          m_receiver.channel.load > BUSY_LOAD ? std::exp(logEtx) : HUGE_VAL);
    }

  private:
    double ByteS() const
    {
        return 8 / (m_link.bitsPerSecond > 0 ? m_link.bitsPerSecond : WIRED_BITS_PER_SECOND);
    }

    double HeaderS() const
    {
        return m_sender.timing.preambleS + FRAME_OVERHEAD_BYTES * ByteS();
    }

    /// The reported quality is that with the usual margin, and with an ACK at full power.
    double QualityWith(PowerMargin margin) const
    {
        if (m_data.rangeDb == 0 && m_ack.rangeDb == 0)
        {
            return m_quality;
        }
        const double logEtx = m_data.LogEtx(margin) + m_ack.LogEtx(PowerMargin::LOUD);
        const double usual = m_data.LogEtx(PowerMargin::USUAL) + m_ack.LogEtxAtFullPower();
        // More power can remove only the failures that the reported quality includes.
        return std::min(m_quality * std::exp(usual - logEtx),
                        std::max(m_quality, std::exp(-logEtx)));
    }

    /// @return the energy of a packet's data frames as a multiple of the first, and the number of
    /// its ACKs
    std::pair<double, double> FramesWith(PowerMargin margin, double quality) const
    {
        if (m_data.rangeDb == 0 || !m_data.Fades())
        {
            return {1 / quality, 1};
        }
        const double dataLogEtx = std::min(m_data.LogEtx(margin), -std::log(quality));
        const double otherLogEtx = -std::log(quality) - dataLogEtx;
        const double headroomDb = m_data.fullDbm - m_data.PowerDbm(margin);
        double frames = 0;
        double reached = 1;
        for (unsigned failures = 0; failures <= MAC_ATTEMPTS; ++failures)
        {
            const double riseDb = std::min(RiseAfterDb(failures, quality), headroomDb);
            const double chance = std::exp(
                -otherLogEtx - dataLogEtx * LogEtxAt(riseDb, DbPerDecade(m_data.spreadDb)));
            // The last term stands for all further attempts.
            frames += reached * FromDb(riseDb) / (failures < MAC_ATTEMPTS ? 1 : chance);
            reached *= 1 - chance;
        }
        return {frames, std::exp(std::min(m_ack.LogEtx(PowerMargin::LOUD), otherLogEtx))};
    }

    /// An unused link's quality is lowered for the uncertainty about its path loss. Once the link
    /// is in use, power control would compensate with more power.
    void TurnUncertaintyIntoPower()
    {
        const auto logEtx = [this] {
            return m_data.LogEtx(PowerMargin::USUAL) + m_ack.LogEtxAtFullPower();
        };
        const double uncertainty = std::min(-std::log(m_link.quality) / logEtx(), MAX_UNCERTAINTY);
        if (!(uncertainty > 1))
        {
            return;
        }
        const double before = uncertainty * logEtx();
        const double standardErrorDb = DbPerDecade(m_data.spreadDb) * std::log10(uncertainty);
        m_data.thresholdDbm += standardErrorDb;
        m_ack.thresholdDbm += standardErrorDb;
        m_quality *= std::exp(before - logEtx());
    }

    const Report& m_sender;
    const Report& m_receiver;
    const ReportedLink& m_link;
    PowerNeed m_data;
    PowerNeed m_ack;
    double m_quality;
};

} // namespace

NetworkView::Link
CostsOf(const Report& sender, const Report& receiver, const ReportedLink& link)
{
    const LinkCoster coster(sender, receiver, link);
    const NetworkView::Use usual = coster.With(PowerMargin::USUAL);
    NetworkView::Link costs{
        link.pathLossDb,
        BerWeight(FromDb(sender.radio.txPowerDbm - link.pathLossDb - receiver.radio.noiseDbm)),
        usual.etx,
        link.lifetimeS,
        usual.delayS,
        usual.energyJ,
        {},
        coster.AttemptS(),
        coster.ClearAttempts()};
    for (const PowerMargin margin : {PowerMargin::QUIET, PowerMargin::LOUD})
    {
        if (coster.Offers(margin))
        {
            costs.others.push_back(coster.With(margin));
        }
    }
    return costs;
}

} // namespace ns3::eqpo
