// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_RESULT_FOLDER_H
#define EQPO_RESULT_FOLDER_H

#include "eqpo-csv.h"

#include <functional>
#include <map>

namespace ns3::eqpo
{

/// The layout of result folders that this release writes, and the newest that it reads.
constexpr int RESULT_FORMAT = 1;

/// What a study was made with, by name. An empty value is the same as none.
using StudySettings = std::map<std::string, std::string>;

/// The result of one task: rows for several tables, by the table's name.
using Part = std::map<std::string, std::vector<Row>>;

/// Says whether a setting may differ from what it was, because the study loses nothing by that.
using MayDiffer = std::function<bool(const std::string& name, const StudySettings& before)>;

/// @return the value of a setting; empty if there is none
std::string SettingOf(const StudySettings& settings, const std::string& name);

/// Fingerprints of the code that runs. Moving, installing or stripping it changes neither.
struct BuildIds
{
    /// Of this module's libraries, and those of ns-3 that the built-in protocols and scenarios use.
    std::string libraries;
    /// Of the program, of other modules of ns-3, and of other libraries outside the system's
    /// folders.
    std::string program;
    /// Whether the former hold all of their code. In a static or monolithic build they do not.
    bool apart{false};
};

/// @return those of this process; on other systems than Linux and macOS they are always the same
const BuildIds& ThisBuild();

/// @return @p settings with the versions, the builds and ns-3's global values
StudySettings WithEnvironment(StudySettings settings);

/// @return a name that changes with any of the settings
std::string FingerprintOf(const StudySettings& settings);

/// @return the first setting that differs and may not, in words; nothing if there is none
std::optional<std::string> FirstDifference(const StudySettings& before,
                                           const StudySettings& now,
                                           const MayDiffer& mayDiffer);

/// A study's folder: its settings, and one file for each finished task.
class ResultFolder
{
  public:
    /// Touches nothing yet.
    explicit ResultFolder(std::filesystem::path path)
        : m_path(std::move(path))
    {
    }

    /// @throws UserError unless @p path is a result folder that this release can read
    static StudySettings ReadSettings(const std::filesystem::path& path);

    /**
     * @return what a reader of the results in @p path must know, as plain paragraphs: first that
     * the study is unfinished, if it is, and then the warnings
     */
    static Row ReadNotes(const std::filesystem::path& path);

    /// @throws UserError if it holds other results than those of @p settings
    void Check(const StudySettings& settings, const MayDiffer& mayDiffer) const;
    /// Makes the folder unless it is there.
    /// @throws UserError if it cannot be written, or holds other results
    void Prepare(const StudySettings& settings, const MayDiffer& mayDiffer) const;
    void Record(const StudySettings& settings) const;
    void RecordNotes(const Row& notes) const;
    /// Writes each table to the file NAME.csv.
    void WriteTables(const std::map<std::string, Table>& tables) const;

    const std::filesystem::path& Path() const
    {
        return m_path;
    }

    /// @param key the fingerprint of all that decides a task's result
    std::filesystem::path PartPath(const std::string& key) const;
    /// @return a task's result, unless it is missing or damaged
    std::optional<Part> Load(const std::string& key) const;
    void Store(const std::string& key, const Part& part) const;

  private:
    std::filesystem::path m_path;
};

} // namespace ns3::eqpo

#endif // EQPO_RESULT_FOLDER_H
