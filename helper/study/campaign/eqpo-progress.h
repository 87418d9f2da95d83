// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_PROGRESS_H
#define EQPO_PROGRESS_H

#include <chrono>
#include <string>

namespace ns3::eqpo
{

/// @return how far some tasks are, with the time left once one has finished
std::string ProgressText(std::size_t finished, std::size_t tasks, double elapsedS);

/**
 * Shows that on the standard error stream. A terminal gets one line, which is gone at the end. A
 * log gets a line whenever the time has doubled, and at least one in ten minutes.
 */
class Progress
{
  public:
    explicit Progress(std::size_t tasks);
    Progress(const Progress&) = delete;
    Progress& operator=(const Progress&) = delete;
    ~Progress();

    /// @return whether it is time for Show()
    bool IsDue() const;
    /// Shows that so many tasks have finished.
    void Show(std::size_t finished);

  private:
    double ElapsedS() const;

    std::size_t m_tasks;
    bool m_terminal;
    std::chrono::steady_clock::time_point m_started{std::chrono::steady_clock::now()};
    double m_dueS;
};

} // namespace ns3::eqpo

#endif // EQPO_PROGRESS_H
