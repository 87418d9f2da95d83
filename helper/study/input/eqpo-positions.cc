// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-positions.h"

#include "eqpo-places.h"
#include "eqpo-table-reader.h"

namespace ns3::eqpo
{

namespace
{

/// Without a header, a fourth column with values above this may as well be the height.
constexpr double HIGHEST_UNNAMED_INTERFERENCE_DBM = -20;

Schema
PositionsSchema()
{
    // A title's letter case is lost, so mJ could not be told from MJ.
    const Column battery{"battery",
                         Titles({"battery", "|energy|capacity"}),
                         UnitsOf({{"J|joule|joules", 1}, {"kJ", 1000}, {"mWh", 3.6}, {"Wh", 3600}}),
                         MAINS};
    Schema schema(
        WithPlace(
            {IdColumn(), {"interference", Titles({"interference|noise"}), {{"dbm", 1}}}, battery}),
        {"x|point", "y|point"});
    schema.watched = {"interference", "noise", "height", "altitude", "elevation", "battery"};
    schema.plain = {"id,x,y,interference", "id,x,y", "x,y"};
    schema.example = "id,x,y,z";
    return schema;
}

/// Refuses the usual columns of a file without a header, if its numbers may as well be others.
void
CheckUnnamedColumns(const Columns& table, const Row& names, double interferenceDbm)
{
    const auto id = NumberInCell(names.back());
    const auto first = NumberInCell(names.front());
    if (id && first &&
        (*id != *first + static_cast<double>(names.size() - 1) || *id != std::floor(*id)))
    {
        throw table.source.Error(
            Cite(names.back()) + " does not count the rows, so it may be an id or a coordinate; " +
            table.Option({}) + " or " + table.Option({{0, "x"}, {1, "y"}, {2, "z"}}) + " decides");
    }
    if (interferenceDbm > HIGHEST_UNNAMED_INTERFERENCE_DBM)
    {
        throw table.source.Error("the fourth column may be the height or the interference; " +
                                 table.Choices(&table.headings[3], {"z", "interference"}));
    }
}

double
ReadBattery(Columns& table, const Heading& battery)
{
    const std::string& cell = table.Text(&battery);
    const double joules = CellValue(cell, battery).value.value_or(0);
    if (!IsVacant(cell) && joules != HUGE_VAL &&
        (joules < LEAST_BATTERY_J || joules > MOST_BATTERY_J))
    {
        throw table.source.Error(Cite(battery.title) + " is " + Cite(cell) + ", but must be " +
                                 MAINS + ", or an energy from " + FormatNumber(LEAST_BATTERY_J) +
                                 " J to " + FormatNumber(MOST_BATTERY_J) +
                                 " J; the units are J, kJ, mWh and Wh");
    }
    return table.Number(&battery, 0, HUGE_VAL);
}

} // namespace

Positions
ReadPositions(const std::filesystem::path& path, const std::string& columns)
{
    static const Schema schema = PositionsSchema();
    TextSource source(path, MAX_TABLE_BYTES);
    TableReader table(source, schema, columns);
    table.FindHeader();
    const Heading* id = table.Use("id");
    const Heading* interference = table.Use("interference");
    const Heading* battery = table.Use("battery");
    const PlaceColumns place(table);
    if (id == nullptr && table.headings[0].column == &NO_COLUMN && !table.headings[0].chosen)
    {
        table.RefuseUnknown({"id"});
    }
    Positions positions;
    NodeNames nodes(source, MAX_STUDY_NODES);
    std::deque<Track> tracks;
    while (table.Next())
    {
        const std::string name = id != nullptr ? table.Text(id) : std::to_string(tracks.size() + 1);
        if (nodes.Add(name) < tracks.size())
        {
            throw source.Error("duplicate id " + Cite(name));
        }
        const Vector at = place.Read();
        if (std::isnan(at.x + at.y))
        {
            throw source.Error(Cite(name) + " lacks a coordinate");
        }
        tracks.push_back({name, {{0, at}}});
        const double levelDbm = table.Number(interference, -300, 300);
        positions.hasInterference.push_back(!std::isnan(levelDbm));
        positions.sites.push_back({0, 0, std::isnan(levelDbm) ? MEAN_INTERFERENCE_DBM : levelDbm});
        if (battery != nullptr)
        {
            positions.batteriesJ.push_back(ReadBattery(table, *battery));
        }
        if (table.header.empty() && columns.empty())
        {
            CheckUnnamedColumns(table, nodes.names, levelDbm);
        }
    }
    if (tracks.size() < 2)
    {
        throw source.FileError("a network needs at least two nodes, and the file has " +
                               std::to_string(tracks.size()));
    }
    table.Finish();
    place.Settle(tracks, false);
    for (std::size_t i = 0; i < tracks.size(); ++i)
    {
        const Vector& at = tracks[i].points[0].place;
        positions.sites[i] = {at.x, at.y, positions.sites[i].interferenceDbm, at.z};
    }
    if (id == nullptr)
    {
        source.Note("there is no id, so the nodes are numbered from 1");
    }
    positions.names = nodes.names;
    positions.notes = source.notes;
    return positions;
}

} // namespace ns3::eqpo
