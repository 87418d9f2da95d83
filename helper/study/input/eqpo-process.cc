// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-process.h"

#include "eqpo-text.h"

#include <algorithm>
#include <array>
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

std::vector<std::filesystem::path>
ProgramsNamed(const std::string& name)
{
    const char* path = std::getenv("PATH");
    std::vector<std::filesystem::path> programs;
    for (const std::string& folder : Split(path != nullptr ? path : "", ':'))
    {
        const auto program = std::filesystem::absolute(std::filesystem::path(folder) / name);
        std::error_code error;
        if (access(program.c_str(), X_OK) == 0 && std::filesystem::is_regular_file(program, error))
        {
            programs.push_back(program);
        }
    }
    return programs;
}

bool
IsInstalled(const std::string& program)
{
    return !ProgramsNamed(program).empty();
}

void
TryApart(const std::function<void()>& work)
{
    std::array<int, 2> ends{};
    std::cout.flush();
    const pid_t child = pipe(ends.data()) == 0 ? fork() : -1;
    if (child < 0)
    {
        throw UserError(std::string("cannot start a process: ") + std::strerror(errno));
    }
    if (child == 0)
    {
        try
        {
            work();
        }
        catch (const std::exception& error)
        {
            _exit(write(ends[1], error.what(), std::strlen(error.what())) < 0 ? 2 : 1);
        }
        _exit(0);
    }
    close(ends[1]);
    std::string message;
    for (char c = 0; read(ends[0], &c, 1) == 1;)
    {
        message += c;
    }
    close(ends[0]);
    waitpid(child, nullptr, 0);
    if (!message.empty())
    {
        throw UserError(message);
    }
}

bool
PassesApart(const std::function<bool()>& test)
{
    std::cout.flush();
    const pid_t child = fork();
    if (child < 0)
    {
        throw UserError(std::string("cannot start a process: ") + std::strerror(errno));
    }
    if (child == 0)
    {
        close(STDERR_FILENO);
        std::set_terminate([] { _exit(1); });
        _exit([&]() noexcept { return test(); }() ? 0 : 1);
    }
    int status = -1;
    waitpid(child, &status, 0);
    return status == 0;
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
