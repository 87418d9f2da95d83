// SPDX-License-Identifier: GPL-2.0-only

// The traces in XML: SUMO's floating car data, and the tracks of a GPX file.

#include "eqpo-places.h"
#include "eqpo-trace-draft.h"

#include <algorithm>
#include <boost/algorithm/string.hpp>
#include <expat.h>
#include <functional>
#include <set>
#include <utility>

namespace ns3::eqpo
{

namespace
{

using XmlValues = std::vector<std::string_view>;

/// An element that a format knows.
struct XmlElement
{
    /// From the root, without the prefixes of namespaces.
    std::string_view path;
    XmlValues attributes{};
    /// Gets the values of those attributes; empty for one that is missing.
    std::function<void(const XmlValues&)> onStart{};
    /// Gets the text in the element.
    std::function<void(const std::string&)> onEnd{};
};

/// Goes through a file with Expat, in bounded memory, and notes what the format does not know.
struct XmlReader
{
    void Run()
    {
        // A byte-order mark overrules what the file declares.
        parser.reset(XML_ParserCreate(source.IsConverted() ? "UTF-8" : nullptr), XML_ParserFree);
        XML_SetUserData(parser.get(), this);
        XML_SetElementHandler(parser.get(), Call<&XmlReader::OnStart>, Call<&XmlReader::OnEnd>);
        XML_SetCharacterDataHandler(parser.get(), Call<&XmlReader::OnText>);
        XML_SetStartDoctypeDeclHandler(parser.get(), Call<&XmlReader::OnDoctype>);
        std::string_view piece = source.Take();
        // XML allows nothing before its declaration.
        const std::size_t blank = std::min(piece.find('<'), piece.size());
        firstLine = std::count(piece.begin(), piece.begin() + blank, '\n');
        piece.remove_prefix(blank);
        for (bool last = false; !last; piece = source.Take())
        {
            last = piece.empty();
            bytesSinceEvent += piece.size();
            const XML_Status status =
                XML_Parse(parser.get(), piece.data(), static_cast<int>(piece.size()), last ? 1 : 0);
            if (error)
            {
                std::rethrow_exception(error);
            }
            NoteLine();
            if (status != XML_STATUS_OK)
            {
                throw source.Error(last ? "the XML ends too soon; is the file cut off?"
                                        : std::string("the XML is faulty: ") +
                                              XML_ErrorString(XML_GetErrorCode(parser.get())));
            }
            // Expat holds a tag or a comment whole.
            if (bytesSinceEvent > std::size_t{4} << 20)
            {
                throw source.Error("a tag or comment is longer than the limit of 4 MiB");
            }
        }
        if (!unused.empty())
        {
            source.Note("not used: " + Join({unused.begin(), unused.end()}, ", "));
        }
    }

    /// No exception may pass through Expat.
    template <auto METHOD, typename... Arguments>
    static void Call(void* data, Arguments... arguments)
    {
        auto& self = *static_cast<XmlReader*>(data);
        try
        {
            self.bytesSinceEvent = 0;
            if (!self.error)
            {
                (self.*METHOD)(arguments...);
            }
        }
        catch (...)
        {
            self.error = std::current_exception();
            XML_StopParser(self.parser.get(), XML_FALSE);
        }
    }

    void NoteLine()
    {
#if XML_MAJOR_VERSION * 100 + XML_MINOR_VERSION >= 209
        source.line = firstLine + XML_GetCurrentLineNumber64(parser.get());
#else
        source.line = firstLine + XML_GetCurrentLineNumber(parser.get());
#endif
    }

    void OnDoctype(const char* /* name */, const char* /* system */, const char* /* id */, int)
    {
        NoteLine();
        throw source.Error("FCD has no DOCTYPE, nor has GPX, and one could name other files");
    }

    void OnStart(std::string_view tag, const char** attributes)
    {
        NoteLine();
        source.Limit(open.size() + 1, 16, "levels of nesting");
        path.append("/").append(tag.substr(tag.find(':') + 1));
        text.clear();
        const auto found = std::find_if(elements.begin(), elements.end(), [&](const auto& known) {
            return known.path == path;
        });
        const bool known = found != elements.end();
        if (!known && open.empty())
        {
            throw source.Error("expected SUMO's <fcd-export> or <gpx>, but found " +
                               Cite(std::string(tag)) + "; SUMO writes it with --fcd-output");
        }
        known ? Count(tag, false) : Count("<" + std::string(tag) + ">", open.back() != nullptr);
        open.push_back(known ? &*found : nullptr);
        static const XmlValues none;
        const XmlValues& keys = known ? found->attributes : none;
        XmlValues values(keys.size());
        for (; *attributes != nullptr; attributes += 2)
        {
            const auto key = std::find(keys.begin(), keys.end(), *attributes);
            key != keys.end() ? void(values[key - keys.begin()] = attributes[1])
                              : Count(*attributes, !keys.empty());
        }
        if (known && found->onStart)
        {
            found->onStart(values);
        }
    }

    void OnText(const char* piece, int length)
    {
        text.append(piece, std::min<std::size_t>(length, 1000 - text.size()));
    }

    void OnEnd(const char* /* tag */)
    {
        if (open.back() != nullptr && open.back()->onEnd)
        {
            std::replace_if(text.begin(), text.end(), boost::is_any_of("\t\r\n"), ' ');
            open.back()->onEnd(Trim(text));
        }
        open.pop_back();
        path.erase(path.rfind('/'));
    }

    /// Expat keeps all names, so their number is limited.
    void Count(std::string_view name, bool worthANote)
    {
        if (auto& names = worthANote ? unused : others; names.count(name) == 0)
        {
            source.Limit(name.size(), 1000, "bytes in a name");
            source.Limit(unused.size() + others.size() + 1, 200, "kinds of tags and attributes");
            names.emplace(name);
        }
    }

