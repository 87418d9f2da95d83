// SPDX-License-Identifier: GPL-2.0-only

// Optimisers in other processes. doc/external.rst describes the lines that they read and write.

#include "eqpo-solvers.h"

#include <stdexcept>

#if __has_include(<sys/socket.h>) && __has_include(<sys/wait.h>)
#define EQPO_CAN_FORK

// Keeps Boost 1.73 to 1.75 from warning of its own JSON parser.
#define BOOST_BIND_GLOBAL_PLACEHOLDERS

#include <boost/property_tree/json_parser.hpp>
#include <chrono>
#include <csignal>
#include <cstring>
#include <fcntl.h>
#include <memory>
#include <mutex>
#include <poll.h>
#include <sstream>
#include <sys/socket.h>
#include <sys/wait.h>
#include <thread>
#include <unistd.h>
#include <utility>

#ifdef __linux__
#include <sys/prctl.h>
#endif
#endif

namespace ns3::eqpo
{

namespace
{

std::map<std::string, ExternalProgram>&
ExternalRegistry()
{
    static std::map<std::string, ExternalProgram> registry;
    return registry;
}

#ifdef EQPO_CAN_FORK

using Json = boost::property_tree::ptree;

/// What a program has done wrong, as the rest of a sentence that starts with its name.
struct ProgramFault : std::runtime_error
{
    using std::runtime_error::runtime_error;
};

/// @return the start of a program's output, for a message
std::string
Excerpt(std::string text)
{
    constexpr std::size_t LONGEST = 200;
    const auto isControl = [](unsigned char c) { return c < ' '; };
    std::replace_if(text.begin(), text.end(), isControl, ' ');
    return text.size() > LONGEST ? text.substr(0, LONGEST) + "..." : text;
}

/// A running program. Its standard input and output are a socket, since writing to a pipe whose
/// reader has died would raise SIGPIPE.
class ChildProcess
{
  public:
    explicit ChildProcess(std::vector<std::string> command)
    {
        std::vector<char*> argv(command.size() + 1);
        std::transform(command.begin(), command.end(), argv.begin(), [](std::string& word) {
            return word.data();
        });
        // No other thread's child may inherit these descriptors.
        static std::mutex starting;
        const std::lock_guard lock(starting);
        std::array<int, 2> ends{-1, -1};
        std::array<int, 2> failure{-1, -1}; // carries errno, unless exec closes it
        if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data()) == 0 && pipe(failure.data()) == 0)
        {
            for (const int descriptor : {ends[0], ends[1], failure[0], failure[1]})
            {
                fcntl(descriptor, F_SETFD, FD_CLOEXEC);
            }
            m_pid = fork();
        }
        int error = errno;
        if (m_pid == 0)
        {
            // In a group of its own, it can be killed together with whatever it starts.
            setpgid(0, 0);
#ifdef __linux__
            prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
            dup2(ends[1], STDIN_FILENO);
            dup2(ends[1], STDOUT_FILENO);
            execvp(argv.front(), argv.data());
            error = errno;
            _exit(write(failure[1], &error, sizeof(error)) > 0 ? 1 : 2);
        }
        m_socket = ends[0];
        close(ends[1]);
        close(failure[1]);
        const bool failed = m_pid < 0 || read(failure[0], &error, sizeof(error)) > 0;
        close(failure[0]);
        if (failed)
        {
            End();
            throw ProgramFault("cannot be started: " + command.front() + ": " +
                               std::strerror(error));
        }
        fcntl(m_socket, F_SETFL, O_NONBLOCK);
    }

    ChildProcess(const ChildProcess&) = delete;
    ChildProcess& operator=(const ChildProcess&) = delete;

    ~ChildProcess()
    {
        End();
    }

    /// @return false in a fork of the process that started it
    bool IsOurs() const
    {
        return m_parent == getpid();
    }

