// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-plain-names.h"
#include "eqpo-report.h"
#include "helper/study/program/eqpo-files.h"
#include "helper/study/program/eqpo-result-folder.h"
#include "helper/study/scenario/eqpo-replay-files.h"

#include <algorithm>
#include <boost/archive/iterators/base64_from_binary.hpp>
#include <boost/archive/iterators/transform_width.hpp>
#include <set>

namespace ns3::eqpo
{

namespace
{

// The build makes PAGE_CSS, PAGE_HTML and PAGE_JS of the files in page/.
#include "eqpo-page-files.inc"

/// For all replays of a page.
constexpr std::size_t MOST_REPLAY_BYTES = 14000000;

std::string
Base64(const std::string& bytes)
{
    using namespace boost::archive::iterators;
    using Encoder = base64_from_binary<transform_width<const char*, 6, 8>>;
    return std::string(Encoder(bytes.data()), Encoder(bytes.data() + bytes.size()))
        .append((3 - bytes.size() % 3) % 3, '=');
}

/// @param start the tag, with any attributes
std::string
Markup(const std::string& start, const std::string& html)
{
    return '<' + start + '>' + html + "</" + start.substr(0, start.find(' ')) + '>';
}

std::string
Paragraphs(const std::string& start, const Row& texts)
{
    std::string html;
    for (const std::string& text : texts)
    {
        html += text.empty() ? "" : Markup(start, Html(text)) + '\n';
    }
    return html;
}

std::string
FileLink(const std::string& path, const std::string& label)
{
    return ' ' + Markup("a href=\"" + Html(path) + '"', label);
}

/// @return the figures and tables that a page links to
std::set<std::string>
FilesOf(const std::string& page)
{
    const std::string link = "<a href=\"";
    std::set<std::string> files;
    for (std::size_t at = 0; (at = page.find(link, at)) != std::string::npos;)
    {
        at += link.size();
        const std::filesystem::path file = page.substr(at, page.find('"', at) - at);
        if (file.parent_path() == "figures" || file.parent_path() == "tables")
        {
            files.insert(file.string());
        }
    }
    return files;
}

/// An interval stands below its value. A narrow screen shows each cell beside its column's name.
std::string
TableHtml(const std::string& caption, const Table& table)
{
    std::vector<bool> numeric;
    std::string head;
    for (std::size_t i = 0; i < table.header.size(); ++i)
    {
        numeric.push_back(IsNumericColumn(table, i));
        head += Markup(numeric[i] ? "th class=number" : "th", Html(table.header[i]));
    }
    const bool many = table.header.size() > 5;
    std::string body;
    for (const Row& row : table.rows)
    {
        body += "\n<tr>";
        for (std::size_t i = 0; i < row.size(); ++i)
        {
            const std::size_t cut = numeric[i] ? row[i].find(' ') : std::string::npos;
            body += Markup(
                std::string(numeric[i] ? "td class=number" : "td") +
                    (many ? " data-name=\"" + Html(table.header[i]) + '"' : ""),
                Html(row[i].substr(0, cut)) +
                    (cut != std::string::npos ? Markup("small", Html(row[i].substr(cut))) : ""));
        }
    }
    return Markup(many ? "table class=many" : "table",
                  Markup("caption", caption) + Markup("thead", "<tr>" + head) +
                      Markup("tbody", body)) +
           '\n';
}

/// @return a protocol's colour and tables, each as a list of rows with the header first
std::string
JsonRecord(const ReplayFiles& files, const std::string& protocol)
{
    Row tables;
    for (const auto& [name, table] : files.tables)
    {
        std::vector<Row> own = table.Where("protocol", protocol).rows;
        own.insert(own.begin(), table.header);
        Row rows;
        for (Row& row : own)
        {
            // The first cell is the protocol.
            std::transform(row.begin(), row.end(), row.begin(), JsonString);
            rows.push_back('[' + Join({row.begin() + 1, row.end()}, ",") + ']');
        }
        tables.push_back(JsonString(name) + ":[" + Join(rows, ",") + ']');
    }
    return "{\"protocol\":" + JsonString(protocol) +
           ",\"colour\":" + JsonString(LooksOf(files.Protocols()).at(protocol).colour) +
           ",\"tables\":{" + Join(tables, ",") + "}}";
}

/// @param mostBytes the protocols whose records would take it past this are left out, and named
/// @return the replay of a result folder as JSON that can stand in a page; empty if it has none
std::string
ReplayJson(const std::filesystem::path& folder, std::size_t mostBytes)
{
    const ReplayFiles files = ReplayFiles::Read(folder);
    if (files.Protocols().empty())
    {
        return "";
    }
    Row records;
    Row leftOut;
    for (const std::string& protocol : files.Protocols())
    {
        const std::string record = JsonRecord(files, protocol);
        const bool fits = record.size() <= mostBytes;
        mostBytes -= fits ? record.size() : 0;
        fits ? records.push_back(record) : leftOut.push_back(protocol);
    }
    const Comparison study(Table::Read(folder / "runs.csv"));
    Row lacking = study.protocols;
    for (const std::string& protocol : files.Protocols())
    {
        lacking.erase(std::remove(lacking.begin(), lacking.end(), protocol), lacking.end());
    }
    const Table& runs = files.tables.at("runs");
    Row point = Split(runs.Text(runs.rows[0], "point"), ',');
    point.resize(study.swept.size());
    std::string about = "Run " + runs.Text(runs.rows[0], "run") +
                        PlainPoint(", at ", study.swept, point) +
                        ". It is one network, and may not be a typical one.";
    about += lacking.empty() ? "" : " It was not recorded under " + Listed(lacking, "or") + ".";
    about += leftOut.empty() ? "" : " The page has no room for " + Listed(leftOut, "or") + ".";
    return "{\"records\":[" + Join(records, ",") + "],\"about\":" + JsonString(about) + '}';
}

/// Where a report or one of its parts goes.
struct Destination
{
    std::filesystem::path folder;
    std::string prefix; ///< starts the names of its files and the ids of its sections
};

/// Writes the tables as LaTeX. @return them as HTML
std::string
TablesHtml(const Contents& contents, const Destination& to)
{
    std::string html;
    for (const auto& [name, heading, table] : contents.tables)
    {
        const Row pages = LatexOf(heading, table);
        std::string links;
        for (std::size_t i = 0; i < pages.size(); ++i)
        {
            const std::string number = std::to_string(i + 1);
            const std::string path =
                "tables/" + to.prefix + name + (i == 0 ? "" : "-" + number) + ".tex";
            WriteFile(to.folder / path, pages[i]);
            links += FileLink(path, i == 0 ? "LaTeX" : number);
        }
        html += TableHtml(Html(heading) + Markup("span class=files", links), table);
    }
    return html;
}

/// Draws all figures of a report, in one call since gnuplot is slow to start.
void
DrawFigures(const StudyReport& report, const Destination& to)
{
    std::vector<Figure> figures = report.opening.figures;
    for (const Topic& topic : report.topics)
    {
        figures.insert(figures.end(), topic.figures.begin(), topic.figures.end());
        figures.insert(figures.end(),
                       topic.differences.figures.begin(),
                       topic.differences.figures.end());
    }
    for (Figure& figure : figures)
    {
        figure.name.insert(0, to.prefix);
    }
    WriteFigures(figures, to.folder / "figures");
}

/// @pre DrawFigures() has drawn them
std::string
FiguresHtml(const Contents& contents, const Destination& to)
{
    std::string html;
    for (const Figure& figure : contents.figures)
    {
        const std::string stem = "figures/" + to.prefix + figure.name;
        const std::string links = FileLink(stem + ".pdf", "PDF") + FileLink(stem + ".svg", "SVG") +
                                  FileLink(stem + ".gp", "script") +
                                  FileLink(stem + ".csv", "data");
        const std::string image = "<img alt=\"" + Html(figure.caption) +
                                  "\" src=\"data:image/svg+xml;base64," +
                                  Base64(ReadFile(to.folder / (stem + ".svg"))) + "\">";
        const std::string caption = Html(figure.caption) + Markup("span class=files", links);
        html += Markup(figure.wide ? "figure class=wide" : "figure",
                       image + Markup("figcaption", caption)) +
                '\n';
    }
    return html;
}

std::string
ContentsHtml(const Contents& contents, const Destination& to)
{
    const std::string figures = FiguresHtml(contents, to);
    return (figures.empty() ? "" : Markup("div class=figures", figures)) + TablesHtml(contents, to);
}

std::string
SettingsHtml(const std::filesystem::path& folder)
{
    std::string html;
    for (const auto& [name, value] : ResultFolder::ReadSettings(folder))
    {
        html += value.empty() ? ""
                              : Markup("div", Markup("dt", Html(name)) + Markup("dd", Html(value)));
    }
    return Markup("dl class=settings", html);
}

/// Writes the files of a report or one of its parts. @return its HTML
std::string
ReportHtml(const StudyReport& report, const Destination& to, std::size_t replayBytes)
{
    DrawFigures(report, to);
    std::string links = Markup("a href=#" + to.prefix + "overview", "Overview") + '\n';
    std::string sections;
    const auto addSection = [&](const std::string& title, const std::string& html) {
        if (!html.empty())
        {
            const std::string id = to.prefix + Normalized(title);
            const std::string heading = Markup(to.prefix.empty() ? "h2" : "h3", Html(title));
            links += Markup("a href=#" + id, Html(title)) + '\n';
            sections += Markup("section id=" + id, heading + '\n' + html) + '\n';
        }
    };
    if (const std::string json = report.parts.empty() ? ReplayJson(report.source, replayBytes) : "";
        !json.empty())
    {
        addSection(
            "Replay",
            Markup("div class=replay", Markup("script type=application/json", json) + PAGE_HTML));
    }
    for (const Topic& topic : report.topics)
    {
        std::string html = Paragraphs("p", topic.notes) + ContentsHtml(topic, to);
        if (const std::string folded = ContentsHtml(topic.differences, to); !folded.empty())
        {
            html += Markup("details", Markup("summary", "Differences, run by run") + folded);
        }
        addSection(topic.title, html);
    }
    for (std::size_t i = 0; i < report.parts.size(); ++i)
    {
        const Destination own{to.folder, "part" + std::to_string(i + 1) + "-"};
        links += Markup("a href=#" + own.prefix + "overview", Html(report.parts[i].title)) + '\n';
        sections +=
            Markup("article", ReportHtml(report.parts[i], own, replayBytes / report.parts.size()));
    }
    addSection("Settings", report.parts.empty() ? SettingsHtml(report.source) : "");

    const std::string opening =
        Markup(to.prefix.empty() ? "h1" : "h2", Html(report.title)) + '\n' +
        Paragraphs("p class=subject", {report.subject}) +
        Markup("div class=verdict",
               Paragraphs("p", report.notes) + Paragraphs("p class=caveat", report.caveats)) +
        Markup("div class=answer",
               FiguresHtml(report.opening, to) + TablesHtml(report.opening, to));
    return Markup("header id=" + to.prefix + "overview", opening) + '\n' + Markup("nav", links) +
           '\n' + sections;
}

} // namespace

void
Contents::Add(Figure figure)
{
    if (!figure.script.empty())
    {
        figures.push_back(std::move(figure));
    }
}

void
Contents::Add(const std::string& name, const std::string& heading, Table table)
{
    if (!table.rows.empty())
    {
        tables.push_back({name, heading, std::move(table)});
    }
}

Topic&
StudyReport::TopicNamed(const std::string& name)
{
    const auto named = [&](const Topic& topic) { return topic.title == name; };
    const auto found = std::find_if(topics.begin(), topics.end(), named);
    return found != topics.end() ? *found : topics.emplace_back(Topic{{}, name});
}

void
WritePage(const StudyReport& report, const std::filesystem::path& folder)
{
    if (!report.summary.header.empty())
    {
        WriteFile(folder / "summary.csv", report.summary.Csv());
    }
    // The policy has the browser refuse whatever is not in the file itself.
    const std::string page =
        "<!DOCTYPE html>\n<html lang=en>\n<meta charset=utf-8>\n"
        "<meta http-equiv=Content-Security-Policy content=\"default-src 'none'; img-src data:; "
        "style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n"
        "<meta name=viewport content='width=device-width, initial-scale=1'>\n"
        "<link rel=icon href='data:,'>\n" +
        Markup("title", Html(report.title)) + '\n' + Markup("style", PAGE_CSS) + '\n' +
        ReportHtml(report, {folder, ""}, MOST_REPLAY_BYTES) + Markup("script", PAGE_JS) +
        "\n</html>\n";
    // What only the earlier page had would pass for this study's. The user's own files stay.
    const std::filesystem::path path = folder / "report.html";
    const std::set<std::string> current = FilesOf(page);
    for (const std::string& file : FilesOf(ReadFileIfAny(path)))
    {
        if (current.count(file) == 0)
        {
            std::filesystem::remove(folder / file);
        }
    }
    WriteFile(path, page);
}

} // namespace ns3::eqpo
