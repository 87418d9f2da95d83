// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-traffic-source.h"

#include "model/eqpo-timers.h"

#include "ns3/inet-socket-address.h"
#include "ns3/random-variable-stream.h"
#include "ns3/tcp-header.h"
#include "ns3/tcp-l4-protocol.h"
#include "ns3/tcp-socket-base.h"
#include "ns3/udp-l4-protocol.h"
#include "ns3/uinteger.h"

#include <cmath>
#include <deque>
#include <map>

namespace ns3::eqpo
{

namespace
{

using Traffic = QosCollector::Traffic;

void
Bind(Ptr<Socket> sink, uint16_t port)
{
    const int failed = sink->Bind(InetSocketAddress(Ipv4Address::GetAny(), port));
    NS_ABORT_MSG_IF(failed != 0, "QosCollector: port " << port << " is taken");
}

/// Calls an owner's method from a socket, which may outlive the owner.
template <typename Owner, typename... Arguments>
class Relay : public SimpleRefCount<Relay<Owner, Arguments...>>
{
  public:
    using Method = void (Owner::*)(Arguments...);

    Relay(std::weak_ptr<Owner*> owner, Method method)
        : m_owner(std::move(owner)),
          m_method(method)
    {
    }

    void Call(Arguments... arguments)
    {
        if (const auto owner = m_owner.lock())
        {
            ((*owner)->*m_method)(arguments...);
        }
    }

  private:
    std::weak_ptr<Owner*> m_owner;
    Method m_method;
};

template <typename Owner, typename... Arguments>
Callback<void, Arguments...>
WhileAlive(const std::shared_ptr<Owner*>& owner, void (Owner::*method)(Arguments...))
{
    using Made = Relay<Owner, Arguments...>;
    return MakeCallback(&Made::Call, Create<Made>(owner, method));
}

class UdpSource : public TrafficSource
{
  public:
    UdpSource(const Traffic& traffic, Ptr<Node> receiver, uint16_t port, Listener listener)
        : m_traffic(traffic),
          m_listener(std::move(listener))
    {
        const Ptr<Socket> sink = receiver->GetObject<UdpL4Protocol>()->CreateSocket();
        Bind(sink, port);
        sink->SetRecvCallback(WhileAlive(m_self, &UdpSource::OnReceived));
        m_socket = traffic.source->GetObject<UdpL4Protocol>()->CreateSocket();
        m_socket->Connect(InetSocketAddress(traffic.destination, port));
        m_socket->SetIpTos(traffic.dscp << 2);
        if (traffic.pattern != Pattern::CONSTANT)
        {
            m_random = CreateObject<UniformRandomVariable>();
            m_random->SetStream(traffic.stream);
            m_onUntilS = Exponential(traffic.meanOn.GetSeconds());
        }
        m_atS = traffic.pattern == Pattern::POISSON ? NextS() : 0;
        if (IsDue(m_atS))
        {
            m_timers.AfterAt(traffic.source->GetId(), traffic.start + Seconds(m_atS), [this] {
                Send();
            });
        }
    }

  private:
    double Exponential(double mean) const
    {
        return -mean * std::log(1 - m_random->GetValue());
    }

    bool IsDue(double atS) const
    {
        return m_traffic.start + Seconds(atS) < m_traffic.stop;
    }

    /// @return the next packet's time from the start
    double NextS()
    {
        const double intervalS = 1 / m_traffic.packetsPerSecond;
        if (m_traffic.pattern == Pattern::POISSON)
        {
            return m_atS + Exponential(intervalS);
        }
        if (m_traffic.pattern == Pattern::JITTERED)
        {
            return m_atS + intervalS * m_random->GetValue(0.5, 1.5);
        }
        // The packets keep their rate on a clock that stands still while the flow is off.
        const double onS = static_cast<double>(m_sent) / m_traffic.packetsPerSecond;
        while (m_traffic.pattern == Pattern::ON_OFF && m_onUntilS <= onS &&
               IsDue(m_onUntilS + m_offS))
        {
            m_offS += Exponential(m_traffic.meanOff.GetSeconds());
            m_onUntilS += Exponential(m_traffic.meanOn.GetSeconds());
        }
        return onS + m_offS;
    }

    void Send()
    {
        const auto packet = Create<Packet>(m_traffic.bytes);
        m_listener.offered(*packet);
        m_socket->Send(packet);
        ++m_sent;
        const Time now = Seconds(m_atS);
        m_atS = NextS();
        if (IsDue(m_atS))
        {
            m_timers.After(Seconds(m_atS) - now, [this] { Send(); });
        }
    }

    void OnReceived(Ptr<Socket> sink)
    {
        m_listener.received(sink->Recv()->GetUid());
    }

    Traffic m_traffic;
    Listener m_listener;
    Ptr<Socket> m_socket;
    Ptr<UniformRandomVariable> m_random;
    uint64_t m_sent{0};
    double m_atS{0};
    double m_onUntilS{0};
    double m_offS{0};
    std::shared_ptr<UdpSource*> m_self{std::make_shared<UdpSource*>(this)};
    TimerSet m_timers;
};

/// Writes one packet for each segment, so that a segment can be followed like a UDP packet.
class TcpSource : public TrafficSource
{
  public:
    TcpSource(const Traffic& traffic, Ptr<Node> receiver, uint16_t port, Listener listener)
        : m_traffic(traffic),
          m_listener(std::move(listener)),
          m_port(port),
          m_bytes(std::min(traffic.bytes, MAX_SEGMENT_BYTES)),
          m_stop(Simulator::Now() + traffic.stop)
    {
        const Ptr<Socket> sink = SocketAt(receiver);
        Bind(sink, port);
        sink->SetIpTos(traffic.dscp << 2);
        // The sockets that it accepts inherit this.
        sink->TraceConnectWithoutContext("Tx", WhileAlive(m_self, &TcpSource::OnSegment));
        sink->Listen();
        sink->SetAcceptCallback(MakeNullCallback<bool, Ptr<Socket>, const Address&>(),
                                WhileAlive(m_self, &TcpSource::OnAccepted));
        m_timers.AfterAt(traffic.source->GetId(), traffic.start, [this] { Connect(); });
    }

