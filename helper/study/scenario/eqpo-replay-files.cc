// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-replay-files.h"

#include "helper/study/program/eqpo-files.h"
#include "helper/study/text/eqpo-text.h"

namespace ns3::eqpo
{

namespace
{

std::filesystem::path
ReplayPath(const std::filesystem::path& folder, const std::string& table)
{
    return folder / "replay" / (table + ".csv");
}

} // namespace

ReplayFiles::ReplayFiles()
{
    for (const auto& [name, columns] : std::map<std::string, std::string>{
             {"runs", "run,point,from_s,until_s,deadline_ms,left_out"},
             {"nodes", "node,name"},
             {"moves", "node,time_s,x,y,vx,vy"},
             {"presence", "node,from_s,until_s"},
             {"heads", "node,from_s,until_s"},
             {"radios", "node,time_s,charge,asleep,alive"},
             {"links", "node,other,from_s,until_s"},
             {"flows", "flow,source,destination,class,dscp,objectives"},
             {"packets", "flow,sent_s,fate,delay_ms,route,reached_ms"},
             {"routes",
              "event,time_s,kind,head,source,destination,dscp,objectives,route,ber,loss_db,hops,"
              "loss_chance,delay_ms,energy_mj,fallback,added"}})
    {
        tables[name].header = Split("protocol," + columns, ',');
    }
}

ReplayFiles
ReplayFiles::Read(const std::filesystem::path& folder)
{
    ReplayFiles files;
    if (!std::filesystem::exists(ReplayPath(folder, "runs")))
    {
        return files;
    }
    for (auto& [name, table] : files.tables)
    {
        // An earlier release has no such table.
        if (name == "radios" && !std::filesystem::exists(ReplayPath(folder, name)))
        {
            continue;
        }
        Table read = Table::Read(ReplayPath(folder, name));
        // An earlier release's routes end here.
        if (name == "routes" && !read.header.empty() && read.header.back() == "energy_mj")
        {
            read.header.insert(read.header.end(), {"fallback", "added"});
            for (Row& row : read.rows)
            {
                row.resize(read.header.size());
            }
        }
        // A later release may append columns.
        if (read.header.size() < table.header.size() ||
            !std::equal(table.header.begin(), table.header.end(), read.header.begin()))
        {
            throw UserError(ReplayPath(folder, name).string() + " must start with the columns " +
                            Join(table.header, ", "));
        }
        table = read;
    }
    return files;
}

void
ReplayFiles::Take(const Part& part,
                  const std::string& protocol,
                  uint64_t run,
                  const std::string& point)
{
    const Row key{protocol, std::to_string(run), point};
    ReplayFiles own;
    for (auto& [name, table] : own.tables)
    {
        const auto found = part.find("replay-" + name);
        for (const Row& cells : found != part.end() ? found->second : std::vector<Row>())
        {
            Row& row = table.rows.emplace_back(name == "runs" ? key : Row{protocol});
            row.insert(row.end(), cells.begin(), cells.end());
        }
    }
    Take(own);
}

void
ReplayFiles::Take(const ReplayFiles& other)
{
    const std::vector<Row>& runs = other.tables.at("runs").rows;
    const std::vector<Row>& taken = tables["runs"].rows;
    if (runs.empty() ||
        (!taken.empty() && (taken[0][1] != runs[0][1] || taken[0][2] != runs[0][2])))
    {
        return;
    }
    const Row known = Protocols();
    for (auto& [name, table] : tables)
    {
        for (const Row& row : other.tables.at(name).rows)
        {
            if (!Contains(known, row.front()))
            {
                table.rows.emplace_back(row).resize(table.header.size());
            }
        }
    }
}

void
ReplayFiles::Write(const std::filesystem::path& folder) const
{
    for (const auto& [name, table] : tables)
    {
        if (Protocols().empty())
        {
            std::error_code ignored;
            std::filesystem::remove(ReplayPath(folder, name), ignored);
        }
        else
        {
            WriteFile(ReplayPath(folder, name), table.Csv());
        }
    }
}

Row
ReplayFiles::Protocols() const
{
    return tables.at("runs").Distinct("protocol");
}

} // namespace ns3::eqpo
