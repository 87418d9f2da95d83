// SPDX-License-Identifier: GPL-2.0-only

// The tracks of a GPX file, each of them a node.

#include "eqpo-geography.h"
#include "eqpo-time-column.h"
#include "eqpo-track-builder.h"
#include "eqpo-xml-reader.h"

#include <algorithm>
#include <utility>

namespace ns3::eqpo
{

namespace
{

class GpxReader : public XmlReader
{
  public:
    explicit GpxReader(TraceDraft& draft)
        : XmlReader(draft, "GPX"),
          m_builder(draft),
          m_times(draft.source)
    {
    }

    void Run()
    {
        Parse();
        if (m_draft.tracks.empty())
        {
            throw m_source.FileError("the GPX has no track (<trk>) whose points have times; "
                                     "routes and waypoints do not say when a node is there");
        }
        if (m_untimed > 0)
        {
            m_source.Note("not used: " + Counted(m_untimed, "point") + " without a time");
        }
        if (!m_idleTracks.empty())
        {
            m_source.Note("tracks that are left out, having no point with a time: " +
                          CiteSome(m_idleTracks));
        }
        m_builder.Order(&m_times);
        DropStrays(m_draft.tracks, m_source);
        Project(m_draft.tracks, m_source);
        SettleHeights(m_draft.tracks, true, m_source);
        m_draft.knownUnit = true;
        m_builder.Finish("GPX", TrackBuilder::Presence::LISTED);
    }

  private:
    static constexpr std::size_t MAX_TEXT_BYTES = 1000;
    static constexpr const char* TRACK = "/gpx/trk";
    static constexpr const char* NAME = "/gpx/trk/name";
    static constexpr const char* POINT = "/gpx/trk/trkseg/trkpt";
    static constexpr const char* TIME = "/gpx/trk/trkseg/trkpt/time";
    static constexpr const char* HEIGHT = "/gpx/trk/trkseg/trkpt/ele";
    inline static const Row KNOWN{"/gpx", TRACK, NAME, "/gpx/trk/trkseg", POINT, TIME, HEIGHT};

    void OnStart(std::string_view tag, const char** attributes) override
    {
        const bool inKnown = m_path.empty() || Contains(KNOWN, m_path);
        m_path.append("/").append(tag.substr(tag.find(':') + 1));
        m_text.clear();
        Ignore(inKnown && !Contains(KNOWN, m_path) ? "<" + std::string(tag) + ">"
                                                   : "@" + std::string(tag));
        if (m_path == POINT)
        {
            m_point = {NAN, {NAN, NAN, NAN}};
        }
        for (; *attributes != nullptr; attributes += 2)
        {
            const std::string key = attributes[0];
            Ignore("@" + key);
            if (m_path == POINT && (key == "lat" || key == "lon"))
            {
                (key == "lat" ? m_point.place.y : m_point.place.x) =
                    m_draft.Coordinate(Trim(attributes[1]));
            }
        }
    }

    void OnText(std::string_view text) override
    {
        m_text += text.substr(0, MAX_TEXT_BYTES - m_text.size());
    }

    void OnEnd(std::string_view /* tag */) override
    {
        std::replace_if(
            m_text.begin(),
            m_text.end(),
            [](unsigned char c) { return c < ' '; },
            ' ');
        const std::string text = Trim(std::exchange(m_text, ""));
        if (m_path == NAME)
        {
            m_name = Composed(text);
        }
        else if (m_path == HEIGHT && !IsVacant(text))
        {
            m_point.place.z = m_draft.Coordinate(text);
        }
        else if (m_path == TIME && !text.empty())
        {
            m_point.timeS = m_times.ReadStamp(text);
        }
        else if (m_path == POINT && std::isnan(m_point.place.x + m_point.place.y))
        {
            throw m_source.Error("the point lacks lat or lon");
        }
        else if (m_path == POINT)
        {
            // The track's name may yet follow.
            std::isnan(m_point.timeS)
                ? void(++m_untimed)
                : m_builder.Add(std::to_string(m_number), m_point.timeS, m_point.place);
        }
        else if (m_path == TRACK)
        {
            EndTrack();
        }
        m_path.erase(m_path.rfind('/'));
    }

    void EndTrack()
    {
        m_source.Limit(m_number, MAX_TRACE_NODES, "tracks");
        const std::string number = std::to_string(m_number++);
        std::string name = m_name.empty() ? number : std::exchange(m_name, "");
        if (m_names.size() == m_draft.tracks.size())
        {
            m_idleTracks.push_back(name);
            return;
        }
        while (!m_names.insert(name).second)
        {
            name += " (" + number + ")";
        }
        m_draft.tracks.back().name = name;
    }

    TrackBuilder m_builder;
    TimeColumn m_times;
    /// Of the open elements.
    std::string m_path;
    std::string m_text;
    /// Of the track at hand.
    std::size_t m_number{1};
    std::string m_name;
    Track::Point m_point{};
    std::set<std::string> m_names;
    Row m_idleTracks;
    std::size_t m_untimed{0};
};

} // namespace

void
ReadGpx(TraceDraft& draft)
{
    GpxReader(draft).Run();
}

} // namespace ns3::eqpo
