// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-hello-sender.h"

#include <utility>

namespace ns3::eqpo
{

namespace
{

/// The quick HELLOs at the start: enough for a first estimate of each link, and to distinguish
/// fading from movement.
constexpr uint32_t QUICK_HELLOS = 4;
/// The least gap before a triggered HELLO, so that a burst of changes causes only one.
constexpr double URGENT_HELLO_INTERVALS = 0.1;

} // namespace

HelloSender::HelloSender(const Context& context,
                         const Interfaces& interfaces,
                         const Neighbors& neighbors,
                         ControlSocket& control,
                         std::function<void(Hello&)> fill)
    : m_context(context),
      m_interfaces(interfaces),
      m_neighbors(neighbors),
      m_control(control),
      m_fill(std::move(fill))
{
    control.fairShare.limitFell = [this](bool urgent) { Trigger(urgent); };
}

void
HelloSender::Restart()
{
    m_hellosAtRestart = m_hellos;
    m_timer.ExpireWithin(m_context.Jitter(0, 0.25));
}

void
HelloSender::Trigger(bool urgent)
{
    const Time earliest =
        m_sentAt + m_context.settings.Intervals(URGENT_HELLO_INTERVALS *
                                                (urgent ? 1 : m_control.fairShare.Slowdown()));
    m_timer.ExpireWithin(std::max(earliest - Simulator::Now(), Time()) +
                         m_context.Jitter(0.001, 0.015));
}

void
HelloSender::SendHellos()
{
    m_sentAt = Simulator::Now();
    const uint32_t number = ++m_hellos - m_hellosAtRestart;
    if (!m_interfaces.All().empty())
    {
        Hello hello{m_context.settings.helloInterval, {}, {}};
        hello.hasOtherInterfaces = m_interfaces.CountUp() > 1;
        m_control.fairShare.Announce(hello);
        m_fill(hello);
        for (const auto& [index, active] : m_interfaces.All())
        {
            hello.radio = m_interfaces.RadioOf(index);
            hello.channel = active.tap ? active.tap->Sensor().GetChannel() : ChannelState{};
            // Every neighbour gets its first IHU once the estimates have settled.
            hello.ihus = m_neighbors.IhusFor(index, m_hellos, number == QUICK_HELLOS + 3);
            m_control.Broadcast(m_control.Compose(hello), index);
        }
    }
    m_timer.ExpireWithin(number < QUICK_HELLOS
                             ? m_context.Jitter(0.15, 0.35)
                             : m_context.Jitter(1 - HELLO_JITTER, 1 + HELLO_JITTER));
}

} // namespace ns3::eqpo
