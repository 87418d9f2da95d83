// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_SIGNAL_METER_H
#define EQPO_SIGNAL_METER_H

#include "ns3/random-variable-stream.h"

#include <optional>

namespace ns3::eqpo
{

/// Adds the errors of a real card to a node's readings of signal and noise.
class SignalMeter
{
  public:
    /// The size of the errors, in dB.
    struct Faults
    {
        double errorDb{0}; ///< the deviation of each reading
        double biasDb{0};  ///< the deviation of the node's constant offset
        double stepDb{0};  ///< to which readings are rounded
    };

    /// @return what the card shows for this level
    double Read(double levelDbm, const Faults& faults);

    /// Fixes the random streams. @return how many it has taken, from @p stream on
    int64_t AssignStreams(int64_t stream);

  private:
    Ptr<NormalRandomVariable> m_errors{CreateObject<NormalRandomVariable>()};
    Ptr<NormalRandomVariable> m_biases{CreateObject<NormalRandomVariable>()};
    /// The node's offset, in standard deviations. It is drawn at the first reading, and so after
    /// AssignStreams().
    std::optional<double> m_offset;
};

} // namespace ns3::eqpo

#endif // EQPO_SIGNAL_METER_H
