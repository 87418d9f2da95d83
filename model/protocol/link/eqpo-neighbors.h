// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_NEIGHBORS_H
#define EQPO_NEIGHBORS_H

#include "eqpo-interfaces.h"
#include "eqpo-link-layer.h"

namespace ns3::eqpo
{

/// The neighbour table. It gathers the evidence on each link, and derives its state and ETX.
class Neighbors
{
  public:
    /// The arguments must outlive the table.
    Neighbors(const Context& context, const Interfaces& interfaces);

    /// Notes a valid control message from the node whose address on the link is @p address.
    void Heard(const Message& message, Ipv4Address address, const Hop& hop);
    /// Notes that @p node answers no probes. That holds until it is heard to send anything.
    void NoteUnresponsive(Ipv4Address node);

    /// @return the best link to @p node, whatever its state
    std::optional<Link> LinkTo(Ipv4Address node, std::optional<uint32_t> interface = {}) const;
    /// @return the link to the interface with this MAC address
    std::optional<Link> LinkAt(const Address& mac) const;
    /// @return the main address of the neighbour with this MAC address
    std::optional<Ipv4Address> NodeAt(const Address& mac) const;
    /// @return the best link to each neighbour, whatever its state, in the order of addresses
    std::vector<Link> All(std::optional<uint32_t> interface = {}) const;
    /// @return the best usable links, for a report
    std::vector<ReportedLink> Describe() const;
    /**
     * @param turn counts this node's HELLOs
     * @param all whether to cover all neighbours at once, as far as they fit
     * @return the IHUs for a HELLO on @p interface
     */
    IhuList IhusFor(uint32_t interface, uint32_t turn, bool all) const;
    /// @return on how many interfaces @p node has been heard
    std::size_t CountLinksTo(Ipv4Address node) const;
    /// @return when @p node was last heard to send a frame other than an ACK, on any link
    Time LastActive(Ipv4Address node) const;

  private:
    using Key = std::pair<Ipv4Address, uint32_t>;

    /// Gives the link sensor the IHU for this node, or notes that it is missing.
    void ReceiveIhus(const Neighbor& neighbor, const IhuList& ihus) const;
    /// @return nothing if its interface is down
    std::optional<Link> Assess(const Neighbor& neighbor) const;

    const Context& m_context;
    const Interfaces& m_interfaces;
    /// By node and interface.
    ExpiringMap<Key, Neighbor> m_links{2048};
    ExpiringMap<Address, Key> m_keys{2048};
};

} // namespace ns3::eqpo

#endif // EQPO_NEIGHBORS_H
