// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-policy.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <algorithm>

namespace ns3::eqpo
{

NS_OBJECT_ENSURE_REGISTERED(Policy);
NS_OBJECT_ENSURE_REGISTERED(FewestTransmissionsPolicy);
NS_OBJECT_ENSURE_REGISTERED(LeastDelayPolicy);
NS_OBJECT_ENSURE_REGISTERED(LeastEnergyPolicy);
NS_OBJECT_ENSURE_REGISTERED(MostReliablePolicy);
NS_OBJECT_ENSURE_REGISTERED(LeastPowerPolicy);
NS_OBJECT_ENSURE_REGISTERED(FewestHopsPolicy);
NS_OBJECT_ENSURE_REGISTERED(WeightedPolicy);
NS_OBJECT_ENSURE_REGISTERED(BoundedPolicy);
NS_OBJECT_ENSURE_REGISTERED(LongestLifePolicy);
NS_OBJECT_ENSURE_REGISTERED(GuaranteedPolicy);

namespace
{

template <typename Derived>
TypeId
PolicyType(const char* name)
{
    return TypeId(name).SetParent<Policy>().SetGroupName("Eqpo").AddConstructor<Derived>();
}

double
LinearLoss(double lossDb)
{
    return std::pow(10, lossDb / 10);
}

/// Each hop multiplies the cost by ten, so that one hop less outweighs both link quality and
/// hysteresis.
double
HopCost(const Candidate& route)
{
    return std::pow(10, route.hops) * (2 - route.hops / route.transmissions);
}

/// Wires radiate nothing, but a cost has to be above zero.
double
EnergyCost(const Candidate& route)
{
    return route.energyJ + 1e-18 * route.transmissions;
}

/// @return the value of a built-in objective; nothing for any other name
std::optional<double>
BuiltInValueOf(const Candidate& route, const std::string& name)
{
    const std::initializer_list<std::pair<std::string_view, double>> values{
        {"ber", route.ber},
        {"loss", route.lossDb},
        {"hops", route.hops},
        {"transmissions", route.transmissions},
        {"loss-chance", route.lossChance},
        {"delay", route.delayS},
        {"energy", route.energyJ}};
    const auto found = std::find_if(values.begin(), values.end(), [&](const auto& value) {
        return value.first == name;
    });
    return found != values.end() ? std::optional(found->second) : std::nullopt;
}

/// @return an objective as a cost: linear and above zero. Where it is zero, the ETX decides.
double
CostIn(const std::string& name, const Candidate& route)
{
    return name == "loss"     ? LinearLoss(route.lossDb)
           : name == "energy" ? EnergyCost(route)
           : name == "loss-chance" || route.added.count(name) > 0
               ? route.ValueOf(name) + 1e-9 * route.transmissions
               : route.ValueOf(name);
}

bool
IsAdded(const std::string& name)
{
    return !BuiltInValueOf({}, name);
}

/// @return whether an objective needs another front than the paper's
bool
IsMeasured(const std::string& name)
{
    return name != "ber" && name != "loss" && name != "hops";
}

bool
AnyName(const std::map<std::string, double>& values, bool (*test)(const std::string&))
{
    return std::any_of(values.begin(), values.end(), [&](const auto& value) {
        return test(value.first);
    });
}

} // namespace

double
Candidate::ValueOf(const std::string& name) const
{
    const auto found = added.find(name);
    const auto value = found != added.end() ? found->second : BuiltInValueOf(*this, name);
    NS_ABORT_MSG_IF(!value,
                    "eqpo: there is no objective '"
                        << name
                        << "'. Add it with AddObjective, or name one of ber, loss, hops, "
                           "transmissions, loss-chance, delay and energy");
    return *value;
}

TypeId
Policy::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::eqpo::Policy")
            .SetParent<Object>()
            .SetGroupName("Eqpo")
            .AddAttribute(
                "MaxWait",
                "How long a packet of the class waits at one node; 0 leaves it to the policy.",
                TimeValue(Time()),
                MakeTimeAccessor(&Policy::m_maxWait),
                MakeTimeChecker(Time(), Days(1)));
    return tid;
}

bool
Policy::UsesMeasuredObjectives() const
{
    return false;
}

Time
Policy::GetMaxWait() const
{
    return m_maxWait;
}

bool
Policy::ChoosesPowers() const
{
    return false;
}

Time
Policy::GetDeadline() const
{
    return GetMaxWait().IsZero() ? Seconds(DEFAULT_DEADLINE_S) : GetMaxWait();
}

Time
Policy::GetMaxDelay() const
{
    return {};
}

bool
Policy::UsesAddedObjectives() const
{
    return false;
}

