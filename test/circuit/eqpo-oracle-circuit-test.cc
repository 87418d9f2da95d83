// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-equal-resources.h"
#include "model/circuit/eqpo-bit-slices.h"
#include "model/circuit/eqpo-dominance-circuit.h"
#include "model/optimizer/eqpo-quantum-search.h"

#include <algorithm>
#include <bitset>
#include <cmath>
#include <gtest/gtest.h>
#include <set>
#include <unordered_map>

namespace ns3::eqpo::circuit
{

namespace
{

using Move = SearchSpace::Move;

/// A random space, and what each index should name, from whole routes and not from differences.
struct Trial
{
    explicit Trial(uint64_t seed)
        : random(seed),
          top(seed % 7 == 0 ? UINT32_MAX : 2U << random.Below(3)),
          space(DrawSpace(static_cast<Move>(seed % 3)))
    {
        for (uint32_t index = 0; index < 1U << space.IndexBits(); ++index)
        {
            if (const auto costs = CostsAt(index))
            {
                routes[index] = *costs;
            }
        }
    }

    Costs DrawCosts()
    {
        return {random.Below(top), random.Below(top), random.Below(top)};
    }

    SearchSpace DrawSpace(Move move)
    {
        if (move == Move::NONE)
        {
            std::vector<Costs> table(1 + random.Below(20));
            std::generate(table.begin(), table.end(), [&] { return DrawCosts(); });
            return SearchSpace(table);
        }
        const uint32_t end = 1 + random.Below(6);
        const bool countsHops = random.Below(2) == 0;
        const double missing = 0.2 * random.Below(3);
        const uint32_t choices = random.Below(3) == 0 ? 2 + random.Below(2) : 1;
        std::map<std::array<uint32_t, 3>, Costs> links;
        for (uint32_t from = 0; from <= end; ++from)
        {
            for (uint32_t to = 0; to <= end; ++to)
            {
                for (uint32_t choice = 0;
                     choice < choices && (from != to || to == end) && random.Uniform() >= missing;
                     ++choice)
                {
                    Costs& link = links[{from, to, choice}] = DrawCosts();
                    link[2] = countsHops ? 0 : link[2];
                }
            }
        }
        std::vector<Walk> survivors(1 + random.Below(5));
        const uint32_t length = random.Below(end);
        for (Walk& walk : survivors)
        {
            for (uint32_t relay = 0; relay < end; ++relay)
            {
                walk.relays.insert(walk.relays.begin() + random.Below(relay + 1), relay);
            }
            walk.relays.resize(move == Move::INSERT ? length : random.Below(end + 1));
            walk.choices.resize(walk.relays.size() + 1);
            std::generate(walk.choices.begin(), walk.choices.end(), [&] {
                return random.Below(choices);
            });
        }
        const auto find = [links](const Hop& hop) {
            const auto link = links.find({hop.from, hop.to, hop.choice});
            return link != links.end() ? std::optional(link->second) : std::nullopt;
        };
        return {{end, countsHops, find, choices}, move, survivors};
    }

    std::optional<Costs> CostsAt(uint32_t index) const
    {
        const SearchSpace::Fields fields = space.FieldsOf(index);
        if (fields.survivor >= space.survivors.size() ||
            fields.position >= space.PositionsOf(space.survivors[fields.survivor]) ||
            (space.move == Move::INSERT && fields.relay >= space.links.end))
        {
            return std::nullopt;
        }
        if (space.move == Move::NONE)
        {
            return space.survivors[fields.survivor].costs;
        }
        const Walk walk = space.RouteAt(index);
        const auto [costs, missing] = space.links.Sum(walk);
        const bool loops =
            std::set(walk.relays.begin(), walk.relays.end()).size() < walk.relays.size();
        return missing == 0 && !loops ? std::optional(costs) : std::nullopt;
    }

    /// The references are at or next to routes, so that ties and near ties are common.
    Question DrawQuestion(Question::Kind kind, bool strict)
    {
        std::set<Costs> references;
        for (uint32_t i = kind == Question::Kind::BETTER ? 1 : random.Below(6); i > 0; --i)
        {
            Costs costs = routes.empty()
                              ? DrawCosts()
                              : std::next(routes.begin(), random.Below(routes.size()))->second;
            for (uint64_t& cost : costs)
            {
                cost += random.Below(3) == 0 ? random.Below(top) : 0;
            }
            references.insert(costs);
        }
        return {kind, strict, {references.begin(), references.end()}};
    }

