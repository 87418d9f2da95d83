// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-report.h"

#include "ns3/eqpo-files.h"
#include "ns3/eqpo-result-folder.h"
#include "ns3/eqpo-text.h"

#include <boost/archive/iterators/base64_from_binary.hpp>
#include <boost/archive/iterators/transform_width.hpp>

namespace ns3::eqpo
{

namespace
{

constexpr const char* STYLE = R"(
body { font: 15px/1.45 system-ui, sans-serif; color: #1b1b1b; background: #fff;
       max-width: 78rem; margin: 2rem auto; padding: 0 1rem }
.scroll { overflow-x: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .25rem .7rem; border-bottom: 1px solid #ddd; text-align: left; white-space: nowrap }
th { border-bottom: 2px solid #888 }
.figures { display: grid; gap: 1.5rem;
           grid-template-columns: repeat(auto-fill, minmax(min(30rem, 100%), 1fr)) }
figure { margin: 0 } .wide { grid-column: 1 / -1 } img { width: 100% }
figcaption { color: #444; font-size: 90%; overflow-wrap: anywhere }
)";

std::string
Base64(const std::string& bytes)
{
    using namespace boost::archive::iterators;
    using Encoder = base64_from_binary<transform_width<const char*, 6, 8>>;
    return std::string(Encoder(bytes.data()), Encoder(bytes.data() + bytes.size()))
        .append((3 - bytes.size() % 3) % 3, '=');
}

std::string
Element(const std::string& tag, const std::string& text)
{
    return '<' + tag + '>' + Html(text) + "</" + tag + '>';
}

std::string
HtmlOf(const std::string& heading, const Table& given)
{
    // A few long rows fit the page as columns.
    const Table table = given.rows.size() <= 6 && given.header.size() > 9 ? given.Turned() : given;
    std::string html = Element("h2", heading) + "\n<div class=scroll><table>\n<tr>";
    for (const std::string& cell : table.header)
    {
        html += Element("th", cell);
    }
    for (const Row& row : table.rows)
    {
        html += "\n<tr>";
        for (const std::string& cell : row)
        {
            html += Element("td", cell);
        }
    }
    return html + "\n</table></div>\n";
}

std::string
HtmlOf(const Figure& figure, const std::filesystem::path& folder)
{
    const std::string stem = (folder / "figures" / figure.name).string();
    WriteFile(stem + ".gp", "set encoding utf8\nset termoption noenhanced\n" + figure.script);
    Render(figure, stem + ".pdf");
    Render(figure, stem + ".svg");
    return std::string(figure.aspect > 2 ? "<figure class=wide>" : "<figure>") + "<img alt=\"" +
           Html(figure.caption) + "\" src=\"data:image/svg+xml;base64," +
           Base64(ReadFile(stem + ".svg")) + "\">" +
           Element("figcaption", figure.caption + " (figures/" + figure.name + ".pdf)") +
           "</figure>\n";
}

} // namespace

void
WritePage(const StudyReport& report, const std::filesystem::path& folder)
{
    std::string html = "<!DOCTYPE html>\n<html lang=en>\n<meta charset=utf-8>\n<meta name=viewport "
                       "content='width=device-width'>\n" +
                       Element("title", report.title) + "\n<style>" + STYLE + "</style>\n" +
                       Element("h1", report.title) + '\n';
    for (const std::string& note : report.notes)
    {
        html += Element("p", note) + '\n';
    }
    for (const auto& [heading, table] : report.tables)
    {
        html += HtmlOf(heading, table);
    }
    html += "<h2>Figures</h2>\n<div class=figures>\n";
    for (const Figure& figure : report.figures)
    {
        html += figure.script.empty() ? "" : HtmlOf(figure, folder);
    }
    Table settings{{"name", "value"}, {}};
    for (const auto& [name, value] : ResultFolder::ReadSettings(folder))
    {
        if (!value.empty())
        {
            settings.rows.push_back({name, value});
        }
    }
    WriteFile(folder / "report.html",
              html + "</div>\n" + HtmlOf("Settings", settings) + "</html>\n");
}

} // namespace ns3::eqpo
