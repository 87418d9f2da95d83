// SPDX-License-Identifier: GPL-2.0-only

// Whether any flow starves: random small networks with voice, video, sensors, bulk UDP and TCP,
// under eqpo, AODV and OLSR.

#include "../scripts/eqpo-user-script.h"
#include "model/optimizer/eqpo-random.h"

#include "ns3/command-line.h"

#include <iostream>

namespace ns3::eqpo
{

namespace
{

/// OLSR has its routes by then.
constexpr double START_S = 12;
constexpr double STOP_S = 22;

struct Kind
{
    const char* name;
    bool greedy;
    /// Without a rate for TCP.
    UserScript::Traffic traffic;
};

const std::array<Kind, 5> KINDS{{{"voice", false, {0, STOP_S, 50, 60, 46}},
                                 {"video", false, {0, STOP_S, 30, 1000, 34, 3}},
                                 {"sensor", false, {0, STOP_S, 2, 40}},
                                 {"bulk UDP", true, {0, STOP_S, 400, 1400}},
                                 {"TCP", true, {0, STOP_S, 0}}}};

struct Outcome
{
    std::string network;
    /// Each flow's kind, and the bytes that arrived.
    std::vector<std::pair<const Kind*, double>> flows;
};

/// Each node lies within range of an earlier one, so the network is connected.
std::vector<Vector>
DrawPositions(Random& random)
{
    std::vector<Vector> positions(5 + random.Below(8));
    for (std::size_t i = 1; i < positions.size(); ++i)
    {
        const Vector near = positions[random.Below(i)];
        const double angle = 2 * M_PI * random.Uniform();
        const double distanceM = 20 + 22 * random.Uniform();
        positions[i] = near + Vector(distanceM * std::cos(angle), distanceM * std::sin(angle), 0);
    }
    return positions;
}

Outcome
Simulate(uint32_t seed, UserScript::Routing routing)
{
    Random random(seed);
    UserScript script(seed);
    script.routing = routing;
    script.fillArp = true;
    script.Place(DrawPositions(random));
    const std::array<TestWifi, 4> radios{{{"a", "ConstantRateWifiManager", "OfdmRate6Mbps"},
                                          {"b"},
                                          {"g", "ConstantRateWifiManager", "ErpOfdmRate6Mbps"},
                                          {"n", "ConstantRateWifiManager", "HtMcs0"}}};
    script.wifi = radios.at(random.Below(radios.size()));
    script.wifi.rts = random.Below(4) == 0;
    script.Build();

    const uint32_t nodes = script.nodes.GetN();
    Outcome outcome{std::to_string(nodes) + " nodes on 802.11" + script.wifi.standard +
                        (script.wifi.rts ? " with RTS" : ""),
                    {}};
    std::vector<std::function<double()>> bytes;
    // The first flow is thin, and the second greedy.
    for (uint32_t i = 0, count = 3 + random.Below(3); i < count; ++i)
    {
        const Kind& kind = KINDS.at(i == 0   ? random.Below(3)
                                    : i == 1 ? 3 + random.Below(2)
                                             : random.Below(KINDS.size()));
        const uint32_t from = random.Below(nodes);
        const uint32_t to = (from + 1 + random.Below(nodes - 1)) % nodes;
        UserScript::Traffic traffic = kind.traffic;
        traffic.startS = START_S + random.Uniform();
        outcome.flows.emplace_back(&kind, 0);
        if (traffic.packetsPerSecond == 0)
        {
            bytes.emplace_back([sink = script.Download(from, to, traffic.startS, STOP_S)] {
                return static_cast<double>(sink->GetTotalRx());
            });
            continue;
        }
        bytes.emplace_back([&script, traffic, flow = script.Send(from, to, traffic)] {
            return 1.0 * traffic.bytes * script.Count(flow).arrived;
        });
    }
    UserScript::RunUntil(STOP_S + 0.5);
    for (std::size_t i = 0; i < bytes.size(); ++i)
    {
        outcome.flows[i].second = bytes[i]();
    }
    return outcome;
}

/// Prints each flow. @return whether one has starved
bool
Compare(uint32_t seed)
{
    const Outcome own = Simulate(seed, UserScript::Routing::EQPO);
    const Outcome aodv = Simulate(seed, UserScript::Routing::AODV);
    const Outcome olsr = Simulate(seed, UserScript::Routing::OLSR);
    bool any = false;
    for (std::size_t i = 0; i < own.flows.size(); ++i)
    {
        const auto& [kind, bytes] = own.flows[i];
        const double worse = std::min(aodv.flows[i].second, olsr.flows[i].second);
        const bool starved = bytes < (kind->greedy ? 0.4 : 0.8) * worse;
        std::cout << seed << ',' << own.network << ',' << kind->name << ',' << bytes << ','
                  << aodv.flows[i].second << ',' << olsr.flows[i].second << ','
                  << (starved ? "yes" : "no") << std::endl;
        any = any || starved;
    }
    return any;
}

} // namespace

} // namespace ns3::eqpo

int
main(int argc, char* argv[])
{
    uint32_t first = 1;
    uint32_t networks = 100;
    ns3::CommandLine options;
    options.AddValue("first", "The seed of the first network", first);
    options.AddValue("networks", "How many networks", networks);
    options.Parse(argc, argv);

    std::cout.precision(10);
    std::cout << "seed,network,kind,eqpo_bytes,aodv_bytes,olsr_bytes,starved\n";
    uint32_t starved = 0;
    for (uint32_t seed = first; seed < first + networks; ++seed)
    {
        starved += ns3::eqpo::Compare(seed) ? 1 : 0;
    }
    std::cerr << "A flow has starved in " << starved << " of " << networks << " networks.\n";
}
