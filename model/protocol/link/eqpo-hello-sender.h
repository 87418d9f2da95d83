// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_HELLO_SENDER_H
#define EQPO_HELLO_SENDER_H

#include "eqpo-control-socket.h"

namespace ns3::eqpo
{

/// Sends the node's HELLOs.
class HelloSender
{
  public:
    /// The references must outlive this object. @p fill adds the fields of the layers above.
    HelloSender(const Context& context,
                const Interfaces& interfaces,
                const Neighbors& neighbors,
                ControlSocket& control,
                std::function<void(Hello&)> fill);

    /// Sends the first HELLOs in quick succession, as after an interface has come up.
    void Restart();
    /// Sends the next HELLO early, as a triggered update.
    /// @param urgent whether even a high load must not delay it
    void Trigger(bool urgent = false);

  private:
    /// Sends a HELLO on every interface, and schedules the next.
    void SendHellos();

    const Context& m_context;
    const Interfaces& m_interfaces;
    const Neighbors& m_neighbors;
    ControlSocket& m_control;
    std::function<void(Hello&)> m_fill;
    /// The HELLOs so far, and their number when an interface last came up.
    uint32_t m_hellos{0};
    uint32_t m_hellosAtRestart{0};
    Time m_sentAt;
    OneShotTimer m_timer{[this] { SendHellos(); }};
};

} // namespace ns3::eqpo

#endif // EQPO_HELLO_SENDER_H
