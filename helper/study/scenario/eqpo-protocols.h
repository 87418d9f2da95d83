// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_PROTOCOLS_H
#define EQPO_PROTOCOLS_H

// Protocols as the library's programs use them.

#include "eqpo-scenario.h"

namespace ns3::eqpo
{

/// @return eqpo's variants, the baselines that this ns-3 has, and the bounds
std::vector<ProtocolType> BuiltInProtocols();

/// Installs the bound "ideal", which is no real protocol. Five times a second every node is given
/// the routes with the fewest expected transmissions, from the true mean losses.
void InstallIdealRouting(const ScenarioNetwork& network);

/// @return the names of all protocols, those of the user last
/// @throws UserError if one is malformed, or there twice
std::vector<std::string> ProtocolNames();

/// @return the names of those that the user has registered
std::vector<std::string> OwnProtocolNames();

/// @return the names that --help and messages list: all but eqpo's variants by optimiser
std::vector<std::string> ChiefProtocolNames();

/// @return the one with this name, which must exist
const ProtocolType& ProtocolTypeOf(const std::string& name);

/// Installs a protocol and the addresses, and treats ARP alike for all. The scenario's attributes
/// win over what the helper of a user's protocol has set.
/// @return the nodes' addresses
std::vector<Ipv4Address> InstallProtocol(const ProtocolType& protocol,
                                         const Scenario& scenario,
                                         ScenarioNetwork& network);

/// ns-3 attributes' values, by their full names.
using AttributeTexts = std::map<std::string, std::string>;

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

/// Sets those of the checked @p attributes that the objects of the protocol on @p nodes have.
void OverrideProtocol(const NodeContainer& nodes, const AttributeTexts& attributes);

/// An entry of --protocols: a protocol, and perhaps attributes, as in olsr:HelloInterval=4s.
class ProtocolVariant
{
  public:
    /// @throws UserError if @p name is no protocol's, with or without attributes
    explicit ProtocolVariant(std::string name);

    /// @return the name in the results
    const std::string& Name() const
    {
        return m_name;
    }

    /// @return the protocol that it varies
    const ProtocolType& Type() const
    {
        return *m_type;
    }

    /// @return whether that is one of the user's
    bool IsOwn() const;

    /// @return its protocol's footprint, in the scenario of the first call
    const std::optional<Footprint>& FootprintIn(const Scenario& scenario) const;

    /// @return the attributes in its name, by their full names
    /// @throws UserError if the protocol has no such attribute, or that cannot have the value
    AttributeTexts Named(const Scenario& scenario) const;

    /// @return those of @p attributes that can matter to it, and over them those in its name
    AttributeTexts Among(const AttributeTexts& attributes, const Scenario& scenario) const;

    /// @return for each of the scenario's attributes that it sets too, a sentence on which wins
    std::vector<std::string> Clashes(const Scenario& scenario) const;

  private:
    std::string m_name;
    const ProtocolType* m_type{nullptr};
    /// As they were written.
    AttributeTexts m_written;
    mutable bool m_inspected{false};
    mutable std::optional<Footprint> m_footprint;
};

} // namespace ns3::eqpo

#endif // EQPO_PROTOCOLS_H
