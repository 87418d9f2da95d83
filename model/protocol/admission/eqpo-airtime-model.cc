// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-airtime-model.h"

#include "model/link/eqpo-link-state.h"

#include <algorithm>

namespace ns3::eqpo
{

namespace
{

/// Collisions cause retries, which cause collisions. By then this has converged or diverged.
constexpr unsigned ITERATIONS = 30;

/// One hop of one flow. Nodes are identified by their index among the senders.
struct Transfer
{
    const AirtimeUse::Hop* hop{nullptr};
    const AirtimeUse* flow{nullptr};
    std::size_t sender{0};
    /// The senders that it may collide with.
    std::vector<std::size_t> hidden{};
    double attempts{1};
};

/// @return the indices of the @p senders that @p node hears, itself included
std::vector<std::size_t>
HeardAt(const NetworkView& view, Ipv4Address node, const NodePath& senders)
{
    std::vector<std::size_t> heard;
    for (std::size_t i = 0; i < senders.size(); ++i)
    {
        if (senders[i] == node || view.AreNeighbors(node, senders[i]))
        {
            heard.push_back(i);
        }
    }
    return heard;
}

double
SumAt(const std::vector<std::size_t>& places, const std::vector<double>& airtime)
{
    double sum = 0;
    for (const std::size_t place : places)
    {
        sum += airtime[place];
    }
    return sum;
}

/// Finds each hop's attempts. @return the share of time for which each of the senders sends
std::vector<double>
Settle(std::vector<Transfer>& transfers, std::size_t senders)
{
    std::vector<double> bySender(senders);
    for (unsigned iteration = 0; iteration < ITERATIONS; ++iteration)
    {
        for (Transfer& transfer : transfers)
        {
            const double hidden = SumAt(transfer.hidden, bySender);
            transfer.attempts = transfer.hop->clearAttempts * std::exp(2 * std::min(hidden, 10.0));
        }
        bySender.assign(senders, 0);
        for (const Transfer& transfer : transfers)
        {
            // The MAC's retry limit caps the airtime, which keeps an overload local.
            bySender[transfer.sender] +=
                transfer.flow->packetsPerSecond * transfer.hop->attemptS *
                std::min(transfer.attempts, MAC_ATTEMPTS * transfer.hop->clearAttempts);
        }
    }
    return bySender;
}

} // namespace

std::vector<AirtimeUse::Hop>
HopsOf(const NetworkView& view, const NodePath& path, uint32_t bytes)
{
    std::vector<AirtimeUse::Hop> hops;
    for (std::size_t i = 1; i < path.size(); ++i)
    {
        const NetworkView::Link* link = view.Find(path[i - 1], path[i]);
        NS_ASSERT(link != nullptr);
        hops.push_back({path[i - 1], path[i], link->attemptS.At(bytes), link->clearAttempts});
    }
    return hops;
}

AirtimeForecast
Forecast(const NetworkView& view, const std::vector<AirtimeUse>& flows)
{
    NodePath senders;
    std::vector<Transfer> transfers;
    for (const AirtimeUse& flow : flows)
    {
        for (const AirtimeUse::Hop& hop : flow.hops)
        {
            transfers.push_back({&hop, &flow, PositionOn(senders, hop.from)});
            senders.resize(std::max(senders.size(), transfers.back().sender + 1), hop.from);
        }
    }
    std::vector<std::vector<std::size_t>> heard;
    for (const Ipv4Address sender : senders)
    {
        heard.push_back(HeardAt(view, sender, senders));
    }
    for (Transfer& transfer : transfers)
    {
        const std::vector<std::size_t> there = HeardAt(view, transfer.hop->to, senders);
        const std::vector<std::size_t>& here = heard[transfer.sender];
        std::set_difference(there.begin(),
                            there.end(),
                            here.begin(),
                            here.end(),
                            std::back_inserter(transfer.hidden));
    }
    const std::vector<double> airtime = Settle(transfers, senders.size());

    AirtimeForecast forecast;
    auto transfer = transfers.begin();
    for (const AirtimeUse& flow : flows)
    {
        double leastS = 0;
        double meanS = 0;
        for (const AirtimeUse::Hop& hop : flow.hops)
        {
            const double load = forecast.load[hop.from] = SumAt(heard[transfer->sender], airtime);
            leastS += hop.attemptS;
            meanS += load < 1 ? transfer->attempts * hop.attemptS / (1 - load) : HUGE_VAL;
            ++transfer;
        }
        forecast.delayS.push_back(
            std::isinf(meanS) ? meanS : leastS - (meanS - leastS) * std::log1p(-flow.share));
    }
    return forecast;
}

} // namespace ns3::eqpo
