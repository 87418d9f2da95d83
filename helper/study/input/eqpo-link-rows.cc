// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-link-rows.h"

#include "eqpo-node-names.h"

#include <algorithm>
#include <cmath>

namespace ns3::eqpo
{

namespace
{

constexpr std::size_t MAX_LINK_ROWS = 4000000;
/// The noise in 20 MHz with ns-3's default noise figure, 7 dB.
constexpr double USUAL_NOISE_DBM = -94;
/// OLSR's cost of a broken link.
constexpr double BROKEN_ETX = 4096;
/// Duplicates take a measured ratio a little past 1.
constexpr double GREATEST_SHARE = 1.1;
/// If no link costs less, the costs are hardly counted from 1.
constexpr double SCALED_COST = 20;

/// The one measure that a table of links is read by.
class LinkValues
{
  public:
    /// What a row says. A loss is given as a gain, so that more is always better.
    struct Sample
    {
        /// From the source to the destination, and back; NaN if it is not given.
        double forward{NAN};
        double reverse{NAN};
        /// The number of frames.
        double weight{1};
        /// Whether the first stands for both directions, as an ETX does.
        bool mutual{false};
    };

    /// @throws UserError, as all methods do, if the file is faulty or can be read in two ways
    explicit LinkValues(Columns& table)
        : m_table(table)
    {
        // A measure that the user has named comes before all others.
        for (const bool chosen : {true, false})
        {
            for (const std::string& role :
                 Split("pdr nlq received packet_loss etx inverse_pdr lq signal path_loss gain snr",
                       ' '))
            {
                if (m_role.empty() && table.Has(role, chosen) &&
                    (role != "received" || table.Has("sent")))
                {
                    m_role = role;
                }
            }
        }
        if (m_role.empty())
        {
            if (table.Has("received") || table.Has("reverse_pdr"))
            {
                throw table.source.FileError(
                    "the frames received need those sent, and a reverse_pdr "
                    "needs a pdr; --columns names them");
            }
            table.RefuseUnknown({"pdr", "packet_loss", "etx", "signal", "path_loss"});
            table.source.Note("the links have no quality, so each is taken as perfect");
            return;
        }
        m_forward = table.Use(m_role);
        m_sent = table.Use("sent");
        if (m_role == "pdr" || m_role == "nlq")
        {
            m_reverse = table.Use(m_role == "pdr" ? "reverse_pdr" : "lq");
            m_etx = table.Use("etx");
        }
        table.source.Note(
            Cite(m_forward->title) + " is taken as the " + m_forward->Name() + " from " +
            Cite(table.Use("source")->title) + " to " + Cite(table.Use("destination")->title) +
            (m_reverse == nullptr
                 ? ""
                 : ", and " + Cite(m_reverse->title) + " as that of the reverse direction"));
    }

    Sample Read()
    {
        const double sent = m_table.Number(m_sent, 0, 1e15);
        Sample sample{NAN, NAN, std::isnan(sent) ? 1 : sent};
        const auto decibels = [&](double least, double most) {
            // No signal at all may be written as an infinity.
            const bool none =
                std::isinf(CellValue(m_table.Text(m_forward), *m_forward).value.value_or(0));
            return none ? NAN : m_table.Number(m_forward, least, most);
        };
        if (m_role.empty() || sent == 0)
        {
            sample.forward = m_role.empty() ? 1 : NAN;
        }
        else if (m_role == "etx" || m_role == "inverse_pdr" ||
                 (m_etx != nullptr && IsVacant(m_table.Text(m_forward))))
        {
            sample.forward = RatioOfEtx(m_etx != nullptr ? m_etx : m_forward);
            sample.mutual = m_role != "inverse_pdr";
        }
        else if (m_role == "received")
        {
            sample.forward =
                std::min(m_table.Number(m_forward, 0, GREATEST_SHARE * sent) / sent, 1.0);
        }
        else if (m_role == "signal" || m_role == "snr")
        {
            sample.forward =
                m_role == "signal" ? decibels(-1000, -1) : decibels(-900, 93) + USUAL_NOISE_DBM;
        }
        else if (m_role == "path_loss" || m_role == "gain")
        {
            sample.forward = m_role == "gain" ? decibels(-1000, 0) : -decibels(0, 1000);
        }
        else
        {
            sample.forward = m_role == "packet_loss" ? 1 - Share(m_forward) : Share(m_forward);
            sample.reverse = Share(m_reverse);
        }
        return sample;
    }

    /// Call it once all rows are read. @return what the values are
    MeasuredNetwork::Measure Settle() const
    {
        using Measure = MeasuredNetwork::Measure;
        if (m_leastCost >= SCALED_COST && m_leastCost != INFINITY && m_etx == nullptr)
        {
            throw m_table.source.FileError(
                "the best link costs " + FormatNumber(m_leastCost) +
                ", so the costs may be scaled; " +
                m_table.Choices(m_forward,
                                m_role == "etx" ? Row{"etx_1", "etx_128", "etx_256", "etx_1024"}
                                                : Row{"inverse_pdr_1", "pdr_255"}));
        }
        return m_role == "signal" || m_role == "snr"       ? Measure::SIGNAL
               : m_role == "path_loss" || m_role == "gain" ? Measure::LOSS
                                                           : Measure::RATIO;
    }

