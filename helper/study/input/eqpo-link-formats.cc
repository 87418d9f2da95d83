// SPDX-License-Identifier: GPL-2.0-only

// Turns each format of links into rows. Tables have a link in each row, as K7 traces and TOSSIM's
// topologies do, or are a matrix. JSON is NetJSON's NetworkGraph, meshviewer's files, olsrd's
// topology, or another list of nodes and links.

#include "eqpo-link-rows.h"
#include "eqpo-table-reader.h"

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>
#include <unordered_map>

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
    if (header.empty() || (top.separator == ' ' && row != nullptr && row->width > top.width))
    {
        header.insert(header.begin(), "");
    }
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
    if (column->units.empty())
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
    const auto isText = [](const Heading& one) { return one.column->units.empty(); };
    bool doubtful =
        table.header.empty() && std::all_of(table.headings.begin(), table.headings.end(), isText);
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

using Json = nlohmann::json;

constexpr std::size_t MAX_JSON_BYTES = std::size_t{64} << 20;
constexpr std::size_t MAX_JSON_VALUES = 4000000;
constexpr std::size_t MAX_JSON_DEPTH = 64;
constexpr std::size_t MAX_LINK_KEYS = 100;

Json
ParseJson(TextSource& source)
{
    std::string text;
    std::size_t values = 0;
    for (std::string_view piece; !(piece = source.Take()).empty(); text += piece)
    {
        // Each value follows one of these, and the parser's memory grows with their number.
        values += std::count_if(piece.begin(), piece.end(), [](char c) {
            return c == ',' || c == '[' || c == '{';
        });
        source.Limit(values, MAX_JSON_VALUES, "values in the JSON");
        source.Limit(text.size() + piece.size(), MAX_JSON_BYTES, "bytes in the JSON");
    }
    try
    {
        return Json::parse(text, nullptr, true, true);
    }
    catch (const Json::exception& error)
    {
        const std::string cause(std::string_view(error.what()).substr(0, 300));
        throw source.FileError(
            "the JSON is faulty or cut off: " +
            cause.substr(0, cause.find("; last read")).substr(cause.find("] ") + 2));
    }
}

/// @return an object's value for @p key, which may stand in an object of its own; null if missing
const Json&
MemberOf(const Json& object, const char* key)
{
    static const Json none;
    for (const char* inner : {"", "properties", "nodeinfo", "flags"})
    {
        const Json& holder = *inner == 0 ? object : object.contains(inner) ? object[inner] : none;
        if (holder.contains(key) && !holder[key].is_null())
        {
            return holder[key];
        }
    }
    return none;
}

std::string
AsCell(const Json& value)
{
    return value.is_string()                         ? Trim(value.get<std::string>())
           : value.is_number() || value.is_boolean() ? value.dump()
                                                     : "";
}

struct JsonGraph
{
    const Json* whole;
    const Json* links;
    /// Under which it stands.
    std::string key;
};

void
FindGraphs(const Json& value,
           const std::string& key,
           std::size_t depth,
           const TextSource& source,
           std::vector<JsonGraph>& graphs)
{
    source.Limit(depth, MAX_JSON_DEPTH, "levels of nesting");
    // olsrd's "links" are only those of the node that was asked.
    for (const char* name : {"topology", "links", "edges"})
    {
        if (value.contains(name) && value[name].is_array() && !value[name].empty())
        {
            graphs.push_back({&value, &value[name], key});
            return;
        }
    }
    for (const auto& item : value.items())
    {
        if (item.value().is_structured())
        {
            FindGraphs(item.value(), item.key(), depth + 1, source, graphs);
        }
    }
}

