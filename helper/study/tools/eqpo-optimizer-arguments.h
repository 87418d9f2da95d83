// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_OPTIMIZER_ARGUMENTS_H
#define EQPO_OPTIMIZER_ARGUMENTS_H

// What the programs that run an optimiser outside a simulation share.

#include "helper/study/input/eqpo-positions.h"
#include "helper/study/program/eqpo-arguments.h"
#include "model/optimizer/eqpo-optimizer.h"

namespace ns3::eqpo
{

/// @return @p options, followed by --backend, --bits, --gate-error and --oracle
std::vector<Option> WithCircuitOptions(std::vector<Option> options);

/// @return what those say. Any of the last three makes counted the default back end.
/// @throws UserError if one is out of range, or has no meaning with the back end that is named
CircuitOptions CircuitOptionsFrom(const Values& values);

/// @return the nodes of --positions, or else --nodes random ones, within these bounds
Positions PositionsFrom(const Values& values, std::size_t least, std::size_t most, Random& random);

/// Finds the front from --source to --destination, which default to the first and the last node.
/// @throws UserError if the optimiser reaches a limit
Result SolveForEnds(const Values& values,
                    const std::string& algorithm,
                    const LinkGraph& graph,
                    const Row& names,
                    const Options& options,
                    Random& random);

/// @return such as "a>b>c"
std::string RouteText(const Route& route, const Row& names);

/// @return the counts in words
std::string CountsInWords(const circuit::Resources& resources);

} // namespace ns3::eqpo

#endif // EQPO_OPTIMIZER_ARGUMENTS_H
