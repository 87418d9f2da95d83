// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_CONNECTIONS_H
#define EQPO_CONNECTIONS_H

#include "ns3/object.h"

#include <functional>
#include <memory>
#include <vector>

namespace ns3::eqpo
{

/// Trace sinks that are disconnected when this object ends, so they can refer to its owner.
class Connections
{
  public:
    Connections() = default;
    Connections(const Connections&) = delete;
    Connections& operator=(const Connections&) = delete;

    ~Connections()
    {
        for (const auto& disconnect : m_disconnects)
        {
            disconnect();
        }
    }

    /// Connects a member function of @p owner, unless @p source is null or lacks the trace.
    template <typename Sink, typename Owner>
    void Add(Ptr<Object> source, const char* name, Sink sink, Owner* owner)
    {
        const auto callback = MakeCallback(sink, owner);
        if (source && source->TraceConnectWithoutContext(name, callback))
        {
            m_disconnects.emplace_back(
                [=] { source->TraceDisconnectWithoutContext(name, callback); });
        }
    }

    /// Connects a lambda, whose parameters must have exactly the trace's types.
    template <typename Sink>
    void Add(Ptr<Object> source, const char* name, Sink sink)
    {
        const auto kept = std::make_shared<Sink>(std::move(sink));
        m_lambdas.push_back(kept);
        Add(source, name, &Sink::operator(), kept.get());
    }

  private:
    std::vector<std::shared_ptr<void>> m_lambdas;
    std::vector<std::function<void()>> m_disconnects;
};

} // namespace ns3::eqpo

#endif // EQPO_CONNECTIONS_H
