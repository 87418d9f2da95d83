// SPDX-License-Identifier: GPL-2.0-only

// Tables with a time, a node and its place in each row: logs of GPS receivers, SUMO's CSV, and the
// movements of Cooja and of the ONE simulator.

#include "eqpo-places.h"
#include "eqpo-table-reader.h"
#include "eqpo-trace-draft.h"

#include <algorithm>

namespace ns3::eqpo
{

namespace
{

constexpr double FASTEST_M_PER_S = 400;

Schema
TimedSchema()
{
    Schema schema(WithPlace(WithTime({IdColumn()})), {"time|date", "x|point", "y|point"});
    schema.watched = {"height", "altitude", "elevation"};
    schema.groups = {"vehicle", "person", "container", "node", "uav", "drone", "robot", "car", ""};
    schema.example = "id,time,x,y or --columns=lat,lon,-,time. A format can be named too: "
                     "--columns=bonnmotion or --columns=cooja";
    return schema;
}

/// The ONE simulator's first line has the least and greatest time, x, y and perhaps z.
/// @return that least time, if the file starts so; the line is then done with
std::optional<double>
TakeBoundsOfTheOne(TextSource& source)
{
    const auto [first, second] = source.PeekLines();
    const Row bounds = SplitCells(first, ' ').value_or(Row{});
    const Row row = SplitCells(second, ' ').value_or(Row{});
    if ((bounds.size() != 6 && bounds.size() != 8) || row.size() != 4 ||
        !std::all_of(bounds.begin(), bounds.end(), ParseNumber))
    {
        return std::nullopt;
    }
    source.SkipLine();
    return ParseNumber(bounds[0]);
}

/// The columns of one node. A row may hold several, as SUMO's does for vehicles and persons.
struct Mover
{
    /// The node's name, if no column gives one.
    std::string group;
    const Heading* id;
    PlaceColumns place;
};

std::vector<Mover>
MoversOf(Columns& table)
{
    std::vector<Mover> movers;
    for (const Heading& heading : table.headings)
    {
        if (!heading.group.empty() && heading.column->role == "x")
        {
            movers.push_back({heading.group,
                              table.Use("id", heading.group),
                              PlaceColumns(table, heading.group)});
        }
    }
    if (const Heading* id = table.Use("id"); movers.empty())
    {
        movers.push_back({"1", id, PlaceColumns(table)});
        if (id == nullptr)
        {
            table.RefuseUnknown({"id"});
        }
    }
    else if (id != nullptr || table.Use("x") != nullptr)
    {
        throw table.source.FileError("a row has several places, and it is not clear whose they "
                                     "are; --columns=x=TITLE,y=TITLE picks one");
    }
    return movers;
}

/// Refuses ids and units that give no real movement, unless the user has stated them.
void
CheckMovement(const TraceDraft& draft, const Columns& table, const Heading* id, const Heading* time)
{
    std::size_t moving = 0;
    std::size_t fast = 0;
    bool recur = false;
    bool atOnce = true;
    for (const Track& track : draft.tracks)
    {
        double distanceM = 0;
        for (std::size_t i = 1; i < track.points.size(); ++i)
        {
            distanceM += CalculateDistance(track.points[i - 1].place, track.points[i].place);
        }
        moving += distanceM > 0 ? 1 : 0;
        fast += distanceM > FASTEST_M_PER_S * (track.listed.untilS - track.listed.fromS) ? 1 : 0;
        recur = recur || track.points.size() > 1;
        atOnce = atOnce && track.listed.fromS == draft.span.fromS;
    }
    if (id != nullptr && !id->chosen && !recur && !atOnce)
    {
        throw draft.source.FileError(
            Cite(id->title) + " never repeats, so it may count the rows and not the nodes; " +
            table.Offers({"id"}) + " names another column, and " +
            table.Option({{id->place, "id"}}) + " takes this one");
    }
    if (2 * fast > moving && time->unit.empty())
    {
        throw draft.source.FileError("most nodes are faster than " + FormatNumber(FASTEST_M_PER_S) +
                                     " m/s; are the columns and their units right? " +
                                     table.Option({{time->place, "time_s"}}) + " says so");
    }
}

/// A table does not mark the end of a step. So the nodes that would follow the last one in the last
/// step have not been seen to leave.
void
KeepThoseCutOff(TraceDraft& draft)
{
    Row kept;
    for (auto track = draft.tracks.rbegin();
         track != draft.tracks.rend() && track->listed.untilS < draft.span.untilS;
         ++track)
    {
        if (track->presence.back().untilS == draft.span.untilS)
        {
            track->presence.back().untilS = INFINITY;
            kept.push_back(track->name);
        }
    }
    if (!kept.empty())
    {
        draft.source.Note("the last step may be cut off before " + CiteSome(kept) +
                          ", and such a node stays unless --presence says otherwise");
    }
}

/// @return whether the last row has a place
bool
ReadRows(TableReader& table, const std::vector<Mover>& movers, TimeColumn& times, TraceDraft& draft)
{
    std::size_t skipped = 0;
    std::size_t firstSkipped = 0;
    bool placed = false;
    while (table.Next())
    {
        const double mark = times.Read();
        bool named = std::isnan(mark);
        placed = false;
        for (const Mover& mover : movers)
        {
            const Vector place = mover.place.Read();
            const std::string& name = mover.id != nullptr ? table.Text(mover.id) : mover.group;
            named = named || !name.empty();
            if (!std::isnan(mark + place.x + place.y))
            {
                // In SUMO a person may have the id of a vehicle.
                draft.Add(name,
                          mark,
                          place,
                          mover.group.substr(0, mover.group.find_first_of("0123456789")));
                placed = true;
            }
        }
        if (!placed && !named)
        {
            draft.AddStep(mark);
        }
        else if (!placed && ++skipped == 1)
        {
            firstSkipped = table.source.line;
        }
    }
    table.Finish();
    table.source.NoteUnused(skipped,
                            "row",
                            "without a time or a place, the first in line " +
                                std::to_string(firstSkipped));
    return placed;
}

} // namespace

void
ReadTimedTable(TraceDraft& draft, const std::string& columns)
{
    static const Schema schema = TimedSchema();
    const std::optional<double> startOfTheOne = TakeBoundsOfTheOne(draft.source);
    TableReader table(draft.source,
                      schema,
                      columns == "cooja"                 ? "id,time,x,y"
                      : columns.empty() && startOfTheOne ? "time,id,x,y"
                                                         : columns);
    const bool cooja =
        columns == "cooja" || (table.candidates[0].comment &&
                               Normalized(Join(table.candidates[0].cells, "")) == "nodetimesxy");
    table.FindHeader();
    const std::vector<Mover> movers = MoversOf(table);
    TimeColumn times(table);
    const bool sumo = Normalized(times.heading->title) == "timesteptime";
    times.origin = sumo ? 0 : startOfTheOne;
    const bool mayBeCutOff = ReadRows(table, movers, times, draft);
    draft.nodes.RefuseTwins(table, sumo ? nullptr : movers[0].id);
    draft.Order(&times);
    movers[0].place.Settle(draft.tracks, true);
    draft.knownUnit = true;

    using Presence = TraceDraft::Presence;
    draft.Finish(sumo            ? "SUMO's FCD as a table"
                 : startOfTheOne ? "the ONE simulator's movements"
                 : cooja         ? "Cooja's movements"
                                 : "a table of times and places",
                 sumo                     ? Presence::BY_STEPS
                 : startOfTheOne || cooja ? Presence::ALWAYS
                                          : Presence::LISTED);
    CheckMovement(draft, table, movers[0].id, times.heading);
    if (sumo && mayBeCutOff)
    {
        KeepThoseCutOff(draft);
    }
}

} // namespace ns3::eqpo
