// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_REPLAY_RECORDER_H
#define EQPO_REPLAY_RECORDER_H

#include "eqpo-hop-recorder.h"
#include "eqpo-scenario.h"
#include "helper/eqpo-qos-collector.h"
#include "helper/study/program/eqpo-result-folder.h"
#include "model/protocol/base/eqpo-traces.h"

#include "ns3/mobility-model.h"

namespace ns3::eqpo
{

/**
 * Records one run for the report's replay, within fixed limits. It only listens to traces: it
 * schedules no event, and asks for no position between changes of course, since that would change
 * how a position is rounded.
 */
class ReplayRecorder
{
  public:
    /// Make it before the simulation starts.
    ReplayRecorder(const Scenario& scenario,
                   const NodeContainer& nodes,
                   const Ipv4InterfaceContainer& addresses);
    ~ReplayRecorder();

    /// @param packets those of the scenario's flows
    /// @return the tables that ReplayFiles takes
    Part Finish(const std::vector<PacketFate>& packets) const;

  private:
    class Watcher;

    /// A node's place and velocity, which hold until its next.
    struct Move
    {
        double timeS;
        Vector place;
        Vector velocity;
    };

    void NoteMove(uint32_t node, const MobilityModel& model);
    void NoteOffice(uint32_t node, bool isHead);
    void NoteFront(uint32_t head, const FrontRecord& record);
    void NoteChoice(uint32_t head, const Flow& flow, const Candidate& route);
    /// @param start the row's cells up to the route
    void NoteRoute(Row start, const Candidate& route);
    /// Ends the record now if it holds too much of something.
    void EndIf(bool full, const char* what);
    /// @return a node's number in the tables
    std::string NumberAt(Ipv4Address address) const;

    void AddNodes(Part& part, double untilS) const;
    void AddPackets(Part& part, const std::vector<PacketFate>& packets, Row& leftOut) const;

    const Scenario& m_scenario;
    double m_fromS;
    std::optional<double> m_endS; ///< if it has reached a limit
    std::string m_limit;          ///< what there was too much of
    std::map<Ipv4Address, uint32_t> m_indices;
    std::vector<std::vector<Move>> m_moves; ///< by node
    std::size_t m_moveCount{0};
    std::vector<std::vector<Period>> m_offices; ///< for which each node took itself for the head
    std::vector<Row> m_routes;
    std::size_t m_events{0}; ///< fronts and choices
    HopRecorder m_hops;
    std::vector<std::unique_ptr<Watcher>> m_watchers;
};

} // namespace ns3::eqpo

#endif // EQPO_REPLAY_RECORDER_H
