// SPDX-License-Identifier: GPL-2.0-only

// Records what the batteries deliver and when they run out. It reads the radios' models and never
// the sources, since a source that is asked rounds its charge anew.

#include "eqpo-simulation.h"
#include "helper/eqpo-packet-ledger.h"
#include "model/energy/eqpo-radio-energy-model.h"
#include "model/energy/eqpo-radio-switch.h"
#include "model/link/eqpo-wifi-parts.h"

#include "ns3/simulator.h"

#include <cmath>

namespace ns3::eqpo
{

namespace
{

/// A replay starts with this interval between its samples, and doubles it when it has too many.
constexpr double FIRST_SAMPLE_INTERVAL_S = 0.5;
constexpr std::size_t MOST_SAMPLES_OF_NODE = 200;
constexpr std::size_t MOST_SAMPLES = 20000;

/// An empty battery keeps less than a microsecond's energy, which is rounded away.
std::string
JoulesCell(double joules)
{
    return FormatNumber(std::round(1e5 * joules) / 1e5, 15);
}

class BatteryRecorder : public Recorder
{
  public:
    BatteryRecorder(const Simulation& simulation, std::function<void()> onFirstDeath)
        : m_simulation(simulation),
          m_onFirstDeath(std::move(onFirstDeath)),
          m_supplies(simulation.nodes.GetN())
    {
        for (uint32_t i = 0; i < m_supplies.size(); ++i)
        {
            Supply& supply = m_supplies[i];
            supply.phy = WifiParts::Of(simulation.radios.Get(i)).phys.front();
            if (simulation.trial.scenario.HasBattery(i))
            {
                const Ptr<Node> node = simulation.nodes.Get(i);
                supply.initialJ =
                    node->GetObject<compat::EnergySourceContainer>()->Get(0)->GetInitialEnergy();
                supply.models = EnergyModelsOf(*node);
                supply.models.front()->TraceConnectWithoutContext(
                    "Alive",
                    MakeCallback(&BatteryRecorder::OnAlive, this).Bind(i));
            }
        }
        if (simulation.trial.replay)
        {
            Simulator::Schedule(Seconds(ReplayStartS(simulation.trial.scenario)),
                                &BatteryRecorder::SampleRegularly,
                                this);
        }
    }

    void Finish(Part& part) override
    {
        AddTotals(part);
        if (m_simulation.trial.replay)
        {
            TakeSample();
            for (std::size_t node = 0; node < m_supplies.size(); ++node)
            {
                AddSamples(part["replay-radios"], node);
            }
        }
    }

  private:
    /// One node's radio, and its battery if it has one.
    struct Supply
    {
        Ptr<WifiPhy> phy;
        std::vector<Ptr<RadioEnergyModel>> models;
        double initialJ{NAN};
        double deathS{NAN};

        double DrawnJ() const
        {
            double sum = 0;
            for (const Ptr<RadioEnergyModel>& model : models)
            {
                sum += model->GetTotalEnergyConsumption();
            }
            return sum;
        }

        double AsleepS() const
        {
            const auto owner = phy->GetObject<RadioSwitch>();
            return owner ? owner->GetTimeAsleep().GetSeconds() : 0;
        }
    };

    /// The totals so far, by node.
    struct Sample
    {
        double timeS;
        std::vector<double> drawnJ{};
        std::vector<double> asleepS{};
    };

    void OnAlive(uint32_t node, bool alive)
    {
        if (alive || !std::isnan(m_supplies[node].deathS))
        {
            return;
        }
        m_supplies[node].deathS = Simulator::Now().GetSeconds();
        m_deaths.push_back(Simulator::Now());
        if (m_deaths.size() == 1)
        {
            m_onFirstDeath();
        }
    }

    void TakeSample()
    {
        Sample& sample = m_samples.emplace_back(Sample{Simulator::Now().GetSeconds()});
        for (const Supply& supply : m_supplies)
        {
            sample.drawnJ.push_back(supply.DrawnJ());
            sample.asleepS.push_back(supply.AsleepS());
        }
    }

    void SampleRegularly()
    {
        TakeSample();
        const std::size_t count = m_samples.size();
        if (count % 2 == 1 &&
            count > std::min(MOST_SAMPLES_OF_NODE, MOST_SAMPLES / m_supplies.size()))
        {
            for (std::size_t i = 2; i < count; i += 2)
            {
                m_samples[i / 2] = m_samples[i];
            }
            m_samples.resize(count / 2 + 1);
            m_intervalS *= 2;
        }
        Simulator::Schedule(Seconds(m_intervalS), &BatteryRecorder::SampleRegularly, this);
    }

