// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-admission.h"

#include <algorithm>
#include <utility>

namespace ns3::eqpo
{

namespace
{

/// A new flow must fit with all rates multiplied by this, which leaves airtime for control
/// messages.
constexpr double RATE_RESERVE = 1.25;
/// Reports lag, so a ruling is reversed only when the model has disagreed with it for so long.
constexpr double DOUBT_INTERVALS = 3;
/// Airtime that only movement has freed is soon lost again, so it must stay free for longer.
constexpr double LASTING_INTERVALS = 20;
/// Flows that are now apart will meet as nodes move, so rates are then multiplied by this too.
constexpr double MOVEMENT_RESERVE = 1.5;
/// How long a guarantee should outlast the network's movement.
constexpr double HORIZON_S = 60;
/// The chance of a change that is assumed even at rest. With less, a crowd misses its guarantees.
constexpr double LEAST_MOVEMENT = 0.5;

bool
IsAdmitted(const std::optional<Ruling>& ruling)
{
    return ruling && Admits(*ruling);
}

} // namespace

Admission::Admission(const Settings& settings)
    : m_settings(settings)
{
}

bool
Admission::Heard(const FlowRequest& request)
{
    const GuaranteedPolicy* policy = m_settings.GuaranteeOf(request.flow.dscp);
    if (!request.demand || policy == nullptr)
    {
        return false;
    }
    const Demand& demand = *request.demand;
    const Key key{request.flow, request.first};
    Reservation& reservation = m_reservations.Keep(key, m_settings.FlowLifetime());
    reservation.use.packetsPerSecond = demand.packetsPerSecond;
    reservation.use.deadlineS = policy->GetDeadline().GetSeconds();
    reservation.use.share = policy->GetShare();
    reservation.known = demand.ruling;
    // Take over the ruling of a previous head.
    if (!reservation.ruling && demand.ruling != Ruling::NO_HEAD)
    {
        reservation.ruling = demand.ruling;
        reservation.admittedAt = Simulator::Now() - Seconds(demand.ageS);
        reservation.admittedRate = demand.packetsPerSecond;
    }
    reservation.grown = demand.packetsPerSecond > NOTABLE_GROWTH * reservation.admittedRate;
    return true;
}

bool
Admission::Narrow(const Key& key,
                  const NetworkView& view,
                  const Trial& trial,
                  Offered& routes) const
{
    std::vector<AirtimeUse> flows;
    m_reservations.ForEach([&](const Key& other, const Reservation& reservation) {
        if ((other < key || key < other) && IsAdmitted(reservation.ruling) &&
            reservation.admittedAt < trial.admittedBefore)
        {
            flows.push_back(reservation.use);
        }
    });
    flows.emplace_back(m_reservations.Find(key)->use).hops =
        HopsOf(view, routes.front[0].path, routes.bytes);
    const double meanHops = MeanHops();
    for (AirtimeUse& flow : flows)
    {
        const auto hops = static_cast<double>(std::max<std::size_t>(flow.hops.size(), 1));
        flow.packetsPerSecond *= (trial.reserves ? RATE_RESERVE : 1) *
                                 (1 + trial.movement * (MOVEMENT_RESERVE * meanHops / hops - 1));
    }
    const std::vector<double> without = Forecast(view, {flows.begin(), flows.end() - 1}).delayS;
    const auto fails = [&](const Candidate& route) {
        flows.back().hops = HopsOf(view, route.path, routes.bytes);
        const std::vector<double> with = Forecast(view, flows).delayS;
        for (std::size_t i = 0; i < flows.size(); ++i)
        {
            // Another flow's missed deadline counts only if this flow increases its delay.
            if (with[i] > flows[i].deadlineS && (i == without.size() || with[i] > without[i]))
            {
                return true;
            }
        }
        return false;
    };
    Offered passing = routes;
    passing.front.erase(std::remove_if(passing.front.begin(), passing.front.end(), fails),
                        passing.front.end());
    if (passing.current && fails(*passing.current))
    {
        passing.current.reset();
    }
    if (passing.front.empty() && passing.current)
    {
        passing.front = {*passing.current};
    }
    if (passing.front.empty())
    {
        return false;
    }
    routes = std::move(passing);
    return true;
}

Ruling
Admission::Examine(const Key& key, const NetworkView& view, Offered& routes) const
{
    const Reservation& reservation = *m_reservations.Find(key);
    if (routes.front.empty())
    {
        return Ruling::NO_ROUTE;
    }
    // A new flow must also fit once the routes have changed. Short ones fit most easily, but do not
    // stay short.
    const double movement = std::max(LEAST_MOVEMENT, -std::expm1(-view.linkEndRate * HORIZON_S));
    const bool fits = IsAdmitted(reservation.ruling) && !reservation.grown
                          ? Narrow(key, view, {Time::Max()}, routes) ||
                                Narrow(key, view, {reservation.admittedAt}, routes)
                          : Narrow(key, view, {Time::Max(), true}, routes) &&
                                Narrow(key, view, {Time::Max(), true, movement}, routes);
    if (fits)
    {
        return Ruling::FITS;
    }
    Offered alone = routes;
    return Narrow(key, view, {Time::Min(), true}, alone) ? Ruling::NO_AIR : Ruling::TOO_SLOW;
}

void
Admission::Decide(const Key& key, const NetworkView& view, Offered& routes)
{
    Reservation* reservation = m_reservations.Find(key);
    const Time now = Simulator::Now();
    if (!routes.front.empty())
    {
        reservation->hops = static_cast<double>(routes.front[0].path.size() - 1);
    }
    const Ruling found = Examine(key, view, routes);
    const bool afresh =
        !reservation->ruling || (IsAdmitted(reservation->ruling) && reservation->grown);
    // A route may only be missing because reports or the front are still to come, and slow because
    // of one burst of collisions.
    const bool doubtful = afresh ? found == Ruling::NO_ROUTE || found == Ruling::TOO_SLOW
                                 : Admits(found) != IsAdmitted(reservation->ruling);
    reservation->doubtedSince =
        doubtful ? std::optional(reservation->doubtedSince.value_or(now)) : std::nullopt;
    if (doubtful && now - *reservation->doubtedSince <
                        m_settings.Intervals(WaitsForMovement(*reservation) ? LASTING_INTERVALS
                                                                            : DOUBT_INTERVALS))
    {
        return;
    }
    if (Admits(found) && (afresh || doubtful))
    {
        reservation->admittedAt = now;
        reservation->admittedRate = reservation->use.packetsPerSecond;
        reservation->grown = false;
    }
    reservation->doubtedSince.reset();
    reservation->ruling = found;
    reservation->admittedAtRefusal = CountAdmitted();
}

bool
Admission::WaitsForMovement(const Reservation& reservation) const
{
    return reservation.ruling == Ruling::NO_AIR && CountAdmitted() >= reservation.admittedAtRefusal;
}

std::size_t
Admission::CountAdmitted() const
{
    std::size_t count = 0;
    m_reservations.ForEach([&](const Key& /* key */, const Reservation& reservation) {
        count += IsAdmitted(reservation.ruling) ? 1 : 0;
    });
    return count;
}

double
Admission::MeanHops() const
{
    double hops = 0;
    double flows = 0;
    m_reservations.ForEach([&](const Key& /* key */, const Reservation& reservation) {
        hops += reservation.hops;
        flows += reservation.hops > 0 ? 1 : 0;
    });
    return hops / std::max(flows, 1.0);
}

std::optional<Ruling>
Admission::Filter(const Key& key, const NetworkView& view, Offered& routes)
{
    Reservation* reservation = m_reservations.Find(key);
    if (reservation == nullptr)
    {
        return std::nullopt;
    }
    Decide(key, view, routes);
    // Assume that the refusal arrives. The source's next request shows if it did not.
    return Blocks(key) &&
                   std::exchange(reservation->known, reservation->ruling) != reservation->ruling
               ? reservation->ruling
               : std::nullopt;
}

void
Admission::Chosen(const NetworkView& view, uint32_t bytes, Install& install)
{
    if (Reservation* reservation = m_reservations.Find({install.flow, install.path.front()});
        reservation != nullptr && IsAdmitted(reservation->ruling))
    {
        reservation->use.hops = HopsOf(view, install.path, bytes);
        // A source that knows of its admission needs only a route, if it has asked for one.
        install.ruling =
            reservation->known != reservation->ruling ? reservation->ruling : std::nullopt;
    }
}

bool
Admission::Blocks(const Key& key) const
{
    const Reservation* reservation = m_reservations.Find(key);
    return reservation != nullptr && reservation->ruling && !Admits(*reservation->ruling);
}

bool
Admission::NeedsReports() const
{
    return m_settings.HasGuarantees();
}

void
Admission::Clear()
{
    m_reservations.Clear();
}

} // namespace ns3::eqpo