    /// Writes a line. @return the line that the program answers with
    std::string Ask(std::string_view line, double timeoutS)
    {
        constexpr std::size_t LONGEST_ANSWER = std::size_t{64} << 20;
        const auto deadline = Clock::now() + std::chrono::duration<double>(timeoutS);
        std::string answer;
        while (answer.empty() || answer.back() != '\n')
        {
            if (Clock::now() > deadline || answer.size() > LONGEST_ANSWER)
            {
                std::ostringstream fault;
                fault << "has not answered within its limits of " << timeoutS
                      << " s and 64 MiB. Does it end its line, and flush its output?";
                throw ProgramFault(fault.str());
            }
            pollfd events{m_socket, static_cast<short>(POLLIN | (line.empty() ? 0 : POLLOUT)), 0};
            poll(&events, 1, 100);
            std::array<char, 4096> block{};
            const ssize_t count = read(m_socket, block.data(), block.size());
            if (count == 0 || (count < 0 && errno != EAGAIN && errno != EINTR))
            {
                throw ProgramFault(End() + " without an answer");
            }
            answer.append(block.data(), std::max<ssize_t>(count, 0));
            if (answer.empty() && !line.empty())
            {
                const ssize_t sent = send(m_socket, line.data(), line.size(), MSG_NOSIGNAL);
                line.remove_prefix(std::max<ssize_t>(sent, 0));
            }
            else if (!line.empty())
            {
                throw ProgramFault("wrote before it had read the problem: " + Excerpt(answer));
            }
        }
        answer.pop_back();
        return answer;
    }

  private:
    using Clock = std::chrono::steady_clock;

    /// Ends the program's input, gives it two seconds to exit, and kills what is left of its group.
    /// @return how it ended
    std::string End()
    {
        close(std::exchange(m_socket, -1));
        const pid_t pid = std::exchange(m_pid, -1);
        if (pid < 0 || !IsOurs())
        {
            return "";
        }
        int status = 0;
        pid_t ended = 0;
        const auto deadline = Clock::now() + std::chrono::seconds(2);
        while ((ended = waitpid(pid, &status, WNOHANG)) == 0 && Clock::now() < deadline)
        {
            std::this_thread::sleep_for(std::chrono::milliseconds(2));
        }
        kill(-pid, SIGKILL);
        if (ended == 0)
        {
            waitpid(pid, &status, 0);
            return "closed its output";
        }
        return WIFSIGNALED(status) ? "was ended by signal " + std::to_string(WTERMSIG(status)) +
                                         " (" + strsignal(WTERMSIG(status)) + ")"
                                   : "exited with status " + std::to_string(WEXITSTATUS(status));
    }

    pid_t m_parent{getpid()};
    pid_t m_pid{-1};
    int m_socket{-1};
};

std::string
ProblemLine(Search& search)
{
    const LinkGraph& graph = search.Graph();
    std::ostringstream out;
    out.imbue(std::locale::classic());
    out.precision(std::numeric_limits<double>::max_digits10);
    const auto writeEach = [&](const auto& valueAt) {
        for (std::size_t i = 0; i < graph.Objectives().size(); ++i)
        {
            out << (i == 0 ? "[" : ", ") << valueAt(i);
        }
        out << ']';
    };
    out << R"({"objectives": )";
    writeEach([&](std::size_t i) {
        return '"' + boost::property_tree::json_parser::create_escapes(graph.Objectives()[i].name) +
               '"';
    });
    out << R"(, "combine": )";
    writeEach([&](std::size_t i) {
        return graph.Objectives()[i].combine == Combine::SUM ? R"("sum")" : R"("max")";
    });
    out << R"(, "dominance": )"
        << (search.GetOptions().dominance == Dominance::STRICT ? R"("strict")" : R"("standard")")
        << R"(, "seed": )" << (search.GetRandom().Next() >> 33) << R"(, "nodes": )" << graph.Size()
        << R"(, "source": )" << search.Source() << R"(, "destination": )" << search.Destination()
        << R"(, "links": [)";
    const char* separator = "";
    for (NodeIndex from = 0; from < graph.Size(); ++from)
    {
        for (const NodeIndex to : graph.Successors(from))
        {
            out << std::exchange(separator, ", ") << R"({"from": )" << from << R"(, "to": )" << to
                << R"(, "costs": )";
            writeEach([&](std::size_t i) { return (*graph.Link(from, to))[i]; });
            out << '}';
        }
    }
    out << "]}\n";
    return out.str();
}

