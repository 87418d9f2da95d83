// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-variant.h"

#include "helper/study/program/eqpo-attributes.h"
#include "helper/study/program/eqpo-csv.h"
#include "helper/study/program/eqpo-process.h"
#include "helper/study/program/eqpo-spelling.h"

#include <algorithm>
#include <utility>

namespace ns3::eqpo
{

namespace
{

/// @return the pieces of @p text between single colons; the double ones of ns-3's names stay
Row
PiecesOf(const std::string& text)
{
    Row pieces(1);
    for (std::size_t i = 0; i < text.size(); ++i)
    {
        if (text.compare(i, 2, "::") == 0)
        {
            pieces.back() += text.substr(i++, 2);
        }
        else if (text[i] == ':')
        {
            pieces.emplace_back();
        }
        else
        {
            pieces.back() += text[i];
        }
    }
    return pieces;
}

std::string
ShortNameOf(const std::string& attribute)
{
    return attribute.substr(attribute.rfind(':') + 1);
}

} // namespace

ProtocolVariant::ProtocolVariant(std::string name)
    : m_name(std::move(name))
{
    Row protocol;
    std::string* value = nullptr;
    for (const std::string& piece : PiecesOf(m_name))
    {
        if (const std::size_t equals = piece.find('=');
            equals != std::string::npos && !protocol.empty())
        {
            const auto [entry, isNew] =
                m_written.emplace(piece.substr(0, equals), piece.substr(equals + 1));
            if (!isNew)
            {
                throw UserError("--protocols: " + Cite(m_name) + " sets " + Cite(entry->first) +
                                " twice");
            }
            value = &entry->second;
        }
        else if (value != nullptr)
        {
            *value += ':' + piece;
        }
        else
        {
            protocol.push_back(piece);
        }
    }
    const std::string base = Join(protocol, ":");
    if (!Contains(ProtocolNames(), base))
    {
        throw UserError(
            "--protocols: " + Cite(base) + " is not one of " + Join(ChiefProtocolNames(), ", ") +
            DidYouMean(base,
                       ProtocolNames(),
                       ". A variant is written as in eqpo:exact or olsr:HelloInterval=4s"));
    }
    m_type = &ProtocolTypeOf(base);
}

bool
ProtocolVariant::IsOwn() const
{
    return Contains(OwnProtocolNames(), m_type->name);
}

const std::optional<Footprint>&
ProtocolVariant::FootprintIn(const Scenario& scenario) const
{
    if (std::exchange(m_inspected, true))
    {
        return m_footprint;
    }
    const auto answer = AskApart([&] {
        ScenarioNetwork network = BuildNetwork(scenario, m_type->maker);
        m_type->install(scenario, network);
        const Footprint footprint = Footprint::Of(network.nodes);
        std::string lines;
        for (const std::string& type : footprint.types)
        {
            lines += CsvLine({type});
        }
        for (const auto& [attribute, value] : footprint.set)
        {
            lines += CsvLine({attribute, value});
        }
        return lines;
    });
    if (!answer)
    {
        return m_footprint;
    }
    Footprint& footprint = m_footprint.emplace();
    for (const std::string& line : Split(*answer, '\n'))
    {
        const Row row = ParseCsvLine(line).value_or(Row{});
        // A type that registers itself only when it is first made has no attribute that can be
        // named.
        if (TypeId type; row.size() == 1 && TypeId::LookupByNameFailSafe(row[0], &type))
        {
            footprint.types.insert(row[0]);
        }
        else if (row.size() == 2)
        {
            footprint.set[row[0]] = row[1];
        }
    }
    return m_footprint;
}

AttributeTexts
ProtocolVariant::Named(const Scenario& scenario) const
{
    AttributeTexts named;
    for (const auto& [written, value] : m_written)
    {
        const auto& footprint = FootprintIn(scenario);
        const std::string start = "--protocols: in " + Cite(m_name) + ", ";
        if (!footprint)
        {
            throw UserError(start + m_type->name +
                            " cannot be installed; run it without attributes to see why");
        }
        Row shortNames;
        Row matches(written.rfind("ns3::", 0) == 0 ? 1 : 0, written);
        for (const std::string& attribute : footprint->Attributes())
        {
            if (shortNames.emplace_back(ShortNameOf(attribute)) == written)
            {
                matches.push_back(attribute);
            }
        }
        if (matches.empty())
        {
            throw UserError(
                start + m_type->name + " has no attribute " + Cite(written) +
                DidYouMean(written,
                           shortNames,
                           shortNames.empty() ? "" : "; it has " + Join(shortNames, ", ")));
        }
        if (matches.size() > 1)
        {
            throw UserError(start + "write out which is meant: " + Join(matches, " or "));
        }
        CheckAttribute(matches.front(), value);
        if (!footprint->MayDependOn(matches.front()))
        {
            throw UserError(start + written + " is another protocol's attribute");
        }
        named[matches.front()] = value;
    }
    return named;
}

AttributeTexts
ProtocolVariant::Among(const AttributeTexts& attributes, const Scenario& scenario) const
{
    AttributeTexts chosen = Named(scenario);
    for (const auto& [name, value] : attributes)
    {
        // What matters to a protocol without objects matters to any, and needs no installing.
        if (Footprint().MayDependOn(name) || !FootprintIn(scenario) ||
            FootprintIn(scenario)->MayDependOn(name))
        {
            chosen.emplace(name, value);
        }
    }
    return chosen;
}

std::vector<std::string>
ProtocolVariant::Clashes(const Scenario& scenario) const
{
    const AttributeTexts named = Named(scenario);
    const AttributeTexts set = FootprintIn(scenario).value_or(Footprint()).set;
    Row sentences;
    for (const auto& entry : scenario.attributes)
    {
        const std::string& name = entry.first;
        if (named.count(name) != 0 || (set.count(name) != 0 && !IsOwn()))
        {
            sentences.push_back("Warning: --" + name + " does not reach " + m_name +
                                ", whose name stands for " + ShortNameOf(name) + "=" +
                                (named.count(name) != 0 ? named : set).at(name) + ".");
        }
        else if (set.count(name) != 0)
        {
            sentences.push_back("Warning: the helper of " + m_name + " sets " + ShortNameOf(name) +
                                "=" + set.at(name) + ", but --" + name + " wins.");
        }
    }
    return sentences;
}

std::vector<std::string>
ChiefProtocolNames()
{
    Row names = ProtocolNames();
    names.erase(std::remove_if(names.begin(),
                               names.end(),
                               [](const std::string& name) {
                                   return name.rfind("eqpo:", 0) == 0 ||
                                          name.rfind("eqpo-oracle:", 0) == 0;
                               }),
                names.end());
    return names;
}

} // namespace ns3::eqpo
