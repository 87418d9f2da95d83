// SPDX-License-Identifier: GPL-2.0-only

// Links as tables: one in each row, as in K7 traces and TOSSIM's topologies, or as a matrix.

#include "eqpo-link-rows.h"
#include "eqpo-table-reader.h"

#include <set>

namespace ns3::eqpo
{

namespace
{

/// @return the cells of @p top, with one for the corner, if all lines after it start with nodes
/// that it names; else none
Row
HeaderOfMatrix(const TableReader& table, const TableReader::Candidate& top)
{
    Row header = top.cells;
    const TableReader::Candidate* row = table.After(top);
    // Spaces leave no empty cell in the corner.
    header.insert(
        header.begin(),
        header.empty() || (top.separator == ' ' && row != nullptr && row->width > top.width) ? 1
                                                                                             : 0,
        "");
    std::set<std::string> nodes(header.begin() + 1, header.end());
    std::size_t rows = 0;
    for (; row != nullptr && !row->cells.empty() && nodes.erase(row->cells[0]) == 1; ++rows)
    {
        row = table.After(*row);
    }
    // Of a large one, only the start is at hand. Three lines of three numbers may be three links.
    const bool square = row == nullptr && rows > 1 && (nodes.empty() || rows > 10);
    return square && (header.size() != 3 || !NumberInCell(header[0])) ? header : Row{};
}

MeasuredNetwork
ReadMatrix(TableReader& table, const Row& nodes, const LinkHints& hints)
{
    const std::string& measure = hints.columns.empty() ? nodes[0] : hints.columns;
    const Column* column = LinksSchema().Find(measure).column;
    if (column == nullptr || column->units.empty())
    {
        throw table.source.FileError(
            "this is a matrix, and its corner does not say what it holds; --columns=pdr decides, "
            "or "
            "pdr_percent, packet_loss, etx, signal, path_loss or gain in its place");
    }
    Columns link(table.source, LinksSchema(), "");
    link.Bind({"source", "destination", measure});
    LinkRows rows(link, LinkFilter(hints.filter), LinkRows::Repeats::MEASUREMENTS);
    // In dB too, a matrix has 0 for no link.
    const bool inDecibels = column->units.count("db") + column->units.count("dbm") > 0;
    while (table.Next())
    {
        for (std::size_t place = 1; place < nodes.size(); ++place)
        {
            link.cells = {table.cells[0], nodes[place], table.cells[place]};
            if (link.cells[0] != link.cells[1] && !IsVacant(link.cells[2]) &&
                !(inDecibels && NumberInCell(link.cells[2]) == 0))
            {
                rows.Add();
            }
        }
    }
    return rows.Finish("a matrix of links, from each row's node", hints.reverse);
}

} // namespace

MeasuredNetwork
ReadLinkTable(TextSource& source, const LinkHints& hints, bool k7)
{
    if (k7)
    {
        source.SkipLine();
    }
    const Row words = SplitCells(source.PeekLines().first, ' ').value_or(Row{});
    const bool tossim = hints.columns.empty() && words.size() == 4 &&
                        Contains({"gain", "noise"}, words[0]) && ParseNumber(words[3]);
    TableReader table(source, LinksSchema(), tossim ? "-,source,destination,gain" : hints.columns);
    table.shortRows = k7;
    if (!table.FindHeader())
    {
        for (const TableReader::Candidate& top : table.candidates)
        {
            if (const Row nodes = HeaderOfMatrix(table, top); !nodes.empty())
            {
                // A matrix has no roles; its cells become rows of links.
                table.Choose("");
                table.Bind(nodes);
                table.Begin(top);
                return ReadMatrix(table, nodes, hints);
            }
        }
        throw table.NoHeader();
    }
    LinkRows rows(table, LinkFilter(hints.filter), LinkRows::Repeats::MEASUREMENTS);
    std::size_t noiseLines = 0;
    while (table.Next())
    {
        if (tossim && table.cells[0] == "noise")
        {
            ++noiseLines;
            continue;
        }
        rows.Add();
    }
    if (noiseLines > 0)
    {
        source.Note("not used: " + Counted(noiseLines, "line") + " on the noise");
    }
    return rows.Finish(k7       ? "a K7 trace"
                       : tossim ? "TOSSIM's gains"
                                : "a table of links",
                       hints.reverse);
}

} // namespace ns3::eqpo
