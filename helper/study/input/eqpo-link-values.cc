// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-link-rows.h"

#include <algorithm>

namespace ns3::eqpo
{

namespace
{

/// The noise in 20 MHz with ns-3's default noise figure, 7 dB.
constexpr double USUAL_NOISE_DBM = -94;
/// OLSR's cost of a broken link.
constexpr double BROKEN_ETX = 4096;
/// Duplicates take a measured ratio a little past 1.
constexpr double GREATEST_SHARE = 1.1;
/// If no link costs less, the costs are hardly counted from 1.
constexpr double SCALED_COST = 20;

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

LinkValues::LinkValues(Columns& table)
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
            throw table.source.FileError("the frames received need those sent, and a reverse_pdr "
                                         "needs a pdr; --columns names them");
        }
        table.RefuseUnknown({"pdr", "packet_loss", "etx", "signal", "path_loss"});
        table.source.Note("the links have no quality, so each is taken as perfect");
        return;
    }
    m_forth = table.Use(m_role);
    m_back = table.Use(m_role == "pdr" ? "reverse_pdr" : m_role == "nlq" ? "lq" : "");
    m_sent = table.Use("sent");
    m_etx = table.Use(m_role == "pdr" || m_role == "nlq" ? "etx" : "");
    table.source.Note(
        Cite(m_forth->title) + " is taken as the " + m_forth->Name() + " from " +
        Cite(table.Use("source")->title) + " to " + Cite(table.Use("destination")->title) +
        (m_back == nullptr ? "" : ", and " + Cite(m_back->title) + " as that of the way back"));
}

double
LinkValues::Share(const Heading* heading) const
{
    const double share = m_table.Number(heading, 0, 255);
    if (share > GREATEST_SHARE)
    {
        const auto option = [&](const char* unit) {
            std::map<std::size_t, std::string> names;
            for (const Heading* one : {m_forth, m_back == nullptr ? m_forth : m_back})
            {
                names[one->place] = one->column->role + unit;
            }
            return m_table.Option(names);
        };
        throw m_table.source.Error(Cite(heading->title) + " is " + Cite(m_table.Text(heading)) +
                                   ", which is no share from 0 to 1; " + option("_percent") +
                                   " or " + option("_255") + " gives the unit");
    }
    return share > 1 ? 1 : share;
}

double
LinkValues::RatioOfEtx(const Heading* heading)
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

LinkValues::Sample
LinkValues::Read()
{
    const double sent = m_table.Number(m_sent, 0, 1e15);
    Sample sample{NAN, NAN, std::isnan(sent) ? 1 : sent};
    const auto decibels = [&](double least, double most) {
        // No signal at all may be written as an infinity.
        const bool none = std::isinf(CellValue(m_table.Text(m_forth), *m_forth).value.value_or(0));
        return none ? NAN : m_table.Number(m_forth, least, most);
    };
    if (m_role.empty() || sent == 0)
    {
        sample.forth = m_role.empty() ? 1 : NAN;
    }
    else if (m_role == "etx" || m_role == "inverse_pdr" ||
             (m_etx != nullptr && IsVacant(m_table.Text(m_forth))))
    {
        sample.forth = RatioOfEtx(m_etx != nullptr ? m_etx : m_forth);
        sample.mutual = m_role != "inverse_pdr";
    }
    else if (m_role == "received")
    {
        sample.forth = std::min(m_table.Number(m_forth, 0, GREATEST_SHARE * sent) / sent, 1.0);
    }
    else if (m_role == "signal" || m_role == "snr")
    {
        sample.forth =
            m_role == "signal" ? decibels(-1000, -1) : decibels(-900, 93) + USUAL_NOISE_DBM;
    }
    else if (m_role == "path_loss" || m_role == "gain")
    {
        sample.forth = m_role == "gain" ? decibels(-1000, 0) : -decibels(0, 1000);
    }
    else
    {
        sample.forth = m_role == "packet_loss" ? 1 - Share(m_forth) : Share(m_forth);
        sample.back = Share(m_back);
    }
    return sample;
}

MeasuredNetwork::Measure
LinkValues::Settle() const
{
    using Measure = MeasuredNetwork::Measure;
    if (m_leastCost >= SCALED_COST && m_leastCost != INFINITY && m_etx == nullptr)
    {
        throw m_table.source.FileError(
            "the best link costs " + FormatNumber(m_leastCost) + ", so the costs may be scaled; " +
            m_table.Choices(m_forth,
                            m_role == "etx" ? Row{"etx_1", "etx_128", "etx_256", "etx_1024"}
                                            : Row{"inverse_pdr_1", "pdr_255"}));
    }
    return m_role == "signal" || m_role == "snr"       ? Measure::SIGNAL
           : m_role == "path_loss" || m_role == "gain" ? Measure::LOSS
                                                       : Measure::RATIO;
}

} // namespace ns3::eqpo
