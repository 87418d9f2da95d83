// SPDX-License-Identifier: GPL-2.0-only

// Takes a large study for the truth, and counts how often the intervals of small ones hold it.

#include "helper/study/program/eqpo-arguments.h"
#include "helper/study/report/eqpo-comparison.h"
#include "model/optimizer/eqpo-random.h"

#include <iostream>

using namespace ns3::eqpo;

namespace
{

using Estimator = Estimate (*)(const Metric&, const std::vector<double>&);

/// The least that an interval which is called 95% must hold. The rest is this count's own error.
constexpr double LEAST_HELD = 0.93;

/// @return whether the intervals held often enough, or there are none
bool
Resample(const std::string& name,
         const Metric& metric,
         Estimator estimator,
         const Measured& whole,
         uint64_t samples)
{
    if (whole.values.empty() || std::isnan(estimator(metric, std::vector(10, whole.values[0])).low))
    {
        return true;
    }
    const std::vector<double>& values = whole.values;
    const double truth = whole.estimate.mean;
    bool enough = true;
    for (const std::size_t runs : {10, 40})
    {
        Random random(1);
        std::vector<double> sample(runs);
        std::vector<double> widths;
        double held = 0;
        while (widths.size() < samples)
        {
            for (double& value : sample)
            {
                value = values[static_cast<std::size_t>(random.Uniform() *
                                                        static_cast<double>(values.size()))];
            }
            const Estimate estimate = estimator(metric, sample);
            held += estimate.low <= truth && truth <= estimate.high ? 1 : 0;
            widths.push_back(estimate.high - estimate.low);
        }
        std::cout << CsvLine({name,
                              metric.name,
                              std::to_string(runs),
                              FormatNumber(truth),
                              FormatNumber(held / static_cast<double>(samples)),
                              FormatNumber(EstimateMedian(widths).mean)});
        enough &= held >= LEAST_HELD * static_cast<double>(samples);
    }
    return enough;
}

void
Count(const Arguments& arguments)
{
    const uint64_t samples = arguments.values.Whole("samples", 1, 1000000);
    const Comparison comparison(
        Table::Read(std::filesystem::path(arguments.values.Text("input")) / "runs.csv"));
    const Row& point = comparison.points.front();
    std::cout << "protocol,metric,runs,truth,held,median_width\n";
    bool enough = true;
    for (const Metric& metric : comparison.metrics)
    {
        for (const std::string& protocol : comparison.protocols)
        {
            enough &= Resample(protocol,
                               metric,
                               EstimateOf,
                               comparison.Measure(metric, point, protocol),
                               samples);
        }
        for (const auto& [one, other] : comparison.pairs)
        {
            enough &= Resample(Join({one, other}, " - "),
                               metric,
                               EstimateDifferenceOf,
                               comparison.Measure(metric, point, one, other),
                               samples);
        }
    }
    // Few samples would fail by chance.
    if (!enough && samples >= 1000)
    {
        throw UserError("an interval has held in less than 93% of the samples");
    }
}

} // namespace

int
main(int argc, char** argv)
{
    return RunProgram("eqpo-coverage",
                      "Counts how often the intervals of 10 and of 40 runs hold a study's result.",
                      {{"input", ".", "A result folder of eqpo-compare, with many runs"},
                       {"samples", "10000", "How many are drawn, with replacement"}},
                      argc,
                      argv,
                      Count);
}
