// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_TRACK_BUILDER_H
#define EQPO_TRACK_BUILDER_H

#include "eqpo-node-names.h"
#include "eqpo-time-column.h"
#include "eqpo-trace-formats.h"

namespace ns3::eqpo
{

/// Makes the tracks of a draft from a log's places, which may come in any order.
class TrackBuilder
{
  public:
    /// When the nodes are there, unless the user says otherwise.
    enum class Presence
    {
        ALWAYS,
        /// From a node's first place to its last. One with a single place may be a fixed station.
        LISTED,
        /// In the steps that list a node.
        BY_STEPS
    };

    explicit TrackBuilder(TraceDraft& draft)
        : nodes(draft.source, MAX_TRACE_NODES),
          m_draft(draft)
    {
    }

    /// @param mark from the TimeColumn, or the seconds if there is none
    /// @param kind tells a person from a vehicle with the same id
    void Add(const std::string& id, double mark, const Vector& place, std::string_view kind = "");
    /// Adds a step, in which no node need be listed.
    void AddStep(double mark);
    /// Once all are added: turns the marks into seconds, and puts places and nodes in order.
    /// @throws UserError if the nodes are often in two places at once
    void Order(TimeColumn* times);
    /// Gives the draft its span and its presence.
    void Finish(const std::string& format, Presence presence);

    NodeNames nodes;

  private:
    TraceDraft& m_draft;
    std::vector<double> m_steps;
    /// Of each node.
    Row m_kinds;
};

} // namespace ns3::eqpo

#endif // EQPO_TRACK_BUILDER_H
