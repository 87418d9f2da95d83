// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-progress.h"

#include <algorithm>
#include <cmath>
#include <iostream>
#include <unistd.h>

namespace ns3::eqpo
{

namespace
{

constexpr const char* WIPE_LINE = "\r\033[K";
constexpr double FIRST_LOG_LINE_S = 15;
constexpr double LONGEST_SILENCE_S = 600;

std::string
DurationText(double seconds)
{
    const auto in = [seconds](double unitS) {
        return std::to_string(std::lround(seconds / unitS));
    };
    return seconds < 120 ? in(1) + " s" : seconds < 7200 ? in(60) + " min" : in(3600) + " h";
}

} // namespace

std::string
ProgressText(std::size_t finished, std::size_t tasks, double elapsedS)
{
    std::string text = std::to_string(finished) + " of " + std::to_string(tasks) +
                       " tasks finished after " + DurationText(elapsedS);
    if (finished > 0 && finished < tasks)
    {
        const double left = static_cast<double>(tasks - finished) / static_cast<double>(finished);
        text += ", about " + DurationText(elapsedS * left) + " left";
    }
    return text;
}

Progress::Progress(std::size_t tasks)
    : m_tasks(tasks),
      m_terminal(isatty(STDERR_FILENO) != 0),
      m_dueS(m_terminal ? 0 : FIRST_LOG_LINE_S)
{
}

Progress::~Progress()
{
    std::cerr << (m_terminal ? WIPE_LINE : "");
}

double
Progress::ElapsedS() const
{
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - m_started).count();
}

bool
Progress::IsDue() const
{
    return ElapsedS() >= m_dueS;
}

void
Progress::Show(std::size_t finished)
{
    const double elapsedS = ElapsedS();
    m_dueS = elapsedS + (m_terminal ? 1 : std::min(elapsedS, LONGEST_SILENCE_S));
    const std::string text = ProgressText(finished, m_tasks, elapsedS);
    std::cerr << (m_terminal ? WIPE_LINE + text : text + '\n');
}

} // namespace ns3::eqpo
