// SPDX-License-Identifier: GPL-2.0-only

// SUMO's floating car data.

#include "eqpo-trace-formats.h"

#ifdef EQPO_HAVE_EXPAT

#include "eqpo-geography.h"

#include <algorithm>
#include <array>
#include <exception>
#include <expat.h>
#include <set>
#include <unordered_map>
#include <utility>

namespace ns3::eqpo
{

namespace
{

/// Expat holds a tag or a comment whole.
constexpr std::size_t MAX_TOKEN_BYTES = std::size_t{4} << 20;
constexpr int MAX_DEPTH = 16;
/// Expat keeps every name that it meets.
constexpr std::size_t MAX_NAMES = 200;
constexpr std::size_t MAX_ID_BYTES = 1000;

class FcdReader
{
  public:
    explicit FcdReader(TextSource& source)
        : m_source(source),
          m_checker(source),
          // A wide file has been converted, whatever it declares.
          m_parser(XML_ParserCreate(source.IsWide() ? "UTF-8" : nullptr), XML_ParserFree)
    {
    }

    TraceDraft Run()
    {
        XML_Parser parser = m_parser.get();
        XML_SetUserData(parser, this);
        XML_SetElementHandler(parser,
                              Call<&FcdReader::OnStart, const char*, const char**>,
                              Call<&FcdReader::OnEnd, const char*>);
        XML_SetCommentHandler(parser, Call<&FcdReader::OnComment, const char*>);
        XML_SetStartDoctypeDeclHandler(
            parser,
            Call<&FcdReader::OnDoctype, const char*, const char*, const char*, int>);
        std::string_view piece = m_source.Take();
        // XML allows nothing before its declaration.
        const std::size_t blank = piece.find('<');
        m_firstLine = std::count(piece.begin(), piece.begin() + blank, '\n');
        piece.remove_prefix(blank);
        for (bool last = false; !last; piece = m_source.Take())
        {
            last = piece.empty();
            m_sinceEvent += piece.size();
            const bool parsed =
                XML_Parse(parser, piece.data(), static_cast<int>(piece.size()), last ? 1 : 0) ==
                XML_STATUS_OK;
            if (m_error)
            {
                std::rethrow_exception(m_error);
            }
            NoteLine();
            if (!parsed)
            {
                throw m_checker.Error(last ? "the XML ends too soon; is the file cut off?"
                                           : std::string("the XML is faulty: ") +
                                                 XML_ErrorString(XML_GetErrorCode(parser)));
            }
            if (m_sinceEvent > MAX_TOKEN_BYTES)
            {
                throw m_checker.Error("a tag, comment or text is longer than the limit of 4 MiB");
            }
        }
        return Finish();
    }

  private:
    /// No exception may pass through Expat.
    template <auto METHOD, typename... Arguments>
    static void Call(void* data, Arguments... arguments)
    {
        auto& reader = *static_cast<FcdReader*>(data);
        try
        {
            reader.m_sinceEvent = 0;
            reader.NoteLine();
            if (!reader.m_error)
            {
                (reader.*METHOD)(arguments...);
            }
        }
        catch (...)
        {
            reader.m_error = std::current_exception();
            XML_StopParser(reader.m_parser.get(), XML_FALSE);
        }
    }

    void NoteLine()
    {
#if XML_MAJOR_VERSION * 100 + XML_MINOR_VERSION >= 209
        m_checker.SetLine(m_firstLine + XML_GetCurrentLineNumber64(m_parser.get()));
#else
        m_checker.SetLine(m_firstLine + XML_GetCurrentLineNumber(m_parser.get()));
#endif
    }

    void OnDoctype(const char* /* name */,
                   const char* /* system */,
                   const char* /* known */,
                   int /* subset */)
    {
        throw m_checker.Error(
            "FCD has no DOCTYPE, and none is read, since it could name other files");
    }

    /// SUMO starts the file with its own options.
    void OnComment(const char* text)
    {
        m_geographic =
            m_geographic ||
            std::string_view(text).find("fcd-output.geo value=\"true\"") != std::string_view::npos;
    }