double
Policy::ExcessOf(const Candidate& /* route */) const
{
    return 0;
}

const Candidate&
Policy::Select(const std::vector<Candidate>& front,
               const Candidate* current,
               double hysteresis) const
{
    const auto score = [this](const Candidate& route, double factor = 1) {
        return std::pair(factor * ExcessOf(route), factor * CostOf(route));
    };
    const Candidate& best =
        *std::min_element(front.begin(), front.end(), [&](const Candidate& a, const Candidate& b) {
            return score(a) < score(b);
        });
    return current == nullptr || score(best) < score(*current, 1 - hysteresis) ? best : *current;
}

TypeId
FewestTransmissionsPolicy::GetTypeId()
{
    static TypeId tid =
        PolicyType<FewestTransmissionsPolicy>("ns3::eqpo::FewestTransmissionsPolicy");
    return tid;
}

double
FewestTransmissionsPolicy::CostOf(const Candidate& route) const
{
    return route.transmissions;
}

bool
FewestTransmissionsPolicy::UsesMeasuredObjectives() const
{
    return true;
}

TypeId
LeastDelayPolicy::GetTypeId()
{
    static TypeId tid = PolicyType<LeastDelayPolicy>("ns3::eqpo::LeastDelayPolicy");
    return tid;
}

double
LeastDelayPolicy::CostOf(const Candidate& route) const
{
    return route.delayS;
}

bool
LeastDelayPolicy::UsesMeasuredObjectives() const
{
    return true;
}

Time
LeastDelayPolicy::GetMaxWait() const
{
    // Enough for one repair, within the 150 ms that a voice call allows.
    return Policy::GetMaxWait().IsZero() ? MilliSeconds(100) : Policy::GetMaxWait();
}

bool
LeastDelayPolicy::ChoosesPowers() const
{
    return true;
}

TypeId
LeastEnergyPolicy::GetTypeId()
{
    static TypeId tid = PolicyType<LeastEnergyPolicy>("ns3::eqpo::LeastEnergyPolicy");
    return tid;
}

double
LeastEnergyPolicy::CostOf(const Candidate& route) const
{
    return EnergyCost(route);
}

bool
LeastEnergyPolicy::UsesMeasuredObjectives() const
{
    return true;
}

bool
LeastEnergyPolicy::ChoosesPowers() const
{
    return true;
}

TypeId
MostReliablePolicy::GetTypeId()
{
    static TypeId tid = PolicyType<MostReliablePolicy>("ns3::eqpo::MostReliablePolicy");
    return tid;
}

double
MostReliablePolicy::CostOf(const Candidate& route) const
{
    return route.ber;
}

bool
MostReliablePolicy::UsesMeasuredObjectives() const
{
    return true;
}

TypeId
LeastPowerPolicy::GetTypeId()
{
    static TypeId tid = PolicyType<LeastPowerPolicy>("ns3::eqpo::LeastPowerPolicy");
    return tid;
}

double
LeastPowerPolicy::CostOf(const Candidate& route) const
{
    return LinearLoss(route.lossDb);
}

TypeId
FewestHopsPolicy::GetTypeId()
{
    static TypeId tid = PolicyType<FewestHopsPolicy>("ns3::eqpo::FewestHopsPolicy");
    return tid;
}

double
FewestHopsPolicy::CostOf(const Candidate& route) const
{
    return HopCost(route);
}

TypeId
WeightedPolicy::GetTypeId()
{
    static TypeId tid = PolicyType<WeightedPolicy>("ns3::eqpo::WeightedPolicy")
                            .AddAttribute("BerWeight",
                                          "The weight of the bit error ratio.",
                                          DoubleValue(1),
                                          MakeDoubleAccessor(&WeightedPolicy::m_berWeight),
                                          MakeDoubleChecker<double>(0, 1e6))
                            .AddAttribute("LossWeight",
                                          "The weight of the linear path loss.",
                                          DoubleValue(1),
                                          MakeDoubleAccessor(&WeightedPolicy::m_lossWeight),
                                          MakeDoubleChecker<double>(0, 1e6))
                            .AddAttribute("HopsWeight",
                                          "The weight of the hop count.",
                                          DoubleValue(2),
                                          MakeDoubleAccessor(&WeightedPolicy::m_hopsWeight),
                                          MakeDoubleChecker<double>(0, 1e6))
                            .AddAttribute("LossChanceWeight",
                                          "The weight of the retransmission probability.",
                                          DoubleValue(0),
                                          MakeDoubleAccessor(&WeightedPolicy::m_lossChanceWeight),
                                          MakeDoubleChecker<double>(0, 1e6))
                            .AddAttribute("DelayWeight",
                                          "The weight of the expected delay.",
                                          DoubleValue(0),
                                          MakeDoubleAccessor(&WeightedPolicy::m_delayWeight),
                                          MakeDoubleChecker<double>(0, 1e6))
                            .AddAttribute("EnergyWeight",
                                          "The weight of the radiated energy.",
                                          DoubleValue(0),
                                          MakeDoubleAccessor(&WeightedPolicy::m_energyWeight),
                                          MakeDoubleChecker<double>(0, 1e6));
    return tid;
}

