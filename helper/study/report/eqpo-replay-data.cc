// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-replay-data.h"

#include "eqpo-look.h"
#include "eqpo-plain-names.h"
#include "helper/study/scenario/eqpo-replay-files.h"
#include "helper/study/text/eqpo-text.h"

#include <algorithm>

namespace ns3::eqpo
{

namespace
{

/// No "<" is left, with which a name could end the page's script element.
std::string
JsonString(const std::string& text)
{
    std::string json = "\"";
    for (const char c : text)
    {
        const auto code = static_cast<unsigned char>(c);
        if (code < ' ' || c == '"' || c == '\\' || c == '<')
        {
            json += {'\\',
                     'u',
                     '0',
                     '0',
                     static_cast<char>('0' + code / 16),
                     "0123456789abcdef"[code % 16]};
        }
        else
        {
            json += c;
        }
    }
    return json + '"';
}

std::string
JsonList(Row::const_iterator first, Row::const_iterator last)
{
    Row strings;
    std::transform(first, last, std::back_inserter(strings), JsonString);
    return '[' + Join(strings, ",") + ']';
}

/// @return a protocol's tables, each as a list of rows with the header first
std::string
JsonRecord(const ReplayFiles& files, const std::string& protocol)
{
    Row tables;
    for (const auto& [name, table] : files.Tables())
    {
        Row rows{JsonList(table.header.begin() + 1, table.header.end())};
        for (const Row& row : table.rows)
        {
            if (row.front() == protocol)
            {
                rows.push_back(JsonList(row.begin() + 1, row.end()));
            }
        }
        tables.push_back(JsonString(name) + ":[" + Join(rows, ",") + ']');
    }
    return '{' + Join(tables, ",") + '}';
}

/// @return which run the records are of, and which of the study's protocols the page lacks
std::string
AboutReplay(const ReplayFiles& files, const Comparison& study, const Row& leftOut)
{
    const Table& runs = files.Tables().at("runs");
    Row point = Split(runs.Text(runs.rows[0], "point"), ',');
    point.resize(study.Swept().size());
    std::string about = "Run " + runs.Text(runs.rows[0], "run") +
                        (point.empty() ? "" : ", at " + PlainPoint(study, point)) +
                        ". It is one network, and may not be a typical one.";
    Row lacking;
    for (const std::string& protocol : study.Protocols())
    {
        if (!Contains(files.Protocols(), protocol))
        {
            lacking.push_back(protocol);
        }
    }
    about += lacking.empty() ? "" : " It was not recorded under " + Listed(lacking, "or") + ".";
    about += leftOut.empty() ? "" : " The page has no room for " + Listed(leftOut, "or") + ".";
    return about;
}

} // namespace

std::string
ReplayJson(const std::filesystem::path& folder, std::size_t mostBytes)
{
    const ReplayFiles files = ReplayFiles::Read(folder);
    if (files.Protocols().empty())
    {
        return "";
    }
    const auto looks = LooksOf(files.Protocols());
    Row records;
    Row leftOut;
    for (const std::string& protocol : files.Protocols())
    {
        const std::string record = "{\"protocol\":" + JsonString(protocol) +
                                   ",\"colour\":" + JsonString(looks.at(protocol).colour) +
                                   ",\"tables\":" + JsonRecord(files, protocol) + '}';
        if (record.size() > mostBytes)
        {
            leftOut.push_back(protocol);
            continue;
        }
        mostBytes -= record.size();
        records.push_back(record);
    }
    const Comparison study(Table::Read(folder / "runs.csv"));
    return "{\"records\":[" + Join(records, ",") +
           "],\"about\":" + JsonString(AboutReplay(files, study, leftOut)) + '}';
}

} // namespace ns3::eqpo
