// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-latex.h"
#include "eqpo-replay-data.h"
#include "eqpo-report.h"
#include "helper/study/program/eqpo-files.h"
#include "helper/study/program/eqpo-result-folder.h"
#include "helper/study/text/eqpo-text.h"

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

/// The ends of files' names, each with its link's text.
using FileKinds = std::vector<std::pair<std::string, std::string>>;

std::string
FileLinks(const std::string& stem, const FileKinds& kinds)
{
    std::string html;
    for (const auto& [ending, label] : kinds)
    {
        html += ' ' + Markup("a href=\"" + Html(stem + ending) + '"', label);
    }
    return Markup("span class=files", html);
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

/// @return the text of a cell, in which only a long word may be broken
std::string
CellText(const std::string& text)
{
    Row words = Split(text, ' ');
    for (std::string& word : words)
    {
        word = word.size() > 12 ? Markup("span class=long", Html(word)) : Html(word);
    }
    return Join(words, " ");
}

/// An interval stands below its value. A narrow screen shows each cell beside its column's name.
std::string
TableHtml(const std::string& caption, const Table& table)
{
    std::vector<bool> numeric;
    std::string head;
    for (std::size_t i = 0; i < table.header.size(); ++i)
    {
        numeric.push_back(std::all_of(table.rows.begin(), table.rows.end(), [&](const Row& row) {
            return IsNumeric(row[i]);
        }));
        head += Markup(numeric[i] ? "th class=number" : "th", CellText(table.header[i]));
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
                (numeric[i] ? Html : CellText)(row[i].substr(0, cut)) +
                    (cut != std::string::npos ? Markup("small", Html(row[i].substr(cut))) : ""));
        }
    }
    return Markup(many ? "table class=many" : "table",
                  Markup("caption", caption) + Markup("thead", "<tr>" + head) +
                      Markup("tbody", body)) +
           '\n';
}

/// Writes the files of one report or part, and gives its HTML.
class PageWriter
{
  public:
    /// @param prefix starts the names of its files and the ids of its sections
    PageWriter(const StudyReport& report, std::filesystem::path folder, std::string prefix)
        : m_report(report),
          m_folder(std::move(folder)),
          m_prefix(std::move(prefix))
    {
        std::vector<Figure> figures;
        for (const Figure& figure : report.figures)
        {
            if (!figure.script.empty())
            {
                figures.push_back(figure);
                figures.back().name.insert(0, m_prefix);
            }
        }
        WriteFigures(figures, m_folder / "figures");
    }

    std::string Write(std::size_t replayBytes)
    {
        const std::string top = m_prefix.empty() ? "h1" : "h2";
        std::string opening = Markup(top, Html(m_report.title)) + '\n' +
                              Paragraphs("p class=subject", {m_report.subject});
        opening += Markup("div class=verdict",
                          Paragraphs("p", m_report.notes) +
                              Paragraphs("p class=caveat", m_report.caveats));
        opening +=
            Markup("div class=answer", FiguresOf(m_report.opening) + TablesOf(m_report.opening));
        m_links = LinkTo(m_prefix + "overview", "Overview");

        const std::filesystem::path source = m_report.source.empty() ? m_folder : m_report.source;
        if (const std::string json = m_report.parts.empty() ? ReplayJson(source, replayBytes) : "";
            !json.empty())
        {
            AddSection("Replay",
                       Markup("div class=replay",
                              Markup("script type=application/json", json) + PAGE_HTML));
        }
        for (const Topic& topic : m_report.topics)
        {
            std::string html = Paragraphs("p", topic.notes) + ContentsOf(topic.shown);
            if (const std::string folded = ContentsOf(topic.differences); !folded.empty())
            {
                html += Markup("details", Markup("summary", "Differences, run by run") + folded);
            }
            AddSection(topic.title, html);
        }
        AddSection("Results", ContentsOf(Unplaced()));
        for (std::size_t i = 0; i < m_report.parts.size(); ++i)
        {
            const std::string prefix = m_prefix + "part" + std::to_string(i + 1) + "-";
            m_links += LinkTo(prefix + "overview", m_report.parts[i].title);
            m_sections += Markup("article",
                                 PageWriter(m_report.parts[i], m_folder, prefix)
                                     .Write(replayBytes / m_report.parts.size()));
        }
        AddSection("Settings", m_report.parts.empty() ? SettingsOf(source) : "");
        return Markup("header id=" + m_prefix + "overview", opening) + '\n' +
               Markup("nav", m_links) + '\n' + m_sections;
    }

