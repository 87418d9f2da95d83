// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_WAYS_H
#define EQPO_WAYS_H

#include "eqpo-neighbors.h"

namespace ns3::eqpo
{

/**
 * A next hop that is ready without the head: to the head itself, and to each destination that has
 * traffic. HELLOs carry every node's best way there, with its first relays. So a node whose link
 * breaks knows at once which neighbours do not lead back through it.
 */
class Ways
{
  public:
    /// The best way from this node.
    struct Choice
    {
        Link link;
        /// As this node would announce it.
        Way way;
    };

    /// The references must outlive this object.
    Ways(const Context& context, const Neighbors& neighbors);

    /// Announces for a while that packets to @p destination end here. @return whether that is new
    bool Originate(Ipv4Address destination);
    /// @return the next round of a destination that ends here
    uint8_t NextRound();
    /// Takes in a neighbour's HELLO. @return whether this node's next one is urgent
    bool Heard(Ipv4Address neighbor, const Hello& hello);
    /// Takes in one way of a neighbour.
    void Learn(Ipv4Address neighbor, const Way& way);
    /// Notes that this node has packets for @p destination, so that others depend on its way.
    void NoteUse(Ipv4Address destination);
    /// @return whether it has had any lately
    bool IsUsed(Ipv4Address destination) const;

    /// @return the best way that passes none of @p avoided
    std::optional<Choice> To(Ipv4Address destination,
                             const NodePath& avoided = {},
                             std::optional<uint32_t> interface = {}) const;
    /// @return the best such way whose first link is one-way
    std::optional<Choice> OneWayTo(Ipv4Address destination,
                                   const NodePath& avoided,
                                   std::optional<uint32_t> interface) const;
    /// @return the transmissions from @p neighbor on, as it has announced them; zero if it has not
    double AnnouncedBy(Ipv4Address neighbor, Ipv4Address destination) const;
    /// @return the best way to @p head that passes none of @p avoided
    std::optional<Choice> ToHead(Ipv4Address head, const NodePath& avoided = {}) const;
    /// @return the neighbour that would be the best way, were its link not in doubt
    std::optional<Ipv4Address> DoubtfulTo(Ipv4Address destination, const NodePath& avoided) const;
    /// Puts this node's ways into a HELLO, but for the one to the head, which its beacon has.
    /// @param brief whether ways that are neither in use nor changed take turns
    void Announce(Hello& hello, bool brief);

  private:
    /// What a neighbour has announced.
    struct Announcement
    {
        Time at;
        Way toHead;
        /// In the order of their destinations.
        std::vector<Way> ways;

        /// @return its way there, or nullptr
        const Way* To(Ipv4Address destination, bool head) const;
        /// Adds a way, or replaces the one to its destination.
        void Put(const Way& way);
    };

    /// The newest sign of life of a destination.
    struct Pulse
    {
        uint8_t round{0};
        Time at;
    };

    /// A way of this node, as its neighbours know it.
    struct Told
    {
        Ipv4Address next{0U};
        double transmissions{0};
    };

    /// A link, and what the neighbour at its end has announced, if anything.
    using Option = std::pair<Link, const Announcement*>;

    /// @return the neighbours with this kind of link, in the order of their addresses
    std::vector<Option> Options(bool (*isOfKind)(const Link&),
                                std::optional<uint32_t> interface = {}) const;
    std::optional<Choice> Best(const std::vector<Option>& options,
                               Ipv4Address destination,
                               bool head,
                               const NodePath& avoided) const;
    /// @return the cost of @p way, raised where one of its relays has since announced a higher one
    double Recheck(const Way& way, Time announcedAt, bool head) const;
    void NotePulse(const Way& way);
    bool IsAlive(const Pulse* pulse) const;

    const Context& m_context;
    const Neighbors& m_neighbors;
    ExpiringMap<Ipv4Address, Announcement> m_announcements{2048};
    ExpiringMap<Ipv4Address, Pulse> m_pulses{4096};
    /// The destinations that end here, and those that this node has packets for.
    ExpiringMap<Ipv4Address, bool> m_own{MAX_WAYS};
    ExpiringMap<Ipv4Address, bool> m_used{4096};
    /// By destination.
    std::map<Ipv4Address, Told> m_announced;
    /// Whose turn it was in the last HELLO.
    uint8_t m_part{0};
    Ipv4Address m_head{0U};
    uint8_t m_round{0};
    Time m_lastHello;
};

} // namespace ns3::eqpo

#endif // EQPO_WAYS_H
