// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-radio-energy-model.h"

#include "eqpo-radio-switch.h"
#include "model/eqpo-compat.h"
#include "model/eqpo-timers.h"

#include "ns3/double.h"
#include "ns3/pointer.h"
#include "ns3/wifi-phy-listener.h"
#include "ns3/wifi-phy-state-helper.h"

#include <utility>

namespace ns3
{
enum WifiChannelListType : uint8_t; // ns-3.35 lacks it
} // namespace ns3

namespace ns3::eqpo
{

NS_OBJECT_ENSURE_REGISTERED(RadioEnergyModel);

namespace
{

/// The longest time between two looks at the source. A timer that is overtaken stays in the
/// simulator's queue until it is due, so this also bounds the memory.
constexpr double LONGEST_CHECK_S = 1;

/// A source with no more than this time left is empty. BasicEnergySource asserts that it is never
/// overdrawn, and rounds in nanoseconds.
constexpr double LEAST_RESERVE_S = 1e-6;

/// The default share at which BasicEnergySource counts as recharged; other sources have none.
constexpr double RECHARGED_SHARE = 0.15;

/// Reaches the sum of a source's loads less its harvesters, which is protected.
struct LoadProbe : compat::EnergySource
{
    static double CurrentA(compat::EnergySource& source)
    {
        return (source.*&LoadProbe::CalculateTotalCurrent)();
    }
};

} // namespace

/// Any notification makes the model read the PHY's state, once the PHY's own event is over. Those
/// without `override` have another signature in some releases.
class RadioEnergyModel::Listener : public WifiPhyListener
{
  public:
    explicit Listener(RadioEnergyModel& model)
        : phyTimer([&model] { model.FollowPhy(); }),
          sourceTimer([&model] { model.Settle(); }),
          m_model(model)
    {
    }

    // NOLINTBEGIN(modernize-use-override)
    void NotifyRxEndError()
    {
        Changed();
    }

    void NotifyRxEndError(const WifiTxVector& /* vector */)
    {
        Changed();
    }

    void NotifyMaybeCcaBusyStart(Time /* duration */)
    {
        // This is by far the most frequent, and by default makes no difference.
        if (m_model.m_ccaBusyA != m_model.m_idleA)
        {
            Changed();
        }
    }

    void NotifyCcaBusyStart(Time duration, WifiChannelListType, const std::vector<Time>&)
    {
        NotifyMaybeCcaBusyStart(duration);
    }

    void NotifyRxStart(Time /* duration */)
    {
        Changed();
    }

    void NotifyRxEndOk()
    {
        Changed();
    }

    void NotifyTxStart(Time /* duration */, double powerDbm)
    {
        txPowerDbm = powerDbm;
        Changed();
    }

    void NotifySwitchingStart(Time /* duration */)
    {
        Changed();
    }

    void NotifySleep()
    {
        Changed();
    }

    void NotifyWakeup()
    {
        Changed();
    }

    void NotifyOff()
    {
        Changed();
    }

    void NotifyOn()
    {
        Changed();
    }

    // NOLINTEND(modernize-use-override)

    void Changed()
    {
        phyTimer.ExpireWithin(Time());
    }

    OneShotTimer phyTimer;
    OneShotTimer sourceTimer;
    TimerSet start;
    /// Of the latest frame.
    double txPowerDbm{0};

