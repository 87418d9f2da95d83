// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-mixed-load.h"

#include <array>

namespace ns3::eqpo
{

namespace
{

struct FlowKind
{
    const char* name;
    Pattern pattern;
    double packetsPerSecond;
    uint32_t bytes;
    const char* dscp;
};

/// A call is G.711 with RTP's header. The DSCPs are those of RFC 4594. TCP ignores its rate.
constexpr std::array<FlowKind, 3> FLOW_KINDS{{{"call", Pattern::CONSTANT, 50, 172, "EF"},
                                              {"video", Pattern::JITTERED, 25, 1200, "AF41"},
                                              {"tcp", Pattern::TCP, 1, 1448, "BE"}}};

} // namespace

std::string
KindInMixedLoad(std::size_t flow)
{
    return FLOW_KINDS[flow % FLOW_KINDS.size()].name;
}

void
MixLoad(std::vector<FlowPlan>& flows)
{
    for (std::size_t i = 0; i < flows.size(); ++i)
    {
        const FlowKind& kind = FLOW_KINDS[i % FLOW_KINDS.size()];
        flows[i].pattern = kind.pattern;
        flows[i].packetsPerSecond = kind.packetsPerSecond;
        flows[i].bytes = kind.bytes;
        flows[i].trafficClass = ClassNamed(kind.dscp, "--traffic");
    }
}

} // namespace ns3::eqpo
