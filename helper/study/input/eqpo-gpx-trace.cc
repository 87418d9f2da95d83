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

    void OnStart(std::string_view tag, const char** attributes) override
    {
        const std::string_view name = tag.substr(tag.find(':') + 1);
        const bool inKnown = m_known == m_depth - 1;
        const bool known = inKnown && (m_depth == 1 || (m_depth == 2 && name == "trk") ||
                                       (m_depth == 3 && (name == "name" || name == "trkseg")) ||
                                       (m_depth == 4 && name == "trkpt") ||
                                       (m_depth == 5 && (name == "time" || name == "ele")));
        m_known += known ? 1 : 0;
        m_text.clear();
        Ignore(inKnown && !known ? "<" + std::string(tag) + ">" : "@" + std::string(tag));
        if (known && m_depth == 2)
        {
            m_source.Limit(++m_trackCount, MAX_TRACE_NODES, "tracks");
            m_name.clear();
        }
        if (known && m_depth == 4)
        {
            m_place = {NAN, NAN, NAN};
            m_mark.reset();
        }
        for (; *attributes != nullptr; attributes += 2)
        {
            const std::string_view key = attributes[0];
            if (known && m_depth == 4 && (key == "lat" || key == "lon"))
            {
                (key == "lat" ? m_place.y : m_place.x) = m_draft.Coordinate(Trim(attributes[1]));
            }
            else
            {
                Ignore("@" + std::string(key));
            }
        }
    }

    void OnText(std::string_view text) override
    {
        if (m_known == m_depth && (m_depth == 3 || m_depth == 5))
        {
            m_text += text.substr(0, MAX_TEXT_BYTES - m_text.size());
        }
    }

    void OnEnd(std::string_view tag) override
    {
        if (m_known != m_depth)
        {
            return;
        }
        --m_known;
        const std::string_view name = tag.substr(tag.find(':') + 1);
        std::replace_if(
            m_text.begin(),
            m_text.end(),
            [](unsigned char c) { return c < ' '; },
            ' ');
        const std::string text = Trim(std::exchange(m_text, ""));
        if (name == "name")
        {
            m_name = Composed(text);
        }
        else if (name == "ele" && !IsVacant(text))
        {
            m_place.z = m_draft.Coordinate(text);
        }
        else if (name == "time" && !text.empty())
        {
            m_mark = m_times.ReadStamp(text);
        }
        else if (name == "trkpt")
        {
            EndPoint();
        }
        else if (name == "trk")
        {
            EndTrack();
        }
    }

    void EndPoint()
    {
        if (std::isnan(m_place.x + m_place.y))
        {
            throw m_source.Error("the point lacks lat or lon");
        }
        m_untimed += m_mark ? 0 : 1;
        if (m_mark)
        {
            // The name may yet follow.
            m_builder.Add(std::to_string(m_trackCount), *m_mark, m_place);
            m_hasPoints = true;
        }
    }

    void EndTrack()
    {
        const std::string number = std::to_string(m_trackCount);
        std::string name = m_name.empty() ? number : m_name;
        if (!std::exchange(m_hasPoints, false))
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
    /// The depth down to which the open elements are those of a track.
    int m_known{0};
    std::string m_text;
    std::size_t m_trackCount{0};
    std::string m_name;
    bool m_hasPoints{false};
    Vector m_place;
    std::optional<double> m_mark;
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
