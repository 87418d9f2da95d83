// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-reservations.h"

#include "ns3/log.h"

#include <utility>

namespace ns3::eqpo
{

NS_LOG_COMPONENT_DEFINE("EqpoClaims");

namespace
{

/// The time constant over which a rate is averaged.
constexpr double RATE_MEMORY_S = 2;
/// The shortest measurement, so that a burst is not mistaken for a rate.
constexpr double LEAST_SPAN_S = 0.15;
/// Until there is a ruling, the head is asked this often.
constexpr double RULING_INTERVALS = 0.5;

} // namespace

Reservations::Reservations(Context& context, FlowRouteFinder& finder)
    : m_context(context),
      m_finder(finder)
{
    finder.onInstall = [this](const Install& install) { return Accept(install); };
}

uint8_t
Reservations::Mark(const Flow& flow, uint32_t bytes)
{
    const Settings& settings = m_context.settings;
    if (settings.GuaranteeOf(flow.dscp) == nullptr)
    {
        return flow.dscp;
    }
    const Time now = Simulator::Now();
    Reservation& reservation = m_reservations.Keep(flow, settings.routeTimeout);
    if (const auto before = std::exchange(reservation.countedAt, now))
    {
        const double gapS = (now - *before).GetSeconds();
        const double ageing = std::exp(-gapS / RATE_MEMORY_S);
        reservation.packets = reservation.packets * ageing + 1;
        reservation.spanS = reservation.spanS * ageing + gapS;
    }
    if (!settings.GuaranteeOf(flow.dscp)->HasAdmission())
    {
        SetRuling(flow, Ruling::UNCHECKED);
    }
    else if (!settings.useHead ||
             (!reservation.ruling &&
              now - reservation.since > settings.Intervals(2 * settings.headTimeoutIntervals)))
    {
        SetRuling(flow, Ruling::NO_HEAD);
    }
    if (IsDue(reservation))
    {
        reservation.reportedAt = now;
        reservation.reportedRate = reservation.GetDemand()->packetsPerSecond;
        m_finder.ContactHead(flow, bytes, *reservation.GetDemand());
    }
    // An overloaded channel would delay the ruling itself, so others make room for a new flow. Many
    // new flows would overload it in turn, so that lasts only one interval.
    if (reservation.ruling ? Admits(*reservation.ruling)
                           : now - reservation.since < settings.helloInterval)
    {
        return flow.dscp;
    }
    // Relays and EDCA know a packet's class by its DSCP alone.
    uint8_t ordinary = 0;
    while (ordinary < 63 && settings.GuaranteeOf(ordinary) != nullptr)
    {
        ++ordinary;
    }
    return ordinary;
}

void
Reservations::SetRuling(const Flow& flow, Ruling ruling)
{
    Reservation* reservation = m_reservations.Find(flow);
    const auto before =
        reservation != nullptr ? std::exchange(reservation->ruling, ruling) : ruling;
    if (before == ruling)
    {
        return;
    }
    const bool reverses = before && Admits(*before) != Admits(ruling);
    reservation->since = !before || reverses ? Simulator::Now() : reservation->since;
    NS_LOG_INFO(flow << (Admits(ruling) ? ": admitted, since " : ": refused, since ") << ruling);
    (Admits(ruling) ? m_context.traces.admitted
                    : m_context.traces.refused)({flow, ruling, reverses});
}

bool
Reservations::IsDue(const Reservation& reservation) const
{
    const auto demand = reservation.GetDemand();
    if (!demand)
    {
        return false;
    }
    const bool grown = !demand->IsRefused() &&
                       demand->packetsPerSecond > NOTABLE_GROWTH * reservation.reportedRate;
    return Simulator::Now() - reservation.reportedAt >=
           m_context.settings.Intervals(
               !demand->ruling || grown ? RULING_INTERVALS : m_context.settings.confirmIntervals);
}

bool
Reservations::Accept(const Install& install)
{
    if (install.ruling && install.path.front() == m_context.self)
    {
        SetRuling(install.flow, *install.ruling);
    }
    return !install.ruling || Admits(*install.ruling);
}

std::optional<Demand>
Reservations::Reservation::GetDemand() const
{
    if (ruling == Ruling::UNCHECKED || spanS < LEAST_SPAN_S)
    {
        return std::nullopt;
    }
    return Demand{packets / spanS, ruling, (Simulator::Now() - since).GetSeconds()};
}

} // namespace ns3::eqpo