  private:
    /// What fits an MTU of 1,500 with the timestamp option.
    static constexpr uint32_t MAX_SEGMENT_BYTES = 1448;
    static constexpr double RETRY_S = 1;

    struct Connection
    {
        std::deque<Ptr<Packet>> unsent;
        std::deque<uint64_t> underWay;
        /// TCP's number of the first unsent byte.
        SequenceNumber32 next{1};
        uint32_t receivedBytes{0};
    };

    Ptr<Socket> SocketAt(Ptr<Node> node) const
    {
        const Ptr<Socket> socket = node->GetObject<TcpL4Protocol>()->CreateSocket();
        socket->SetAttribute("SegmentSize", UintegerValue(m_bytes));
        return socket;
    }

    void Connect()
    {
        if (Simulator::Now() >= m_stop)
        {
            return;
        }
        m_socket = SocketAt(m_traffic.source);
        m_socket->Bind();
        Address own;
        m_socket->GetSockName(own);
        m_current = &(m_connections[InetSocketAddress::ConvertFrom(own).GetPort()] = {});
        const auto failed = WhileAlive(m_self, &TcpSource::OnFailed);
        m_socket->SetConnectCallback(WhileAlive(m_self, &TcpSource::Write), failed);
        m_socket->SetCloseCallbacks(failed, failed);
        m_socket->SetSendCallback(WhileAlive(m_self, &TcpSource::OnRoom));
        m_socket->TraceConnectWithoutContext("Tx", WhileAlive(m_self, &TcpSource::OnSegment));
        const Ptr<Socket> socket = m_socket;
        if (socket->Connect(InetSocketAddress(m_traffic.destination, m_port)) != 0)
        {
            OnFailed(socket);
        }
        socket->SetIpTos(m_traffic.dscp << 2);
    }

    /// A proactive protocol refuses a connection until it has a route, and TCP gives one up.
    void OnFailed(Ptr<Socket> socket)
    {
        if (socket == m_socket)
        {
            m_socket = nullptr;
            m_timers.After(Seconds(RETRY_S), [this] { Connect(); });
        }
    }

    void OnRoom(Ptr<Socket> socket, uint32_t /* bytes */)
    {
        Write(socket);
    }

    /// Keeps only a few segments ahead of TCP, so that little is left to send at the stop.
    void Write(Ptr<Socket> socket)
    {
        constexpr std::size_t AHEAD = 4;
        while (socket == m_socket && Simulator::Now() < m_stop &&
               m_current->unsent.size() < AHEAD && socket->GetTxAvailable() >= m_bytes)
        {
            const auto packet = Create<Packet>(m_bytes);
            m_current->unsent.push_back(packet);
            if (socket->Send(packet) < 0)
            {
                m_current->unsent.pop_back();
                return;
            }
        }
    }

    void OnSegment(Ptr<const Packet> segment,
                   const TcpHeader& header,
                   Ptr<const TcpSocketBase> socket)
    {
        if (m_listener.segment)
        {
            m_listener.segment(segment->GetUid(), segment->GetSize() + header.GetSerializedSize());
        }
        if (PeekPointer(socket) != PeekPointer(m_socket))
        {
            return;
        }
        const SequenceNumber32 end =
            header.GetSequenceNumber() + SequenceNumber32(segment->GetSize());
        while (m_current->next < end && !m_current->unsent.empty())
        {
            m_listener.offered(*m_current->unsent.front());
            m_current->underWay.push_back(m_current->unsent.front()->GetUid());
            m_current->unsent.pop_front();
            m_current->next += static_cast<int32_t>(m_bytes);
            m_timers.After(Time(), [this, socket = m_socket] { Write(socket); });
        }
    }

    void OnAccepted(Ptr<Socket> sink, const Address& /* from */)
    {
        sink->SetRecvCallback(WhileAlive(m_self, &TcpSource::OnReceived));
    }

    void OnReceived(Ptr<Socket> sink)
    {
        Address from;
        for (Ptr<Packet> data; (data = sink->RecvFrom(from)) && data->GetSize() > 0;)
        {
            Connection& connection = m_connections[InetSocketAddress::ConvertFrom(from).GetPort()];
            for (connection.receivedBytes += data->GetSize();
                 connection.receivedBytes >= m_bytes && !connection.underWay.empty();
                 connection.receivedBytes -= m_bytes)
            {
                m_listener.received(connection.underWay.front());
                connection.underWay.pop_front();
            }
        }
    }

    Traffic m_traffic;
    Listener m_listener;
    uint16_t m_port;
    uint32_t m_bytes;
    Time m_stop;
    Ptr<Socket> m_socket;
    /// By the sender's port.
    std::map<uint16_t, Connection> m_connections;
    Connection* m_current{nullptr};
    std::shared_ptr<TcpSource*> m_self{std::make_shared<TcpSource*>(this)};
    TimerSet m_timers;
};

} // namespace

std::unique_ptr<TrafficSource>
TrafficSource::Start(const Traffic& traffic, Ptr<Node> receiver, uint16_t port, Listener listener)
{
    if (traffic.pattern == Pattern::TCP)
    {
        return std::make_unique<TcpSource>(traffic, receiver, port, std::move(listener));
    }
    return std::make_unique<UdpSource>(traffic, receiver, port, std::move(listener));
}

} // namespace ns3::eqpo
