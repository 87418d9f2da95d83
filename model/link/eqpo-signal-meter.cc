// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-signal-meter.h"

#include <cmath>

namespace ns3::eqpo
{

double
SignalMeter::Read(double levelDbm, const Faults& faults)
{
    if (!m_offset)
    {
        m_offset = m_biases->GetValue(0, 1);
    }
    const double readDbm = levelDbm + *m_offset * faults.biasDb +
                           (faults.errorDb > 0 ? faults.errorDb * m_errors->GetValue(0, 1) : 0);
    return faults.stepDb > 0 ? readDbm - std::remainder(readDbm, faults.stepDb) : readDbm;
}

int64_t
SignalMeter::AssignStreams(int64_t stream)
{
    m_errors->SetStream(stream);
    m_biases->SetStream(stream + 1);
    return 2;
}

} // namespace ns3::eqpo