    void OnEnd(const char* /* name */)
    {
        if (--m_depth == 1 && std::exchange(m_inStep, false))
        {
            for (const std::size_t index : m_before)
            {
                if (m_draft.listed[index].untilS < m_timeS)
                {
                    m_draft.trace.tracks[index].presence.back().untilS = m_timeS;
                }
            }
            m_before = std::exchange(m_now, {});
        }
    }

    void OnStart(const char* tag, const char** attributes)
    {
        const std::string_view name = tag;
        if (++m_depth > MAX_DEPTH || (m_depth == 1 && name != "fcd-export"))
        {
            throw m_checker.Error("expected SUMO's <fcd-export> with <timestep> in it, but found " +
                                  Cite(tag) + "; write it with sumo --fcd-output");
        }
        const bool mover = m_inStep && m_depth == 3 &&
                           (name == "vehicle" || name == "person" || name == "container");
        const bool step = m_depth == 2 && name == "timestep";
        if (!mover && !step && m_depth > 1)
        {
            Ignore("<" + std::string(name) + ">");
        }
        m_values.fill(nullptr);
        for (; *attributes != nullptr; attributes += 2)
        {
            const auto known = std::find(KEYS.begin(), KEYS.end(), *attributes);
            if (known != KEYS.end())
            {
                m_values.at(known - KEYS.begin()) = attributes[1];
            }
            if (m_depth > 1 && (known == KEYS.end() || *known == "speed"))
            {
                Ignore(*attributes);
            }
        }
        if (step)
        {
            BeginStep();
        }
        else if (mover)
        {
            Place(name);
        }
    }

    void Ignore(std::string_view name)
    {
        if (m_ignored.count(name) == 0 && m_ignored.emplace(name).second &&
            m_ignored.size() > MAX_NAMES)
        {
            throw m_checker.Error(
                "there are more kinds of elements and attributes than the limit of " +
                std::to_string(MAX_NAMES));
        }
    }

    const char* Value(std::string_view key, bool required = true) const
    {
        const char* value = m_values.at(std::find(KEYS.begin(), KEYS.end(), key) - KEYS.begin());
        if (value == nullptr && required)
        {
            throw m_checker.Error("the attribute " + std::string(key) + " is missing");
        }
        return value;
    }

    void BeginStep()
    {
        // With --human-readable-time it is [days:]hours:minutes:seconds.
        const std::vector<std::string> parts = Split(Value("time"), ':');
        double timeS = 0;
        for (std::size_t i = 0; i < parts.size(); ++i)
        {
            timeS = timeS * (parts.size() - i == 3 ? 24 : 60) + m_checker.TimeS(parts[i]);
        }
        if (timeS <= m_timeS || timeS > LATEST_TRACE_S)
        {
            throw m_checker.Error("the time " + Cite(Value("time")) +
                                  " must be later than the last step's, and at most " +
                                  FormatNumber(LATEST_TRACE_S) + " s");
        }
        m_draft.trace.span = {m_timeS < 0 ? timeS : m_draft.trace.span.fromS, timeS};
        m_timeS = timeS;
        m_inStep = true;
    }

