// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_TABLE_HEADER_H
#define EQPO_TABLE_HEADER_H

#include "eqpo-csv.h"

#include <map>

namespace ns3::eqpo
{

/// A column that a reader looks for.
struct Column
{
    enum class Need
    {
        REQUIRED,
        /// A header that nearly names it is an error, since the default would silently be taken.
        OPTIONAL,
        /// Where it does not hold numbers, it is set aside like an unknown column.
        EXTRA
    };

    /// Its name, then others for it, the better first. Case, spaces and punctuation do not count.
    Row names;
    Need need;
    /// If it holds numbers: what may follow its name or a number, each with its factor.
    std::map<std::string, double> units{};

    bool IsNumeric() const
    {
        return !units.empty();
    }

    /// @return the factor of a unit as a person writes it; nothing if it is unknown or unclear
    std::optional<double> FactorOf(const std::string& unit) const;
};

/// What one cell of a header stands for.
struct Heading
{
    /// Null if it is unknown, or another cell names the column better.
    const Column* column{nullptr};
    /// Twice the index of the name that it has, and one more if that comes with other words.
    std::size_t rank{0};
    double factor{1};
    bool hasUnit{false};
};

/// @return @p name in lower case, with letters and digits only
std::string Normalized(const std::string& name);

/// @return the meaning of each of @p cells. Two that name a column equally well both get it.
std::vector<Heading> ReadHeadings(const Row& cells, const std::vector<Column>& columns);

} // namespace ns3::eqpo

#endif // EQPO_TABLE_HEADER_H
