// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_TRACE_FORMATS_H
#define EQPO_TRACE_FORMATS_H

// The readers behind ReadMobilityTrace().

#include "eqpo-mobility-trace.h"
#include "eqpo-text-source.h"

namespace ns3::eqpo
{

/// The latest time in a trace. A movement that goes on for ever is followed to twice that.
constexpr double LATEST_TRACE_S = 1e9;

/// A trace while it is read. It checks the file's numbers, and holds it to the limits.
struct TraceDraft : MobilityTrace
{
    explicit TraceDraft(TextSource& file)
        : source(file)
    {
    }

    /// Each throws a UserError unless @p word is such a thing.
    double Number(std::string_view word, const char* what, double least, double most) const;
    double Coordinate(std::string_view word) const;
    uint64_t NodeNumber(std::string_view word) const;
    double TimeS(std::string_view word) const;

    /// Counts one more position, move or switch, of one of so many nodes.
    void CountEvent(std::size_t nodes);

    TextSource& source;
    std::size_t events{0};
    /// Whether the file or the user has said which unit the coordinates have.
    bool knownUnit{false};
    /// Whether the file leaves open if a node is there before its first entry and after its last.
    bool openPresence{false};
};

/// Each reads from the file's start.
void ReadNs2Trace(TraceDraft& draft);
void ReadNs3Log(TraceDraft& draft);
/// @param dimensions 2 or 3; 0 if the user has not said it
void ReadBonnMotion(TraceDraft& draft, int dimensions);
/// @param degrees whether the user has said that x and y are degrees
void ReadFcd(TraceDraft& draft, bool degrees);
void ReadGpx(TraceDraft& draft);
void ReadTimedTable(TraceDraft& draft, const std::string& columns);

/// Sets the presence in @p trace from the activity file of SUMO's traceExporter.
void ReadActivity(const std::filesystem::path& path, TraceDraft& trace);

} // namespace ns3::eqpo

#endif // EQPO_TRACE_FORMATS_H
