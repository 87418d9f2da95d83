// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-link-rows.h"

#include "eqpo-node-names.h"

#include <algorithm>

namespace ns3::eqpo
{

namespace
{

/// Applies --link-filter, and what holds without it: no link that is down, or no radio's.
class RowFilter
{
  public:
    RowFilter(Columns& table, std::map<std::string, Row> wanted)
    {
        Row titles;
        for (Heading& heading : table.headings)
        {
            titles.push_back(heading.title);
            const std::string title = Normalized(heading.title);
            if (const auto entry = wanted.extract(title);
                entry || Contains({"type", "linktype", "medium", "status", "state"}, title))
            {
                m_tests.emplace_back(&heading, entry ? entry.mapped() : Row{});
                heading.used = true;
            }
        }
        if (!wanted.empty())
        {
            throw table.source.FileError("--link-filter names " + Cite(wanted.begin()->first) +
                                         ", but the links have only " + CiteSome(titles));
        }
    }

    /// @return why a row is left out; empty if it passes
    std::string Objection(const Row& cells) const
    {
        static const Row unwanted = Split("vpn other tunnel fastd l2tp wireguard openvpn gre vxlan "
                                          "internet ethernet eth lan wired wire cable fiber fibre "
                                          "down offline inactive planned",
                                          ' ');
        for (const auto& [heading, values] : m_tests)
        {
            const std::string& cell = cells[heading->place];
            const auto matches = [&cell](const std::string& value) {
                const auto number = NumberInCell(value);
                return value == "any" || (number ? number == NumberInCell(cell)
                                                 : Normalized(value) == Normalized(cell));
            };
            if (values.empty() && Contains(unwanted, Normalized(cell)))
            {
                return "with " + Cite(heading->title + "=" + Normalized(cell)) +
                       ", which is no working radio link unless " +
                       ShellWord("--link-filter=" + heading->title + "=any") + " says so";
            }
            // An empty cell holds for any value, as K7's empty channel does.
            if (!values.empty() && !cell.empty() &&
                std::none_of(values.begin(), values.end(), matches))
            {
                return "that --link-filter leaves out";
            }
        }
        return "";
    }

  private:
    /// A column of the kind or state of a link has no values, unless the option gives some.
    std::vector<std::pair<const Heading*, Row>> m_tests;
};

/// One direction's rows so far.
struct LinkSum
{
    double weighted{0};
    double weight{0};
    /// Of the best radio, over both directions.
    double merit{-HUGE_VAL};
    bool mutual{false};