JsonGraph
ChooseGraph(const Json& json, LinkFile& file)
{
    const TextSource& source = file.source;
    std::vector<JsonGraph> graphs;
    FindGraphs(json, "", 1, source, graphs);
    if (graphs.empty() && json.is_array())
    {
        graphs.push_back({&json, &json, ""});
    }
    if (graphs.empty())
    {
        throw source.FileError("the JSON has no links; expected NetJSON's NetworkGraph or a "
                               "meshviewer file, with \"links\" that have a source and a target");
    }
    const auto wanted = file.filter.extract("graph");
    const double number = wanted               ? ParseNumber(Join(wanted.mapped(), ",")).value_or(0)
                          : graphs.size() == 1 ? 1
                                               : 0;
    if (number < 1 || number > static_cast<double>(graphs.size()))
    {
        throw source.FileError("the JSON has " + Counted(graphs.size(), "graph") +
                               "; --link-filter=graph=1 takes the first");
    }
    return graphs[static_cast<std::size_t>(number) - 1];
}

/// @return the keys of the links' plain values
Row
KeysOf(const Json& links, const TextSource& source)
{
    Row keys;
    for (const Json& link : links)
    {
        for (const Json* holder : {&link, &MemberOf(link, "properties")})
        {
            for (auto item = holder->begin(); holder->is_object() && item != holder->end(); ++item)
            {
                if (item->is_primitive() && AddOnce(keys, item.key()))
                {
                    source.Limit(keys.size(), MAX_LINK_KEYS, "different keys in links");
                }
            }
        }
    }
    return keys;
}

/// @return what the graph says that its links' cost is, as a column's name; empty if not known
std::string
MeaningOfCost(const Json& graph)
{
    const std::string metric = Normalized(AsCell(MemberOf(graph, "metric")));
    const std::string protocol = Normalized(AsCell(MemberOf(graph, "protocol")));
    if (metric.rfind("babel", 0) == 0 || protocol.rfind("babel", 0) == 0)
    {
        return "etx_256";
    }
    if (metric.rfind("etx", 0) == 0 ||
        (metric.empty() && Contains({"olsr", "olsrv1", "olsrd"}, protocol)))
    {
        return "etx";
    }
    // A cost falls as a link gets better, so B.A.T.M.A.N.'s is 255 / TQ.
    return metric == "tq" ? "inverse_pdr" : metric;
}

/// Finds the nodes that links name: by an id, by another address, or by their place in the list.
class NodeDirectory
{
  public:
    NodeDirectory(const Json& nodes, LinkFile& file)
        : m_source(file.source)
    {
        Row offline;
        for (std::size_t i = 0; nodes.is_array() && i < nodes.size(); ++i)
        {
            m_source.Limit(i + 1, MAX_MEASURED_NODES, "nodes");
            Row names;
            for (const char* key : {"node_id", "id", "mac", "name", "local_addresses"})
            {
                // A plain value is a list of itself.
                for (const Json& name : MemberOf(nodes[i], key))
                {
                    names.push_back(AsCell(name));
                }
            }
            const std::string id = names.empty() || names[0].empty() ? std::to_string(i) : names[0];
            const bool online =
                MemberOf(nodes[i], "is_online") != false && MemberOf(nodes[i], "online") != false;
            m_ids.push_back(online ? id : "");
            m_indices[id] = i;
            for (const std::string& name : names)
            {
                m_indices.emplace(name, i);
            }
            (online ? file.nodes : offline).push_back(id);
        }
        if (!offline.empty())
        {
            file.source.Note("left out with their links, being offline: " +
                             Counted(offline.size(), "node") + ", " + CiteSome(offline));
        }
    }

    /// @return the id of a link's end; empty if that node is offline
    std::string IdOf(const Json& end)
    {
        const auto named = m_indices.find(AsCell(end));
        const bool counted =
            named == m_indices.end() && end.is_number_unsigned() && end < m_ids.size();
        m_named = m_named || (named != m_indices.end() && end.is_number() && end != named->second);
        m_counted = m_counted || counted;
        if (m_named && m_counted)
        {
            throw m_source.FileError("the links' ends may be ids or places in the list of nodes; "
                                     "write them as the ids, in quotes");
        }
        return counted                    ? m_ids[end.get<std::size_t>()]
               : named != m_indices.end() ? m_ids[named->second]
                                          : AsCell(end);
    }

  private:
    const TextSource& m_source;
    Row m_ids;
    std::unordered_map<std::string, std::size_t> m_indices;
    /// Whether a number has stood for an id, and for a place in the list.
    bool m_named{false};
    bool m_counted{false};
};

