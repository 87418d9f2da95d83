// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-air-budget.h"

#include "ns3/eqpo-link-verdict.h"
#include "ns3/eqpo-times.h"
#include "ns3/log.h"

#include <utility>

namespace ns3::eqpo
{

// The manual of release 1.1 names this component, and ns-3 aborts on one that does not exist.
NS_LOG_COMPONENT_DEFINE("EqpoThrottle");

namespace
{

/// The load at which the price is one. A flow of a few packets a second feels it some 0.15 higher,
/// where hidden terminals begin to cost more packets than the load brings.
constexpr double OPEN_LOAD = 0.56;
/// The same next to guaranteed packets, whose retries have to end within their deadline.
constexpr double YIELDING_LOAD = 0.23;
/// So much more load multiplies the price by e.
constexpr double PRICE_STEP = 0.04;
/// How long a load next door is remembered.
constexpr double NEARBY_MEMORY_S = 5;
/// How long room is kept after a guaranteed packet, and through how many lost HELLOs.
constexpr double HOLD_S = 3;
constexpr int64_t HOLD_HELLOS = 3;

double
PriceAt(double load, double ofOne)
{
    return std::exp((load - ofOne) / PRICE_STEP);
}

} // namespace

void
AirBudget::Heard(const Hello& hello)
{
    m_nearbyLoad.Raise(hello.channel.load);
    if (hello.carriesGuaranteed)
    {
        m_carrierLoad.Raise(hello.channel.load);
        m_yieldsUntil = std::max(m_yieldsUntil, Simulator::Now() + hello.interval * HOLD_HELLOS);
    }
}

bool
AirBudget::NoteGuaranteed()
{
    const bool known = CarriesGuaranteed();
    m_carriesUntil = Simulator::Now() + Seconds(HOLD_S);
    m_yieldsUntil = std::max(m_yieldsUntil, m_carriesUntil);
    return !known;
}

bool
AirBudget::CarriesGuaranteed() const
{
    return Simulator::Now() < m_carriesUntil;
}

bool
AirBudget::Spend(const Flow& flow, const Expense& expense)
{
    const Time now = Simulator::Now();
    const RecentLoad load = recentLoad();
    // A node that sends less senses more of the others, and would be priced out of the air. So its
    // neighbours pay by its load, as far as that can stem from what they sense or send.
    const double shared = std::clamp(m_nearbyLoad.Now(), load.others, load.others + load.own);
    // A packet on its last hop cannot be lost further on, so the MAC may share that air out.
    double price =
        expense.adapts ? 0 : expense.later * PriceAt(std::max(shared, expense.nextLoad), OPEN_LOAD);
    if (now < m_yieldsUntil)
    {
        price += (expense.next + expense.later) *
                 PriceAt(std::max(load.others + load.own, m_carrierLoad.Now()), YIELDING_LOAD);
    }
    if (price <= 1 || expense.airtimeS == 0)
    {
        return true;
    }
    const double perSecond = 1 / (price * expense.airtimeS);
    Purse& purse = m_purses.Keep(flow, Seconds(HOLD_S));
    const double sinceS = (now - std::exchange(purse.at, now).value_or(now)).GetSeconds();
    // Packets come in bursts of about the time that one frame's attempts may take.
    purse.packets = std::min(purse.packets + sinceS * perSecond, 2 + MAC_PERSISTENCE_S * perSecond);
    if (purse.packets < 1)
    {
        NS_LOG_INFO(flow << ": it is held to " << perSecond << " packets a second");
        return false;
    }
    purse.packets -= 1;
    return true;
}

bool
AirBudget::IsSpent() const
{
    return std::max(recentLoad().others + recentLoad().own, m_nearbyLoad.Now()) > CONGESTED_LOAD;
}

double
AirBudget::Needed() const
{
    return SlowdownAt(sensedLoad());
}

double
AirBudget::Optional() const
{
    return std::pow(SlowdownAt(std::max(sensedLoad(), m_nearbyLoad.Now())), 2);
}

void
AirBudget::Peak::Raise(double load)
{
    m_load = std::max(load, Now());
    m_at = Simulator::Now();
}

double
AirBudget::Peak::Now() const
{
    return m_load * std::exp(-(Simulator::Now() - m_at).GetSeconds() / NEARBY_MEMORY_S);
}

} // namespace ns3::eqpo