    void Add(double value, const LinkValues::Sample& sample, bool radios)
    {
        // Of two radios that each fail in one direction, the better in the other counts.
        const double own = std::isnan(sample.back) ? sample.forth * std::abs(sample.forth)
                                                   : (sample.forth + 1e-9) * (sample.back + 1e-9);
        if (!radios)
        {
            *this = {weighted + sample.weight * value, weight + sample.weight, 0, sample.mutual};
        }
        else if (own > merit)
        {
            *this = {value, 1, own, sample.mutual};
        }
    }
};

/// By both ends.
using LinkSums = std::unordered_map<uint64_t, LinkSum>;

/// @return the directions in which anything arrives, with those that the file leaves out
std::vector<MeasuredNetwork::Link>
DirectionsOf(const LinkSums& sums, LinkFile& file, bool ratios)
{
    const std::string& reverse = file.hints.reverse;
    const auto isAlone = [&](const auto& entry) {
        return sums.count(entry.first << 32 | entry.first >> 32) == 0;
    };
    const std::size_t alone = std::count_if(sums.begin(), sums.end(), isAlone);
    // A file that never gives both directions lists each link once. So do maps of meshes.
    const bool listsOnce = alone == sums.size() || file.radios;
    bool mirrored = false;
    std::vector<MeasuredNetwork::Link> links;
    links.reserve(sums.size() + alone);
    for (const auto& entry : sums)
    {
        const auto& [ends, sum] = entry;
        const MeasuredNetwork::Link link{ends >> 32, ends & UINT32_MAX, sum.weighted / sum.weight};
        if (ratios && link.value == 0)
        {
            continue;
        }
        links.push_back(link);
        if ((reverse == "same" || (reverse == "auto" && (listsOnce || sum.mutual))) &&
            isAlone(entry))
        {
            links.push_back({link.to, link.from, link.value});
            mirrored = true;
        }
    }
    if (reverse == "auto" && alone > 0)
    {
        file.source.Note(
            "no way back is listed for " + Counted(alone, "link") +
            (mirrored
                 ? ", so it is taken as the same; --link-reverse=none takes it as missing"
                 : ", so nothing arrives there; --link-reverse=same takes it as the way forth"));
    }
    return links;
}

/// Gives @p network those of @p names that have a link, in their order, and sorts its links.
void
NameNodes(MeasuredNetwork& network, const Row& names, TextSource& source)
{
    std::vector<bool> linked(names.size());
    for (const MeasuredNetwork::Link& link : network.links)
    {
        linked[link.from] = linked[link.to] = true;
    }
    std::vector<std::size_t> indices(linked.size());
    Row lonely;
    for (const std::size_t node : OrderOfNodes(names))
    {
        indices[node] = network.names.size();
        (linked[node] ? network.names : lonely).push_back(names[node]);
    }
    for (MeasuredNetwork::Link& link : network.links)
    {
        const bool loss = network.measure == MeasuredNetwork::Measure::LOSS;
        link = {indices[link.from], indices[link.to], loss ? 0 - link.value : link.value};
    }
    std::sort(network.links.begin(), network.links.end(), [](const auto& a, const auto& b) {
        return std::pair(a.from, a.to) < std::pair(b.from, b.to);
    });
    source.NoteUnused(lonely.size(), "node", "without a radio link, " + CiteSome(lonely));
}

} // namespace

MeasuredNetwork
ReadLinkRows(LinkFile& file, Columns& table, const std::function<bool()>& next)
{
    TextSource& source = file.source;
    const Heading* from = table.Use("source");
    const Heading* to = table.Use("destination");
    const RowFilter filter(table, file.filter);
    LinkValues values(table);
    NodeNames nodes(source, MAX_MEASURED_NODES);
    const auto indexOf = [&](const std::string& name) -> uint64_t {
        // pandas writes 9 as 9.0 in a column that has a gap.
        const std::size_t mark = name.find_first_not_of("0123456789");
        const bool padded = mark > 0 && mark < name.size() && name.compare(mark, 3, ".0") == 0;
        return nodes.Add(padded ? name.substr(0, mark) : name);
    };
    std::for_each(file.nodes.begin(), file.nodes.end(), indexOf);
    LinkSums sums;
    std::size_t samples = 0;
    std::map<std::string, std::size_t> leftOut;
    for (std::size_t row = 1; next(); ++row)
    {
        source.Limit(row, MAX_LINK_ROWS, "rows");
        const std::string objection = filter.Objection(table.cells);
        const bool wanted =
            objection.empty() && !table.Text(from).empty() && !table.Text(to).empty();
        const uint64_t a = wanted ? indexOf(table.Text(from)) : 0;
        const uint64_t b = wanted ? indexOf(table.Text(to)) : 0;
        const LinkValues::Sample sample = a != b ? values.Read() : LinkValues::Sample{};
        if (std::isnan(sample.forth))
        {
            ++leftOut[objection.empty() ? "without two ends and a value" : objection];
            continue;
        }
        sums[a << 32 | b].Add(sample.forth, sample, file.radios);
        ++samples;
        if (!std::isnan(sample.back))
        {
            sums[b << 32 | a].Add(sample.back, sample, file.radios);
            ++samples;
        }
        source.Limit(sums.size(), MAX_LINK_ROWS, "directions");
    }
    table.Finish();
    nodes.RefuseTwins(table, from);
    MeasuredNetwork network{file.format, values.Settle(), {}, {}, {}};
    network.links = DirectionsOf(sums, file, network.measure == MeasuredNetwork::Measure::RATIO);
    std::string causes;
    for (const auto& [why, count] : leftOut)
    {
        source.NoteUnused(count, "row", why);
        causes += "; not used: " + Counted(count, "row") + " " + why;
    }
    if (network.links.empty())
    {
        throw source.FileError("there is no link on which anything arrives" + causes);
    }
    if (samples > sums.size())
    {
        source.Note(file.radios ? "of several links between two nodes the best counts"
                                : "each direction gets the mean of its rows; --link-filter picks "
                                  "some, such as those of one channel");
    }
    NameNodes(network, nodes.names, source);
    network.notes = source.notes;
    return network;
}

} // namespace ns3::eqpo
