// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_NETWORK_VIEW_H
#define EQPO_NETWORK_VIEW_H

#include "model/optimizer/eqpo-link-graph.h"
#include "model/protocol/base/eqpo-policy.h"

#include <functional>
#include <map>
#include <set>

namespace ns3::eqpo
{

/// The network as the cluster head believes it to be at one instant.
class NetworkView
{
  public:
    /// A cost that grows with the size of the packet.
    struct BySize
    {
        double fixed{0};
        double perByte{0};

        double At(uint32_t bytes) const
        {
            return fixed + perByte * bytes;
        }
    };

    /// The routing problem that a front is computed for.
    struct Problem
    {
        Ipv4Address from;
        Ipv4Address to;
        /// Whether the objectives are the measured ones, and not the paper's.
        bool measured{false};
        uint32_t bytes{REFERENCE_PACKET_BYTES};
        /// Whether the optimiser also chooses each hop's power.
        bool powers{false};
    };

    /// What a link costs with one margin.
    struct Use
    {
        PowerMargin margin{PowerMargin::USUAL};
        double etx{1};
        BySize delayS;
        BySize energyJ;
    };

    /// One direction of a link.
    struct Link
    {
        double pathLossDb{0}; ///< the mean path loss
        double berWeight{0};  ///< -ln(1 - 2 BER)
        double etx{1};        ///< expected for one packet
        double lifetimeS{INFINITY};
        BySize delayS;
        BySize energyJ;
        /// The fields above are for the usual margin. These are the margins that give another
        /// power.
        std::vector<Use> others{};
        /// The airtime of one attempt, with its ACK, gaps and first back-off.
        BySize attemptS{};
        /// The ETX if no frames collided.
        double clearAttempts{1};
        /// One for each added objective.
        std::vector<float> values{};

        /// @return the costs with @p margin
        Use With(PowerMargin margin) const;
    };

    /// @param added the objectives beside the built-in ones
    explicit NetworkView(std::vector<Objective> added = {});

    /// Lets routes start and end at @p node, but not pass it.
    void SetNoRelay(Ipv4Address node);
    /// @return a figure that changes with any value in an added objective
    double SumOfAddedValues() const;

    /// Adds one direction of a link, and its ends.
    void SetLink(Ipv4Address from, Ipv4Address to, const Link& link);

    /// @return whether some link has a choice of powers
    bool OffersPowers() const
    {
        return m_offersPowers;
    }

    /// @return one direction of a link, or nullptr
    const Link* Find(Ipv4Address from, Ipv4Address to) const;
    /// Notes that two nodes hear each other, even if no route may rely on their link.
    void SetNeighbors(Ipv4Address a, Ipv4Address b);
    /// @return whether the frames of two nodes contend or collide at each other
    bool AreNeighbors(Ipv4Address a, Ipv4Address b) const;

    /// @return the route along @p path, unless a link of it is missing
    std::optional<Candidate> Evaluate(const NodePath& path,
                                      uint32_t bytes = REFERENCE_PACKET_BYTES,
                                      const PowerMargins& margins = {}) const;
    /// @return the margins that stand for the @p choices of a route in GraphFor()
    PowerMargins MarginsOf(const NodePath& path, const LinkChoices& choices) const;
    /// @return the path with the fewest expected transmissions; empty if there is none
    NodePath Cheapest(Ipv4Address from, Ipv4Address to) const;
    /// @return the least that a packet can radiate between two connected nodes, with any margins
    double LeastEnergyJ(const Problem& problem) const;

    /**
     * The optimiser's graph for routes between two connected nodes. A link of less than
     * @p minQuality is left out unless it begins its sender's cheapest route onward.
     * @param[out] nodes the address of each index: the first node first, and the last one last
     */
    LinkGraph GraphFor(const Problem& problem, double minQuality, NodePath& nodes) const;

    /// The share of the links that end in a second.
    double linkEndRate{0};

  private:
    /// Per node, the least cost from or to some node, and the neighbour that gives it.
    struct Tree
    {
        std::vector<double> cost;        ///< infinite where there is no route
        std::vector<std::size_t> parent; ///< towards the root
    };

    /// @return the index of @p node, which it gets if it is new
    std::size_t Add(Ipv4Address node);
    /// @return the cheapest routes from @p root, or with @p inward to it
    Tree Grow(std::size_t root,
              bool inward,
              const std::function<double(const Link&)>& weightOf = &Link::etx) const;

    NodePath m_nodes;                                          ///< by index
    std::map<Ipv4Address, std::size_t> m_indices;              ///< by address
    std::vector<std::map<std::size_t, Link>> m_links;          ///< by the indices of both ends
    std::set<std::pair<Ipv4Address, Ipv4Address>> m_neighbors; ///< the lower address first
    std::vector<Objective> m_added;
    std::set<Ipv4Address> m_noRelays;
    bool m_offersPowers{false};
};

} // namespace ns3::eqpo

#endif // EQPO_NETWORK_VIEW_H
