// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_ADMISSION_RECORDER_H
#define EQPO_ADMISSION_RECORDER_H

#include "helper/study/program/eqpo-result-folder.h"
#include "model/protocol/base/eqpo-traces.h"

#include "ns3/node-container.h"

namespace ns3::eqpo
{

/// Records what the sources of guaranteed flows are told.
class AdmissionRecorder
{
  public:
    explicit AdmissionRecorder(const NodeContainer& nodes);

    /// @return whether @p flow has ever been admitted
    bool WasAdmitted(const Flow& flow) const;
    /// @return when that first happened, and when it was first withdrawn, in s; empty for never
    Row TimesOf(const Flow& flow) const;

  private:
    void OnFate(const Fate& fate); ///< a trace sink

    std::map<Flow, Time> m_admitted;
    std::map<Flow, Time> m_withdrawn;
};

} // namespace ns3::eqpo

#endif // EQPO_ADMISSION_RECORDER_H
