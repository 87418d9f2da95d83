// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_METRIC_VIEWS_H
#define EQPO_METRIC_VIEWS_H

#include "eqpo-comparison.h"
#include "eqpo-report.h"

namespace ns3::eqpo
{

/// The metrics of a comparison as tables and figures, under plain names.
class MetricViews
{
  public:
    /// @param within the deadline, such as "150 ms"
    MetricViews(const Comparison& compared, std::string within);

    /// @return a metric's plain name
    std::string NameOf(const Metric& metric) const;
    /// @return a metric at the point with this index, as "mean [low, high]"
    const std::string& Cell(const Metric& metric, std::size_t point, std::size_t protocol) const;
    /// @return an empty series with a protocol's name and look
    Series SeriesOf(const std::string& protocol) const;

    /// @return a row for each point and protocol
    Table Means(const std::vector<const Metric*>& metrics) const;
    /// @return a row for each point and pair
    Table Differences(const std::vector<const Metric*>& metrics) const;

    /// @return a figure along the first swept option, for each combination of the others
    std::vector<Figure> MeanFigures(const Metric& metric) const;
    /// @return the same for the differences from the reference
    std::vector<Figure> DifferenceFigures(const Metric& metric) const;

    /// @return @p name for the first panel, and with its number for the others
    static std::string PanelName(const std::string& name, std::size_t panel);

    /// @return which combinations have no figure; empty if all have one
    const std::string& LeftOut() const
    {
        return m_leftOut;
    }

    const Comparison& comparison;
    const std::string deadline;

  private:
    using Measurement = std::function<Measured(const Row& point, std::size_t series)>;

    Table Slice(const Table& all,
                const char* heading,
                const std::vector<const Metric*>& some) const;
    /// @param chart has the series, still without points
    Chart Fill(Chart chart, const std::vector<Row>& points, const Measurement& measure) const;
    std::vector<Figure> DrawAll(const Metric& metric,
                                const Chart& chart,
                                const Measurement& measure,
                                const std::string& name,
                                const std::string& caption) const;

    Table m_means;
    Table m_differences;
    std::map<std::string, Look> m_looks;
    std::vector<std::vector<Row>> m_panels; ///< for each figure, the points on it
    std::string m_leftOut;
};

/// Adds the tables and figures of all metrics to their topics, but not @p shown a second time.
void AddMetrics(const MetricViews& views, const std::string& shown, StudyReport& report);

} // namespace ns3::eqpo

#endif // EQPO_METRIC_VIEWS_H
