// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_GREETER_H
#define EQPO_GREETER_H

#include "eqpo-port.h"

namespace ns3::eqpo
{

/// Sends the node's HELLOs.
class Greeter
{
  public:
    /// The references must outlive the greeter. @p fill adds what the layers above have to say.
    Greeter(const Context& context,
            const Interfaces& interfaces,
            const Neighbors& neighbors,
            Port& port,
            std::function<void(Hello&)> fill);

    /// Sends the first HELLOs in quick succession, as after an interface has come up.
    void Introduce();
    /// Brings the next HELLO forward, since neighbours need to know of a change.
    void Hurry();

  private:
    /// Sends one on every interface, and schedules the next.
    void Greet();

    const Context& m_context;
    const Interfaces& m_interfaces;
    const Neighbors& m_neighbors;
    Port& m_port;
    std::function<void(Hello&)> m_fill;
    /// The HELLOs so far, and their number when an interface last came up.
    uint32_t m_hellos{0};
    uint32_t m_introduced{0};
    Time m_sentAt;
    OneShotTimer m_timer{[this] { Greet(); }};
};

} // namespace ns3::eqpo

#endif // EQPO_GREETER_H
