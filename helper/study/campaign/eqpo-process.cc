// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-process.h"

#include "ns3/eqpo-text.h"

#include <algorithm>
#include <csignal>
#include <cstring>
#include <future>
#include <iostream>
#include <sys/wait.h>
#include <unistd.h>

#ifdef __linux__
#include <sys/prctl.h>
#endif

namespace ns3::eqpo
{

bool
IsInstalled(const std::string& program)
{
    const char* path = std::getenv("PATH");
    const std::vector<std::string> folders = Split(path != nullptr ? path : "", ':');
    return std::any_of(folders.begin(), folders.end(), [&](const std::string& folder) {
        return access((std::filesystem::path(folder) / program).c_str(), X_OK) == 0;
    });
}

bool
Run(const Command& command)
{
    std::vector<std::string> words = command.words;
    std::vector<char*> argv(words.size() + 1);
    std::transform(words.begin(), words.end(), argv.begin(), [](std::string& word) {
        return word.data();
    });
    std::cout.flush();
    const pid_t child = fork();
    if (child < 0)
    {
        throw UserError("cannot start " + words.front() + ": " + std::strerror(errno));
    }
    if (child == 0)
    {
#ifdef __linux__
        prctl(PR_SET_PDEATHSIG, SIGTERM);
#endif
        // The standard output is for this program's results alone.
        dup2(STDERR_FILENO, STDOUT_FILENO);
        if (command.folder.empty() || chdir(command.folder.c_str()) == 0)
        {
            execvp(argv.front(), argv.data());
        }
        std::perror(argv.front());
        _exit(127);
    }
    auto ended = std::async(std::launch::async, [child] {
        int status = -1;
        waitpid(child, &status, 0);
        return status;
    });
    while (ended.wait_for(std::chrono::milliseconds(250)) != std::future_status::ready)
    {
        if (command.whileWaiting)
        {
            command.whileWaiting();
        }
    }
    return ended.get() == 0;
}

} // namespace ns3::eqpo
