// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-process.h"

#include "helper/study/text/eqpo-text.h"

#include <algorithm>
#include <array>
#include <csignal>
#include <cstring>
#include <fcntl.h>
#include <future>
#include <iostream>
#include <sys/wait.h>
#include <unistd.h>

#ifdef __linux__
#include <sys/prctl.h>
#endif

namespace ns3::eqpo
{

namespace
{

volatile std::sig_atomic_t g_interruption = 0;

/// @return 0 in the new process, which is ended if this one is
pid_t
StartChild()
{
    std::cout.flush();
    const pid_t child = fork();
    if (child < 0)
    {
        throw UserError(std::string("cannot start a process: ") + std::strerror(errno));
    }
#ifdef __linux__
    if (child == 0)
    {
        prctl(PR_SET_PDEATHSIG, SIGTERM);
    }
#endif
    return child;
}

int
WaitFor(pid_t child)
{
    int status = -1;
    waitpid(child, &status, 0);
    return WIFSIGNALED(status) ? SIGNALLED + WTERMSIG(status) : WEXITSTATUS(status);
}

/// @return what @p work has answered in a copy of this process, unless it has crashed
std::optional<std::string>
AnswerOf(const std::function<std::string()>& work)
{
    std::array<int, 2> ends{};
    if (pipe(ends.data()) != 0)
    {
        throw UserError(std::string("cannot start a process: ") + std::strerror(errno));
    }
    const pid_t child = StartChild();
    if (child == 0)
    {
        const std::string answer = [&]() noexcept { return work(); }();
        const ssize_t written = write(ends[1], answer.data(), answer.size());
        _exit(written == static_cast<ssize_t>(answer.size()) ? 0 : 1);
    }
    close(ends[1]);
    std::string answer;
    std::array<char, 4096> block{};
    for (ssize_t count = 0; (count = read(ends[0], block.data(), block.size())) > 0;)
    {
        answer.append(block.data(), count);
    }
    close(ends[0]);
    return WaitFor(child) == 0 ? std::optional(answer) : std::nullopt;
}

} // namespace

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
    const auto attempt = [&]() -> std::string {
        try
        {
            work();
            return "";
        }
        catch (const std::exception& error)
        {
            return error.what();
        }
    };
    if (const std::string message = AnswerOf(attempt).value_or(""); !message.empty())
    {
        throw UserError(message);
    }
}

std::optional<std::string>
AskApart(const std::function<std::string()>& work)
{
    return AnswerOf([&] {
        const int nowhere = open("/dev/null", O_WRONLY);
        dup2(nowhere, STDOUT_FILENO);
        dup2(nowhere, STDERR_FILENO);
        std::set_terminate([] { _exit(1); });
        return work();
    });
}

Interruptions::Interruptions()
{
    struct sigaction note = {};
    note.sa_handler = [](int signal) { g_interruption = signal; };
    note.sa_flags = static_cast<int>(SA_RESTART | SA_RESETHAND);
    for (const int signal : {SIGINT, SIGTERM, SIGHUP})
    {
        // nohup has one ignored, and so has a shell for a job in the background.
        sigaction(signal, nullptr, &m_before[signal]);
        if (m_before[signal].sa_handler != SIG_IGN)
        {
            sigaction(signal, &note, nullptr);
        }
    }
}

Interruptions::~Interruptions()
{
    for (const auto& [signal, action] : m_before)
    {
        sigaction(signal, &action, nullptr);
    }
}

bool
Interruptions::Came()
{
    return g_interruption != 0;
}

void
Interruptions::Reraise()
{
    std::cout.flush();
    std::signal(g_interruption, SIG_DFL);
    std::raise(g_interruption);
    _exit(1);
}

bool
Run(const Command& command)
{
    return RunToEnd(command) == 0;
}

std::optional<int>
ForkAndWait()
{
    const pid_t child = StartChild();
    return child == 0 ? std::nullopt : std::optional(WaitFor(child));
}

int
RunToEnd(const Command& command)
{
    std::vector<std::string> words = command.words;
    std::vector<char*> argv(words.size() + 1);
    std::transform(words.begin(), words.end(), argv.begin(), [](auto& one) { return one.data(); });
    const pid_t child = StartChild();
    if (child == 0)
    {
        // The standard output is for this program's results alone.
        dup2(STDERR_FILENO, STDOUT_FILENO);
        if (command.folder.empty() || chdir(command.folder.c_str()) == 0)
        {
            execvp(argv.front(), argv.data());
        }
        std::perror(argv.front());
        _exit(127);
    }
    auto ended = std::async(std::launch::async, WaitFor, child);
    bool signalled = false;
    while (ended.wait_for(std::chrono::milliseconds(250)) != std::future_status::ready)
    {
        if (Interruptions::Came() && !signalled)
        {
            signalled = kill(child, SIGTERM) == 0;
        }
        if (command.whileWaiting)
        {
            command.whileWaiting();
        }
    }
    return ended.get();
}

} // namespace ns3::eqpo
