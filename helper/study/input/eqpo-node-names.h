// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_NODE_NAMES_H
#define EQPO_NODE_NAMES_H

#include "eqpo-columns.h"

#include <unordered_map>

namespace ns3::eqpo
{

/// @return @p name in Unicode's normal form C, with U+FFFD for what is no UTF-8
std::string Composed(const std::string& name);

/// The nodes that a file names. All Unicode spellings of a name are one node.
class NodeNames
{
  public:
    NodeNames(const TextSource& source, std::size_t limit)
        : m_source(source),
          m_limit(limit)
    {
    }

    /// @return the node's index, which is the next one if it is new
    /// @throws UserError if no node may be called so, or there are too many
    std::size_t Add(const std::string& name);
    /// Refuses two names such as "hub" and "HUB", unless the user has chosen their column.
    void RefuseTwins(const Columns& columns, const Heading* heading) const;

    Row names;

  private:
    const TextSource& m_source;
    std::size_t m_limit;
    std::unordered_map<std::string, std::size_t> m_indices;
};

/// @return the indices of @p names: by their numbers if all are numbers, or else as they stand
std::vector<std::size_t> OrderOfNodes(const Row& names);

/// @return consecutive numbers as names
Row NumberedNames(std::size_t nodes, std::size_t first = 1);

/// @return the index of the node called @p name, or else of the only one with that number
/// @throws UserError that starts with @p where, if there is none
std::size_t IndexOfNode(const Row& names, const std::string& name, const std::string& where);

} // namespace ns3::eqpo

#endif // EQPO_NODE_NAMES_H