    TextSource& source;
    std::vector<XmlElement> elements;
    std::shared_ptr<XML_ParserStruct> parser{};
    std::exception_ptr error{};
    std::size_t firstLine{0};
    std::size_t bytesSinceEvent{0};
    /// From the root to the element at hand; null for one that is not known.
    std::vector<const XmlElement*> open{};
    std::string path{};
    std::string text{};
    std::set<std::string, std::less<>> unused{};
    std::set<std::string, std::less<>> others{};
};

} // namespace

void
ReadFcd(TraceDraft& draft, bool degrees)
{
    TextSource& source = draft.source;
    // SUMO starts the file with its own options.
    degrees = degrees || boost::contains(source.Peek(), "fcd-output.geo value=\"true\"");
    double timeS = -1;
    const auto step = [&](const XmlValues& values) {
        // With --human-readable-time it is [days:]hours:minutes:seconds.
        const Row parts = Split(std::string(values[0]), ':');
        const double lastS = std::exchange(timeS, 0);
        for (std::size_t i = 0; i < parts.size(); ++i)
        {
            timeS = timeS * (parts.size() - i == 3 ? 24 : 60) + draft.TimeS(parts[i]);
        }
        if (timeS <= lastS)
        {
            throw source.Error("the time " + Cite(Join(parts, ":")) +
                               " must be later than the last step's");
        }
        draft.AddStep(timeS);
    };
    const auto mover = [&](std::string_view path) {
        const auto add = [&, kind = path.substr(path.rfind('/') + 1)](const XmlValues& values) {
            if (values[1].empty() || values[2].empty())
            {
                throw source.Error(values[1].empty() ? "the attribute x is missing"
                                                     : "the attribute y is missing");
            }
            const double z = values[3].empty() ? 0 : draft.Coordinate(values[3]);
            const Vector place(draft.Coordinate(values[1]), draft.Coordinate(values[2]), z);
            draft.Add(std::string(values[0]), timeS, place, kind);
        };
        return XmlElement{path, {"id", "x", "y", "z"}, add};
    };
    XmlReader reader{source,
                     {{"/fcd-export"},
                      {"/fcd-export/timestep", {"time"}, step},
                      mover("/fcd-export/timestep/vehicle"),
                      mover("/fcd-export/timestep/person"),
                      mover("/fcd-export/timestep/container")}};
    reader.Run();
    draft.Order(nullptr);
    if (degrees)
    {
        Project(draft.tracks, source);
        source.Note("x and y are degrees of longitude and latitude, and are projected to metres");
        draft.knownUnit = true;
    }
    draft.Finish("SUMO's FCD", TraceDraft::Presence::BY_STEPS);
}

void
ReadGpx(TraceDraft& draft)
{
    TextSource& source = draft.source;
    // Each point is a row of a timed table.
    static const Schema schema(WithPlace(WithTime({})), {});
    Columns table(source, schema, "");
    table.Bind({"lon", "lat", "ele", "time"});
    const PlaceColumns place(table);
    TimeColumn times(table);
    std::size_t untimed = 0;
    // A track's name may follow its points, so until its end it goes by its number.
    std::size_t number = 1;
    std::string name;
    std::set<std::string> names;
    Row idleTracks;
    const auto startPoint = [&](const XmlValues& values) {
        table.cells = {Trim(std::string(values[0])), Trim(std::string(values[1])), "", ""};
        if (IsVacant(table.cells[0]) || IsVacant(table.cells[1]))
        {
            throw source.Error("the point lacks lat or lon");
        }
    };
    const auto readHeight = [&](const std::string& text) { table.cells[2] = text; };
    const auto readTime = [&](const std::string& text) { table.cells[3] = text; };
    const auto endPoint = [&](const std::string& /* text */) {
        const double mark = times.Read();
        std::isnan(mark) ? void(++untimed) : draft.Add(std::to_string(number), mark, place.Read());
    };
    const auto endTrack = [&](const std::string& /* text */) {
        source.Limit(number, MAX_TRACE_NODES, "tracks");
        const std::string digits = std::to_string(number++);
        std::string unique = name.empty() ? digits : Composed(std::exchange(name, ""));
        const bool idle = names.size() == draft.tracks.size();
        while (!idle && !names.insert(unique).second)
        {
            unique += " (" + digits + ")";
        }
        (idle ? idleTracks.emplace_back() : draft.tracks.back().name) = unique;
    };
    XmlReader reader{source,
                     {{"/gpx"},
                      {"/gpx/trk", {}, {}, endTrack},
                      {"/gpx/trk/name", {}, {}, [&](const std::string& text) { name = text; }},
                      {"/gpx/trk/trkseg"},
                      {"/gpx/trk/trkseg/trkpt", {"lon", "lat"}, startPoint, endPoint},
                      {"/gpx/trk/trkseg/trkpt/time", {}, {}, readTime},
                      {"/gpx/trk/trkseg/trkpt/ele", {}, {}, readHeight}}};
    reader.Run();
    if (draft.tracks.empty())
    {
        throw source.FileError("the GPX has no track (<trk>) whose points have times; "
                               "routes and waypoints do not say when a node is there");
    }
    source.NoteUnused(untimed, "point", "without a time");
    source.NoteUnused(idleTracks.size(), "track", "without a timed point, " + CiteSome(idleTracks));
    table.Finish();
    draft.Order(&times);
    place.Settle(draft.tracks, true);
    draft.knownUnit = true;
    draft.Finish("GPX", TraceDraft::Presence::LISTED);
}

} // namespace ns3::eqpo
