// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-greeter.h"

#include <utility>

namespace ns3::eqpo
{

namespace
{

/// Enough for a first estimate of each link, and to tell fading from movement.
constexpr uint32_t QUICK_HELLOS = 4;
/// Urgent HELLOs keep this distance, so that a burst of changes costs one.
constexpr double URGENT_HELLO_INTERVALS = 0.1;

} // namespace

Greeter::Greeter(const Context& context,
                 const Interfaces& interfaces,
                 const Neighbors& neighbors,
                 Port& port,
                 std::function<void(Hello&)> fill)
    : m_context(context),
      m_interfaces(interfaces),
      m_neighbors(neighbors),
      m_port(port),
      m_fill(std::move(fill))
{
    port.fairShare.limitFell = [this] { Hurry(); };
}

void
Greeter::Introduce()
{
    m_introduced = m_hellos;
    m_timer.ExpireWithin(m_context.Jitter(0, 0.25));
}

void
Greeter::Hurry()
{
    const Time earliest = m_sentAt + m_context.settings.Intervals(URGENT_HELLO_INTERVALS *
                                                                  m_port.fairShare.Slowdown());
    m_timer.ExpireWithin(std::max(earliest - Simulator::Now(), Time()) +
                         m_context.Jitter(0.001, 0.015));
}

void
Greeter::Greet()
{
    m_sentAt = Simulator::Now();
    const uint32_t number = ++m_hellos - m_introduced;
    if (!m_interfaces.All().empty())
    {
        Hello hello{m_context.settings.helloInterval, {}, {}};
        hello.hasOtherInterfaces = m_interfaces.CountUp() > 1;
        m_port.fairShare.Announce(hello);
        m_fill(hello);
        for (const auto& [index, active] : m_interfaces.All())
        {
            hello.radio = m_interfaces.RadioOf(index);
            hello.channel = active.tap ? active.tap->Sensor().GetChannel() : ChannelState{};
            // Every neighbour gets a first echo once the estimates have settled.
            hello.echoes = m_neighbors.EchoesFor(index, m_hellos, number == QUICK_HELLOS + 3);
            m_port.Broadcast(m_port.Compose(hello), index);
        }
    }
    m_timer.ExpireWithin(number < QUICK_HELLOS
                             ? m_context.Jitter(0.15, 0.35)
                             : m_context.Jitter(1 - HELLO_JITTER, 1 + HELLO_JITTER));
}

} // namespace ns3::eqpo
