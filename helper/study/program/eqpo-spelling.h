// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_SPELLING_H
#define EQPO_SPELLING_H

#include <string>
#include <vector>

namespace ns3::eqpo
{

/// @return ". Did you mean 'name'?" if @p word is near one of @p names, or else @p otherwise
std::string DidYouMean(const std::string& word,
                       const std::vector<std::string>& names,
                       const std::string& otherwise = "");

} // namespace ns3::eqpo

#endif // EQPO_SPELLING_H
