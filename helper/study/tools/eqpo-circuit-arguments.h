// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_CIRCUIT_ARGUMENTS_H
#define EQPO_CIRCUIT_ARGUMENTS_H

#include "helper/study/program/eqpo-arguments.h"
#include "model/optimizer/eqpo-circuit-options.h"

namespace ns3::eqpo
{

/// @return @p options, followed by --backend, --bits, --gate-error and --oracle
std::vector<Option> WithCircuitOptions(std::vector<Option> options);

/// @return what those say. Any of the last three makes counted the default back end.
/// @throws UserError if one is out of range, or has no meaning with the back end that is named
CircuitOptions CircuitOptionsFrom(const Values& values);

/// @return the counts in words
std::string CountsInWords(const circuit::Resources& resources);

} // namespace ns3::eqpo

#endif // EQPO_CIRCUIT_ARGUMENTS_H
