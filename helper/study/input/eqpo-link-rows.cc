// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-link-rows.h"

#include <algorithm>

namespace ns3::eqpo
{

LinkRows::LinkRows(Columns& table, LinkFilter filter, Repeats repeats)
    : m_table(table),
      m_filter(std::move(filter)),
      m_repeats(repeats),
      m_from(table.Use("source")),
      m_to(table.Use("destination")),
      m_values(m_filter.Bind(table)),
      m_nodes(table.source, MAX_MEASURED_NODES)
{
}

std::size_t
LinkRows::Declare(const std::string& name)
{
    // pandas writes 9 as 9.0 in a column that has a gap.
    const std::size_t mark = name.find_first_not_of("0123456789");
    return m_nodes.Add(mark > 0 && mark < name.size() && name.compare(mark, 3, ".0") == 0
                           ? name.substr(0, mark)
                           : name);
}

void
LinkRows::Add()
{
    m_table.source.Limit(++m_rows, MAX_LINK_ROWS, "rows");
    if (!m_filter.Passes(m_table.cells))
    {
        return;
    }
    const bool hasEnds = !m_table.Text(m_from).empty() && !m_table.Text(m_to).empty();
    const std::size_t from = hasEnds ? Declare(m_table.Text(m_from)) : 0;
    const std::size_t to = hasEnds ? Declare(m_table.Text(m_to)) : 0;
    const LinkValues::Sample sample = from != to ? m_values.Read() : LinkValues::Sample{};
    if (std::isnan(sample.forth))
    {
        ++m_skipped;
        return;
    }
    Add(from, to, sample.forth, sample);
    if (!std::isnan(sample.back))
    {
        Add(to, from, sample.back, sample);
    }
}

void
LinkRows::Add(uint64_t from, uint64_t to, double value, const LinkValues::Sample& sample)
{
    Sum& sum = m_sums[from << 32 | to];
    m_table.source.Limit(m_sums.size(), MAX_LINK_ROWS, "directions");
    m_repeated = m_repeated || sum.weight > 0;
    // Of two radios that each fail in one direction, the better in the other counts.
    const double merit = std::isnan(sample.back) ? sample.forth * std::abs(sample.forth)
                                                 : (sample.forth + 1e-9) * (sample.back + 1e-9);
    if (m_repeats == Repeats::MEASUREMENTS)
    {
        sum = {sum.weighted + sample.weight * value, sum.weight + sample.weight, 0, sample.mutual};
    }
    else if (merit > sum.merit)
    {
        sum = {value, 1, merit, sample.mutual};
    }
}

std::vector<MeasuredNetwork::Link>
LinkRows::Directions(const std::string& reverse, bool ratios)
{
    const auto isAlone = [&](const auto& entry) {
        return m_sums.count(entry.first << 32 | entry.first >> 32) == 0;
    };
    const std::size_t alone = std::count_if(m_sums.begin(), m_sums.end(), isAlone);
    // A file that never gives both directions lists each link once. So do maps of meshes.
    const bool listsOnce = alone == m_sums.size() || m_repeats == Repeats::RADIOS;
    bool mirrored = false;
    std::vector<MeasuredNetwork::Link> links;
    links.reserve(m_sums.size() + alone);
    for (const auto& entry : m_sums)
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
        m_table.source.Note(
            "no way back is listed for " + Counted(alone, "link") +
            (mirrored
                 ? ", so it is taken as the same; --link-reverse=none takes it as missing"
                 : ", so nothing arrives there; --link-reverse=same takes it as the way forth"));
    }
    return links;
}

MeasuredNetwork
LinkRows::Finish(const std::string& format, const std::string& reverse)
{
    using Measure = MeasuredNetwork::Measure;
    TextSource& source = m_table.source;
    m_table.Finish();
    m_nodes.RefuseTwins(m_table, m_from);
    const Measure measure = m_values.Settle();
    MeasuredNetwork network{format,
                            measure,
                            {},
                            Directions(reverse, measure == Measure::RATIO),
                            {}};
    Row notes = m_filter.Notes();
    if (network.links.empty())
    {
        notes.insert(notes.begin(), "there is no link on which anything arrives");
        throw source.FileError(Join(notes, "; "));
    }
    std::vector<bool> linked(m_nodes.names.size());
    for (const MeasuredNetwork::Link& link : network.links)
    {
        linked[link.from] = linked[link.to] = true;
    }
    std::vector<std::size_t> indices(linked.size());
    Row lonely;
    for (const std::size_t node : OrderOfNodes(m_nodes.names))
    {
        indices[node] = network.names.size();
        (linked[node] ? network.names : lonely).push_back(m_nodes.names[node]);
    }
    for (MeasuredNetwork::Link& link : network.links)
    {
        link = {indices[link.from],
                indices[link.to],
                measure == Measure::LOSS ? 0 - link.value : link.value};
    }
    std::sort(network.links.begin(), network.links.end(), [](const auto& a, const auto& b) {
        return std::pair(a.from, a.to) < std::pair(b.from, b.to);
    });
    if (m_repeated)
    {
        notes.emplace_back(m_repeats == Repeats::RADIOS
                               ? "of several links between two nodes the best counts"
                               : "each direction gets the mean of its rows; --link-filter picks "
                                 "some, such as those of one channel");
    }
    if (m_skipped > 0)
    {
        notes.push_back("not used: " + Counted(m_skipped, "row") + " without two ends and a value");
    }
    if (!lonely.empty())
    {
        notes.push_back("left out, having no radio link: " + Counted(lonely.size(), "node") + ", " +
                        CiteSome(lonely));
    }
    for (const std::string& note : notes)
    {
        source.Note(note);
    }
    network.notes = source.notes;
    return network;
}

} // namespace ns3::eqpo