void
TakeAnswer(const std::string& line, TrustedSearch& search)
{
    const auto require = [&](bool holds, const std::string& what) {
        if (!holds)
        {
            throw ProgramFault("did not answer with " + what + ", but wrote: " + Excerpt(line));
        }
    };
    Json answer;
    try
    {
        std::istringstream in(line);
        boost::property_tree::read_json(in, answer);
    }
    catch (const boost::property_tree::json_parser_error&)
    {
        require(false, "one line of JSON");
    }
    if (const auto error = answer.get_optional<std::string>("error"))
    {
        throw ProgramFault("refused the problem: " + Excerpt(*error));
    }
    // The tree holds a list as a node without a value, whose children have no names.
    const auto isList = [](const Json& node) {
        return node.data().empty() && node.count("") == node.size();
    };
    require(answer.count("routes") == 1 && isList(answer.get_child("routes")),
            R"(a list called "routes")");
    const auto amount = [&](const std::string& key) {
        const double value = answer.count(key) == 0 ? 0 : answer.get(key, -1.0);
        require(value >= 0, "a number from 0 on as \"" + key + '"');
        return value;
    };
    search.ReportSeconds(amount("seconds"));
    search.ChargeComparisons(amount("work"));
    for (const auto& [noName, nodes] : answer.get_child("routes"))
    {
        require(isList(nodes), "a list of nodes for each route");
        Route route;
        for (const auto& entry : nodes)
        {
            const int node = entry.second.get_value(-1);
            require(node >= 0 && node < search.Graph().Size(),
                    "nodes from 0 to " + std::to_string(search.Graph().Size() - 1));
            route.nodes.push_back(static_cast<NodeIndex>(node));
        }
        search.Offer(route);
    }
}

void
SolveExternally(const std::string& name, TrustedSearch& search)
{
    // Each thread has its own, so that threads need not take turns.
    thread_local std::map<std::string, std::unique_ptr<ChildProcess>> children;
    const ExternalProgram& program = ExternalRegistry().at(name);
    std::unique_ptr<ChildProcess>& child = children[name];
    try
    {
        if (!child || !child->IsOurs())
        {
            child = std::make_unique<ChildProcess>(program.command);
        }
        TakeAnswer(child->Ask(ProblemLine(search), program.timeoutS), search);
    }
    catch (const ProgramFault& fault)
    {
        child.reset();
        throw std::runtime_error("the optimiser '" + name + "' " + fault.what());
    }
    catch (const std::invalid_argument&)
    {
        child.reset();
        throw;
    }
}

#else

void
SolveExternally(const std::string& name, TrustedSearch& /* search */)
{
    throw std::runtime_error("the optimiser '" + name +
                             "' cannot be started: this system has no fork()");
}

#endif

} // namespace

void
RegisterExternalOptimizer(const std::string& name, const ExternalProgram& program)
{
    if (program.command.empty() || !(program.timeoutS > 0))
    {
        throw std::invalid_argument("the optimiser '" + name +
                                    "' needs a program, and a time limit above zero");
    }
    RegisterOptimizer(name, [name](Search& search) {
        SolveExternally(name, dynamic_cast<TrustedSearch&>(search));
    });
    ExternalRegistry()[name] = program;
}

const std::map<std::string, ExternalProgram>&
ExternalOptimizers()
{
    return ExternalRegistry();
}

} // namespace ns3::eqpo
