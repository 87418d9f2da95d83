// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_ARGUMENTS_H
#define EQPO_ARGUMENTS_H

#include "helper/study/text/eqpo-text.h"

#include <functional>

namespace ns3::eqpo
{

/// What a program was called with.
struct Arguments
{
    /// An option given twice has its last value; those of --sweep and --input are joined by line
    /// breaks.
    Values values;
    std::vector<std::string> words; ///< as given, the program's path first
};

/// @return @p options, followed by --external and --external-timeout, which RunProgram() acts on
std::vector<Option> WithExternalOptions(std::vector<Option> options);

/// @return an external optimiser's command, with a fingerprint of each file that it names
std::string DescribeExternal(const std::vector<std::string>& command);

/**
 * Parses the command line with ns-3's CommandLine, and runs @p program. An exception's message is
 * printed.
 * @return the exit status
 */
int RunProgram(const std::string& name,
               const std::string& usage,
               const std::vector<Option>& options,
               int argc,
               char** argv,
               const std::function<void(const Arguments&)>& program);

/// The same, for @p options that may themselves be found faulty.
int RunProgram(const std::string& name,
               const std::string& usage,
               const std::function<std::vector<Option>()>& options,
               int argc,
               char** argv,
               const std::function<void(const Arguments&)>& program);

} // namespace ns3::eqpo

#endif // EQPO_ARGUMENTS_H
