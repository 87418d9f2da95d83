// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-result-folder.h"

#include "eqpo-attributes.h"
#include "eqpo-files.h"
#include "model/eqpo-version.h"

#include <cstring>
#include <unistd.h>

namespace ns3::eqpo
{

namespace
{

constexpr const char* SETTINGS_FILE = "settings.csv";
constexpr const char* NOTES_FILE = "notes.txt";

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

/// @return the last line of a task's file, a checksum of the others
std::string
ChecksumLine(const std::string& key, const std::string& content)
{
    return "end," + Fingerprint(key + content) + '\n';
}

} // namespace

std::string
SettingOf(const StudySettings& settings, const std::string& name)
{
    return settings.count(name) != 0 ? settings.at(name) : "";
}

StudySettings
WithEnvironment(StudySettings settings)
{
    settings.merge(GlobalValues());
    if (const char* defaults = std::getenv("NS_ATTRIBUTE_DEFAULT"))
    {
        settings["NS_ATTRIBUTE_DEFAULT"] = defaults;
    }
    settings["format"] = std::to_string(RESULT_FORMAT);
    settings["eqpo-version"] = VERSION;
    settings["ns-3-version"] = EQPO_NS3_VERSION;
    settings["module-build"] = ThisBuild().libraries;
    settings["program-build"] = ThisBuild().program;
    // As they will be read back.
    for (auto& [name, value] : settings)
    {
        value = ParseCsvLine(CsvLine({value}))->front();
    }
    return settings;
}

std::string
FingerprintOf(const StudySettings& settings)
{
    return Fingerprint(CsvOf(settings));
}

std::optional<std::string>
FirstDifference(const StudySettings& before, const StudySettings& now, const MayDiffer& mayDiffer)
{
    // A new version explains all that follows from it, and a rebuilt module a relinked program.
    Row names{"eqpo-version", "ns-3-version", "module-build", "program", "scenario"};
    for (const StudySettings* settings : {&before, &now})
    {
        for (const auto& entry : *settings)
        {
            names.push_back(entry.first);
        }
    }
    for (const std::string& name : names)
    {
        const std::string was = SettingOf(before, name);
        const std::string is = SettingOf(now, name);
        if (was == is || (mayDiffer && mayDiffer(name, before)))
        {
            continue;
        }
        return name == "module-build" ? "the module or ns-3 has been rebuilt with other code"
               : name == "program-build"
                   ? "the program is another, or has been rebuilt with other code"
                   : name + " was " + Cite(was) + " and is now " + Cite(is);
    }
    return std::nullopt;
}

void
ResultFolder::Check(const StudySettings& settings, const MayDiffer& mayDiffer) const
{
    std::error_code error;
    if (std::filesystem::exists(m_path / SETTINGS_FILE, error))
    {
        if (const auto difference = FirstDifference(ReadSettings(m_path), settings, mayDiffer))
        {
            const bool rebuilt = difference->rfind("the module", 0) == 0 &&
                                 std::filesystem::exists(m_path / "tasks.csv", error);
            throw UserError(
                m_path.string() + " holds results made with other settings: " + *difference +
                ". A study can only grow; choose another --output" +
                (rebuilt ? ", or name the protocols that this has not changed with --keep-runs-of"
                         : ""));
        }
        return;
    }
    for (const std::string& name :
         Split("runs.csv timeline.csv flows.csv delays.csv nodes.csv front.csv accuracy.csv "
               "batteries.csv budget.csv tasks.csv notes.txt summary.csv replay report.html",
               ' '))
    {
        if (std::filesystem::exists(m_path / name, error))
        {
            throw UserError((m_path / name).string() +
                            " exists and would be overwritten. Choose another --output");
        }
    }
}

void
ResultFolder::Prepare(const StudySettings& settings, const MayDiffer& mayDiffer) const
{
    Check(settings, mayDiffer);
    std::error_code error;
    std::filesystem::create_directories(m_path / "parts", error);
    if (error || access(m_path.c_str(), W_OK) != 0 || access((m_path / "parts").c_str(), W_OK) != 0)
    {
        throw UserError("the output folder " + m_path.string() +
                        " cannot be written: " + (error ? error.message() : std::strerror(errno)));
    }
}

void
ResultFolder::Record(const StudySettings& settings) const
{
    WriteFile(m_path / SETTINGS_FILE, CsvOf(settings));
}

void
ResultFolder::RecordNotes(const Row& notes) const
{
    if (notes.empty())
    {
        std::filesystem::remove(m_path / NOTES_FILE);
        return;
    }
    WriteFile(m_path / NOTES_FILE, Join(notes, "\n") + '\n');
}

void
ResultFolder::WriteTables(const std::map<std::string, Table>& tables) const
{
    for (const auto& [name, table] : tables)
    {
        WriteFile(m_path / (name + ".csv"), table.Csv());
    }
}

Row
ResultFolder::ReadNotes(const std::filesystem::path& path)
{
    const std::string text = Trim(ReadFileIfAny(path / NOTES_FILE));
    return text.empty() ? Row{} : Split(text, '\n');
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
ResultFolder::PartPath(const std::string& key) const
{
    return m_path / "parts" / (key + ".csv");
}

std::optional<Part>
ResultFolder::Load(const std::string& key) const
{
    const std::string text = ReadFileIfAny(PartPath(key));
    const std::string content = text.substr(0, text.rfind("end,"));
    if (text != content + ChecksumLine(key, content))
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
ResultFolder::Store(const std::string& key, const Part& part) const
{
    std::string content;
    for (const auto& [table, rows] : part)
    {
        for (const Row& row : rows)
        {
            content += table + ',' + CsvLine(row);
        }
    }
    WriteFile(PartPath(key), content + ChecksumLine(key, content));
}

} // namespace ns3::eqpo
