// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-power-save.h"

#include "model/link/eqpo-wifi-parts.h"

#include "ns3/log.h"

namespace ns3::eqpo
{

NS_LOG_COMPONENT_DEFINE("EqpoPowerSave");

namespace
{

/// No frame is handed to the MAC this close to a window's ends. A neighbour's clock lags by the
/// preamble and the gap before the frame that set it.
constexpr double GUARD_S = 0.0005;

/// Nodes begin to send within this part of a window, since a MAC that has just woken does not back
/// off.
constexpr double SPREAD = 0.12;

/// A broadcast is never repeated or taken back, so it is sent only in this part of a window.
constexpr double BROADCAST_PART = 0.9;

/// The clocks of nodes start at random times up to this one.
constexpr double LATEST_CLOCK_S = 1000;

/// For so many HELLO intervals a node stays awake after its clock has changed, to hear of others.
constexpr double SETTLING_INTERVALS = 2;

/// Windows that are fuller than this make packets late.
constexpr double FULL_WINDOWS = 0.85;

/// The load is a slow average. So many windows in a row that end with frames in the MAC show
/// sooner that they are full.
constexpr unsigned MOST_OVERFLOWS = 8;

/// A node whose windows are full has all neighbours stay awake for so many HELLO intervals.
constexpr double OVERLOAD_INTERVALS = 3;

/// A packet that has waited for so many wake intervals has missed a window. Asking for a promise
/// takes room in a window too, so the promise is for several intervals.
constexpr double OVERDUE_INTERVALS = 1.5;
constexpr int64_t RELIEF_INTERVALS = 4;

/// A route that is kept awake stays so for this time, or for a few of its packets' gaps.
constexpr double LEAST_PROMISE_S = 2;
constexpr int64_t PROMISED_GAPS = 4;

} // namespace

PowerSave::PowerSave(Context& context,
                     const Interfaces& interfaces,
                     LinkLayer& links,
                     Handlers handlers)
    : m_context(context),
      m_interfaces(interfaces),
      m_links(links),
      m_handlers(std::move(handlers))
{
}

void
PowerSave::Announce()
{
    const Settings& settings = m_context.settings;
    if (settings.powerSave && !m_sleeps)
    {
        NS_ABORT_MSG_IF(settings.wakeWindow.GetMilliSeconds() >=
                            settings.wakeInterval.GetMilliSeconds(),
                        "eqpo: WakeWindow must be shorter than WakeInterval");
        if (!m_schedule)
        {
            Synchronize({Seconds(m_context.jitter->GetValue(0, LATEST_CLOCK_S)),
                         MilliSeconds(settings.wakeInterval.GetMilliSeconds()),
                         MilliSeconds(settings.wakeWindow.GetMilliSeconds())});
        }
        StayAwake(settings.Intervals(SETTLING_INTERVALS));
    }
    m_sleeps = settings.powerSave;
    // Groups with different clocks find each other only through frames between the windows.
    if (m_sleeps)
    {
        m_discovery.ExpireWithin(m_context.Jitter(1, 2));
    }
}

void
PowerSave::Heard(const Message& message, Ipv4Address sender)
{
    const bool isHello = std::holds_alternative<Hello>(message.body);
    if (!message.sleep && !(isHello && m_schedule))
    {
        return;
    }
    const Time now = Simulator::Now();
    Peer& peer = m_peers.Keep(sender, m_context.settings.Intervals(NEIGHBOR_MEMORY_INTERVALS));
    if (!message.sleep)
    {
        peer.awakeUntil = Time::Max();
        return;
    }

    // The clock was read before the frame began, so this never overestimates it.
    const SleepState& state = *message.sleep;
    const auto link = m_links.LinkTo(sender);
    Time began = now;
    for (const auto& phy : m_phys[link ? link->neighbor->hop.interface : 0])
    {
        began = phy->GetLastRxEndTime() >= now ? phy->GetLastRxStartTime() : began;
    }
    Synchronize({state.clock - began, state.interval, state.window});
    peer.awakeUntil = !state.awakeFor            ? Time::Max()
                      : state.awakeFor->IsZero() ? Time()
                                                 : state.clock + *state.awakeFor - m_schedule->lead;

    if (!state.request.IsZero())
    {
        NS_LOG_INFO(m_context.self << " stays awake for " << sender << ", "
                                   << state.request.GetSeconds() << " s");
        StayAwake(state.request);
        if (!isHello)
        {
            m_links.Send(m_links.Compose(Wake{}), sender);
        }
    }
    ReleaseMessages();
}

void
PowerSave::Synchronize(const WakeSchedule& theirs)
{
    if (m_schedule && theirs.lead <= m_schedule->lead)
    {
        // A smaller lag may be the time for which the message has waited in its MAC.
        if (theirs.lead < m_schedule->lead - Seconds(MAC_LIFETIME_S))
        {
            Correct(theirs);
        }
        return;
    }
    const auto former = std::exchange(m_schedule, theirs);
    if (former && theirs.lead - former->lead > former->window)
    {
        NS_LOG_INFO(m_context.self << " takes on a neighbour's wake windows");
        Correct(*former);
        StayAwake(m_context.settings.Intervals(SETTLING_INTERVALS));
        m_handlers.triggerHello();
    }
    m_links.sleepGate = this;
    m_update.ExpireWithin(Time());
}

void
PowerSave::Correct(const WakeSchedule& outdated)
{
    const double part = m_context.jitter->GetValue(SPREAD, BROADCAST_PART);
    m_correction.ExpireWithin(outdated.Until(Seconds(part * outdated.window.GetSeconds())));
}

void
PowerSave::BroadcastSchedule()
{
    m_forced = true;
    m_links.Broadcast(m_links.Compose(Wake{}));
    m_forced = false;
}

void
PowerSave::StayAwake(Time duration)
{
    m_awakeUntil = std::max(m_awakeUntil, Simulator::Now() + duration);
    m_update.ExpireWithin(Time());
}

Time
PowerSave::LongestWait() const
{
    return m_schedule->interval;
}

bool
PowerSave::IsOpen() const
{
    const Time phase = m_schedule->Phase();
    return phase >= std::max(m_firstPhase, Seconds(GUARD_S)) &&
           phase < m_schedule->window - Seconds(GUARD_S);
}

Time
PowerSave::GapStart() const
{
    const Time phase = m_schedule->Phase();
    return Simulator::Now() - phase + m_schedule->window -
           (phase < m_firstPhase ? m_schedule->interval : Time());
}

bool
PowerSave::Listens(const Neighbor& receiver) const
{
    // A node falls asleep only as a window closes.
    const Peer* peer = m_peers.Find(receiver.node);
    return IsOpen() || m_interfaces.TapOf(receiver.hop.interface) == nullptr ||
           (peer != nullptr && peer->awakeUntil > GapStart() + Seconds(GUARD_S));
}

bool
PowerSave::AllListen(bool surely) const
{
    return (!surely && Simulator::Now() < m_allAwakeUntil) ||
           (IsOpen() &&
            m_schedule->Phase().GetSeconds() < BROADCAST_PART * m_schedule->window.GetSeconds());
}

bool
PowerSave::IsOverloaded() const
{
    const ChannelLoad load = m_interfaces.GetLoad();
    return m_overflows >= MOST_OVERFLOWS ||
           load.own + load.others > FULL_WINDOWS * m_schedule->DutyCycle();
}

bool
PowerSave::Passes(Message& message, uint32_t interface, const Neighbor* receiver)
{
    const bool isHello = std::holds_alternative<Hello>(message.body);
    const bool passes = m_forced || m_interfaces.TapOf(interface) == nullptr ||
                        (receiver != nullptr ? Listens(*receiver) : AllListen(isHello));
    if (!passes)
    {
        m_held.push_back({message,
                          interface,
                          receiver != nullptr ? std::optional(receiver->node) : std::nullopt});
        return false;
    }
    if (isHello || std::holds_alternative<Wake>(message.body))
    {
        Time request = message.sleep ? message.sleep->request : Time();
        if (isHello && IsOverloaded())
        {
            request = m_context.settings.Intervals(OVERLOAD_INTERVALS);
            StayAwake(request);
            m_allAwakeUntil = Simulator::Now() + request / 2;
        }
        const Time left = std::max(m_awakeUntil - Simulator::Now(), Time());
        message.sleep = {m_schedule->Clock(),
                         m_schedule->interval,
                         m_schedule->window,
                         request,
                         m_sleeps ? std::optional(left) : std::nullopt};
    }
    if (m_interfaces.TapOf(interface) != nullptr)
    {
        NoteSending(receiver);
    }
    return true;
}

bool
PowerSave::Passes(const Flow& flow, Time since, const Neighbor& receiver)
{
    if (m_interfaces.TapOf(receiver.hop.interface) == nullptr)
    {
        return true;
    }
    const Settings& settings = m_context.settings;
    Peer& peer = m_peers.Keep(receiver.node, settings.Intervals(NEIGHBOR_MEMORY_INTERVALS));
    if (IsUrgent(flow.dscp))
    {
        if (since > peer.urgentAt)
        {
            peer.earlierUrgentAt = std::exchange(peer.urgentAt, since);
        }
        const Time gap = peer.urgentAt - peer.earlierUrgentAt;
        const bool recurs = !peer.earlierUrgentAt.IsZero() && gap < settings.routeTimeout;
        KeepAwake(receiver.node,
                  std::max(Seconds(LEAST_PROMISE_S), recurs ? gap * PROMISED_GAPS : Time()));
    }
    else if (IsOverloaded())
    {
        KeepAwake(receiver.node, Seconds(LEAST_PROMISE_S));
    }
    else if ((Simulator::Now() - since).GetSeconds() >
             OVERDUE_INTERVALS * m_schedule->interval.GetSeconds())
    {
        KeepAwake(receiver.node, m_schedule->interval * RELIEF_INTERVALS);
    }
    if (!Listens(receiver))
    {
        return false;
    }
    NoteSending(&receiver);
    return true;
}

bool
PowerSave::IsUrgent(uint8_t dscp) const
{
    // A packet waits for one window, and may need two more to cross the network.
    constexpr int64_t USUAL_WINDOWS = 3;
    const Policy* policy = m_context.settings.PolicyOf(dscp);
    const Time deadline = policy != nullptr ? policy->GetDeadline() : Seconds(DEFAULT_DEADLINE_S);
    const Time bound = policy != nullptr ? policy->GetMaxDelay() : Time();
    return m_context.settings.HasPriority(dscp) ||
           deadline + Seconds(GUARD_S) < m_schedule->interval * USUAL_WINDOWS ||
           (!bound.IsZero() && bound < m_schedule->interval);
}

void
PowerSave::KeepAwake(Ipv4Address node, Time duration)
{
    const Time now = Simulator::Now();
    Peer& peer = *m_peers.Find(node);
    if (peer.awakeUntil < now + duration / 2 &&
        (!peer.askedAt || now - *peer.askedAt >= m_schedule->interval))
    {
        peer.askedAt = now;
        Message message = m_links.Compose(Wake{});
        message.sleep.emplace().request = duration;
        m_links.Send(message, node);
    }
}

void
PowerSave::NoteSending(const Neighbor* receiver)
{
    if (receiver != nullptr)
    {
        m_receivers.Keep(receiver->node, Seconds(2 * MAC_LIFETIME_S));
    }
    if (!IsOpen())
    {
        m_sending = true;
        SetAsleep(false);
    }
}

void
PowerSave::NoteMacProgress()
{
    if (m_schedule && !IsOpen())
    {
        m_update.ExpireWithin(Time());
    }
}

void
PowerSave::Update()
{
    const WakeSchedule& schedule = *m_schedule;
    const Time guard = Seconds(GUARD_S);
    const Time phase = schedule.Phase();
    const bool open = IsOpen();
    if (!open)
    {
        m_overflows = !m_wasOpen ? m_overflows : IsDrained() ? 0 : m_overflows + 1;
        RecallFrames();
    }
    const bool drained = IsDrained();
    m_sending = m_sending && !drained && !open;
    // Frames that are left in the MAC go out as it wakes, so it then waits for its turn.
    const bool inWindow = phase < schedule.window && (drained || phase >= m_firstPhase);
    SetAsleep(m_sleeps && !inWindow && !m_sending && m_awakeUntil <= GapStart());

    if (std::exchange(m_wasOpen, open) != open)
    {
        if (open)
        {
            const bool allAwake = Simulator::Now() < m_allAwakeUntil;
            m_context.dutyCycle = m_links.fairShare.dutyCycle = allAwake ? 1 : schedule.DutyCycle();
            if (!allAwake && IsOverloaded())
            {
                m_handlers.triggerHello();
            }
            ReleaseMessages();
            m_handlers.opened();
        }
        else
        {
            m_firstPhase =
                guard +
                Seconds(m_context.jitter->GetValue(0, SPREAD * schedule.window.GetSeconds()));
        }
    }
    m_update.ExpireWithin(std::min({schedule.Until(Time()),
                                    schedule.Until(std::max(m_firstPhase, guard)),
                                    schedule.Until(schedule.window - guard),
                                    schedule.Until(schedule.window)}));
}

void
PowerSave::RecallFrames()
{
    for (const Ipv4Address node : IsDrained() ? NodePath{} : m_receivers.Keys())
    {
        if (const auto link = m_links.LinkTo(node); link && !Listens(*link->neighbor))
        {
            const Hop& hop = link->neighbor->hop;
            m_interfaces.TapOf(hop.interface)->Recall(Mac48Address::ConvertFrom(hop.mac));
        }
    }
}

void
PowerSave::ReleaseMessages()
{
    for (const Held& held : std::exchange(m_held, {}))
    {
        held.receiver ? m_links.Send(held.message, *held.receiver)
                      : m_links.Broadcast(held.message, held.interface);
    }
}

bool
PowerSave::IsDrained() const
{
    return std::all_of(
        m_interfaces.All().begin(),
        m_interfaces.All().end(),
        [](const auto& active) { return !active.second.tap || active.second.tap->IsDrained(); });
}

void
PowerSave::SetAsleep(bool asleep)
{
    for (const auto& [interface, active] : m_interfaces.All())
    {
        if (active.tap && m_phys[interface].empty())
        {
            m_phys[interface] = WifiParts::Of(active.device).phys;
        }
    }
    for (const auto& [interface, phys] : m_phys)
    {
        for (const Ptr<WifiPhy>& phy : phys)
        {
            RadioSwitch::Of(phy)->SetAsleep(asleep);
        }
    }
}

} // namespace ns3::eqpo