  private:
    RadioEnergyModel& m_model;
};

TypeId
RadioEnergyModel::GetTypeId()
{
    static TypeId tid = [] {
        TypeId type = TypeId("ns3::eqpo::RadioEnergyModel")
                          .SetParent<compat::DeviceEnergyModel>()
                          .SetGroupName("Eqpo")
                          .AddConstructor<RadioEnergyModel>();
        const auto add = [&](const char* name, const char* state, double usualA, auto member) {
            type.AddAttribute(name,
                              std::string("The amperes that the radio draws ") + state,
                              DoubleValue(usualA),
                              MakeDoubleAccessor(member),
                              MakeDoubleChecker<double>(0));
        };
        add("IdleCurrentA", "while idle.", 0.273, &RadioEnergyModel::m_idleA);
        add("CcaBusyCurrentA", "on a busy channel.", 0.273, &RadioEnergyModel::m_ccaBusyA);
        add("TxCurrentA", "while it sends.", 0.380, &RadioEnergyModel::m_txA);
        add("RxCurrentA", "while it receives.", 0.313, &RadioEnergyModel::m_rxA);
        add("SwitchingCurrentA", "to change channel.", 0.273, &RadioEnergyModel::m_switchingA);
        add("SleepCurrentA", "while asleep.", 0.033, &RadioEnergyModel::m_sleepA);
        return type
            .AddAttribute("TxCurrentModel",
                          "If set, it gives each frame's current by its power, for TxCurrentA.",
                          PointerValue(),
                          MakePointerAccessor(&RadioEnergyModel::m_txCurrentModel),
                          MakePointerChecker<WifiTxCurrentModel>())
            .AddTraceSource("TotalEnergyConsumption",
                            "The joules that the radio has drawn.",
                            MakeTraceSourceAccessor(&RadioEnergyModel::m_totalJ),
                            "ns3::TracedValueCallback::Double")
            .AddTraceSource("Alive",
                            "The source has run out, or has been recharged.",
                            MakeTraceSourceAccessor(&RadioEnergyModel::m_aliveTrace),
                            "ns3::eqpo::RadioEnergyModel::AliveCallback");
    }();
    return tid;
}

RadioEnergyModel::RadioEnergyModel()
    : m_listener(std::make_shared<Listener>(*this))
{
}

RadioEnergyModel::~RadioEnergyModel() = default;

void
RadioEnergyModel::SetEnergySource(Ptr<compat::EnergySource> source)
{
    m_source = source;
}

void
RadioEnergyModel::SetPhy(Ptr<WifiPhy> phy, uint32_t node)
{
    NS_ABORT_MSG_IF(!m_source || m_phy, "eqpo: a RadioEnergyModel takes a source, then one PHY");
    m_phy = phy;
    RadioSwitch::Of(phy);
    // Later releases hold a listener by a weak pointer.
    compat::CallEither(
        [](auto& later, auto& listener) -> decltype(later.RegisterListener(listener)) {
            later.RegisterListener(listener);
        },
        [](auto& old, auto& listener) { old.RegisterListener(listener.get()); },
        *phy,
        m_listener);
    m_listener->start.AfterAt(node, Time(), [this] {
        DoubleValue empty(0);
        DoubleValue recharged(RECHARGED_SHARE);
        m_source->GetAttributeFailSafe("BasicEnergyLowBatteryThreshold", empty);
        m_source->GetAttributeFailSafe("BasicEnergyHighBatteryThreshold", recharged);
        m_emptyShare = empty.Get();
        m_rechargedShare = recharged.Get();
        Settle();
    });
}

void
RadioEnergyModel::DoDispose()
{
    // A PHY that has been disposed of has no listeners.
    if (m_phy && m_phy->GetState())
    {
        compat::CallEither(
            [](auto& later, auto& listener) -> decltype(later.UnregisterListener(listener)) {
                later.UnregisterListener(listener);
            },
            [](auto& old, auto& listener) { old.UnregisterListener(listener.get()); },
            *m_phy,
            m_listener);
    }
    m_currentA = 0;
    m_listener.reset();
    m_phy = nullptr;
    m_source = nullptr;
    m_txCurrentModel = nullptr;
    compat::DeviceEnergyModel::DoDispose();
}

bool
RadioEnergyModel::IsAlive() const
{
    return m_alive;
}

double
RadioEnergyModel::DoGetCurrentA() const
{
    return m_currentA;
}

double
RadioEnergyModel::GetTotalEnergyConsumption() const
{
    const double powerW = m_currentA > 0 ? m_currentA * m_source->GetSupplyVoltage() : 0;
    return m_totalJ + powerW * (Simulator::Now() - m_settledAt).GetSeconds();
}

void
RadioEnergyModel::ChangeState(int /* newState */)
{
    m_listener->Changed();
}

void
RadioEnergyModel::HandleEnergyDepletion()
{
    m_depleted = true;
    HandleEnergyChanged();
}

void
RadioEnergyModel::HandleEnergyRecharged()
{
    HandleEnergyChanged();
}

void
RadioEnergyModel::HandleEnergyChanged()
{
    // Another load of the source may have changed, and with it the time that is left.
    if (!m_settling && m_listener)
    {
        m_listener->sourceTimer.ExpireWithin(Time());
    }
}

double
RadioEnergyModel::CurrentOfState() const
{
    switch (m_alive ? m_phy->GetState()->GetState() : WifiPhyState::OFF)
    {
    case WifiPhyState::IDLE:
        return m_idleA;
    case WifiPhyState::CCA_BUSY:
        return m_ccaBusyA;
    case WifiPhyState::TX:
        return m_txCurrentModel ? m_txCurrentModel->CalcTxCurrent(m_listener->txPowerDbm) : m_txA;
    case WifiPhyState::RX:
        return m_rxA;
    case WifiPhyState::SWITCHING:
        return m_switchingA;
    case WifiPhyState::SLEEP:
        return m_sleepA;
    default:
        return 0;
    }
}

void
RadioEnergyModel::FollowPhy()
{
    if (CurrentOfState() != m_currentA)
    {
        Settle();
    }
    // The PHY does not notify its listeners when such a state ends.
    if (m_phy->IsStateTx() || m_phy->IsStateRx() || m_phy->IsStateSwitching() ||
        (m_phy->IsStateCcaBusy() && m_ccaBusyA != m_idleA))
    {
        m_listener->phyTimer.ExpireWithin(m_phy->GetDelayUntilIdle());
    }
}

void
RadioEnergyModel::Settle()
{
    m_settling = true;
    const double totalJ = GetTotalEnergyConsumption();
    m_settledAt = Simulator::Now();
    m_totalJ = totalJ;
    // A source charges its loads' present currents for the time since it was last asked.
    const double remainingJ = m_source->GetRemainingEnergy();
    const double fullJ = m_source->GetInitialEnergy();
    const bool depleted = std::exchange(m_depleted, false);
    const bool wasAlive = m_alive;
    m_alive = !depleted && (m_alive || remainingJ > m_rechargedShare * fullJ);

    m_currentA = CurrentOfState();
    const double loadW = LoadProbe::CurrentA(*m_source) * m_source->GetSupplyVoltage();
    const double usableJ = remainingJ - m_emptyShare * fullJ;
    const double leftS = loadW > 0 ? usableJ / loadW : HUGE_VAL;
    if (leftS <= LEAST_RESERVE_S)
    {
        m_alive = false;
        m_currentA = 0;
    }
    m_listener->sourceTimer.ExpireWithin(Seconds(
        m_alive ? std::min(leftS - LEAST_RESERVE_S / 2, LONGEST_CHECK_S) : LONGEST_CHECK_S));
    m_settling = false;

    if (m_alive != wasAlive)
    {
        RadioSwitch::Of(m_phy)->SetOff(!m_alive, RadioSwitch::Cause::BATTERY);
        m_aliveTrace(m_alive);
    }
}

} // namespace ns3::eqpo
