// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-positions.h"

#include "eqpo-files.h"
#include "eqpo-user-table.h"

#include <algorithm>
#include <boost/algorithm/string/case_conv.hpp>

namespace ns3::eqpo
{

namespace
{

/// Without a header, a fourth column with values above this may as well be the height.
constexpr double HIGHEST_UNNAMED_INTERFERENCE_DBM = -20;

void
CheckUnnamedColumns(const UserTable& table,
                    const UserTable::Record& record,
                    const std::string& id,
                    const Site& site)
{
    if (id.find_first_of(".,") != std::string::npos &&
        id.find_first_not_of("0123456789+-.,") == std::string::npos &&
        std::count(id.begin(), id.end(), '.') < 2)
    {
        throw table.Error(record.line,
                          Cite(id) + " may be an id or a coordinate; add a header such as id,x,y");
    }
    if (site.interferenceDbm > HIGHEST_UNNAMED_INTERFERENCE_DBM)
    {
        throw table.Error(
            record.line,
            "the fourth column may be z or interference_dbm; add a header that says which");
    }
}

} // namespace

Positions
ReadPositions(const std::filesystem::path& path)
{
    const UserTable table(
        path,
        {{{"id", "node", "node id"}, true, false},
         {{"x", "x (m)", "x (metres)", "x (meters)"}, true, true},
         {{"y", "y (m)", "y (metres)", "y (meters)"}, true, true},
         {{"interference_dbm", "interference", "noise_dbm", "noise"}, false, true}});
    Positions positions;
    std::map<std::string, std::size_t> lines;
    for (const UserTable::Record& record : table.Records())
    {
        const std::string& id = record.cells.at("id");
        if (!IsUtf8(id))
        {
            throw table.Error(record.line,
                              "the id is in an unknown encoding; save the file as UTF-8");
        }
        if (std::any_of(id.begin(), id.end(), [](unsigned char c) { return c < ' '; }))
        {
            throw table.Error(record.line, "the id " + Cite(id) + " has a control character");
        }
        if (Contains({"total", "grand total", "sum", "mean", "average"}, boost::to_lower_copy(id)))
        {
            throw table.Error(
                record.line,
                "the row " + Cite(id) +
                    " looks like a spreadsheet's summary; remove it, or rename the node");
        }
        if (const auto [first, isNew] = lines.emplace(id, record.line); !isNew)
        {
            throw table.Error(record.line,
                              "duplicate id " + Cite(id) + ", which line " +
                                  std::to_string(first->second) + " has too");
        }
        if (lines.size() > MAX_STUDY_NODES)
        {
            throw table.Error(record.line,
                              "there are more nodes than the limit of " +
                                  std::to_string(MAX_STUDY_NODES));
        }
        const Site site{
            *table.Number(record, "x", -MAX_COORDINATE_M, MAX_COORDINATE_M),
            *table.Number(record, "y", -MAX_COORDINATE_M, MAX_COORDINATE_M),
            table.Number(record, "interference_dbm", -300, 300).value_or(MEAN_INTERFERENCE_DBM)};
        if (!table.HasHeader())
        {
            CheckUnnamedColumns(table, record, id, site);
        }
        positions.names.push_back(id);
        positions.sites.push_back(site);
    }
    if (lines.size() < 2)
    {
        throw UserError(path.string() + ": a network needs at least two nodes, and the file has " +
                        std::to_string(lines.size()));
    }
    return positions;
}

std::vector<std::string>
NumberedNames(std::size_t nodes)
{
    std::vector<std::string> names;
    while (names.size() < nodes)
    {
        names.push_back(std::to_string(names.size() + 1));
    }
    return names;
}

std::size_t
IndexOfNode(const std::vector<std::string>& names,
            const std::string& name,
            const std::string& where)
{
    const auto found = std::find(names.begin(), names.end(), name);
    if (found == names.end())
    {
        throw UserError(where + ": there is no node " + Cite(name) + "; the first is " +
                        Cite(names.front()) + " and the last " + Cite(names.back()));
    }
    return found - names.begin();
}

} // namespace ns3::eqpo