  private:
    double Share(const Heading* heading) const
    {
        const double share = m_table.Number(heading, 0, 255);
        if (share > GREATEST_SHARE)
        {
            const auto option = [&](const char* unit) {
                const Heading* other = m_reverse == nullptr ? m_forward : m_reverse;
                return m_table.Option({{m_forward->place, m_role + unit},
                                       {other->place, other->column->role + unit}});
            };
            throw m_table.source.Error(Cite(heading->title) + " is " + Cite(m_table.Text(heading)) +
                                       ", which is no share from 0 to 1; " + option("_percent") +
                                       " or " + option("_255") + " gives the unit");
        }
        return share > 1 ? 1 : share;
    }

    double RatioOfEtx(const Heading* heading)
    {
        const double cost = m_table.Number(heading, 0, HUGE_VAL);
        // Babel gives a cable 96 / 256.
        if (cost > 0 && cost < (heading->unit.empty() ? 0.999 : 0.3))
        {
            throw m_table.source.Error(Cite(heading->title) + " is " + Cite(m_table.Text(heading)) +
                                       ", but an ETX is at least 1; " +
                                       m_table.Choices(heading, {"pdr", "etx_1"}));
        }
        m_leastCost = cost > 0 && heading->unit.empty() ? std::min(m_leastCost, cost) : m_leastCost;
        // An ETX is one over the product of both directions, and tells nothing of how they differ.
        const double inverse = m_role == "inverse_pdr" ? cost : std::sqrt(cost);
        return cost == 0 || cost >= BROKEN_ETX ? 0 : inverse < 1 ? 1 : 1 / inverse;
    }

    Columns& m_table;
    /// The measure; empty if the links have none.
    std::string m_role;
    const Heading* m_forward{nullptr};
    const Heading* m_reverse{nullptr};
    const Heading* m_sent{nullptr};
    /// For the rows that lack a ratio.
    const Heading* m_etx{nullptr};
    double m_leastCost{INFINITY};
};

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
        const double own = std::isnan(sample.reverse)
                               ? sample.forward * std::abs(sample.forward)
                               : (sample.forward + 1e-9) * (sample.reverse + 1e-9);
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
            "no reverse direction is listed for " + Counted(alone, "link") +
            (mirrored ? ", so it is taken as the same; --link-reverse=none takes it as missing"
                      : ", so nothing arrives there; --link-reverse=same takes it as the same"));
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
    Row unlinked;
    for (const std::size_t node : OrderOfNodes(names))
    {
        indices[node] = network.names.size();
        (linked[node] ? network.names : unlinked).push_back(names[node]);
    }
    for (MeasuredNetwork::Link& link : network.links)
    {
        const bool loss = network.measure == MeasuredNetwork::Measure::LOSS;
        link = {indices[link.from], indices[link.to], loss ? 0 - link.value : link.value};
    }
    std::sort(network.links.begin(), network.links.end(), [](const auto& a, const auto& b) {
        return std::pair(a.from, a.to) < std::pair(b.from, b.to);
    });
    source.NoteUnused(unlinked.size(), "node", "without a radio link, " + CiteSome(unlinked));
}

} // namespace

const Schema&
LinksSchema()
{
    static const Schema schema = [] {
        const Units share =
            UnitsOf({{"percent|pct|percentage", 0.01}, {"share|fraction", 1}, {"255", 1.0 / 255}});
        const Units count = UnitsOf({{"packets|pkts|frames", 1}});
        const Units scale{{"1", 1}, {"128", 1.0 / 128}, {"256", 1.0 / 256}, {"1024", 1.0 / 1024}};
        const Units decibels{{"db", 1}};
        const auto titles = [](const char* names) {
            return Titles({"|mean|avg|average|median", names, "|mean|avg"});
        };
        Schema links(
            WithEnds(
                {{"pdr",
                  titles("pdr|prr|psr|delivery|delivery ratio|delivery rate|delivery "
                         "probability|packet delivery ratio|packet reception ratio|packet "
                         "reception rate|success rate|reliability|tq|source tq|forward pdr"),
                  share},
                 {"reverse_pdr", titles("reverse_pdr|pdr reverse|target tq"), share},
                 {"nlq", titles("nlq|neighbor link quality"), share},
                 {"lq", titles("lq|link quality"), share},
                 {"inverse_pdr", {"inverse_pdr"}, scale},
                 {"received",
                  Titles({"received|recv|rcvd|packets received|received packets|rx count|rx "
                          "packets|num rx"}),
                  count},
                 {"sent",
                  Titles({"sent|packets sent|sent packets|tx count|tx packets|num tx"}),
                  count},
                 {"packet_loss",
                  titles("packet_loss|packet loss rate|loss rate|loss ratio|packet error "
                         "rate|per|plr|fer"),
                  share},
                 {"etx", titles("etx"), scale},
                 {"signal",
                  titles("signal|rssi|rss|signal strength|signal level|rx power|rsrp"),
                  {{"dbm", 1}}},
                 {"path_loss", titles("path_loss|attenuation|propagation loss|loss db"), decibels},
                 {"gain", titles("gain|link gain|path gain"), decibels},
                 {"snr", titles("snr|sinr"), decibels}}),
            {"source", "destination"});
        links.example = "source,destination,pdr, where etx, signal or path_loss may stand for pdr";
        return links;
    }();
    return schema;
}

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
        if (std::isnan(sample.forward))
        {
            ++leftOut[objection.empty() ? "without two ends and a value" : objection];
            continue;
        }
        sums[a << 32 | b].Add(sample.forward, sample, file.radios);
        ++samples;
        if (!std::isnan(sample.reverse))
        {
            sums[b << 32 | a].Add(sample.reverse, sample, file.radios);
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