MeasuredNetwork
ReadLinkJson(LinkFile& file)
{
    TextSource& source = file.source;
    const Json json = ParseJson(source);
    const JsonGraph graph = ChooseGraph(json, file);
    const Row keys = KeysOf(*graph.links, source);
    // Older maps have a flag where newer ones have a type.
    Row titles = keys;
    std::replace(titles.begin(),
                 titles.end(),
                 std::string("vpn"),
                 std::string(Contains(keys, "type") ? "vpn" : "type"));
    Columns table(source, LinksSchema(), file.hints.columns);
    // batadv-vis calls one over the ratio "tq".
    table.aliases = {{"cost", MeaningOfCost(*graph.whole)},
                     {"tq", graph.key == "batadv" ? "inverse_pdr" : "tq"}};
    // meshviewer gives the ends' interfaces too.
    for (const std::string& key :
         Contains(keys, "source") ? Titles({"source|target", "_addr|_mac"}) : Row{})
    {
        table.aliases[key] = "";
    }
    if (keys.empty() || !table.Bind(titles))
    {
        throw source.FileError("the links have only the keys " + CiteSome(keys) +
                               ", which --columns may name as NAME=KEY");
    }
    table.CheckHeader();
    file.radios = true;
    file.format = MemberOf(*graph.whole, "type") == "NetworkGraph"      ? "NetJSON"
                  : Contains(keys, "source_tq") || Contains(keys, "tq") ? "a meshviewer file"
                                                                        : "links in JSON";
    NodeDirectory directory(MemberOf(*graph.whole, "nodes"), file);
    const std::size_t from = table.Use("source")->place;
    const std::size_t to = table.Use("destination")->place;
    std::size_t next = 0;
    const auto readLink = [&] {
        table.cells.clear();
        for (std::size_t place = 0; next < graph.links->size() && place < keys.size(); ++place)
        {
            const Json& value = MemberOf((*graph.links)[next], keys[place].c_str());
            table.cells.push_back(place == from || place == to   ? directory.IdOf(value)
                                  : keys[place] != titles[place] ? (value == true ? "vpn" : "wifi")
                                                                 : AsCell(value));
        }
        return next++ < graph.links->size();
    };
    try
    {
        return ReadLinkRows(file, table, readLink);
    }
    catch (const UserError& error)
    {
        // JSON has no lines to name.
        throw UserError(error.what() + (table.cells.size() < keys.size()
                                            ? ""
                                            : " (the link from " + Cite(table.cells[from]) +
                                                  " to " + Cite(table.cells[to]) + ")"));
    }
}

} // namespace

MeasuredNetwork
ReadMeasuredNetwork(const std::filesystem::path& path, const LinkHints& hints)
{
    if (!Contains({"auto", "same", "none"}, hints.reverse))
    {
        throw UserError("--link-reverse is " + Cite(hints.reverse) +
                        ", but must be auto, same or none");
    }
    LinkFile file{{path, MAX_FILE_BYTES}, hints};
    for (const std::string& item : hints.filter.empty() ? Row{} : Split(hints.filter, ','))
    {
        const std::size_t mark = item.find('=');
        if (mark == std::string::npos)
        {
            throw UserError("--link-filter is " + Cite(hints.filter) +
                            ", but must be a list of TITLE=VALUE, such as channel=11 or type=any");
        }
        file.filter[Normalized(item.substr(0, mark))].push_back(Trim(item.substr(mark + 1)));
    }
    const auto [first, second] = file.source.PeekLines();
    if (first[0] == '<')
    {
        throw file.source.FileError(
            "expected a table of links, a K7 trace, NetJSON or a meshviewer "
            "file, but this is XML");
    }
    // A K7 trace is one line of JSON, and then a table.
    const bool k7 = first[0] == '{' && first[first.find_last_not_of(",;")] == '}' &&
                    second.find_first_not_of("{}],") == 0;
    return !k7 && (first[0] == '{' || first[0] == '[') ? ReadLinkJson(file)
                                                       : ReadLinkTable(file, k7);
}

} // namespace ns3::eqpo