  private:
    static std::string LinkTo(const std::string& id, const std::string& title)
    {
        return Markup("a href=#" + id, Html(title)) + '\n';
    }

    static std::string SettingsOf(const std::filesystem::path& folder)
    {
        std::string html;
        for (const auto& [name, value] : ResultFolder::ReadSettings(folder))
        {
            html += value.empty()
                        ? ""
                        : Markup("div", Markup("dt", Html(name)) + Markup("dd", Html(value)));
        }
        return Markup("dl class=settings", html);
    }

    void AddSection(const std::string& title, const std::string& html)
    {
        if (html.empty())
        {
            return;
        }
        std::string id = m_prefix;
        for (const unsigned char c : title)
        {
            id += c < 0x80 && std::isalnum(c) != 0 ? static_cast<char>(std::tolower(c)) : '-';
        }
        m_links += LinkTo(id, title);
        m_sections += Markup("section id=" + id,
                             Markup(m_prefix.empty() ? "h2" : "h3", Html(title)) + '\n' + html) +
                      '\n';
    }

    std::string TablesOf(const Topic::Contents& contents)
    {
        std::string html;
        for (const auto& [name, index] : contents.tables)
        {
            if (index >= m_report.tables.size())
            {
                continue;
            }
            m_tables.insert(index);
            const auto& [heading, table] = m_report.tables[index];
            const std::string stem = "tables/" + m_prefix + name;
            FileKinds files;
            for (const std::string& page : LatexOf(heading, table))
            {
                const std::string number = std::to_string(files.size() + 1);
                files.emplace_back(files.empty() ? ".tex" : "-" + number + ".tex",
                                   files.empty() ? "LaTeX" : number);
                WriteFile(m_folder / (stem + files.back().first), page);
            }
            html += TableHtml(Html(heading) + FileLinks(stem, files), table);
        }
        return html;
    }

    std::string FiguresOf(const Topic::Contents& contents)
    {
        std::string html;
        for (const std::size_t index : contents.figures)
        {
            if (index >= m_report.figures.size() || m_report.figures[index].script.empty())
            {
                continue;
            }
            m_figures.insert(index);
            const Figure& figure = m_report.figures[index];
            const std::string stem = "figures/" + m_prefix + figure.name;
            FileKinds files{{".pdf", "PDF"}, {".svg", "SVG"}, {".gp", "script"}};
            if (!figure.data.header.empty())
            {
                files.emplace_back(".csv", "data");
            }
            html +=
                Markup(figure.wide ? "figure class=wide" : "figure",
                       "<img alt=\"" + Html(figure.caption) +
                           "\" src=\"data:image/svg+xml;base64," +
                           Base64(ReadFile(m_folder / (stem + ".svg"))) + "\">" +
                           Markup("figcaption", Html(figure.caption) + FileLinks(stem, files))) +
                '\n';
        }
        return html;
    }

    std::string ContentsOf(const Topic::Contents& contents)
    {
        const std::string figures = FiguresOf(contents);
        return (figures.empty() ? "" : Markup("div class=figures", figures)) + TablesOf(contents);
    }

    /// @return what a program has added to the report without a topic
    Topic::Contents Unplaced() const
    {
        Topic::Contents rest;
        for (std::size_t i = 0; i < m_report.tables.size(); ++i)
        {
            if (m_tables.count(i) == 0)
            {
                rest.tables.push_back({"table-" + std::to_string(i + 1), i});
            }
        }
        for (std::size_t i = 0; i < m_report.figures.size(); ++i)
        {
            if (m_figures.count(i) == 0)
            {
                rest.figures.push_back(i);
            }
        }
        return rest;
    }

    const StudyReport& m_report;
    std::filesystem::path m_folder;
    std::string m_prefix;
    std::string m_links;
    std::string m_sections;
    std::set<std::size_t> m_tables;  ///< those that are on the page
    std::set<std::size_t> m_figures; ///< likewise
};

} // namespace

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
        PageWriter(report, folder, "").Write(MOST_REPLAY_BYTES) + Markup("script", PAGE_JS) +
        "\n</html>\n";
    // What only the earlier page had would pass for this study's. The user's own files stay.
    const std::filesystem::path path = folder / "report.html";
    const std::set<std::string> current = FilesOf(page);
    for (const std::string& file : FilesOf(std::filesystem::exists(path) ? ReadFile(path) : ""))
    {
        if (current.count(file) == 0)
        {
            std::filesystem::remove(folder / file);
        }
    }
    WriteFile(path, page);
}

} // namespace ns3::eqpo
