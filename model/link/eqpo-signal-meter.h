// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_SIGNAL_METER_H
#define EQPO_SIGNAL_METER_H

#include "ns3/random-variable-stream.h"

#include <cmath>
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
    double Read(double levelDbm, const Faults& faults)
    {
        if (!m_offset)
        {
            m_offset = m_biases->GetValue(0, 1);
        }
        const double readDbm = levelDbm + *m_offset * faults.biasDb +
                               (faults.errorDb > 0 ? faults.errorDb * m_errors->GetValue(0, 1) : 0);
        return faults.stepDb > 0 ? readDbm - std::remainder(readDbm, faults.stepDb) : readDbm;
    }

    /// Fixes the random streams. @return how many it has taken, from @p stream on
    int64_t AssignStreams(int64_t stream)
    {
        m_errors->SetStream(stream);
        m_biases->SetStream(stream + 1);
        return 2;
    }

  private:
    Ptr<NormalRandomVariable> m_errors{CreateObject<NormalRandomVariable>()};
    Ptr<NormalRandomVariable> m_biases{CreateObject<NormalRandomVariable>()};
    /// The node's offset, in standard deviations. It is drawn at the first reading, and so after
    /// AssignStreams().
    std::optional<double> m_offset;
};

} // namespace ns3::eqpo

#endif // EQPO_SIGNAL_METER_H
