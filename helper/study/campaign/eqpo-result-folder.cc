// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-result-folder.h"

#include "ns3/eqpo-files.h"
#include "ns3/eqpo-text.h"
#include "ns3/eqpo-version.h"

#include <cstring>
#include <unistd.h>

namespace ns3::eqpo
{

namespace
{

constexpr const char* SETTINGS_FILE = "settings.csv";

StudySettings
WithVersions(StudySettings settings)
{
    settings["format"] = std::to_string(RESULT_FORMAT);
    settings["eqpo-version"] = VERSION;
    settings["ns-3-version"] = EQPO_NS3_VERSION;
    // As they will be read back.
    for (auto& [name, value] : settings)
    {
        value = ParseCsvLine(CsvLine({value}))->front();
    }
    return settings;
}

std::string
CsvOf(const StudySettings& settings)
{
    Table table{{"name", "value"}, {}};
    for (const auto& [name, value] : settings)
    {
        table.rows.push_back({name, value});
    }
    return table.Csv();
}

std::string
FingerprintOf(StudySettings settings, const std::string& growing)
{
    settings.erase(growing);
    return Fingerprint(CsvOf(WithVersions(settings)));
}

void
RequireSameStudy(const std::filesystem::path& path,
                 StudySettings before,
                 StudySettings now,
                 const std::string& growing)
{
    StudySettings all = before;
    all.insert(now.begin(), now.end());
    for (const auto& entry : all)
    {
        const std::string& name = entry.first;
        const bool grown = name == growing && ParseNumber(before[name]) < ParseNumber(now[name]);
        if (before[name] != now[name] && !grown)
        {
            throw UserError(path.string() + " holds results made with other settings: " + name +
                            " was " + Cite(before[name]) + " and is now " + Cite(now[name]) +
                            ". Choose another --output");
        }
    }
}

} // namespace

ResultFolder::ResultFolder(std::filesystem::path path,
                           StudySettings settings,
                           const std::string& growing)
    : m_path(std::move(path)),
      m_study(FingerprintOf(settings, growing))
{
    settings = WithVersions(settings);
    std::error_code error;
    StudySettings before;
    if (std::filesystem::exists(m_path / SETTINGS_FILE, error))
    {
        before = ReadSettings(m_path);
        RequireSameStudy(m_path, before, settings, growing);
    }
    else
    {
        for (const char* name : {"runs.csv",
                                 "flows.csv",
                                 "delays.csv",
                                 "nodes.csv",
                                 "front.csv",
                                 "accuracy.csv",
                                 "budget.csv",
                                 "report.html"})
        {
            if (std::filesystem::exists(m_path / name, error))
            {
                throw UserError((m_path / name).string() +
                                " exists and would be overwritten. Choose another --output");
            }
        }
    }
    std::filesystem::create_directories(m_path / "parts", error);
    if (error || access(m_path.c_str(), W_OK) != 0 || access((m_path / "parts").c_str(), W_OK) != 0)
    {
        throw UserError("the output folder " + m_path.string() +
                        " cannot be written: " + (error ? error.message() : std::strerror(errno)));
    }
    if (before != settings)
    {
        WriteFile(m_path / SETTINGS_FILE, CsvOf(settings));
    }
}

std::filesystem::path
ResultFolder::DefaultPath(const std::string& prefix,
                          StudySettings settings,
                          const std::string& growing)
{
    return "results/" + prefix + "-" + FingerprintOf(std::move(settings), growing).substr(0, 8);
}

StudySettings
ResultFolder::ReadSettings(const std::filesystem::path& path)
{
    if (!std::filesystem::exists(path / SETTINGS_FILE))
    {
        throw UserError(path.string() + " is no result folder: it has no " + SETTINGS_FILE);
    }
    const Table table = Table::Read(path / SETTINGS_FILE);
    StudySettings settings;
    for (const Row& row : table.rows)
    {
        settings[table.Text(row, "name")] = table.Text(row, "value");
    }
    if (settings["format"] != std::to_string(RESULT_FORMAT))
    {
        throw UserError(path.string() + " has format " + Cite(settings["format"]) +
                        ", but this release reads format " + std::to_string(RESULT_FORMAT) +
                        "; use a newer one");
    }
    return settings;
}

std::filesystem::path
ResultFolder::PartPath(std::size_t task) const
{
    return m_path / "parts" / (std::to_string(task) + ".csv");
}

std::string
ResultFolder::Seal(std::size_t task, const std::string& content) const
{
    return "end," + Fingerprint(m_study + std::to_string(task) + content) + '\n';
}

std::optional<Part>
ResultFolder::Load(std::size_t task) const
{
    if (!std::filesystem::exists(PartPath(task)))
    {
        return std::nullopt;
    }
    const std::string text = ReadFile(PartPath(task));
    const std::string content = text.substr(0, text.rfind("end,"));
    if (text != content + Seal(task, content))
    {
        return std::nullopt;
    }
    Part part;
    for (const std::string& line : Split(content, '\n'))
    {
        if (const Row row = *ParseCsvLine(line); !line.empty())
        {
            part[row.front()].emplace_back(row.begin() + 1, row.end());
        }
    }
    return part;
}

void
ResultFolder::Store(std::size_t task, const Part& part) const
{
    std::string content;
    for (const auto& [table, rows] : part)
    {
        for (const Row& row : rows)
        {
            content += table + ',' + CsvLine(row);
        }
    }
    WriteFile(PartPath(task), content + Seal(task, content));
}

} // namespace ns3::eqpo
