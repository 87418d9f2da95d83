// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_RESULT_FOLDER_H
#define EQPO_RESULT_FOLDER_H

#include "ns3/eqpo-csv.h"

#include <map>

namespace ns3::eqpo
{

/// The layout of result folders that this release writes, and the newest that it reads.
constexpr int RESULT_FORMAT = 1;

/// What a study was made with, by name.
using StudySettings = std::map<std::string, std::string>;

/// The result of one task: rows for several tables, by the table's name.
using Part = std::map<std::string, std::vector<Row>>;

/// A study's folder: its settings, and one file for each finished task.
class ResultFolder
{
  public:
    /**
     * Makes the folder, or opens it to go on with the same study. Adds the versions to @p settings.
     * @param growing a setting that may be higher than before, because that only adds tasks
     * @throws UserError if it cannot be written, or holds results made with other settings
     */
    ResultFolder(std::filesystem::path path,
                 StudySettings settings,
                 const std::string& growing = "");

    /// @return a name under results/ that belongs to these settings
    static std::filesystem::path DefaultPath(const std::string& prefix,
                                             StudySettings settings,
                                             const std::string& growing = "");
    /// @throws UserError unless @p path is a result folder that this release can read
    static StudySettings ReadSettings(const std::filesystem::path& path);

    /// @return where the folder is
    const std::filesystem::path& Path() const
    {
        return m_path;
    }

    /// @return the file of a task
    std::filesystem::path PartPath(std::size_t task) const;
    /// @return a task's result, unless it is missing, damaged or from another study
    std::optional<Part> Load(std::size_t task) const;
    /// Stores a task's result.
    void Store(std::size_t task, const Part& part) const;

  private:
    /// @return the last line of a task's file, which vouches for the others
    std::string Seal(std::size_t task, const std::string& content) const;

    std::filesystem::path m_path; ///< the folder
    std::string m_study;          ///< the fingerprint of the settings
};

} // namespace ns3::eqpo

#endif // EQPO_RESULT_FOLDER_H
