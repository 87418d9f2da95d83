// SPDX-License-Identifier: GPL-2.0-only

// SUMO's floating car data.

#include "eqpo-geography.h"
#include "eqpo-track-builder.h"
#include "eqpo-xml-reader.h"

#include <algorithm>
#include <array>

namespace ns3::eqpo
{

namespace
{

class FcdReader : public XmlReader
{
  public:
    FcdReader(TraceDraft& draft, bool degrees)
        : XmlReader(draft, "FCD"),
          m_builder(draft),
          m_degrees(degrees)
    {
    }

    void Run()
    {
        Parse();
        m_builder.Order(nullptr);
        if (m_degrees)
        {
            Project(m_draft.tracks, m_source);
            m_source.Note(
                "x and y are degrees of longitude and latitude, and are projected to metres");
            m_draft.knownUnit = true;
        }
        m_builder.Finish("SUMO's FCD", TrackBuilder::Presence::BY_STEPS);
    }

  private:
    /// SUMO starts the file with its own options.
    void OnComment(std::string_view text) override
    {
        m_degrees =
            m_degrees || text.find("fcd-output.geo value=\"true\"") != std::string_view::npos;
    }

    void OnEnd(std::string_view /* name */) override
    {
        m_inStep = m_inStep && m_depth > 2;
    }

    void OnStart(std::string_view name, const char** attributes) override
    {
        if (m_depth == 1 && name != "fcd-export")
        {
            throw m_source.Error("expected SUMO's <fcd-export> or <gpx>, but found " +
                                 Cite(std::string(name)) + "; SUMO writes it with --fcd-output");
        }
        m_values.fill(nullptr);
        for (; *attributes != nullptr; attributes += 2)
        {
            if (const auto known = std::find(KEYS.begin(), KEYS.end(), *attributes);
                known != KEYS.end())
            {
                m_values.at(known - KEYS.begin()) = attributes[1];
            }
            else if (m_depth > 1)
            {
                Ignore(*attributes);
            }
        }
        if (m_depth == 2 && name == "timestep")
        {
            BeginStep();
        }
        else if (m_inStep && m_depth == 3 &&
                 (name == "vehicle" || name == "person" || name == "container"))
        {
            const std::string id = Value("id");
            const Vector place{m_draft.Coordinate(Value("x")),
                               m_draft.Coordinate(Value("y")),
                               m_draft.Coordinate(Value("z", "0"))};
            m_builder.Add(id, m_timeS, place, name);
        }
        else if (m_depth > 1)
        {
            Ignore("<" + std::string(name) + ">");
        }
    }

    const char* Value(std::string_view key, const char* otherwise = nullptr) const
    {
        const char* value = m_values.at(std::find(KEYS.begin(), KEYS.end(), key) - KEYS.begin());
        if (value == nullptr && otherwise == nullptr)
        {
            throw m_source.Error("the attribute " + std::string(key) + " is missing");
        }
        return value != nullptr ? value : otherwise;
    }

    void BeginStep()
    {
        // With --human-readable-time it is [days:]hours:minutes:seconds.
        const Row parts = Split(Value("time"), ':');
        double timeS = 0;
        for (std::size_t i = 0; i < parts.size(); ++i)
        {
            timeS = timeS * (parts.size() - i == 3 ? 24 : 60) + m_draft.TimeS(parts[i]);
        }
        if (timeS <= m_timeS)
        {
            throw m_source.Error("the time " + Cite(Value("time")) +
                                 " must be later than the last step's");
        }
        m_timeS = timeS;
        m_builder.AddStep(timeS);
        m_inStep = true;
    }

    static constexpr std::array<std::string_view, 5> KEYS{"id", "x", "y", "z", "time"};

    TrackBuilder m_builder;
    bool m_degrees;
    bool m_inStep{false};
    double m_timeS{-1};
    /// Of the element at hand, by KEYS.
    std::array<const char*, KEYS.size()> m_values{};
};

} // namespace

void
ReadFcd(TraceDraft& draft, bool degrees)
{
    FcdReader(draft, degrees).Run();
}

} // namespace ns3::eqpo
