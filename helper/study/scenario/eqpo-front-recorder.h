// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_FRONT_RECORDER_H
#define EQPO_FRONT_RECORDER_H

#include "helper/study/program/eqpo-result-folder.h"
#include "model/protocol/base/eqpo-traces.h"

#include "ns3/ipv4-interface-container.h"
#include "ns3/node-container.h"

namespace ns3::eqpo
{

/// Records the cluster heads' fronts and choices, under the user's names for the nodes.
class FrontRecorder
{
  public:
    /// @param keepLog whether to keep every front and choice, and not just the first front
    FrontRecorder(const NodeContainer& nodes,
                  const Ipv4InterfaceContainer& addresses,
                  Row names,
                  bool keepLog);

    /// @return the tables "nodes" and "front": the first front that a route was chosen from, and
    /// where the nodes were
    Part Snapshot() const;

    /**
     * @return the delay in ms and the energy in mJ that the head predicted for a packet of @p flow
     * when it last looked at its route: the mean over the packets that set out on one
     */
    Row Predictions(const Flow& flow) const;

    /// @return the route from a front on which most packets of @p flow set out, as in "1>4>9"
    std::string UsualRoute(const Flow& flow) const;

    /// @return every front and choice
    const Table& Log() const
    {
        return m_log;
    }

  private:
    /// The head's latest choice for a flow, and the sums over its packets.
    struct Prediction
    {
        Candidate route;
        double packets{0};
        double delayS{0};
        double energyJ{0};
    };

    void OnForward(Ptr<const Packet> packet, const Departure& departure); ///< a trace sink
    void OnFront(const FrontRecord& record);                              ///< a trace sink
    void OnKept(const Flow& flow, const Candidate& route);
    void OnChoice(const Flow& flow, const Candidate& route); ///< a trace sink
    std::string NamesOn(const std::vector<Ipv4Address>& path) const;
    /// Adds a row to the log.
    void Note(const char* event, const Candidate& route, const Row& more);

    NodeContainer m_nodes;                        ///< for their positions
    Row m_names;                                  ///< by index
    std::map<Ipv4Address, std::size_t> m_indices; ///< by address
    bool m_keepLog;
    Table m_log;
    std::vector<Candidate> m_front;        ///< of the snapshot
    bool m_measured{false};                ///< whether that is over the measured objectives
    std::vector<Row> m_positions;          ///< of the snapshot
    std::map<uint8_t, Candidate> m_chosen; ///< from that front, by DSCP
    std::map<Flow, Prediction> m_predictions;
    /// How many packets set out on each route.
    std::map<Flow, std::map<std::vector<Ipv4Address>, std::size_t>> m_uses;
};

} // namespace ns3::eqpo

#endif // EQPO_FRONT_RECORDER_H
