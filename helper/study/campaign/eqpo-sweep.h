// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_SWEEP_H
#define EQPO_SWEEP_H

#include "helper/study/program/eqpo-arguments.h"

namespace ns3::eqpo
{

/// All combinations of the values that --sweep gives to some options.
struct Sweep
{
    /// @param sweepable the options that may vary, besides attributes
    /// @throws UserError unless --sweep is NAME=VALUE,VALUE,... A number may be FIRST..LAST:STEP.
    Sweep(const Values& values, const std::vector<Option>& sweepable);

    /// @return @p values, with those of one point
    Values At(std::size_t point, Values values) const;

    /// The options and attributes that vary.
    Row names;
    /// A value for each name, in the option's own unit. The last name varies fastest.
    std::vector<Row> points{Row()};
    /// What the user wrote, by name and value.
    std::map<std::string, std::map<std::string, std::string>> written;
};

} // namespace ns3::eqpo

#endif // EQPO_SWEEP_H