    /// A node's rows end with its death. One that has no battery and never slept has none.
    void AddSamples(std::vector<Row>& rows, std::size_t node) const
    {
        const Supply& supply = m_supplies[node];
        const Sample* before = nullptr;
        for (const Sample& sample : m_samples)
        {
            if ((supply.models.empty() && supply.AsleepS() == 0) ||
                (before != nullptr && before->timeS == sample.timeS))
            {
                return;
            }
            const bool dead = supply.deathS <= sample.timeS;
            const double timeS = dead ? supply.deathS : sample.timeS;
            const double asleep =
                before != nullptr
                    ? (sample.asleepS[node] - before->asleepS[node]) / (timeS - before->timeS)
                    : NAN;
            const auto share = [](double value) {
                return FormatNumber(std::abs(std::round(1000 * value)) / 1000);
            };
            rows.push_back({std::to_string(node + 1),
                            FormatNumber(timeS),
                            share(1 - sample.drawnJ[node] / supply.initialJ),
                            share(asleep),
                            dead ? "0" : "1"});
            if (dead)
            {
                return;
            }
            before = &sample;
        }
    }

    void AddTotals(Part& part) const
    {
        const Trial& trial = m_simulation.trial;
        const std::string endS = FormatNumber(Simulator::Now().GetSeconds());
        PartTable batteries(part, "batteries");
        double initialJ = 0;
        double drawnJ = 0;
        for (std::size_t node = 0; node < m_supplies.size(); ++node)
        {
            if (const Supply& supply = m_supplies[node]; !supply.models.empty())
            {
                const double ownJ = ParseNumber(JoulesCell(supply.DrawnJ())).value();
                initialJ += supply.initialJ;
                drawnJ += ownJ;
                batteries.Set(batteries.rows.size(),
                              {{"node", trial.scenario.nodes.names[node]},
                               {"initial_energy_j", JoulesCell(supply.initialJ)},
                               {"drawn_energy_j", JoulesCell(ownJ)},
                               {"asleep_s", FormatNumber(supply.AsleepS())},
                               {"death_s", FormatNumber(supply.deathS)},
                               {"end_s", endS}});
                SetRunKey(batteries.rows.back(), trial);
            }
        }
        if (batteries.rows.empty())
        {
            return;
        }
        const auto timeOfDeath = [this](std::size_t index) {
            return index < m_deaths.size() ? FormatNumber(m_deaths[index].GetSeconds()) : "";
        };
        PartTable(part, "runs")
            .Set(0,
                 {{"drawn_energy_j", JoulesCell(drawnJ)},
                  {"residual_energy_j", JoulesCell(std::abs(initialJ - drawnJ))},
                  {"first_death_s", timeOfDeath(0)},
                  {"half_dead_s", timeOfDeath((batteries.rows.size() - 1) / 2)},
                  {"end_s", endS}});
        if (!m_deaths.empty())
        {
            AddPacketsBefore(m_deaths.front(), part);
        }
    }

    void AddPacketsBefore(const Time& death, Part& part) const
    {
        std::string cell;
        for (const PacketFate& packet : m_simulation.collector.GetPackets())
        {
            if (packet.offeredAt <= death)
            {
                cell += std::to_string((death - packet.offeredAt).GetNanoSeconds()) + ' ' +
                        std::to_string(packet.delay ? packet.delay->GetNanoSeconds() : -1) + ' ';
            }
        }
        part[BEFORE_DEATH] = {{Trim(cell)}};
        if (death.GetSeconds() <= m_simulation.trial.scenario.TrafficSpanS().first)
        {
            part[WARNINGS].push_back({"Warning: under " + m_simulation.trial.protocol +
                                      ", a battery ran out before the traffic started. Raise "
                                      "--battery, or lower --start."});
        }
    }

    const Simulation& m_simulation;
    std::function<void()> m_onFirstDeath;
    std::vector<Supply> m_supplies;
    std::vector<Time> m_deaths; ///< in their order
    std::vector<Sample> m_samples;
    double m_intervalS{FIRST_SAMPLE_INTERVAL_S};
};

} // namespace

std::unique_ptr<Recorder>
RecordBatteries(const Simulation& simulation, std::function<void()> onFirstDeath)
{
    return std::make_unique<BatteryRecorder>(simulation, std::move(onFirstDeath));
}

} // namespace ns3::eqpo
