// SPDX-License-Identifier: GPL-2.0-only

// The attributes and trace sources of RoutingProtocol.

#include "eqpo-internals.h"
#include "model/optimizer/eqpo-optimizer.h"
#include "model/protocol/base/eqpo-choice-checker.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

namespace ns3::eqpo
{

NS_OBJECT_ENSURE_REGISTERED(RoutingProtocol);

namespace
{

/// @return an accessor for an attribute that is stored in the Settings
template <typename Value, auto Member>
Ptr<const AttributeAccessor>
Setting()
{
    class Accessor : public AccessorHelper<RoutingProtocol, Value>
    {
        bool DoSet(RoutingProtocol* protocol, const Value* value) const override
        {
            return value->GetAccessor(Internals::ContextOf(*protocol).settings.*Member);
        }

        bool DoGet(const RoutingProtocol* protocol, Value* value) const override
        {
            value->Set(Internals::ContextOf(*protocol).settings.*Member);
            return true;
        }

        bool HasGetter() const override
        {
            return true;
        }

        bool HasSetter() const override
        {
            return true;
        }
    };

    return Create<Accessor>();
}

/// @return an accessor for a trace source that is stored in the TraceSources
template <auto Member>
Ptr<const TraceSourceAccessor>
Trace()
{
    class Accessor : public TraceSourceAccessor
    {
        static auto& Source(ObjectBase* object)
        {
            return Internals::ContextOf(dynamic_cast<RoutingProtocol&>(*object)).traces.*Member;
        }

        bool ConnectWithoutContext(ObjectBase* object, const CallbackBase& sink) const override
        {
            Source(object).ConnectWithoutContext(sink);
            return true;
        }

        bool Connect(ObjectBase* object,
                     std::string context,
                     const CallbackBase& sink) const override
        {
            Source(object).Connect(sink, context);
            return true;
        }

        bool DisconnectWithoutContext(ObjectBase* object, const CallbackBase& sink) const override
        {
            Source(object).DisconnectWithoutContext(sink);
            return true;
        }

        bool Disconnect(ObjectBase* object,
                        std::string context,
                        const CallbackBase& sink) const override
        {
            Source(object).Disconnect(sink, context);
            return true;
        }
    };

    return Create<Accessor>();
}

TypeId
AddTimers(TypeId tid)
{
    return tid
        .AddAttribute("HelloInterval",
                      "The mean time between HELLOs. Hold times and reports follow it.",
                      TimeValue(Seconds(1)),
                      Setting<TimeValue, &Settings::helloInterval>(),
                      // Below 77 ms, sequence numbers could wrap while a route is remembered.
                      MakeTimeChecker(MilliSeconds(100), Hours(1)))
        .AddAttribute("RouteTimeout",
                      "How long a source keeps an unused route. Relays keep it twice as long.",
                      TimeValue(Seconds(10)),
                      Setting<TimeValue, &Settings::routeTimeout>(),
                      MakeTimeChecker(MilliSeconds(100), Days(1)))
        .AddAttribute("MaxQueueTime",
                      "How long a packet waits at one node for a route.",
                      TimeValue(Seconds(30)),
                      Setting<TimeValue, &Settings::maxQueueTime>(),
                      MakeTimeChecker(MilliSeconds(1), Days(1)))
        .AddAttribute("FloodJitter",
                      "The longest wait before a route request from a perfect link is flooded on.",
                      TimeValue(MilliSeconds(15)),
                      Setting<TimeValue, &Settings::floodJitter>(),
                      MakeTimeChecker(MicroSeconds(100), MilliSeconds(100)))
        .AddAttribute("WakeInterval",
                      "Under PowerSave, the time from one wake window to the next, in whole ms.",
                      // A prime, so that no periodic flow always meets the same phase.
                      TimeValue(MilliSeconds(43)),
                      Setting<TimeValue, &Settings::wakeInterval>(),
                      // Frames that are left in the MAC must outlive the sleep.
                      MakeTimeChecker(MilliSeconds(10), MilliSeconds(250)))
        .AddAttribute("WakeWindow",
                      "Under PowerSave, how long each wake window lasts, in whole ms.",
                      TimeValue(MilliSeconds(12)),
                      Setting<TimeValue, &Settings::wakeWindow>(),
                      MakeTimeChecker(MilliSeconds(MIN_WAKE_WINDOW_MS), MilliSeconds(250)))
        .AddAttribute(
            "HeadTimeoutIntervals",
            "The HELLO intervals without news of the head, after which another is elected.",
            DoubleValue(5),
            Setting<DoubleValue, &Settings::headTimeoutIntervals>(),
            MakeDoubleChecker<double>(2, 1000))
        .AddAttribute("ConfirmIntervals",
                      "The HELLO intervals between a pinned or guaranteed flow's requests.",
                      DoubleValue(5),
                      Setting<DoubleValue, &Settings::confirmIntervals>(),
                      MakeDoubleChecker<double>(1, 1000))
        .AddAttribute("ReportIntervals",
                      "The HELLO intervals between a node's periodic reports.",
                      DoubleValue(15),
                      Setting<DoubleValue, &Settings::reportIntervals>(),
                      MakeDoubleChecker<double>(1, 1000))
        .AddAttribute("MinReportIntervals",
                      "The least HELLO intervals between two reports of a node.",
                      DoubleValue(3),
                      Setting<DoubleValue, &Settings::minReportIntervals>(),
                      MakeDoubleChecker<double>(1, 1000))
        .AddAttribute("FrontAgeIntervals",
                      "The HELLO intervals after which the head computes a front again.",
                      DoubleValue(5),
                      Setting<DoubleValue, &Settings::frontAgeIntervals>(),
                      MakeDoubleChecker<double>(0, 1000));
}

TypeId
AddNodeAttributes(TypeId tid)
{
    return tid
        .AddAttribute("MaxQueueLength",
                      "How many packets wait at one node.",
                      UintegerValue(256),
                      Setting<UintegerValue, &Settings::maxQueueLength>(),
                      MakeUintegerChecker<uint32_t>(1))
        .AddAttribute("MaxResends",
                      "How often a node sends a packet again after its MAC has given up on it.",
                      UintegerValue(8),
                      Setting<UintegerValue, &Settings::maxResends>(),
                      MakeUintegerChecker<uint32_t>(0, 1000))
        .AddAttribute("SignalError",
                      "The standard deviation of each reading of signal or noise, in dB.",
                      DoubleValue(0),
                      Setting<DoubleValue, &Settings::signalErrorDb>(),
                      MakeDoubleChecker<double>(0, 30))
        .AddAttribute(
            "SignalBias",
            "The standard deviation of a node's constant offset in those readings, in dB.",
            DoubleValue(0),
            Setting<DoubleValue, &Settings::signalBiasDb>(),
            MakeDoubleChecker<double>(0, 30))
        .AddAttribute("SignalStep",
                      "The step to which readings are rounded, in dB; 0 for none.",
                      DoubleValue(0),
                      Setting<DoubleValue, &Settings::signalStepDb>(),
                      MakeDoubleChecker<double>(0, 30))
        .AddAttribute("ReadsNoise",
                      "Whether the radio reports its noise. If not, the nominal noise is assumed.",
                      BooleanValue(true),
                      Setting<BooleanValue, &Settings::readsNoise>(),
                      MakeBooleanChecker())
        .AddAttribute(
            "Relay",
            "Whether this node passes on the packets of others. If not, no route leads through it.",
            BooleanValue(true),
            Setting<BooleanValue, &Settings::relay>(),
            MakeBooleanChecker())
        .AddAttribute("PowerSave",
                      "Whether the radio sleeps whenever the network can spare it.",
                      BooleanValue(false),
                      Setting<BooleanValue, &Settings::powerSave>(),
                      MakeBooleanChecker())
        .AddAttribute("UseHead",
                      "Whether there is a cluster head. If not, all routes are distance-vector.",
                      BooleanValue(true),
                      Setting<BooleanValue, &Settings::useHead>(),
                      MakeBooleanChecker())
        .AddAttribute("DesignatedHead",
                      "Whether this node wins every election.",
                      BooleanValue(false),
                      Setting<BooleanValue, &Settings::designatedHead>(),
                      MakeBooleanChecker())
        .AddAttribute("LocalRepair",
                      "Whether packets take distance-vector routes where their flow route fails.",
                      BooleanValue(true),
                      Setting<BooleanValue, &Settings::localRepair>(),
                      MakeBooleanChecker())
        .AddAttribute("LearnMacAddresses",
                      "Whether the senders of control messages are entered into the ARP cache.",
                      BooleanValue(true),
                      Setting<BooleanValue, &Settings::learnMacAddresses>(),
                      MakeBooleanChecker());
}

/// The attributes that only the cluster head reads.
TypeId
AddHeadAttributes(TypeId tid)
{
    using Names = std::vector<std::string>;
    return tid
        .AddAttribute("Optimizer",
                      "The head's optimiser.",
                      StringValue("bta-eqpo"),
                      Setting<StringValue, &Settings::optimizer>(),
                      MakeChoiceChecker(&OptimizerNames))
        .AddAttribute("Objectives",
                      "Whether fronts are over the measured objectives for the policies that use "
                      "them, or over the paper's for all.",
                      StringValue("measured"),
                      Setting<StringValue, &Settings::objectives>(),
                      MakeChoiceChecker([] {
                          return Names{"measured", "paper"};
                      }))
        .AddAttribute("Dominance",
                      "When one route beats another.",
                      StringValue("standard"),
                      Setting<StringValue, &Settings::dominance>(),
                      MakeChoiceChecker([] {
                          return Names{"standard", "strict"};
                      }))
        .AddAttribute("BacktraceStages",
                      "The depth n of BTA-EQPO's last step.",
                      UintegerValue(2),
                      Setting<UintegerValue, &Settings::backtraceStages>(),
                      MakeUintegerChecker<uint32_t>(0, 64))
        .AddAttribute("FailedSearches",
                      "So many failed searches in a row end a stage of quantum-labels.",
                      UintegerValue(2),
                      Setting<UintegerValue, &Settings::failedSearches>(),
                      MakeUintegerChecker<uint32_t>(1, 64))
        .AddAttribute("CfeCount",
                      "Which count of cost function evaluations CfeTime and CfeBudget apply to.",
                      StringValue("parallel"),
                      Setting<StringValue, &Settings::cfeCount>(),
                      MakeChoiceChecker([] {
                          return Names{"parallel", "sequential"};
                      }))
        .AddAttribute("CfeTime",
                      "The time that the head takes for one cost function evaluation.",
                      TimeValue(Seconds(0)),
                      Setting<TimeValue, &Settings::cfeTime>(),
                      MakeTimeChecker(Seconds(0), Seconds(1)))
        .AddAttribute("CfeBudget",
                      "The most cost function evaluations for one front; 0 for no limit.",
                      DoubleValue(0),
                      Setting<DoubleValue, &Settings::cfeBudget>(),
                      MakeDoubleChecker<double>(0))
        .AddAttribute("Backend",
                      "Where a quantum search's marks come from: formula, counted or circuit. A "
                      "GateError or a ToffoliTime turns formula into counted.",
                      StringValue("formula"),
                      Setting<StringValue, &Settings::backend>(),
                      MakeChoiceChecker(BackendNames))
        .AddAttribute("CircuitBits",
                      "The bits of each cost that the oracle's circuit looks up.",
                      UintegerValue(CircuitOptions().bits),
                      Setting<UintegerValue, &Settings::circuitBits>(),
                      MakeUintegerChecker<uint32_t>(1, CircuitOptions::MAX_BITS))
        .AddAttribute("GateError",
                      "The chance that one gate of a search's circuit fails.",
                      DoubleValue(0),
                      Setting<DoubleValue, &Settings::gateError>(),
                      MakeDoubleChecker<double>(0, 1))
        .AddAttribute("ToffoliTime",
                      "The time that the head takes for one Toffoli gate, on top of CfeTime.",
                      TimeValue(Seconds(0)),
                      Setting<TimeValue, &Settings::toffoliTime>(),
                      MakeTimeChecker(Seconds(0), Seconds(1)))
        .AddAttribute("WallTimeFactor",
                      "The seconds that the head takes for each real second of its optimiser, on "
                      "top of CfeTime. Above 0, runs do not repeat.",
                      DoubleValue(0),
                      Setting<DoubleValue, &Settings::wallTimeFactor>(),
                      MakeDoubleChecker<double>(0))
        .AddAttribute("MaxFrontSize",
                      "The number of routes at which the head stops its optimiser.",
                      UintegerValue(2000),
                      Setting<UintegerValue, &Settings::maxFrontSize>(),
                      MakeUintegerChecker<uint32_t>(1, 1000000))
        .AddAttribute(
            "MinLinkQuality",
            "Links on which fewer attempts than this share succeed are used only where needed.",
            DoubleValue(0.25),
            Setting<DoubleValue, &Settings::minLinkQuality>(),
            MakeDoubleChecker<double>(0, 1))
        .AddAttribute("Hysteresis",
                      "The share of its cost that a route must save to replace the one in use.",
                      DoubleValue(0.15),
                      Setting<DoubleValue, &Settings::hysteresis>(),
                      MakeDoubleChecker<double>(0, 0.75));
}

TypeId
AddTraceSources(TypeId tid)
{
    return tid
        .AddTraceSource("Tx",
                        "A control message is sent.",
                        Trace<&TraceSources::tx>(),
                        "ns3::eqpo::Traces::MessageCallback")
        .AddTraceSource("Rx",
                        "A control message is accepted.",
                        Trace<&TraceSources::rx>(),
                        "ns3::eqpo::Traces::MessageCallback")
        .AddTraceSource("ControlDrop",
                        "A control message is dropped.",
                        Trace<&TraceSources::controlDrop>(),
                        "ns3::eqpo::Traces::FaultCallback")
        .AddTraceSource("Drop",
                        "A data packet is dropped.",
                        Trace<&TraceSources::drop>(),
                        "ns3::eqpo::Traces::DropCallback")
        .AddTraceSource("Forward",
                        "A data packet is handed to a device, at its source or at a relay.",
                        Trace<&TraceSources::forward>(),
                        "ns3::eqpo::Traces::ForwardCallback")
        .AddTraceSource("FrontComputed",
                        "The head has run its optimiser.",
                        Trace<&TraceSources::frontComputed>(),
                        "ns3::eqpo::Traces::FrontCallback")
        .AddTraceSource("RouteSelected",
                        "The head sends a flow the route that its policy has chosen.",
                        Trace<&TraceSources::routeSelected>(),
                        "ns3::eqpo::Traces::ChoiceCallback")
        .AddTraceSource("RouteKept",
                        "The head leaves a flow its route, and now expects these costs of it.",
                        Trace<&TraceSources::routeKept>(),
                        "ns3::eqpo::Traces::ChoiceCallback")
        .AddTraceSource("BoundsMissed",
                        "The chosen route does not fit its policy's bounds, since none does.",
                        Trace<&TraceSources::boundsMissed>(),
                        "ns3::eqpo::Traces::ChoiceCallback")
        .AddTraceSource("RouteChanged",
                        "This node has a new route for a flow.",
                        Trace<&TraceSources::routeChanged>(),
                        "ns3::eqpo::Traces::RouteCallback")
        .AddTraceSource("HeadChanged",
                        "This node has elected another cluster head.",
                        Trace<&TraceSources::headChanged>(),
                        "ns3::eqpo::Traces::HeadCallback")
        .AddTraceSource("Admitted",
                        "A guaranteed flow from this node is admitted.",
                        Trace<&TraceSources::admitted>(),
                        "ns3::eqpo::Traces::FateCallback")
        .AddTraceSource("Refused",
                        "A guaranteed flow from this node is refused, or withdrawn.",
                        Trace<&TraceSources::refused>(),
                        "ns3::eqpo::Traces::FateCallback")
        .AddTraceSource("LimitReached",
                        "The optimiser was stopped at a limit; the routes found so far are used.",
                        Trace<&TraceSources::limitReached>(),
                        "ns3::eqpo::Traces::LimitCallback");
}

} // namespace

TypeId
RoutingProtocol::GetTypeId()
{
    static TypeId tid = AddTraceSources(
        AddHeadAttributes(AddNodeAttributes(AddTimers(TypeId("ns3::eqpo::RoutingProtocol")
                                                          .SetParent<Ipv4RoutingProtocol>()
                                                          .SetGroupName("Eqpo")
                                                          .AddConstructor<RoutingProtocol>()))));
    return tid;
}

} // namespace ns3::eqpo
