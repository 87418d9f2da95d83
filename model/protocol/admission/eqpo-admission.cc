// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-admission.h"

#include <algorithm>
#include <utility>

namespace ns3::eqpo
{

namespace
{

/// A new flow must fit at so many times all rates, which leaves air for control messages.
constexpr double RATE_RESERVE = 1.25;
/// And with more collisions between flows, since routes crowd together as nodes move: one time as
/// many for each such spread of the load, up to a limit.
constexpr double SPREAD_PER_CAUTION = 0.03;
constexpr double MOST_CAUTION = 3;
/// Reports lag, so a ruling is reversed only when the model has disagreed with it for so long.
constexpr double DOUBT_INTERVALS = 3;
/// Room that only movement has made tends to go as it came, so it must last longer.
constexpr double LASTING_INTERVALS = 20;

bool
Holds(const std::optional<Ruling>& ruling)
{
    return ruling && Admits(*ruling);
}

/// Flows move independently, so a few large ones make the load swing more than many small ones.
double
CautionFor(const std::vector<AirUse>& flows)
{
    double spread = 0;
    for (const AirUse& flow : flows)
    {
        spread = std::hypot(spread,
                            flow.hops.empty() ? 0 : flow.packetsPerSecond * flow.hops[0].attemptS);
    }
    return std::clamp(spread / SPREAD_PER_CAUTION, 1.0, MOST_CAUTION);
}

} // namespace

Admission::Admission(const Settings& settings)
    : m_settings(settings)
{
}

bool
Admission::Heard(const Request& request)
{
    const GuaranteedPolicy* policy = m_settings.GuaranteeOf(request.flow.dscp);
    if (!request.demand || policy == nullptr)
    {
        return false;
    }
    const Demand& demand = *request.demand;
    const Key key{request.flow, request.first};
    Promise& promise = m_promises.Keep(key, m_settings.Intervals(CLIENT_LIFETIME_INTERVALS));
    promise.use.packetsPerSecond = demand.packetsPerSecond;
    promise.use.deadlineS = policy->GetDeadline().GetSeconds();
    promise.use.share = policy->GetShare();
    promise.known = demand.ruling;
    // A flow that another head has ruled on is taken over.
    if (!promise.ruling && demand.ruling != Ruling::NO_HEAD)
    {
        promise.ruling = demand.ruling;
        promise.admittedAt = Simulator::Now() - Seconds(demand.ageS);
        promise.admittedRate = demand.packetsPerSecond;
    }
    promise.grown = demand.packetsPerSecond > NOTABLE_GROWTH * promise.admittedRate;
    return true;
}

bool
Admission::Narrow(const Key& key,
                  const NetworkView& view,
                  const Trial& trial,
                  Offered& routes) const
{
    std::vector<AirUse> flows;
    m_promises.ForEach([&](const Key& other, const Promise& promise) {
        if ((other < key || key < other) && Holds(promise.ruling) &&
            promise.admittedAt < trial.admittedBefore)
        {
            flows.push_back(promise.use);
        }
    });
    flows.emplace_back(m_promises.Find(key)->use).hops =
        HopsOf(view, routes.front[0].path, routes.bytes);
    const double caution = trial.reserves ? CautionFor(flows) : 1;
    for (AirUse& flow : flows)
    {
        flow.packetsPerSecond *= trial.reserves ? RATE_RESERVE : 1;
    }
    const std::vector<double> without =
        Forecast(view, {flows.begin(), flows.end() - 1}, caution).delayS;
    const auto fails = [&](const Candidate& route) {
        flows.back().hops = HopsOf(view, route.path, routes.bytes);
        const std::vector<double> with = Forecast(view, flows, caution).delayS;
        for (std::size_t i = 0; i < flows.size(); ++i)
        {
            // A flow is not to blame for trouble that it has no part in.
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
    const Promise& promise = *m_promises.Find(key);
    if (routes.front.empty())
    {
        return Ruling::NO_ROUTE;
    }
    const bool fits = Holds(promise.ruling) && !promise.grown
                          ? Narrow(key, view, {Time::Max()}, routes) ||
                                Narrow(key, view, {promise.admittedAt}, routes)
                          : Narrow(key, view, {Time::Max(), true}, routes);
    if (fits)
    {
        return Ruling::FITS;
    }
    Offered alone = routes;
    return Narrow(key, view, {Time::Min(), true}, alone) ? Ruling::NO_AIR : Ruling::TOO_SLOW;
}

void
Admission::Judge(const Key& key, const NetworkView& view, Offered& routes)
{
    Promise* promise = m_promises.Find(key);
    const Time now = Simulator::Now();
    const Ruling found = Examine(key, view, routes);
    const bool afresh = !promise->ruling || (Holds(promise->ruling) && promise->grown);
    // A route may only be missing because reports or the front are still to come.
    const bool doubtful =
        afresh ? found == Ruling::NO_ROUTE : Admits(found) != Holds(promise->ruling);
    promise->doubtedSince =
        doubtful ? std::optional(promise->doubtedSince.value_or(now)) : std::nullopt;
    if (doubtful &&
        now - *promise->doubtedSince <
            m_settings.Intervals(WaitsForMovement(*promise) ? LASTING_INTERVALS : DOUBT_INTERVALS))
    {
        return;
    }
    if (Admits(found) && (afresh || doubtful))
    {
        promise->admittedAt = now;
        promise->admittedRate = promise->use.packetsPerSecond;
        promise->grown = false;
    }
    promise->doubtedSince.reset();
    promise->ruling = found;
    promise->rivals = CountAdmitted();
}

bool
Admission::WaitsForMovement(const Promise& promise) const
{
    return promise.ruling == Ruling::NO_AIR && CountAdmitted() >= promise.rivals;
}

std::size_t
Admission::CountAdmitted() const
{
    std::size_t count = 0;
    m_promises.ForEach([&](const Key& /* key */, const Promise& promise) {
        count += Holds(promise.ruling) ? 1 : 0;
    });
    return count;
}

std::optional<Ruling>
Admission::Screen(const Key& key, const NetworkView& view, Offered& routes)
{
    Promise* promise = m_promises.Find(key);
    if (promise == nullptr)
    {
        return std::nullopt;
    }
    Judge(key, view, routes);
    // Its next request shows whether it has heard.
    return Bars(key) && std::exchange(promise->known, promise->ruling) != promise->ruling
               ? promise->ruling
               : std::nullopt;
}

void
Admission::Chosen(const NetworkView& view, uint32_t bytes, Install& install)
{
    if (Promise* promise = m_promises.Find({install.flow, install.path.front()});
        promise != nullptr && Holds(promise->ruling))
    {
        promise->use.hops = HopsOf(view, install.path, bytes);
        install.ruling = promise->ruling;
    }
}

bool
Admission::Bars(const Key& key) const
{
    const Promise* promise = m_promises.Find(key);
    return promise != nullptr && promise->ruling && !Admits(*promise->ruling);
}

bool
Admission::NeedsReports() const
{
    return std::any_of(
        m_settings.policies.begin(),
        m_settings.policies.end(),
        [this](const auto& set) { return m_settings.GuaranteeOf(set.first) != nullptr; });
}

void
Admission::Clear()
{
    m_promises.Clear();
}

} // namespace ns3::eqpo