    Random random;
    uint32_t top;
    SearchSpace space;
    std::map<uint32_t, Costs> routes;
};

/// The optimisers' own Dominates() is the judge.
bool
ShouldMark(const Question& question, const Costs& costs)
{
    const auto real = [](const Costs& fixed) {
        return Cost{static_cast<double>(fixed[0]),
                    static_cast<double>(fixed[1]),
                    static_cast<double>(fixed[2])};
    };
    const Dominance dominance = question.strict ? Dominance::STRICT : Dominance::STANDARD;
    if (question.kind == Question::Kind::BETTER)
    {
        return Dominates(real(costs), real(question.references[0]), dominance, 3);
    }
    return std::none_of(question.references.begin(), question.references.end(), [&](auto& other) {
        return other == costs || Dominates(real(other), real(costs), dominance, 3);
    });
}

/// Runs all gates, the Hadamards too, on the basis states that have an amplitude.
std::vector<double>
ChancesGateByGate(const Circuit& circuit, unsigned indexBits)
{
    using State = std::bitset<128>;
    std::vector<std::pair<State, double>> terms{{State(), 1}};
    for (const Gate& gate : circuit.Gates())
    {
        std::unordered_map<State, double> mixed;
        for (auto& [state, amplitude] : terms)
        {
            if (gate.kind == Gate::Kind::HADAMARD)
            {
                const double part = amplitude / std::sqrt(2);
                mixed[State(state).reset(gate.target)] += part;
                mixed[State(state).set(gate.target)] += state[gate.target] ? -part : part;
            }
            else if (gate.kind == Gate::Kind::FLIP && (gate.first == ALWAYS || state[gate.first]) &&
                     (gate.second == ALWAYS || state[gate.second]))
            {
                state.flip(gate.target);
            }
        }
        if (!mixed.empty())
        {
            terms.assign(mixed.begin(), mixed.end());
        }
    }
    std::vector<double> chances(1U << indexBits);
    for (const auto& [state, amplitude] : terms)
    {
        chances[(state & State(chances.size() - 1)).to_ulong()] += amplitude * amplitude;
    }
    return chances;
}

} // namespace

// MarkedBy() throws unless all other qubits are restored, for every index.
TEST(OracleCircuit, MarksWhatTheClassicalComparisonDoesAndRestoresItsQubits)
{
    std::map<std::tuple<Move, Question::Kind, bool, bool>, int> outcomes;
    for (uint64_t seed = 0; seed < 150; ++seed)
    {
        SCOPED_TRACE(seed);
        Trial trial(seed);
        std::map<uint32_t, Costs> listed;
        trial.space.ForEachRoute(
            [&](uint32_t index, const Costs& costs) { listed[index] = costs; });
        ASSERT_EQ(listed, trial.routes);
        DominanceCircuit circuits(trial.space);
        for (const auto kind : {Question::Kind::UNBEATEN, Question::Kind::BETTER})
        {
            for (const bool strict : {false, true})
            {
                const Question question = trial.DrawQuestion(kind, strict);
                std::vector<uint32_t> expected;
                for (const auto& [index, costs] : trial.routes)
                {
                    const bool marks = ShouldMark(question, costs);
                    ASSERT_EQ(Answer(question, costs), marks);
                    expected.insert(expected.end(), marks ? 1 : 0, index);
                    ++outcomes[{trial.space.move, kind, strict, marks}];
                }
                ASSERT_EQ(MarkedBy(circuits.Oracle(question), trial.space.IndexBits()), expected);
            }
        }
    }
    EXPECT_EQ(outcomes.size(), 3U * 2 * 2 * 2);
}

TEST(OracleCircuit, HasTheCountsThatWereWorkedOutWithoutIt)
{
    for (uint64_t seed = 0; seed < 30; ++seed)
    {
        Trial trial(seed);
        DominanceCircuit circuits(trial.space);
        for (uint32_t i = 0; i < 6; ++i)
        {
            const Question question = trial.DrawQuestion(static_cast<Question::Kind>(i % 2), i < 3);
            Resources quick = circuits.CountPreparation();
            quick.Add(circuits.CountIteration(question), i % 3);
            ASSERT_EQ(circuits.Grover(question, i % 3).Count(), quick) << seed;
        }
    }
}

TEST(OracleCircuit, AmplifiesItsMarksAsGroversFormulaSays)
{
    int amplified = 0;
    for (uint64_t seed = 1; seed < 60 && amplified < 6; ++seed)
    {
        Trial trial(seed);
        const unsigned bits = trial.space.IndexBits();
        DominanceCircuit circuits(trial.space);
        const Question question = trial.DrawQuestion(Question::Kind::BETTER, false);
        const std::vector<uint32_t> marked = MarkedBy(circuits.Oracle(question), bits);
        if (marked.empty() || bits > 5 || circuits.CountIteration(question).qubits > 128)
        {
            continue;
        }
        const uint32_t iterations = 1 + amplified++ % 2;
        const std::vector<double> slow =
            ChancesGateByGate(circuits.Grover(question, iterations), bits);
        const std::vector<double> quick = ChancesAfterGrover(marked, bits, iterations);
        for (std::size_t index = 0; index < slow.size(); ++index)
        {
            EXPECT_NEAR(slow[index], quick[index], 1e-9);
        }
        const auto count = static_cast<double>(marked.size());
        EXPECT_NEAR(slow[marked[0]] * count,
                    ChanceOfMarked(count / (1U << bits), iterations),
                    1e-9);
    }
    EXPECT_EQ(amplified, 6);
}

} // namespace ns3::eqpo::circuit