void
WeightedPolicy::SetWeight(const std::string& name, double weight)
{
    NS_ABORT_MSG_UNLESS(weight >= 0 && std::isfinite(weight),
                        "eqpo: the weight of '" << name << "' cannot be " << weight);
    m_weights[name] = weight;
}

std::map<std::string, double>
WeightedPolicy::Weights() const
{
    auto all = m_weights;
    all.insert({{"ber", m_berWeight},
                {"loss", m_lossWeight},
                {"hops", m_hopsWeight},
                {"loss-chance", m_lossChanceWeight},
                {"delay", m_delayWeight},
                {"energy", m_energyWeight}});
    std::map<std::string, double> weights;
    std::copy_if(all.begin(),
                 all.end(),
                 std::inserter(weights, weights.end()),
                 [](const auto& weight) { return weight.second > 0; });
    return weights;
}

double
WeightedPolicy::CostOf(const Candidate& route) const
{
    double total = 0;
    double logCost = 0;
    for (const auto& [name, weight] : Weights())
    {
        total += weight;
        logCost += weight * std::log(CostIn(name, route));
    }
    NS_ABORT_MSG_IF(total == 0, "ns3::eqpo::WeightedPolicy needs a weight above zero");
    return std::exp(logCost / total);
}

bool
WeightedPolicy::UsesMeasuredObjectives() const
{
    return AnyName(Weights(), IsMeasured);
}

bool
WeightedPolicy::UsesAddedObjectives() const
{
    return AnyName(Weights(), IsAdded);
}

bool
WeightedPolicy::ChoosesPowers() const
{
    return true;
}

TypeId
BoundedPolicy::GetTypeId()
{
    static TypeId tid =
        PolicyType<BoundedPolicy>("ns3::eqpo::BoundedPolicy")
            .AddAttribute("Objective",
                          "What to minimise within the bounds: ber, loss, hops, transmissions, "
                          "loss-chance, delay, energy or an added objective.",
                          StringValue("ber"),
                          MakeStringAccessor(&BoundedPolicy::m_objective),
                          MakeStringChecker())
            .AddAttribute("MaxBer",
                          "The highest bit error ratio that fits.",
                          DoubleValue(0.5),
                          MakeDoubleAccessor(&BoundedPolicy::m_maxBer),
                          MakeDoubleChecker<double>(1e-30, 0.5))
            .AddAttribute("MaxLoss",
                          "The highest summed path loss that fits (dB).",
                          DoubleValue(300),
                          MakeDoubleAccessor(&BoundedPolicy::m_maxLossDb),
                          MakeDoubleChecker<double>(0, 300))
            .AddAttribute("MaxHops",
                          "The most hops that fit.",
                          UintegerValue(MAX_PATH_NODES - 1),
                          MakeUintegerAccessor(&BoundedPolicy::m_maxHops),
                          MakeUintegerChecker<uint32_t>(1))
            .AddAttribute("MaxLossChance",
                          "The highest retransmission probability that fits; 0 for no bound.",
                          DoubleValue(0),
                          MakeDoubleAccessor(&BoundedPolicy::m_maxLossChance),
                          MakeDoubleChecker<double>(0, 1))
            .AddAttribute("MaxDelay",
                          "The highest expected delay that fits; 0 for no bound.",
                          TimeValue(Time()),
                          MakeTimeAccessor(&BoundedPolicy::m_maxDelay),
                          MakeTimeChecker(Time(), Days(1)))
            .AddAttribute("MaxEnergy",
                          "The most joules for one packet that fit; 0 for no bound.",
                          DoubleValue(0),
                          MakeDoubleAccessor(&BoundedPolicy::m_maxEnergyJ),
                          MakeDoubleChecker<double>(0));
    return tid;
}

void
BoundedPolicy::SetBound(const std::string& name, double value)
{
    NS_ABORT_MSG_UNLESS(value >= 0, "eqpo: the bound on '" << name << "' cannot be " << value);
    m_bounds[name] = value;
}

