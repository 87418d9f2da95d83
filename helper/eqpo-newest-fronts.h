// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_NEWEST_FRONTS_H
#define EQPO_NEWEST_FRONTS_H

#include "model/protocol/base/eqpo-traces.h"

#include "ns3/simulator.h"

#include <algorithm>
#include <map>

namespace ns3::eqpo
{

/// The front that a head has last finished for each pair of nodes, over each kind of objectives.
class NewestFronts
{
  public:
    /// Takes a front, which counts once its compute time has passed.
    void Add(const FrontRecord& record)
    {
        Pair& pair = m_pairs[{record.from, record.to, record.measured}];
        pair.before = pair.InForce();
        pair.readyAt = Simulator::Now() + record.computeTime;
        pair.latest.clear();
        for (const Candidate& route : record.front)
        {
            pair.latest.push_back(route.path);
        }
    }

    /// @return whether @p path is on one of them
    bool Hold(const NodePath& path) const
    {
        const auto holds = [&](bool measured) {
            const auto pair = m_pairs.find({path.front(), path.back(), measured});
            if (pair == m_pairs.end())
            {
                return false;
            }
            const std::vector<NodePath>& front = pair->second.InForce();
            return std::find(front.begin(), front.end(), path) != front.end();
        };
        return !path.empty() && (holds(true) || holds(false));
    }

  private:
    struct Pair
    {
        std::vector<NodePath> before;
        std::vector<NodePath> latest;
        Time readyAt;

        const std::vector<NodePath>& InForce() const
        {
            return Simulator::Now() < readyAt ? before : latest;
        }
    };

    std::map<std::tuple<Ipv4Address, Ipv4Address, bool>, Pair> m_pairs;
};

} // namespace ns3::eqpo

#endif // EQPO_NEWEST_FRONTS_H
