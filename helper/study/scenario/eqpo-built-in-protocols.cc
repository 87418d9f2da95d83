// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-built-in.h"
#include "eqpo-ideal-routing.h"
#include "eqpo-protocols.h"
#include "helper/eqpo-helper.h"
#include "model/optimizer/eqpo-optimizer.h"

#include "ns3/aodv-helper.h"
#include "ns3/boolean.h"
#include "ns3/dsdv-helper.h"
#include "ns3/dsdv-routing-protocol.h"
#include "ns3/olsr-helper.h"
#include "ns3/string.h"

namespace ns3::eqpo
{

namespace
{

void
RequireMeanLoss(const Scenario& scenario, const ScenarioNetwork& network)
{
    if (!network.meanLoss)
    {
        throw UserError("the bounds ideal and eqpo-oracle need the true mean loss; the scenario " +
                        scenario.name + " must set ScenarioNetwork::meanLoss");
    }
}

void
SetPolicies(EqpoHelper& helper, const Scenario& scenario)
{
    for (const TrafficClass& known : TrafficClasses())
    {
        ObjectFactory policy(known.policy);
        if (known.name == GUARANTEED_CLASS)
        {
            // The policy alone would make the nodes report.
            if (!scenario.HasGuaranteedFlow())
            {
                continue;
            }
            if (scenario.options.IsSet("deadline") &&
                scenario.attributes.count(known.policy + "::Deadline") == 0)
            {
                policy.Set("Deadline", TimeValue(Seconds(scenario.deadlineMs / 1000)));
            }
        }
        helper.SetPolicy(known.dscp, policy.Create<Policy>());
    }
}

void
BoundDelay(EqpoHelper& helper, const Scenario& scenario)
{
    if (!scenario.delayBoundMs)
    {
        return;
    }
    const auto policy = CreateObjectWithAttributes<BoundedPolicy>(
        "Objective",
        StringValue("energy"),
        "MaxDelay",
        TimeValue(Seconds(*scenario.delayBoundMs / 1000)));
    for (const FlowPlan& flow : scenario.flows)
    {
        helper.SetPolicy(flow.trafficClass.dscp, policy);
    }
}

/// @param configure makes the variant
void
RegisterEqpo(
    const std::string& name,
    const std::function<void(EqpoHelper&, const Scenario&, const ScenarioNetwork&)>& configure)
{
    RegisterProtocol({name,
                      [=](const Scenario& scenario, ScenarioNetwork& network) {
                          EqpoHelper helper;
                          configure(helper, scenario, network);
                          if (scenario.head)
                          {
                              helper.SetClusterHead(network.nodes.Get(*scenario.head));
                          }
                          SetPolicies(helper, scenario);
                          BoundDelay(helper, scenario);
                          InstallStack(helper, network.nodes);
                          helper.AssignStreams(network.nodes, FIRST_PROTOCOL_STREAM);
                      },
                      {},
                      {},
                      {},
                      {},
                      true});
}

void
RegisterEqpo(bool oracle, const std::string& optimizer)
{
    RegisterEqpo(std::string(oracle ? "eqpo-oracle" : "eqpo") + (optimizer.empty() ? "" : ":") +
                     optimizer,
                 [=](EqpoHelper& helper, const Scenario& scenario, const ScenarioNetwork& network) {
                     if (oracle)
                     {
                         RequireMeanLoss(scenario, network);
                         helper.EnableOracle(network.meanLoss);
                     }
                     if (!optimizer.empty())
                     {
                         helper.Set("Optimizer", StringValue(optimizer));
                     }
                 });
}

void
InstallIdeal(const Scenario& scenario, ScenarioNetwork& network)
{
    RequireMeanLoss(scenario, network);
    InstallStack(IdealRoutingHelper(network), network.nodes);
}

/// Its helper has no AssignStreams().
void
InstallDsdv(const Scenario& /* scenario */, ScenarioNetwork& network)
{
    InstallStack(DsdvHelper(), network.nodes);
    for (uint32_t i = 0; i < network.nodes.GetN(); ++i)
    {
        network.nodes.Get(i)->GetObject<dsdv::RoutingProtocol>()->AssignStreams(
            FIRST_PROTOCOL_STREAM + i);
    }
}

} // namespace

void
RegisterBuiltInProtocols()
{
    RegisterProtocol("aodv", AodvHelper());
    OlsrHelper olsr;
    RegisterProtocol("olsr", olsr);
    olsr.Set("HelloInterval", TimeValue(Seconds(0.5)));
    olsr.Set("TcInterval", TimeValue(Seconds(1)));
    RegisterProtocol("olsr-quick", olsr);
    RegisterProtocol({"dsdv", InstallDsdv, {}, {}, {}, {}, true});
    RegisterDsr();
    RegisterHwmp();
    RegisterProtocol({"ideal", InstallIdeal, {}, {}, {}, {}, true});
    RegisterEqpo("eqpo-local", [](EqpoHelper& helper, const Scenario&, const ScenarioNetwork&) {
        helper.Set("UseHead", BooleanValue(false));
    });
    for (const bool oracle : {false, true})
    {
        RegisterEqpo(oracle, "");
        for (const std::string& optimizer : OptimizerNames())
        {
            RegisterEqpo(oracle, optimizer);
        }
    }
}

} // namespace ns3::eqpo