    void Place(std::string_view kind)
    {
        const std::string id = Value("id");
        if (Trim(id) != id || id.empty() || id.size() > MAX_ID_BYTES ||
            std::any_of(id.begin(), id.end(), [](unsigned char c) { return c < ' '; }))
        {
            throw m_checker.Error(
                "the id " + Cite(id) +
                " is empty, too long, or has a control character or space at an end");
        }
        const Vector place(m_checker.Coordinate(Value("x")),
                           m_checker.Coordinate(Value("y")),
                           Value("z", false) != nullptr ? m_checker.Coordinate(Value("z")) : 0);
        m_checker.CountEvent();
        std::vector<Track>& tracks = m_draft.trace.tracks;
        // A person may have the id of a vehicle.
        const auto [entry, isNew] = m_indices.try_emplace(kind[0] + id, tracks.size());
        if (isNew)
        {
            m_checker.CheckNodes(m_indices.size());
            std::string name = id;
            while (!m_names.insert(name).second)
            {
                name.insert(0, std::string(kind) + ":");
            }
            m_points.emplace_back();
            tracks.push_back({name, {}, {}});
            m_draft.listed.push_back({m_timeS, -1});
        }
        Track& track = tracks[entry->second];
        std::deque<Track::Point>& points = m_points[entry->second];
        if (std::exchange(m_draft.listed[entry->second].untilS, m_timeS) == m_timeS)
        {
            throw m_checker.Error(Cite(id) + " is in this step twice");
        }
        if (isNew || track.presence.back().untilS != INFINITY)
        {
            track.presence.push_back({m_timeS, INFINITY});
        }
        else if (const char* speed = Value("speed", false))
        {
            m_saidM += std::abs(std::strtod(speed, nullptr)) * (m_timeS - points.back().timeS);
            m_moved += std::hypot(place.x - points.back().place.x, place.y - points.back().place.y);
        }
        points.push_back({m_timeS, place});
        m_now.push_back(entry->second);
    }

    TraceDraft Finish()
    {
        MobilityTrace& trace = m_draft.trace;
        trace.format = "SUMO's FCD";
        trace.presenceSource = "the steps that list each node";
        // A degree is about 100 km, so the speeds give away a file that has lost its comment.
        const bool geographic =
            !m_points.empty() && (m_geographic || (m_moved > 0 && m_saidM > 1e4 * m_moved));
        if (geographic)
        {
            const Projection project(m_points[0][0].place.x, m_points[0][0].place.y);
            for (std::size_t i = 0; i < m_points.size(); ++i)
            {
                const std::string where =
                    m_source.Path().string() + ": " + Cite(trace.tracks[i].name);
                for (Track::Point& point : m_points[i])
                {
                    point.place = project(point.place, where);
                }
            }
            trace.notes.emplace_back(
                "x and y are degrees of longitude and latitude, and are projected to metres");
        }
        for (std::size_t i = 0; i < m_points.size(); ++i)
        {
            trace.tracks[i].points = std::move(m_points[i]);
        }
        if (!m_ignored.empty())
        {
            trace.notes.push_back("not used: " + Join({m_ignored.begin(), m_ignored.end()}, ", "));
        }
        return std::move(m_draft);
    }

    static constexpr std::array<std::string_view, 6> KEYS{"id", "x", "y", "z", "speed", "time"};

    TextSource& m_source;
    TraceChecker m_checker;
    std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> m_parser;
    std::exception_ptr m_error;
    std::size_t m_firstLine{0};
    std::size_t m_sinceEvent{0};
    int m_depth{0};
    bool m_inStep{false};
    double m_timeS{-1};
    /// Of the element at hand, by KEYS.
    std::array<const char*, KEYS.size()> m_values{};
    TraceDraft m_draft;
    /// Apart from the tracks, whose vector would copy them as it grows.
    std::deque<std::deque<Track::Point>> m_points;
    std::unordered_map<std::string, std::size_t> m_indices;
    std::set<std::string> m_names;
    /// The tracks in the last step, and in this one.
    std::vector<std::size_t> m_before;
    std::vector<std::size_t> m_now;
    std::set<std::string, std::less<>> m_ignored;
    bool m_geographic{false};
    /// The way that the speeds add up to, and the one that the coordinates do.
    double m_saidM{0};
    double m_moved{0};
};

} // namespace

} // namespace ns3::eqpo

#endif

ns3::eqpo::TraceDraft
ns3::eqpo::ReadFcd(TextSource& source)
{
#ifdef EQPO_HAVE_EXPAT
    return FcdReader(source).Run();
#else
    throw UserError(
        source.Path().string() +
        ": this is XML, but the module was built without Expat (Debian: libexpat1-dev)");
#endif
}
