// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-link-model.h"

#include <algorithm>
#include <boost/math/constants/constants.hpp>
#include <boost/random/normal_distribution.hpp>
#include <cmath>

namespace ns3::eqpo
{

namespace
{

/// Presents a Random as the engine that Boost's distributions expect.
struct Engine
{
    using result_type = uint64_t;

    static constexpr uint64_t min()
    {
        return 0;
    }

    static constexpr uint64_t max()
    {
        return UINT64_MAX;
    }

    uint64_t operator()()
    {
        return random.Next();
    }

    Random& random;
};

} // namespace

double
FromDb(double db)
{
    return std::pow(10.0, db / 10);
}

double
ToDb(double ratio)
{
    return 10 * std::log10(ratio);
}

double
PathLossDb(double distanceM)
{
    return PATH_LOSS_EXPONENT *
           ToDb(4 * boost::math::double_constants::pi * std::max(distanceM, 1.0) / WAVELENGTH_M);
}

double
BerWeight(double snr)
{
    // With g = snr / 2 per bit, 1 - 2 BER = sqrt(g / (1 + g)). This form does not cancel.
    return std::log1p(2 / std::max(snr, 1e-300)) / 2;
}

double
BerOf(double berWeight)
{
    return -std::expm1(-berWeight) / 2;
}

std::vector<Site>
DrawPaperSites(std::size_t nodes, Random& random)
{
    Engine engine{random};
    boost::random::normal_distribution<> interference(MEAN_INTERFERENCE_DBM,
                                                      INTERFERENCE_DEVIATION_DB);
    std::vector<Site> sites(nodes);
    for (std::size_t i = 0; i < nodes; ++i)
    {
        const auto coordinate = [&] {
            if (i == 0)
            {
                return 0.0;
            }
            return i + 1 == nodes ? SQUARE_SIDE_M : SQUARE_SIDE_M * random.Uniform();
        };
        sites[i] = {coordinate(), coordinate(), interference(engine)};
    }
    return sites;
}

LinkGraph
MakeLinkGraph(const std::vector<Site>& sites, double txPowerDbm, LossSum lossSum)
{
    LinkGraph graph(sites.size(), lossSum);
    for (NodeIndex a = 0; a < graph.Size(); ++a)
    {
        for (NodeIndex b = 0; b < a; ++b)
        {
            const double pathLossDb =
                PathLossDb(std::hypot(std::hypot(sites[a].x - sites[b].x, sites[a].y - sites[b].y),
                                      sites[a].z - sites[b].z));
            graph.SetLink(a,
                          b,
                          BerWeight(FromDb(txPowerDbm - pathLossDb - sites[b].interferenceDbm)),
                          pathLossDb);
            graph.SetLink(b,
                          a,
                          BerWeight(FromDb(txPowerDbm - pathLossDb - sites[a].interferenceDbm)),
                          pathLossDb);
        }
    }
    return graph;
}

} // namespace ns3::eqpo
