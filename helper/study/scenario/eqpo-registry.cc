// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-protocols.h"
#include "eqpo-scenario-steps.h"

#include <algorithm>
#include <cstring>
#include <deque>

namespace ns3::eqpo
{

namespace
{

/// Protocols or scenarios by their names: the built-in ones, and then the user's.
template <typename Type, std::vector<Type> (*MAKE_BUILT_IN)()>
struct Registry
{
    /// A bad name is reported later, by Names(), where the program can print the message.
    static std::deque<Type>& Own()
    {
        static std::deque<Type> own;
        return own;
    }

    /// They are made when first needed, since they depend on the optimisers that are registered.
    static const std::vector<Type>& BuiltIn()
    {
        static const std::vector<Type> builtIn = MAKE_BUILT_IN();
        return builtIn;
    }

    /// @return the names of all, or only of the user's
    static Row Names(const std::string& kind, bool ownOnly)
    {
        Row names;
        for (const Type& type : BuiltIn())
        {
            names.push_back(type.name);
        }
        for (const Type& type : Own())
        {
            const std::string start = "the " + kind + " " + Cite(type.name);
            const auto isAllowed = [](unsigned char c) {
                return std::isalnum(c) != 0 || std::strchr("-_.:+", c) != nullptr;
            };
            if (std::isalnum(static_cast<unsigned char>(type.name[0])) == 0 ||
                !std::all_of(type.name.begin(), type.name.end(), isAllowed))
            {
                throw UserError(
                    start +
                    " needs a name of letters and digits, with any of - _ . : + among them");
            }
            if (Contains(names, type.name))
            {
                throw UserError(start + " is registered twice; give yours another name");
            }
            if (!type.install)
            {
                throw UserError(start + " has no function that installs it");
            }
            names.push_back(type.name);
        }
        names.erase(names.begin(), names.begin() + (ownOnly ? BuiltIn().size() : 0));
        return names;
    }

    static const Type& Find(const std::string& kind, const std::string& name)
    {
        const auto isIt = [&](const Type& type) { return type.name == name; };
        const auto builtIn = std::find_if(BuiltIn().begin(), BuiltIn().end(), isIt);
        const auto own = std::find_if(Own().begin(), Own().end(), isIt);
        if (builtIn == BuiltIn().end() && own == Own().end())
        {
            throw UserError("there is no " + kind + " " + Cite(name));
        }
        return builtIn != BuiltIn().end() ? *builtIn : *own;
    }
};

using Protocols = Registry<ProtocolType, BuiltInProtocols>;
using Scenarios = Registry<ScenarioType, BuiltInScenarios>;

} // namespace

void
RegisterProtocol(ProtocolType type)
{
    Protocols::Own().push_back(std::move(type));
}

Row
ProtocolNames()
{
    return Protocols::Names("protocol", false);
}

Row
OwnProtocolNames()
{
    return Protocols::Names("protocol", true);
}

const ProtocolType&
ProtocolTypeOf(const std::string& name)
{
    return Protocols::Find("protocol", name);
}

void
RegisterScenario(ScenarioType type)
{
    Scenarios::Own().push_back(std::move(type));
}

Row
ScenarioNames()
{
    return Scenarios::Names("scenario", false);
}

Row
OwnScenarioNames()
{
    return Scenarios::Names("scenario", true);
}

const ScenarioType&
ScenarioTypeOf(const std::string& name)
{
    return Scenarios::Find("scenario", name);
}

Row
ChiefProtocolNames()
{
    Row names = ProtocolNames();
    const auto namesOptimizer = [](const std::string& name) {
        return name.rfind("eqpo:", 0) == 0 || name.rfind("eqpo-oracle:", 0) == 0;
    };
    names.erase(std::remove_if(names.begin(), names.end(), namesOptimizer), names.end());
    return names;
}

} // namespace ns3::eqpo
