// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_TRACE_DRAFT_H
#define EQPO_TRACE_DRAFT_H

// The readers behind ReadMobilityTrace().

#include "eqpo-mobility-trace.h"
#include "eqpo-node-names.h"
#include "eqpo-time-column.h"

namespace ns3::eqpo
{

/// The latest time in a trace. A movement that goes on for ever is followed to twice that.
constexpr double LATEST_TRACE_S = 1e9;

/// A trace while it is read. It checks the file's numbers, and holds it to the limits.
class TraceDraft : public MobilityTrace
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

    explicit TraceDraft(TextSource& file)
        : source(file),
          nodes(file, MAX_TRACE_NODES)
    {
    }

    /// Each throws a UserError unless @p word is such a thing.
    double Number(std::string_view word, const char* what, double least, double most) const;
    double Coordinate(std::string_view word) const;
    uint64_t NodeNumber(std::string_view word) const;
    double TimeS(std::string_view word) const;

    /// Counts one more position, move or switch, in a trace that has @p nodeCount nodes so far.
    void CountEvent(std::size_t nodeCount);

    /// Adds one of a log's places, which may come in any order.
    /// @param mark from the TimeColumn, or the seconds if there is none
    /// @param kind tells a person from a vehicle with the same id
    void Add(const std::string& id, double mark, const Vector& place, std::string_view kind = "");
    /// Adds a step, in which no node need be listed.
    void AddStep(double mark);
    /// Once all are added: turns the marks into seconds, and puts places and nodes in order.
    /// @throws UserError if the nodes are often in two places at once
    void Order(TimeColumn* times);
    /// Gives the draft the @p name of its format, its span and its presence.
    void Finish(const std::string& name, Presence presence);

    TextSource& source;
    NodeNames nodes;
    /// Whether the file or the user has said which unit the coordinates have.
    bool knownUnit{false};
    /// Whether the file leaves open if a node is there before its first entry and after its last.
    bool openPresence{false};

  private:
    std::size_t m_events{0};
    std::vector<double> m_steps;
    /// Of each node.
    Row m_kinds;
};

/// Each reads from the file's start.
void ReadNs2Trace(TraceDraft& draft);
/// @param degrees whether the user has said that x and y are degrees
void ReadFcd(TraceDraft& draft, bool degrees);
void ReadGpx(TraceDraft& draft);
void ReadTimedTable(TraceDraft& draft, const std::string& columns);

/// Sets the presence in @p trace from the activity file of SUMO's traceExporter.
void ReadActivity(const std::filesystem::path& path, TraceDraft& trace);

} // namespace ns3::eqpo

#endif // EQPO_TRACE_DRAFT_H
