// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_STUDY_H
#define EQPO_STUDY_H

/**
 * @file
 * Comparisons with your own protocols and scenarios. Register them with RegisterProtocol() and
 * RegisterScenario(), and then call CompareMain(). TraceMobilityHelper serves any script.
 */

#include "ns3/eqpo-adhoc-setup.h"
#include "ns3/eqpo-flow-plan.h"
#include "ns3/eqpo-measured-network.h"
#include "ns3/eqpo-options.h"
#include "ns3/eqpo-programs.h"
#include "ns3/ipv4-routing-helper.h"
#include "ns3/mobility-helper.h"

#include <memory>

namespace ns3::eqpo
{

struct MobilityTrace;

/// The random streams of the devices start here. Those below are for the places and the channel.
constexpr int64_t FIRST_DEVICE_STREAM = 100;
/// The random streams from this one on are left for what is installed on the network.
constexpr int64_t FIRST_FREE_STREAM = 1000000;
/// The first random stream of a protocol. No other part of a study uses this or a higher one.
constexpr int64_t FIRST_PROTOCOL_STREAM = 3 * FIRST_FREE_STREAM;

/// All that is the same for every protocol and run at one point of a study, checked.
struct Scenario
{
    /// The nodes that are simulated.
    struct Nodes
    {
        std::vector<std::string> names;    ///< as the user calls them
        std::vector<Site> sites;           ///< empty unless the user gave them
        std::vector<bool> hasInterference; ///< for each site, whether its file gives that
        /// The joules in each one's battery, and infinity on mains. Empty without batteries.
        std::vector<double> batteriesJ{};
    };

    std::string name; ///< of its ScenarioType
    /// All options, those of its type among them, with the type's defaults filled in.
    Values options;
    std::map<std::string, std::string> attributes; ///< from the command line
    Nodes nodes;
    /// How many there are, with those of a trace that never take part and are not simulated.
    std::size_t nodeCount{0};
    std::shared_ptr<MobilityTrace> trace; ///< null without --mobility
    /// Between the names, whose sites then are only a sketch; null without --links.
    std::shared_ptr<const MeasuredNetwork> links;
    double speed{0};                  ///< in m/s; its type says whose
    std::optional<double> txPowerDbm; ///< nothing leaves it to the type
    bool powerControl{false};         ///< whether the rate manager is PowerControlWifiManager
    bool liveArp{false};              ///< whether the ARP caches start empty
    bool scatteredAddresses{false};   ///< whether the addresses are far apart, and not in a row
    std::optional<std::size_t> head;  ///< the designated head's index
    std::vector<FlowPlan> flows;
    bool mixedLoad{false}; ///< whether the flows are those of --traffic=mixed
    double meanOnS{1};     ///< the mean time for which an on/off flow sends
    double meanOffS{1};    ///< the mean time for which it pauses
    double endS{0};        ///< of the simulation, at the latest
    /// Whether the traffic stops when the first battery is empty, and the simulation --drain later.
    bool untilFirstDeath{false};
    /// A later packet is not in time. The network and its traffic must not depend on it.
    double deadlineMs{0};
    /// If set, eqpo gives the flows' classes the least energy within this expected delay, and
    /// the class lifetime the longest life.
    std::optional<double> delayBoundMs;
    /// For the user, once before the runs: what was read, what has no effect, and warnings.
    std::vector<std::string> notes;

