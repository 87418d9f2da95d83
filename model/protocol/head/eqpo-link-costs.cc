// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-link-costs.h"

#include "model/link/eqpo-link-model.h"
#include "model/link/eqpo-link-verdict.h"

namespace ns3::eqpo
{

namespace
{

/// The MAC header, the LLC header and the checksum.
constexpr double FRAME_OVERHEAD_BYTES = 36;
/// Stands for the rate of a device that does not tell it.
constexpr double WIRED_BITS_PER_SECOND = 1e8;
/// The load is measured over a second, so beyond this it cannot be told from saturation.
constexpr double GREATEST_LOAD = 0.95;
/// Of a receiver's surroundings, this share is out of the range of a sender at a typical distance.
constexpr double HIDDEN_SHARE = 0.4;
/// 802.11 doubles its contention window this often.
constexpr int DOUBLINGS = 6;
/// Powers that are closer than this get the same level of the PHY.
constexpr double LEVEL_DB = 1;
/// The factor on a link's losses that doubt about its signal can explain.
constexpr double GREATEST_DOUBT = 4;

/// @return the back-off that a packet's retries take, in first back-offs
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
                 receiver.radio.dataSensitivityDbm + link.lossDb,
                 sender.channel.spreadDb},
          m_ack{receiver.radio.txPowerDbm,
                receiver.channel.acksAtHelloPower ? 0 : receiver.powerRangeDb,
                sender.radio.ackSensitivityDbm + link.lossDb,
                receiver.channel.spreadDb},
          // Only traffic shows a link's collisions. Without them every unused link would look
          // better.
          m_quality(link.quality * (link.measured ? 1 : 1 - HIDDEN_SHARE * receiver.channel.load))
    {
        if (!link.measured && sender.powerRangeDb > 0 && m_data.Fades())
        {
            TurnDoubtIntoPower();
        }
    }

    /// @return whether @p margin gives another power than the usual one
    bool Offers(PowerMargin margin) const
    {
        return std::abs(m_data.PowerDbm(margin) - m_data.PowerDbm(PowerMargin::USUAL)) >= LEVEL_DB;
    }

    NetworkView::Use With(PowerMargin margin) const
    {
        const double quality = QualityWith(margin);
        NetworkView::Use use{margin, TransmissionsOver(quality, m_link.lifeS), {}, {}};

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
        use.delayS = {use.transmissions * (headerS + timing.controlS + timing.gapsS + waitS) +
                          RetryBackoffs(quality) * timing.backoffS + m_sender.backlogS,
                      use.transmissions * byteS};

        if (m_link.bitsPerSecond > 0)
        {
            const auto [frames, acks] = FramesWith(margin, quality);
            const double repair = use.transmissions * quality;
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
        // At a busy receiver any number of the failures may be collisions, and only the signal
        // tells.
        const double strain =
            LinkStrain(m_sender.radio, m_receiver.radio, m_link.lossDb, m_sender.channel.spreadDb);
        return std::clamp((1 - HIDDEN_SHARE * m_receiver.channel.load) / m_quality,
                          1.0,
                          m_receiver.channel.load > BUSY_LOAD ? std::exp(strain) : HUGE_VAL);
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
        const double strain = m_data.Strain(margin) + m_ack.Strain(PowerMargin::LOUD);
        const double usual = m_data.Strain(PowerMargin::USUAL) + m_ack.LeastStrain();
        // More power cannot mend more than the reported quality lacks.
        return std::min(m_quality * std::exp(usual - strain),
                        std::max(m_quality, std::exp(-strain)));
    }

    /// @return what a packet radiates, in data frames of its first attempt and in ACKs
    std::pair<double, double> FramesWith(PowerMargin margin, double quality) const
    {
        if (m_data.rangeDb == 0 || !m_data.Fades())
        {
            return {1 / quality, 1};
        }
        const double dataStrain = std::min(m_data.Strain(margin), -std::log(quality));
        const double otherStrain = -std::log(quality) - dataStrain;
        const double headroomDb = m_data.fullDbm - m_data.PowerDbm(margin);
        double frames = 0;
        double reached = 1;
        for (unsigned failures = 0; failures <= MAC_ATTEMPTS; ++failures)
        {
            const double riseDb = std::min(RiseAfterDb(failures, quality), headroomDb);
            const double chance = std::exp(
                -otherStrain - dataStrain * StrainAt(riseDb, DbPerDecade(m_data.spreadDb)));
            // The last term stands for all further attempts.
            frames += reached * FromDb(riseDb) / (failures < MAC_ATTEMPTS ? 1 : chance);
            reached *= 1 - chance;
        }
        return {frames, std::exp(std::min(m_ack.Strain(PowerMargin::LOUD), otherStrain))};
    }

    /// An unused link's quality allows for the doubt about its loss. Once in use, power control
    /// would make up for that with power.
    void TurnDoubtIntoPower()
    {
        const auto strain = [this] {
            return m_data.Strain(PowerMargin::USUAL) + m_ack.LeastStrain();
        };
        const double doubt = std::min(-std::log(m_link.quality) / strain(), GREATEST_DOUBT);
        if (!(doubt > 1))
        {
            return;
        }
        const double before = doubt * strain();
        const double doubtDb = DbPerDecade(m_data.spreadDb) * std::log10(doubt);
        m_data.floorDbm += doubtDb;
        m_ack.floorDbm += doubtDb;
        m_quality *= std::exp(before - strain());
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
        link.lossDb,
        BerWeight(FromDb(sender.radio.txPowerDbm - link.lossDb - receiver.radio.noiseDbm)),
        usual.transmissions,
        link.lifeS,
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
