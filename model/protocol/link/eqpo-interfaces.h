// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_INTERFACES_H
#define EQPO_INTERFACES_H

#include "model/link/eqpo-wifi-tap.h"
#include "model/protocol/base/eqpo-context.h"

#include "ns3/ipv4-route.h"
#include "ns3/ipv4.h"

namespace ns3::eqpo
{

/// The node's IPv4 interfaces, as the protocol uses them.
class Interfaces
{
  public:
    /// An interface on which the protocol runs.
    struct Active
    {
        Ptr<NetDevice> device;        ///< the interface's device
        Ipv4Address address{0U};      ///< its first address
        std::unique_ptr<WifiTap> tap; ///< set if the device is Wi-Fi
        /// Whether the user has given it a queue disc, in which its packets are then to wait.
        bool hasUsersQueueDisc{false};
    };

    /// Sets the context's main address once an interface has one.
    Interfaces(Context& context, Ptr<Ipv4> ipv4, WifiTap::Handlers handlers);

    /// Rereads which interfaces are up, and their addresses.
    void Update();

    /// @return the interfaces on which the protocol runs, by index
    const std::map<uint32_t, Active>& All() const
    {
        return m_active;
    }

    /// @return the interface if the protocol runs on it, or nullptr
    const Active* Find(uint32_t interface) const;
    /// @return the index of the interface on @p device; past all indices if there is none
    uint32_t IndexOf(Ptr<const NetDevice> device) const;
    /// @return the parameters of an active interface's radio
    Radio RadioOf(uint32_t interface) const;
    /// @return the radio of the first active Wi-Fi interface, which represents the node
    std::optional<Radio> MainRadio() const;

    /// @return the tap of an interface, or nullptr unless it is active and Wi-Fi
    WifiTap* TapOf(uint32_t interface) const;
    /// @return the tap of the first active Wi-Fi interface, or nullptr
    WifiTap* MainTap() const;
    /// @return a report of this node, as yet without links
    Report Describe() const;
    /// @return the added objectives' values of the link to @p neighbor; none if all are zero
    std::vector<float> ValuesOf(Ipv4Address neighbor) const;
    /// @return how many interfaces are up, excluded ones too
    std::size_t CountUp() const;
    /// @return whether any interface could be given another packet of this class
    bool HasRoom(uint8_t dscp) const;
    /// @return whether @p interface could be given another
    bool HasRoom(uint8_t dscp, uint32_t interface) const;
    /// @return how long one attempt to send a packet of this size takes; zero on a wire
    double AirtimeS(uint32_t interface, uint32_t bytes, double bitsPerSecond) const;
    /// @return the load of the first Wi-Fi interface's channel
    ChannelLoad GetLoad() const;
    /// Warns of a configuration under which the protocol cannot work.
    void CheckSetUp() const;

    /// @return whether @p address is one of this node's
    bool IsLocal(Ipv4Address address) const;
    /// @return whether @p address is in the subnet of an interface that is not excluded, even if
    /// that is down
    bool IsInOwnSubnet(Ipv4Address address) const;
    /// @return whether @p address is no broadcast or multicast address
    bool IsUnicast(Ipv4Address address) const;
    /// @return what this node is a gateway to, with its excluded interfaces' subnets
    std::vector<Network> GatewayNetworks() const;
    /// @return GatewayNetworks(), and this node's other addresses
    std::vector<Network> Networks() const;
    /// @return the interface by which @p destination is reached without routing: a broadcast
    /// address, or a host on an excluded interface
    std::optional<uint32_t> DirectInterface(Ipv4Address destination,
                                            Ptr<const NetDevice> only) const;

    /// @return a route out of @p interface. A zero @p source stands for that interface's address.
    Ptr<Ipv4Route> MakeRoute(uint32_t interface,
                             Ipv4Address gateway,
                             Ipv4Address destination,
                             Ipv4Address source = Ipv4Address::GetZero()) const;

    /// Enters a neighbour into the ARP cache, as its reply to a request would.
    void LearnMacAddress(uint32_t interface, Ipv4Address address, const Address& mac) const;

  private:
    /// Calls @p visit with the index and each address of every interface that is up, loopback
    /// aside.
    template <typename Visitor>
    void ForEachAddress(Visitor visit) const;

    Context& m_context;
    Ptr<Ipv4> m_ipv4;
    WifiTap::Handlers m_handlers;        ///< for new taps
    std::map<uint32_t, Active> m_active; ///< by index
    /// The taps of interfaces that are down. Their MACs may still drop packets.
    std::map<uint32_t, std::unique_ptr<WifiTap>> m_inactiveTaps;
};

} // namespace ns3::eqpo

#endif // EQPO_INTERFACES_H
