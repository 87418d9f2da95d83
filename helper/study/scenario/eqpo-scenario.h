// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_SCENARIO_H
#define EQPO_SCENARIO_H

// Scenarios as the library's programs use them.

#include "helper/study/eqpo-study.h"
#include "helper/study/input/eqpo-mobility-trace.h"
#include "helper/study/text/eqpo-text.h"

#include <algorithm>
#include <cstring>
#include <deque>

namespace ns3::eqpo
{

/// Protocols or scenarios by their names.
template <typename Type>
struct Registry
{
    std::string kind; ///< for messages
    /// Is called when they are first needed, since they depend on the registered optimisers.
    std::vector<Type> (*makeBuiltIn)();
    std::deque<Type> types{};
    Row own{}; ///< the names of the user's

    /// A bad name is reported later, by Names(), where the program can print the message.
    void Add(Type type)
    {
        own.push_back(types.emplace_back(std::move(type)).name);
    }

    /// @return the names of all, those of the user last
    /// @throws UserError if one is malformed, or there twice
    Row Names()
    {
        if (types.size() == own.size())
        {
            const std::vector<Type> builtIn = makeBuiltIn();
            types.insert(types.begin(), builtIn.begin(), builtIn.end());
        }
        Row names;
        for (const Type& type : types)
        {
            const char* fault =
                Contains(own, type.name) && !IsPlainName(type.name)
                    ? "needs a name of letters and digits, with any of - _ . : + among them"
                : !AddOnce(names, type.name) ? "is registered twice; give yours another name"
                : !type.install              ? "has no function that installs it"
                                             : nullptr;
            if (fault != nullptr)
            {
                throw UserError("the " + kind + " " + Cite(type.name) + " " + fault);
            }
        }
        return names;
    }

    /// @return the one with this name, which must exist
    const Type& Find(const std::string& name)
    {
        const Row names = Names();
        return types.at(std::find(names.begin(), names.end(), name) - names.begin());
    }

    static bool IsPlainName(const std::string& name)
    {
        const auto isAllowed = [](unsigned char c) {
            return std::isalnum(c) != 0 || std::strchr("-_.:+", c) != nullptr;
        };
        return std::isalnum(static_cast<unsigned char>(name[0])) != 0 &&
               std::all_of(name.begin(), name.end(), isAllowed);
    }
};

Registry<ScenarioType>& Scenarios();

/// @return the options that MakeScenario() reads, those of all types included
std::vector<Option> ScenarioOptions();

/// Reads the options, and the files that they name.
/// @throws UserError that names the option, or the file and line
Scenario MakeScenario(const Values& given);

/**
 * @return the options and attributes of @p scenario in one spelling, with the defaults written out.
 * An input file stands for its content, under "content of " and the option's name. Two scenarios
 * with the same settings give the same results.
 */
std::map<std::string, std::string> SettingsOf(const Scenario& scenario);

/**
 * @param maker the protocol's, if it has one
 * @throws UserError if the scenario's type leaves the network incomplete
 */
ScenarioNetwork BuildNetwork(const Scenario& scenario, const DeviceMaker& maker = {});

/// Does what TraceMobilityHelper::Install() does, with a trace that has been read.
void InstallTrace(const std::shared_ptr<const MobilityTrace>& trace, const NodeContainer& nodes);

// The steps of MakeScenario() and BuildNetwork(). Each throws a UserError as they do.

/// The value of --traffic whose flows are a call, a video and a TCP download in turn.
constexpr const char* MIXED_TRAFFIC = "mixed";

/// @return the options that every type has
std::vector<Option> CommonScenarioOptions();

/// @return whether the user has set a common option, and not one of the scenario's type by that
/// name
bool IsCommonOptionSet(const Scenario& scenario, const std::string& name);

/// Gives a scenario the nodes of its files or its options.
void ReadNodes(Scenario& scenario);

/// Gives a scenario the nodes and links of --links. @return false if that is not set
bool ReadLinks(Scenario& scenario);

/// @return whether a node is present for all of @p period
bool IsPresent(const Scenario& scenario, std::size_t node, const Period& period);

/// Gives a scenario that has its nodes the flows of its file, its type or its options.
void PlanFlows(Scenario& scenario);

/// @return whether the flows are those of the scenario's type, and not the options'
bool HasOwnFlows(const Scenario& scenario);

/// @return the kind of the flow with this index in a mixed load: call, video or tcp
std::string KindInMixedLoad(std::size_t flow);

/// Gives a scenario that has its flows the batteries of its positions file and its options.
void PlanBatteries(Scenario& scenario);

/// Once the flows and the end are known: notes what was read and who is absent when it is needed,
/// and leaves out the nodes of a trace that take no part.
void SettleNodes(Scenario& scenario);

/// The same for measured links: notes which flows have no route.
void SettleLinks(Scenario& scenario);

/// @return what an attribute points to; null if there is no such object or attribute
Ptr<Object> PointerOf(Ptr<Object> object, const char* attribute);

/// @return the first loss model of the devices' channel, if it has one
Ptr<PropagationLossModel> LossOf(const ScenarioNetwork& network);

/// Gives each node that has a battery its energy source, and has its radio draw from that.
void InstallBatteries(const Scenario& scenario, const ScenarioNetwork& network);

/// Makes the measured links the channel of a network that is otherwise complete.
void InstallLinks(const Scenario& scenario, ScenarioNetwork& network);

} // namespace ns3::eqpo

#endif // EQPO_SCENARIO_H
