// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_POLICY_H
#define EQPO_POLICY_H

#include "eqpo-messages.h"

#include "ns3/object.h"

#include <map>

namespace ns3::eqpo
{

/// A route on the front, as the cluster head sees it.
struct Candidate
{
    NodePath path;
    double ber{0};    ///< the bit error ratio of uncoded QPSK over all its hops
    double lossDb{0}; ///< the sum of its links' linear path losses, in dB
    uint32_t hops{0};
    /// The ETX: the expected attempts of one packet, plus its share of the route repairs.
    double transmissions{0};
    /// The retransmission probability: that a packet needs a second attempt on some hop.
    double lossChance{0};
    /// The expected delay of a packet: airtime at the rates in use, retries and queueing.
    double delayS{0};
    /// The expected radiated energy of a packet, with retries and ACKs.
    double energyJ{0};
    /// The shortest lifetime of its links, predicted from their signal trends.
    double lifeS{INFINITY};
    /// The power of each hop. Two routes may differ in this alone; see Policy::ChoosesPowers().
    PowerMargins margins{};
    /// Whether it is not the optimiser's; see FrontRecord::fallback.
    bool fallback{false};
    /// Its values in the objectives of EqpoHelper::AddObjective(), by name.
    std::map<std::string, double> added{};

    /// @return an added objective's value, or one of the figures above: "ber", "loss" (the path
    /// loss in dB), "hops", "transmissions", "loss-chance", "delay" or "energy". Any other name
    /// stops the simulation.
    double ValueOf(const std::string& name) const;
};

/// The delay that a voice call allows.
constexpr double DEFAULT_DEADLINE_S = 0.15;

/// Chooses one route from the front for a QoS class. To add a policy, derive from this class.
class Policy : public Object
{
  public:
    /// @return the TypeId
    static TypeId GetTypeId();

    /// @return a positive cost; the lowest wins. Hysteresis compares costs by their ratio.
    virtual double CostOf(const Candidate& route) const = 0;

    /// @return by how much a route misses the policy's bounds, or zero. Routes are compared by this
    /// first, and then by cost.
    virtual double ExcessOf(const Candidate& route) const;

    /**
     * @param front must not be empty
     * @param current the route in use, or nullptr
     * @param hysteresis the share of its cost, or excess, that another route must save to replace
     * it
     * @return a member of @p front, or @p current
     */
    const Candidate& Select(const std::vector<Candidate>& front,
                            const Candidate* current,
                            double hysteresis) const;

    /**
     * @return whether it chooses from the front over retransmission probability, delay and energy.
     * Otherwise it gets the front over the paper's BER, path loss and hops. A Candidate always has
     * all six values.
     */
    virtual bool UsesMeasuredObjectives() const;

    /// @return how long a packet of the class waits at one node; zero for MaxQueueTime
    virtual Time GetMaxWait() const;

    /**
     * @return whether, under power control, the optimiser also chooses the power of each hop of a
     * measured front. Otherwise all hops have the usual margin.
     */
    virtual bool ChoosesPowers() const;

    /// @return the age at which queues consider a packet of the class late: GetMaxWait() if that is
    /// set, and else DEFAULT_DEADLINE_S
    virtual Time GetDeadline() const;

    /// @return its bound on a route's expected delay; zero if it has none. Under PowerSave, a bound
    /// below WakeInterval keeps the route awake.
    virtual Time GetMaxDelay() const;

    /// @return whether it must not ignore an added objective. Distance-vector routes know nothing
    /// of those, so the class's packets then wait for the head when their flow route breaks.
    virtual bool UsesAddedObjectives() const;

  private:
    Time m_maxWait; ///< attribute MaxWait
};

/// The default: the fewest expected transmissions, which weighs length against reliability.
class FewestTransmissionsPolicy : public Policy
{
  public:
    /// @return the TypeId
    static TypeId GetTypeId();
    double CostOf(const Candidate& route) const override;
    bool UsesMeasuredObjectives() const override;
};

/// The lowest expected delay. Unless MaxWait is set, its packets wait at most 100 ms at a node.
class LeastDelayPolicy : public Policy
{
  public:
    /// @return the TypeId
    static TypeId GetTypeId();
    double CostOf(const Candidate& route) const override;
    bool UsesMeasuredObjectives() const override;
    Time GetMaxWait() const override;
    bool ChoosesPowers() const override;
};

/// The least radiated energy. It saves most together with PowerControlWifiManager.
class LeastEnergyPolicy : public Policy
{
  public:
    /// @return the TypeId
    static TypeId GetTypeId();
    double CostOf(const Candidate& route) const override;
    bool UsesMeasuredObjectives() const override;
    bool ChoosesPowers() const override;
};

/// The lowest bit error ratio on the measured front. On the paper's front it would choose very long
/// routes, and suffer collisions on every hop.
class MostReliablePolicy : public Policy
{
  public:
    /// @return the TypeId
    static TypeId GetTypeId();
    double CostOf(const Candidate& route) const override;
    bool UsesMeasuredObjectives() const override;
};

/// The lowest summed path loss.
class LeastPowerPolicy : public Policy
{
  public:
    /// @return the TypeId
    static TypeId GetTypeId();
    double CostOf(const Candidate& route) const override;
};

/// The fewest hops, and among those the fewest expected transmissions.
class FewestHopsPolicy : public Policy
{
  public:
    /// @return the TypeId
    static TypeId GetTypeId();
    double CostOf(const Candidate& route) const override;
};

/// The lowest weighted geometric mean of the objectives, in which their units cancel.
class WeightedPolicy : public Policy
{
  public:
    /// @return the TypeId
    static TypeId GetTypeId();
    /// Sets the weight of any objective that Candidate::ValueOf() knows.
    void SetWeight(const std::string& name, double weight);

