// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-packet-ledger.h"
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

constexpr uint16_t FIRST_SINK_PORT = 20000;

/// What the flows of both transports have.
class FlowEnds
{
  protected:
    FlowEnds(const Traffic& traffic, uint32_t flow, PacketLedger& ledger)
        : m_traffic(traffic),
          m_flow(flow),
          m_port(FIRST_SINK_PORT + flow),
          m_ledger(ledger)
    {
    }

    void Bind(Ptr<Socket> sink) const
    {
        const int failed = sink->Bind(InetSocketAddress(Ipv4Address::GetAny(), m_port));
        NS_ABORT_MSG_IF(failed != 0, "QosCollector: port " << m_port << " is taken");
    }

    /// @return a callback for a socket, which may outlive this object
    template <typename Owner, typename... Arguments>
    Callback<void, Arguments...> WhileAlive(void (Owner::*method)(Arguments...))
    {
        struct Guard : SimpleRefCount<Guard>
        {
            void Call(Arguments... arguments)
            {
                if (const auto ends = owner.lock())
                {
                    (static_cast<Owner*>(*ends)->*target)(arguments...);
                }
            }

            std::weak_ptr<FlowEnds*> owner;
            void (Owner::*target)(Arguments...){};
        };

        const auto guard = Create<Guard>();
        guard->owner = m_self;
        guard->target = method;
        return MakeCallback(&Guard::Call, guard);
    }

    Traffic m_traffic;
    uint32_t m_flow;
    uint16_t m_port;
    PacketLedger& m_ledger;
    Ptr<Socket> m_socket; ///< the sender's
    TimerSet m_timers;
    std::shared_ptr<FlowEnds*> m_self{std::make_shared<FlowEnds*>(this)};
};

class UdpSource : public FlowEnds
{
  public:
    UdpSource(const Traffic& traffic, Ptr<Node> receiver, uint32_t flow, PacketLedger& ledger)
        : FlowEnds(traffic, flow, ledger)
    {
        const Ptr<Socket> sink = receiver->GetObject<UdpL4Protocol>()->CreateSocket();
        Bind(sink);
        sink->SetRecvCallback(WhileAlive(&UdpSource::OnReceived));
        m_socket = traffic.source->GetObject<UdpL4Protocol>()->CreateSocket();
        m_socket->Connect(InetSocketAddress(traffic.destination, m_port));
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
        if (m_ledger.stopped)
        {
            return;
        }
        const auto packet = Create<Packet>(m_traffic.bytes);
        m_ledger.Offer(*packet, m_flow).toldBySink = true;
        PacketLedger::Mark(*packet);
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
        m_ledger.OnSunk(sink->Recv()->GetUid());
    }

    Ptr<UniformRandomVariable> m_random;
    uint64_t m_sent{0};
    double m_atS{0};
    double m_onUntilS{0};
    double m_offS{0};
};

/// Writes one packet for each segment, so that a segment can be followed like a UDP packet.
class TcpSource : public FlowEnds
{
  public:
    TcpSource(const Traffic& traffic, Ptr<Node> receiver, uint32_t flow, PacketLedger& ledger)
        : FlowEnds(traffic, flow, ledger),
          m_bytes(std::min(traffic.bytes, MAX_SEGMENT_BYTES)),
          m_stop(Simulator::Now() + traffic.stop)
    {
        const Ptr<Socket> sink = SocketAt(receiver);
        Bind(sink);
        ledger.tcpPorts.insert(m_port);
        sink->SetIpTos(traffic.dscp << 2);
        // The sockets that it accepts inherit this.
        sink->TraceConnectWithoutContext("Tx", WhileAlive(&TcpSource::OnSegment));
        sink->Listen();
        sink->SetAcceptCallback(MakeNullCallback<bool, Ptr<Socket>, const Address&>(),
                                WhileAlive(&TcpSource::OnAccepted));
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

    bool HasStopped() const
    {
        return m_ledger.stopped || Simulator::Now() >= m_stop;
    }

    void Connect()
    {
        if (HasStopped())
        {
            return;
        }
        m_socket = SocketAt(m_traffic.source);
        m_socket->Bind();
        Address own;
        m_socket->GetSockName(own);
        m_current = &(m_connections[InetSocketAddress::ConvertFrom(own).GetPort()] = {});
        const auto failed = WhileAlive(&TcpSource::OnFailed);
        m_socket->SetConnectCallback(WhileAlive(&TcpSource::Write), failed);
        m_socket->SetCloseCallbacks(failed, failed);
        m_socket->SetSendCallback(WhileAlive(&TcpSource::OnRoom));
        m_socket->TraceConnectWithoutContext("Tx", WhileAlive(&TcpSource::OnSegment));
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
        while (socket == m_socket && !HasStopped() && m_current->unsent.size() < AHEAD &&
               socket->GetTxAvailable() >= m_bytes)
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
        uint32_t& longest = m_ledger.segmentBytes[segment->GetUid()];
        longest = std::max(longest, segment->GetSize() + header.GetSerializedSize());
        if (PeekPointer(socket) != PeekPointer(m_socket))
        {
            return;
        }
        const SequenceNumber32 end =
            header.GetSequenceNumber() + SequenceNumber32(segment->GetSize());
        while (m_current->next < end && !m_current->unsent.empty())
        {
            // It is not marked, since TCP cuts and joins what it is given.
            m_ledger.Offer(*m_current->unsent.front(), m_flow).toldBySink = true;
            m_current->underWay.push_back(m_current->unsent.front()->GetUid());
            m_current->unsent.pop_front();
            m_current->next += static_cast<int32_t>(m_bytes);
            m_timers.After(Time(), [this, socket = m_socket] { Write(socket); });
        }
    }

    void OnAccepted(Ptr<Socket> sink, const Address& /* from */)
    {
        sink->SetRecvCallback(WhileAlive(&TcpSource::OnReceived));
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
                m_ledger.OnSunk(connection.underWay.front());
                connection.underWay.pop_front();
            }
        }
    }

    uint32_t m_bytes;
    Time m_stop;
    /// By the sender's port.
    std::map<uint16_t, Connection> m_connections;
    Connection* m_current{nullptr};
};

} // namespace

void
StartTraffic(const Traffic& traffic, Ptr<Node> receiver, uint32_t flow, PacketLedger& ledger)
{
    if (traffic.pattern == Pattern::TCP)
    {
        ledger.sources.push_back(std::make_shared<TcpSource>(traffic, receiver, flow, ledger));
        return;
    }
    ledger.sources.push_back(std::make_shared<UdpSource>(traffic, receiver, flow, ledger));
}

} // namespace ns3::eqpo
