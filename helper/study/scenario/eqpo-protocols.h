// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_PROTOCOLS_H
#define EQPO_PROTOCOLS_H

// Protocols as the library's programs use them.

#include "eqpo-scenario.h"

namespace ns3::eqpo
{

/// Built in are eqpo's variants, the baselines that this ns-3 has, and the bounds.
Registry<ProtocolType>& Protocols();

/// Installs the bound "ideal", which is no real protocol. Five times a second every node is given
/// the routes with the fewest expected transmissions, from the true mean losses.
void InstallIdealRouting(const ScenarioNetwork& network);

/// @return the names that --help and messages list: all but eqpo's variants by optimiser
std::vector<std::string> ChiefProtocolNames();

/// ns-3 attributes' values, by their full names.
using AttributeTexts = std::map<std::string, std::string>;

/// Installs a protocol and the addresses, and treats ARP alike for all. The scenario's attributes
/// win over what the helper of a user's protocol has set, and a variant's @p named ones over all.
/// @return the nodes' addresses
std::vector<Ipv4Address> InstallProtocol(const ProtocolType& protocol,
                                         const Scenario& scenario,
                                         ScenarioNetwork& network,
                                         AttributeTexts named = {});

/// What a protocol has put on the nodes.
struct Footprint
{
    /// The names of its objects' types, and of their parents.
    std::set<std::string> types;
    /// The attributes in which the first of each kind of object differs from the defaults.
    AttributeTexts set;

    /// Installs @p protocol in a process of its own. @return nothing if that has failed
    static std::optional<Footprint> Of(const ProtocolType& protocol, const Scenario& scenario);

    /// @return false if the attribute is another routing protocol's, which this one does not use
    bool MayDependOn(const std::string& attribute) const;
};

/// An entry of --protocols: a protocol, and perhaps attributes, as in olsr:HelloInterval=4s.
class ProtocolVariant
{
  public:
    /// @throws UserError if @p text is no protocol's, with or without attributes
    explicit ProtocolVariant(std::string text);

    /// @return its protocol's footprint, in the scenario of the first call
    const std::optional<Footprint>& FootprintIn(const Scenario& scenario) const;

    /// @return the attributes in its name, by their full names
    /// @throws UserError if the protocol has no such attribute, or that cannot have the value
    AttributeTexts Named(const Scenario& scenario) const;

    /// @return those of @p attributes that can matter to it, and over them those in its name
    AttributeTexts Among(const AttributeTexts& attributes, const Scenario& scenario) const;

    /// @return for each of the scenario's attributes that it sets too, a sentence on which wins
    std::vector<std::string> Clashes(const Scenario& scenario) const;

    std::string name;  ///< in the results
    ProtocolType type; ///< that it varies
    bool own{false};   ///< whether that is one of the user's

  private:
    /// As they were written.
    AttributeTexts m_written;
    mutable bool m_inspected{false};
    mutable std::optional<Footprint> m_footprint;
};

} // namespace ns3::eqpo

#endif // EQPO_PROTOCOLS_H
