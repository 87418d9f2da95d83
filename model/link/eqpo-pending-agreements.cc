// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-pending-agreements.h"

#include "ns3/ht-frame-exchange-manager.h"
#include "ns3/recipient-block-ack-agreement.h"

namespace ns3::eqpo
{

namespace
{

/// Never made. Only a derived class may name the manager's tables.
struct AgreementTables : HtFrameExchangeManager
{
    template <typename Mac, typename Self = AgreementTables>
    static auto Confirm(Mac& mac, Mac48Address originator, int /* preferred */)
        -> decltype(void(&Self::m_pendingAgreements))
    {
        const auto manager = DynamicCast<HtFrameExchangeManager>(mac.GetFrameExchangeManager());
        if (!manager)
        {
            return;
        }
        for (const auto& pending : (*manager).*&Self::m_pendingAgreements)
        {
            if (pending.first.first == originator)
            {
                ((*manager).*&Self::m_agreements).insert(pending);
            }
        }
    }

    template <typename Mac>
    static void Confirm(Mac& /* mac */, Mac48Address /* originator */, long /* fallback */)
    {
    }
};

} // namespace

void
ConfirmPendingAgreements(WifiMac& mac, Mac48Address originator)
{
    AgreementTables::Confirm(mac, originator, 0);
}

} // namespace ns3::eqpo
