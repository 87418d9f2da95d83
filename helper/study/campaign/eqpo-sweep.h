// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_SWEEP_H
#define EQPO_SWEEP_H

#include "helper/study/program/eqpo-arguments.h"

namespace ns3::eqpo
{

/// All combinations of the values that --sweep gives to some options.
struct Sweep
{
    std::vector<std::string> names; ///< the options and attributes that vary
    /// A value for each name; the last name varies fastest.
    std::vector<std::vector<std::string>> points;
    /// For each name: what the user wrote, by the value in the option's own unit.
    std::map<std::string, std::map<std::string, std::string>> written{};

    /// @param sweepable the options that may vary, besides attributes
    /// @throws UserError if --sweep is not of the form NAME=VALUE,VALUE,... A value of a
    /// number may be a range, FIRST..LAST:STEP.
    static Sweep Parse(const Values& values, const std::vector<Option>& sweepable);

    /// @return @p values, with those of one point
    Values At(std::size_t point, Values values) const;
};

} // namespace ns3::eqpo

#endif // EQPO_SWEEP_H
