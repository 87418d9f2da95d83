// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-trace-orders.h"

#include "helper/study/program/eqpo-files.h"
#include "helper/study/scenario/eqpo-simulation.h"

#include <algorithm>

namespace ns3::eqpo
{

namespace
{

/// It has a file for each trace: the key of the task that wrote it, then its files and their sizes.
std::filesystem::path
ReceiptsIn(const ResultFolder& folder)
{
    return folder.Path() / "parts" / "traced";
}

/// @return a line of a receipt
std::string
EntryFor(const ResultFolder& folder, const std::string& file)
{
    std::error_code missing;
    return std::to_string(std::filesystem::file_size(folder.Path() / "traces" / file, missing)) +
           ' ' + file;
}

} // namespace

TraceOrders::TraceOrders(const Values& values, uint64_t firstRun, uint64_t lastRun)
    : m_kinds(values.IsSet("traces") ? values.Choices("traces", TraceNames()) : Row{})
{
    std::sort(m_kinds.begin(), m_kinds.end());
    if (values.IsSet("trace-runs"))
    {
        if (m_kinds.empty())
        {
            throw values.Error("trace-runs", "has no meaning without --traces");
        }
        m_runs = values.Wholes("trace-runs", firstRun, lastRun);
    }
}

Row
TraceOrders::Of(uint64_t run) const
{
    return m_runs.empty() || std::binary_search(m_runs.begin(), m_runs.end(), run) ? m_kinds
                                                                                   : Row{};
}

bool
TraceOrders::AreWritten(const ResultFolder& folder,
                        const std::string& name,
                        const std::string& key,
                        const Row& kinds)
{
    return std::all_of(kinds.begin(), kinds.end(), [&](const std::string& kind) {
        const std::filesystem::path receipt = ReceiptsIn(folder) / (name + "." + kind);
        const Row lines = Split(std::filesystem::exists(receipt) ? ReadFile(receipt) : "", '\n');
        return lines.front() == key &&
               std::all_of(lines.begin() + 1, lines.end(), [&](const std::string& line) {
                   return line == EntryFor(folder, line.substr(line.find(' ') + 1));
               });
    });
}

void
TraceOrders::NoteWritten(const ResultFolder& folder,
                         const std::string& name,
                         const std::string& key,
                         const Row& kinds,
                         const std::vector<Row>& files)
{
    for (const std::string& kind : kinds)
    {
        Row lines{key};
        for (const Row& file : files)
        {
            if (file.at(0) == kind)
            {
                lines.push_back(EntryFor(folder, file.at(1)));
            }
        }
        WriteFile(ReceiptsIn(folder) / Join({name, kind}, "."), Join(lines, "\n"));
    }
}

} // namespace ns3::eqpo
