// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-link-costs.h"

#include "ns3/eqpo-link-model.h"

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

} // namespace

NetworkView::Link
CostsOf(const Report& sender, const Report& receiver, const ReportedLink& link)
{
    NetworkView::Link costs;
    costs.lossDb = link.lossDb;
    costs.berWeight =
        BerWeight(FromDb(sender.radio.txPowerDbm - link.lossDb - receiver.radio.noiseDbm));
    // Only traffic shows a link's collisions. Without them every unused link would look better.
    const double quality =
        link.quality * (link.measured ? 1 : 1 - HIDDEN_SHARE * receiver.channel.load);
    costs.transmissions = TransmissionsOver(quality, link.lifeS);
    costs.lifeS = link.lifeS;

    const Timing& timing = sender.timing;
    const double byteS = 8 / (link.bitsPerSecond > 0 ? link.bitsPerSecond : WIRED_BITS_PER_SECOND);
    const double headerS = timing.preambleS + FRAME_OVERHEAD_BYTES * byteS;
    // As in a queue with a constant service time: an attempt finds the channel busy with the chance
    // of the load, and then waits for half a frame and a back-off, and for those who came before.
    const double load = std::min(sender.channel.load, GREATEST_LOAD);
    const double waitS = load / (1 - load) *
                         (timing.backoffS + (timing.preambleS + REFERENCE_FRAME_BYTES * byteS) / 2);
    costs.delayS = {costs.transmissions * (headerS + timing.controlS + timing.gapsS + waitS) +
                        RetryBackoffs(quality) * timing.backoffS + sender.backlogS,
                    costs.transmissions * byteS};

    const double dataW = Watts(ControlledPowerDbm(sender.radio.txPowerDbm,
                                                  sender.powerRangeDb,
                                                  receiver.radio.dataFloorDbm + link.lossDb,
                                                  sender.channel.spreadDb) -
                               sender.txGainDb);
    const double ackW = Watts(receiver.radio.txPowerDbm - receiver.txGainDb);
    if (link.bitsPerSecond > 0)
    {
        costs.energyJ = {costs.transmissions * dataW * headerS + ackW * timing.controlS,
                         costs.transmissions * dataW * byteS};
    }
    return costs;
}

} // namespace ns3::eqpo