std::map<std::string, double>
BoundedPolicy::Bounds() const
{
    auto bounds = m_bounds;
    for (const auto& [name, bound] : {std::pair{"ber", m_maxBer},
                                      {"loss", m_maxLossDb},
                                      {"hops", m_maxHops},
                                      {"loss-chance", m_maxLossChance},
                                      {"delay", m_maxDelay.GetSeconds()},
                                      {"energy", m_maxEnergyJ}})
    {
        if (bound > 0 || !IsMeasured(name))
        {
            bounds.emplace(name, bound);
        }
    }
    return bounds;
}

double
BoundedPolicy::CostOf(const Candidate& route) const
{
    return m_objective == "hops" ? HopCost(route) : CostIn(m_objective, route);
}

double
BoundedPolicy::ExcessOf(const Candidate& route) const
{
    // Added values have travelled as floats, and are summed with their rounding.
    constexpr double ROUNDING = 1e-6;
    double excess = 0;
    for (const auto& [name, bound] : Bounds())
    {
        const double value = route.ValueOf(name);
        excess = std::max(excess,
                          name == "loss" ? LinearLoss(value - bound) - 1
                          : bound > 0    ? value / bound - 1 - ROUNDING
                                         : value);
    }
    return excess;
}

bool
BoundedPolicy::UsesMeasuredObjectives() const
{
    return IsMeasured(m_objective) || AnyName(Bounds(), IsMeasured);
}

bool
BoundedPolicy::UsesAddedObjectives() const
{
    return IsAdded(m_objective) || AnyName(m_bounds, IsAdded);
}

bool
BoundedPolicy::ChoosesPowers() const
{
    return true;
}

Time
BoundedPolicy::GetMaxDelay() const
{
    const auto bounds = Bounds();
    const auto found = bounds.find("delay");
    return found != bounds.end() && found->second < Days(1).GetSeconds() ? Seconds(found->second)
                                                                         : Time();
}

TypeId
LongestLifePolicy::GetTypeId()
{
    static TypeId tid = PolicyType<LongestLifePolicy>("ns3::eqpo::LongestLifePolicy")
                            .AddAttribute("MaxDelay",
                                          "The highest expected delay that fits; 0 for no bound.",
                                          TimeValue(Time()),
                                          MakeTimeAccessor(&LongestLifePolicy::m_maxDelay),
                                          MakeTimeChecker(Time(), Days(1)));
    return tid;
}

double
LongestLifePolicy::CostOf(const Candidate& route) const
{
    // Among routes that drain no battery, the ETX decides.
    return route.ValueOf(OBJECTIVE) + 1e-12 * route.transmissions;
}

double
LongestLifePolicy::ExcessOf(const Candidate& route) const
{
    return m_maxDelay.IsZero() ? 0 : std::max(0.0, route.delayS / m_maxDelay.GetSeconds() - 1);
}

bool
LongestLifePolicy::UsesMeasuredObjectives() const
{
    return true;
}

Time
LongestLifePolicy::GetMaxDelay() const
{
    return m_maxDelay;
}

TypeId
GuaranteedPolicy::GetTypeId()
{
    static TypeId tid =
        PolicyType<GuaranteedPolicy>("ns3::eqpo::GuaranteedPolicy")
            .AddAttribute("Deadline",
                          "The longest delay of a packet that is in time.",
                          TimeValue(Seconds(DEFAULT_DEADLINE_S)),
                          MakeTimeAccessor(&GuaranteedPolicy::m_deadline),
                          MakeTimeChecker(MicroSeconds(1), Days(1)))
            .AddAttribute("Share",
                          "The share of a flow's packets that is to be in time.",
                          DoubleValue(0.95),
                          MakeDoubleAccessor(&GuaranteedPolicy::m_share),
                          MakeDoubleChecker<double>(0, 0.999999))
            .AddAttribute("Admission",
                          "Whether the head decides which flows get priority. If not, all do.",
                          BooleanValue(true),
                          MakeBooleanAccessor(&GuaranteedPolicy::m_admission),
                          MakeBooleanChecker());
    return tid;
}

double
GuaranteedPolicy::CostOf(const Candidate& route) const
{
    return route.transmissions;
}

bool
GuaranteedPolicy::UsesMeasuredObjectives() const
{
    return true;
}

Time
GuaranteedPolicy::GetMaxWait() const
{
    return Policy::GetMaxWait().IsZero() ? m_deadline : Policy::GetMaxWait();
}

Time
GuaranteedPolicy::GetDeadline() const
{
    return m_deadline;
}

double
GuaranteedPolicy::GetShare() const
{
    return m_share;
}

bool
GuaranteedPolicy::HasAdmission() const
{
    return m_admission;
}

} // namespace ns3::eqpo
