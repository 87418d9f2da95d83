// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-route-table.h"

#include "eqpo-hop-verdict.h"

#include "ns3/log.h"

#include <algorithm>
#include <utility>

namespace ns3::eqpo
{

RouteTable::RouteTable(Context& context,
                       LinkLayer& links,
                       const Ways& ways,
                       std::function<void(const Flow&, const Leg&)> onLoss)
    : m_context(context),
      m_links(links),
      m_ways(ways),
      m_onLoss(std::move(onLoss))
{
}

RouteEntry&
RouteTable::Keep(const Flow& flow, std::size_t position)
{
    return m_entries.Keep(flow, m_context.settings.routeTimeout * (position == 0 ? 1 : 2));
}

void
RouteTable::Set(const Install& install)
{
    const std::size_t position = PositionOn(install.path, m_context.self);
    NS_ASSERT(position + 1 < install.path.size());
    const auto link = m_links.UsableLinkTo(install.path[position + 1]);
    RouteEntry& entry = Keep(install.flow, position);
    const bool changed = entry.path != install.path;
    entry = {install.path,
             position,
             install.pinned,
             link ? link->transmissions : 1,
             std::nullopt,
             MarginAt(install.margins, position)};
    if (changed)
    {
        m_context.traces.routeChanged(install.flow, install.path);
    }
}

const RouteEntry*
RouteTable::For(const Flow& flow, std::optional<Ipv4Address> previous) const
{
    const RouteEntry* entry = m_entries.Find(flow);
    // Without ways, a packet that has strayed has nothing else to follow.
    return entry != nullptr && Simulator::Now() < entry->endsAt.value_or(Time::Max()) &&
                   (entry->ComesFrom(previous) || !m_context.settings.localRepair)
               ? entry
               : nullptr;
}

void
RouteTable::NotePacket(const Flow& flow, std::optional<Ipv4Address> previous)
{
    const RouteEntry* followed = For(flow, previous);
    if (followed == nullptr)
    {
        return;
    }
    RouteEntry& entry = Keep(flow, followed->position);
    const auto link = m_links.LinkTo(entry.Next());
    HopEvidence hop{link && IsUsable(link->verdict)};
    if (hop.usable)
    {
        const auto way = entry.pinned ? std::nullopt : m_ways.To(flow.destination);
        const double cost = link->transmissions + m_ways.ToldBy(entry.Next(), flow.destination);
        const double saving = way && std::isfinite(cost)
                                  ? (1 - m_context.settings.hysteresis) * cost - way->transmissions
                                  : 0;
        hop = {true,
               link->estimate.lifeS,
               link->transmissions,
               entry.plannedCost,
               saving,
               m_links.fairShare.IsBusy(),
               entry.pinned};
    }
    const HopVerdict verdict = JudgeHop(hop);
    if (verdict == HopVerdict::SOUND)
    {
        return;
    }
    if (!entry.endsAt)
    {
        // The component that tells of each packet's next hop.
        NS_LOG_STATIC_TEMPLATE_DEFINE("EqpoForwarder");
        NS_LOG_INFO(flow << ": " << m_context.self << " gives up " << ToString(entry.path)
                         << ", since its link to " << entry.Next()
                         << (link ? Explain(link->evidence, link->estimate.lifeS) : " is gone")
                         << ". It " << verdict);
    }
    GiveUp(flow,
           entry,
           {m_context.self, link ? link->Describe() : ReportedLink{entry.Next(), 0, 0, 0}},
           verdict == HopVerdict::WORN && !entry.pinned);
}

void
RouteTable::Receive(Ipv4Address sender, const Break& notice)
{
    RouteEntry* entry = m_entries.Find(notice.flow);
    if (entry != nullptr && entry->Next() == sender)
    {
        GiveUp(notice.flow, *entry, notice.cause, false);
    }
}

void
RouteTable::GiveUp(const Flow& flow, RouteEntry& entry, const Leg& cause, bool urgent)
{
    // While the link lasts, packets stay until a new route comes. None does on a busy channel.
    const double patienceS =
        urgent || (!entry.pinned && m_links.fairShare.IsBusy()) ? 0 : CONFIRM_INTERVALS;
    const Time end = Simulator::Now() + Seconds(std::min(cause.link.lifeS, patienceS) / 2);
    if (std::exchange(entry.endsAt, std::min(end, entry.endsAt.value_or(end))))
    {
        return;
    }
    entry.position > 0
        ? m_links.Send(m_links.Compose(Break{flow, cause}), entry.path[entry.position - 1])
        : m_onLoss(flow, cause);
}

} // namespace ns3::eqpo