    /// @return whether a flow asks for admission
    bool HasGuaranteedFlow() const;
    /// @return whether the node with this index runs on a battery
    bool HasBattery(std::size_t node) const;
    /// @return when the first flow starts, and when the last one stops
    std::pair<double, double> TrafficSpanS() const;
};

/// A scenario's nodes, with their movement and devices, and no IP stack yet.
struct ScenarioNetwork
{
    /// In the order of the scenario's names.
    NodeContainer nodes;
    /// One for each node.
    NetDeviceContainer devices;
    /// The loss without fading, for the bounds. If it is left null, the channel's own model is
    /// taken, unless that is random.
    Ptr<PropagationLossModel> meanLoss;
    /// Whether the channel adds fading to that.
    bool fades{false};
    /// Of each node, since a PHY does not tell; empty if all have ns-3's default.
    std::vector<double> noiseFiguresDb;
    /// Set if the protocol needs other devices than ad hoc ones. InstallWifi() sees to it.
    DeviceMaker maker;
    /// Where the channel fades: the chance that a frame is above a level which the mean passes by
    /// this margin. If it is not set, the bound ideal takes the fading for Rayleigh's.
    std::function<double(double marginDb)> chanceAbove{};
    /// Whether the mean loss has shadows, and so can end a link from one moment to the next.
    bool shadowed{false};
};

/// A kind of network, with the traffic that is usual in it.
struct ScenarioType
{
    /// For --scenario: letters, digits and any of - _ . : +
    std::string name;
    /// Of any of eqpo-compare's options, such as nodes, speed, flow-count, rate, size and start.
    std::map<std::string, std::string> defaults;
    /**
     * Gives each node its movement and one device, and no IP stack. PlaceNodes() and InstallWifi()
     * do that with regard to the options. A UserError that it throws is shown before any run.
     */
    std::function<void(const Scenario&, ScenarioNetwork&)> install;
    /// Its own options, to be read from Scenario::options. They can be swept like any other.
    std::vector<Option> options{};
    /// If set, it gives the flows unless the user does. @c usual has what the options say.
    std::function<std::vector<FlowPlan>(const Scenario&, const FlowPlan& usual)> flows{};
    /// If set, it may change the scenario once all else has been read.
    std::function<void(Scenario&)> finish{};
};

/// Adds a scenario. CompareMain() reports a name that is malformed or taken.
void RegisterScenario(ScenarioType type);

/**
 * Installs @p mobility with the first positions from @p field. The user's positions or mobility
 * trace take their place, and at --speed=0 the nodes stand still.
 */
void PlaceNodes(const Scenario& scenario,
                MobilityHelper& mobility,
                Ptr<PositionAllocator> field,
                const ScenarioNetwork& network);

/// Gives the nodes these devices, changed as --tx-power, --power-control and the protocol ask.
void InstallWifi(const Scenario& scenario,
                 AdhocWifi wifi,
                 ScenarioNetwork& network,
                 int64_t firstStream = FIRST_DEVICE_STREAM);

/// A protocol that a comparison can run.
struct ProtocolType
{
    /// For --protocols: letters, digits and any of - _ . : +
    std::string name;
    /// Gives the nodes IPv4 and the protocol, as a rule through InstallStack(). Addresses follow.
    std::function<void(const Scenario&, ScenarioNetwork&)> install;
    /// The UDP ports of its control traffic. That is counted without them, but checked against
    /// them.
    std::vector<uint16_t> controlPorts{};
    /// Set if it needs other devices than ad hoc ones.
    DeviceMaker maker{};
    /// If set, it throws a UserError for a scenario in which the protocol cannot run.
    std::function<void(const Scenario&)> check{};
    /// If set, it is called when the results have been taken, before the nodes are destroyed.
    std::function<void(const ScenarioNetwork&)> finish{};
    /// Whether all of these leave the Scenario's deadline alone, so that a run serves any deadline.
    bool ignoresDeadline{false};
};

/// Adds a protocol. CompareMain() reports a name that is malformed or taken.
void RegisterProtocol(ProtocolType type);

/// Installs IPv4 with @p routing, on random streams that are the same for every protocol.
void InstallStack(const Ipv4RoutingHelper& routing, const NodeContainer& nodes);

/// Whether a routing helper has Install().
template <typename Helper, typename = void>
inline constexpr bool HAS_INSTALL = false;
template <typename Helper>
inline constexpr bool HAS_INSTALL<Helper, decltype(void(std::declval<Helper&>().Install()))> = true;

/// Whether it has AssignStreams(). If not, ns-3 numbers the streams, apart from all fixed ones.
template <typename Helper, typename = void>
inline constexpr bool HAS_STREAMS = false;
template <typename Helper>
inline constexpr bool
    HAS_STREAMS<Helper, decltype(void(std::declval<Helper&>().AssignStreams(NodeContainer(), 0)))> =
        true;

/**
 * Adds the protocol that an Ipv4RoutingHelper makes. Once the stack is there, its Install() and
 * its AssignStreams(nodes, stream) are called, if it has them.
 * @param controlPort if not 0, a warning is given where its control packets use another UDP port
 */
template <typename Helper>
void
RegisterProtocol(const std::string& name, const Helper& helper, uint16_t controlPort = 0)
{
    const std::shared_ptr<Ipv4RoutingHelper> own(helper.Copy());
    ProtocolType type;
    type.name = name;
    type.install = [own](const Scenario&, ScenarioNetwork& network) {
        InstallStack(*own, network.nodes);
        // A helper that inherits Copy() is copied as its base class.
        if ([[maybe_unused]] auto* whole = dynamic_cast<Helper*>(own.get()))
        {
            if constexpr (HAS_INSTALL<Helper>)
            {
                whole->Install();
            }
            if constexpr (HAS_STREAMS<Helper>)
            {
                whole->AssignStreams(network.nodes, FIRST_PROTOCOL_STREAM);
            }
        }
    };
    type.controlPorts.assign(controlPort != 0 ? 1 : 0, controlPort);
    type.ignoresDeadline = true;
    RegisterProtocol(std::move(type));
}

/// Moves nodes as a mobility trace says, and switches their radios on only while they are in it.
class TraceMobilityHelper
{
  public:
    /**
     * Reads a file as --mobility does with these --presence and --columns, and prints its notes to
     * the standard error stream.
     * @throws std::runtime_error with the file, line and cause
     */
    explicit TraceMobilityHelper(const std::filesystem::path& path,
                                 const std::string& presence = "auto",
                                 const std::string& columns = "");

    /// @return how many nodes Install() needs
    uint32_t GetNNodes() const;

    /**
     * Gives each node a WaypointMobilityModel on the track of its index, unless it has an empty
     * one. Call it before the simulation starts. When that does, the Wi-Fi devices of absent nodes
     * are switched off. The helper itself need not last.
     */
    void Install(const NodeContainer& nodes) const;

  private:
    std::shared_ptr<const MobilityTrace> m_trace;
};

} // namespace ns3::eqpo

#endif // EQPO_STUDY_H
