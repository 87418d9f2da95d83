// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_NEIGHBORS_H
#define EQPO_NEIGHBORS_H

#include "ns3/eqpo-interfaces.h"

namespace ns3::eqpo
{

/// Where a packet came from, on its last hop.
struct Hop
{
    uint32_t interface {
        0
    };           ///< on this node
    Address mac; ///< of the sender
};

/// One neighbour on one interface.
struct Neighbor
{
    Ipv4Address node{0U};         ///< its main address
    Ipv4Address address{0U};      ///< its address on this link
    Hop hop;                      ///< the interface, and its MAC address
    std::optional<Hello> hello;   ///< its latest
    Time helloAt;                 ///< when that came
    double hellosHeard{0};        ///< recently
    double hellosSent{0};         ///< in the same time, judging by the gaps
    Time heardAt;                 ///< when its latest control message came
    std::optional<Time> failedAt; ///< when it stopped answering
};

/// The nodes in direct reach, and how good the links to them are.
class Neighbors
{
  public:
    /// The arguments must outlive the table.
    Neighbors(const Context& context, const Interfaces& interfaces);

    /// Notes a valid control message from the node whose address on the link is @p address.
    void Heard(const Message& message, Ipv4Address address, const Hop& hop);
    /// Notes that @p node does not answer. It is not used until it is heard again.
    void Fail(Ipv4Address node);

    /// @return the best link to @p node that has not failed, silent or not; nullptr if there is
    /// none
    const Neighbor* LinkTo(Ipv4Address node, std::optional<uint32_t> interface = {}) const;
    /// @return the main address of the neighbour with this MAC address
    std::optional<Ipv4Address> NodeAt(const Address& mac) const;
    /// @return for each neighbour that is being heard, the best link
    std::vector<const Neighbor*> Present() const;

    /// @return whether the neighbour has been heard as lately as its link lets one expect
    bool IsPresent(const Neighbor& neighbor) const;
    /// @return whether frames on the link can be lost and overheard
    bool IsWireless(const Neighbor& neighbor) const;
    /// @return whether its signal changes from frame to frame; if not, Quality() measures a margin
    /// rather than a chance
    bool Fades(const Neighbor& neighbor) const;
    /// @return when any frame of the neighbour was last heard
    Time LastHeard(const Neighbor& neighbor) const;
    /// @return the mean path loss
    double LossDb(const Neighbor& neighbor) const;
    /// @return the chance that one attempt to send to the neighbour is acknowledged
    double Quality(const Neighbor& neighbor) const;
    /// @return the chance that a data frame reaches the neighbour
    double ChanceToReach(const Neighbor& neighbor) const;
    /// @return the chance that the neighbour's ACK is heard here
    double ChanceToAck(const Neighbor& neighbor) const;
    /// @return the chance that its HELLO is, corrected by how many were
    double ChanceToHear(const Neighbor& neighbor) const;

  private:
    /// @return the sensor of the neighbour's interface, or nullptr
    const LinkSensor* SensorOf(const Neighbor& neighbor) const;
    /// @return the neighbour's transceiver; like this node's until a HELLO tells
    Radio RadioOf(const Neighbor& neighbor) const;
    /// @return whether packets may be sent over the link
    bool IsUsable(const Neighbor& neighbor) const;

    const Context& m_context;       ///< shared by all parts
    const Interfaces& m_interfaces; ///< hold the measurements
    ExpiringMap<std::pair<Ipv4Address, uint32_t>, Neighbor> m_links{
        2048};                                       ///< by node and interface
    ExpiringMap<Address, Ipv4Address> m_nodes{2048}; ///< by MAC address
};

/// @return how many tries in a row must fail, each with this chance to succeed, to rule out bad
/// luck
unsigned MissesToBeSure(double chance, unsigned most);

} // namespace ns3::eqpo

#endif // EQPO_NEIGHBORS_H
