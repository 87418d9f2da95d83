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
ReadMatrix(LinkFile& file, TableReader& table, const TableReader::Candidate& top)
{
    // A matrix has no roles; its cells become rows of links.
    const Row nodes = HeaderOfMatrix(table, top);
    table.Choose("");
    table.Bind(nodes);
    table.Begin(top);
    const std::string& measure = file.hints.columns.empty() ? nodes[0] : file.hints.columns;
    const Column* column = LinksSchema().Find(measure).column;
    if (column == nullptr || column->units.empty())
    {
        throw table.source.FileError(
            "this is a matrix, and its corner does not say what it holds; --columns=pdr decides, "
            "or pdr_percent, packet_loss, etx, signal, path_loss or gain in its place");
    }
    Columns link(table.source, LinksSchema(), "");
    link.Bind({"source", "destination", measure});
    // In dB too, a matrix has 0 for no link.
    const bool inDecibels = column->units.count("db") + column->units.count("dbm") > 0;
    file.format = "a matrix of links, from each row's node";
    std::size_t place = 0;
    return ReadLinkRows(file, link, [&] {
        while (place > 0 || table.Next())
        {
            link.cells = {table.cells[0], nodes[place], table.cells[place]};
            const bool label = place == 0;
            place = (place + 1) % nodes.size();
            if (!label && link.cells[0] != link.cells[1] && !IsVacant(link.cells[2]) &&
                !(inDecibels && NumberInCell(link.cells[2]) == 0))
            {
                return true;
            }
        }
        return false;
    });
}

} // namespace

MeasuredNetwork
ReadLinkTable(LinkFile& file, bool k7)
{
    TextSource& source = file.source;
    const LinkHints& hints = file.hints;
    if (k7)
    {
        source.SkipLine();
    }
    const Row words = SplitCells(source.PeekLines().first, ' ').value_or(Row{});
    const bool tossim = hints.columns.empty() && words.size() == 4 &&
                        Contains({"gain", "noise"}, words[0]) && ParseNumber(words[3]);
    TableReader table(source, LinksSchema(), tossim ? "-,source,destination,gain" : hints.columns);
    table.shortRows = k7;
    const TableReader::Candidate* top = nullptr;
    if (!table.FindHeader(
            [&](const auto& line) { return !HeaderOfMatrix(table, *(top = &line)).empty(); }))
    {
        return ReadMatrix(file, table, *top);
    }
    file.format = k7 ? "a K7 trace" : tossim ? "TOSSIM's gains" : "a table of links";
    // With no column of numbers, unknown titles look like a link, but no other link joins them.
    const auto isText = [](const Heading& one) {
        return one.column == nullptr || one.column->units.empty();
    };
    bool doubtful =
        !table.HasHeader() && std::all_of(table.headings.begin(), table.headings.end(), isText);
    Row first;
    MeasuredNetwork network = ReadLinkRows(file, table, [&] {
        const bool more = table.Next();
        if (more && doubtful)
        {
            const Row ends{table.Text(table.Use("source")), table.Text(table.Use("destination"))};
            first = first.empty() ? ends : first;
            doubtful = !NumberInCell(first[0]) &&
                       (ends == first || !(Contains(first, ends[0]) || Contains(first, ends[1])));
        }
        // A line on the noise has one node, and so no second end.
        if (more && tossim && table.cells[0] == "noise")
        {
            table.cells[2].clear();
        }
        return more;
    });
    if (doubtful)
    {
        throw source.FileError(
            CiteSome(first) + " may be titles or a link; " +
            ShellWord("--columns=source=" + first[0] + ",destination=" + first[1]) +
            " takes them as titles, and a header with source and destination above them as a link");
    }
    return network;
}

} // namespace ns3::eqpo