    double CostOf(const Candidate& route) const override;
    bool UsesMeasuredObjectives() const override;
    bool UsesAddedObjectives() const override;
    bool ChoosesPowers() const override;

  private:
    /// @return the weights above zero, by name
    std::map<std::string, double> Weights() const;

    double m_berWeight{0};                   ///< attribute BerWeight
    double m_lossWeight{0};                  ///< attribute LossWeight
    double m_hopsWeight{0};                  ///< attribute HopsWeight
    double m_lossChanceWeight{0};            ///< attribute LossChanceWeight
    double m_delayWeight{0};                 ///< attribute DelayWeight
    double m_energyWeight{0};                ///< attribute EnergyWeight
    std::map<std::string, double> m_weights; ///< of SetWeight(), which come first
};

/**
 * The best in one objective, within bounds on all. If no route fits, it takes the one that exceeds
 * its worst bound by the smallest factor.
 */
class BoundedPolicy : public Policy
{
  public:
    /// @return the TypeId
    static TypeId GetTypeId();
    /// Sets the highest value that fits, of any objective that Candidate::ValueOf() knows. Zero is
    /// a bound too, and infinity is none.
    void SetBound(const std::string& name, double value);

    double CostOf(const Candidate& route) const override;
    double ExcessOf(const Candidate& route) const override;
    bool UsesMeasuredObjectives() const override;
    bool UsesAddedObjectives() const override;
    bool ChoosesPowers() const override;
    Time GetMaxDelay() const override;

  private:
    /// @return the bounds that are set, by name
    std::map<std::string, double> Bounds() const;

    std::string m_objective;                ///< attribute Objective
    double m_maxBer{0};                     ///< attribute MaxBer
    double m_maxLossDb{0};                  ///< attribute MaxLoss
    uint32_t m_maxHops{0};                  ///< attribute MaxHops
    double m_maxLossChance{0};              ///< attribute MaxLossChance
    Time m_maxDelay;                        ///< attribute MaxDelay
    double m_maxEnergyJ{0};                 ///< attribute MaxEnergy
    std::map<std::string, double> m_bounds; ///< of SetBound(), which come first
};

/**
 * Spares the emptiest batteries, within a bound on the expected delay. Setting it adds the
 * objective "battery", unless there is one: the sum over a route's senders of one over the joules
 * that they have left. A node without an energy source costs nothing.
 */
class LongestLifePolicy : public Policy
{
  public:
    static constexpr const char* OBJECTIVE = "battery"; ///< the name of that objective

    /// @return the TypeId
    static TypeId GetTypeId();

    double CostOf(const Candidate& route) const override;
    double ExcessOf(const Candidate& route) const override;
    bool UsesMeasuredObjectives() const override;
    Time GetMaxDelay() const override;

  private:
    Time m_maxDelay; ///< attribute MaxDelay
};

/**
 * Asks the head to admit each flow of the class. Admitted flows have priority over other packets.
 * Of the routes that meet the deadline, it takes the one with the lowest ETX.
 */
class GuaranteedPolicy : public Policy
{
  public:
    /// @return the TypeId
    static TypeId GetTypeId();
    double CostOf(const Candidate& route) const override;
    bool UsesMeasuredObjectives() const override;
    Time GetMaxWait() const override;
    Time GetDeadline() const override;

    /// @return the share of a flow's packets that must meet the deadline
    double GetShare() const;
    /// @return whether the head is asked; otherwise every flow has priority
    bool HasAdmission() const;

  private:
    Time m_deadline;        ///< attribute Deadline
    double m_share{0};      ///< attribute Share
    bool m_admission{true}; ///< attribute Admission
};

} // namespace ns3::eqpo

#endif // EQPO_POLICY_H
