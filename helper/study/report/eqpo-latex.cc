// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-plain-names.h"
#include "eqpo-report.h"

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <boost/locale/encoding_utf.hpp>
#include <cctype>

namespace ns3::eqpo
{

namespace
{

/// The text of the class article is 345 by 550 points. The rest of its height is for a caption.
constexpr double TEXT_WIDTH_PT = 345;
constexpr double TEXT_HEIGHT_PT = 490;
// These go with TABLE_STYLE.
constexpr double TEXT_LINE_PT = 9.5;
constexpr double GUTTER_PT = 8;
constexpr double RULES_PT = 24;
constexpr const char* TABLE_STYLE = "\\fontsize{8}{9.5}\\selectfont\\setlength{\\tabcolsep}{4pt}";
/// A heading may be this wide over narrower cells, and a cell of numbers at most that wide.
constexpr double HEADING_PT = 50;
constexpr double NUMBERS_PT = 150;
/// What the repeated columns may take of a table that needs several tabulars.
constexpr double KEYS_PT = TEXT_WIDTH_PT - NUMBERS_PT - GUTTER_PT;

/// @return at least the width of @p text in Computer Modern of 8 points, which is wider than Times
double
TextWidthPt(const std::string& text)
{
    double widthPt = 0;
    for (const char32_t c : boost::locale::conv::utf_to_utf<char32_t>(text))
    {
        const auto among = [c](std::u32string_view some) {
            return some.find(c) != std::u32string_view::npos;
        };
        widthPt += among(U" .,:;[]ijl")      ? 2.9
                   : among(U"0123456789/()") ? 4.3
                   : among(U"mw-+=%")        ? 7.1
                   : c >= 'a' && c <= 'z'    ? 4.8
                                             : 8.8;
    }
    return widthPt;
}

bool
IsNumeric(const std::string& cell)
{
    return cell.find_first_not_of("0123456789.,+-e[]/ n=<>") == std::string::npos;
}

/// @return @p text for LaTeX, which prints it and runs none of it
std::string
Latex(const std::string& text)
{
    std::string escaped;
    for (const char c : text)
    {
        const auto among = [c](std::string_view some) { return some.find(c) != some.npos; };
        // Two hyphens would make a dash.
        escaped += c == '-' && !escaped.empty() && escaped.back() == '-' ? "{}" : "";
        escaped += among("{}$&#%_") ? "\\" : "";
        escaped += among("\\^~<>|`\"")
                       ? "\\texttt{\\char" + std::to_string(c) + "}"
                       : std::string(1, std::iscntrl(static_cast<unsigned char>(c)) != 0 ? ' ' : c);
    }
    return escaped;
}

struct LatexColumn
{
    std::size_t index;
    double widthPt;
    char alignment;
};

using Tabular = std::vector<LatexColumn>;

double
TabularWidthPt(const Tabular& columns)
{
    double widthPt = 0;
    for (const LatexColumn& column : columns)
    {
        widthPt += GUTTER_PT + column.widthPt;
    }
    return widthPt;
}

/// Shares out the columns. Each tabular repeats those up to the last one that holds words.
std::vector<Tabular>
TabularsOf(const Table& table)
{
    Tabular all;
    Tabular keys;
    for (std::size_t i = 0; i < table.header.size(); ++i)
    {
        double widthPt = std::min(HEADING_PT, TextWidthPt(table.header[i]));
        for (const std::string& word : Split(table.header[i], ' '))
        {
            widthPt = std::max(widthPt, TextWidthPt(word));
        }
        for (const Row& row : table.rows)
        {
            widthPt = std::max(widthPt, TextWidthPt(row[i]));
        }
        const bool numbers = IsNumericColumn(table, i);
        all.push_back({i, numbers ? std::min(widthPt, NUMBERS_PT) : widthPt, numbers ? 'r' : 'l'});
        keys = numbers && i > 0 ? keys : all;
    }
    // The widest of the repeated columns is narrowed until the others have room beside them.
    const double othersPt = TabularWidthPt(all) - TabularWidthPt(keys);
    while (TabularWidthPt(keys) > std::max(KEYS_PT, TEXT_WIDTH_PT - othersPt))
    {
        const auto narrower = [](const auto& a, const auto& b) { return a.widthPt < b.widthPt; };
        std::max_element(keys.begin(), keys.end(), narrower)->widthPt -= 1;
    }
    std::vector<Tabular> tabulars{keys};
    for (std::size_t i = keys.size(); i < all.size(); ++i)
    {
        if (TabularWidthPt(tabulars.back()) + GUTTER_PT + all[i].widthPt > TEXT_WIDTH_PT)
        {
            tabulars.push_back(keys);
        }
        tabulars.back().push_back(all[i]);
    }
    return tabulars;
}

/// @param level b or t: which line of a broken cell is level with the other cells
/// @return a row of a tabular, and its height
std::pair<std::string, double>
LatexRow(const Row& row, const Tabular& columns, char level)
{
    Row cells;
    std::size_t most = 1;
    for (const auto& [index, widthPt, alignment] : columns)
    {
        Row lines = BrokenAt(row[index], widthPt, TextWidthPt);
        for (std::string& line : lines)
        {
            line = IsNumeric(line) && line != "-" ? boost::replace_all_copy(line, "-", "$-$")
                                                  : Latex(line);
            // These would be taken for an argument of the line break or the rule before them.
            line.insert(0, line.find_first_of(index == 0 ? "[*(" : "[*") == 0 ? "{}" : "");
        }
        most = std::max(most, lines.size());
        cells.push_back(lines.size() == 1
                            ? lines.front()
                            : std::string("\\begin{tabular}[") + level + "]{@{}" + alignment +
                                  "@{}}" + Join(lines, "\\\\") + "\\end{tabular}");
    }
    return {Join(cells, " & ") + " \\\\\n", TEXT_LINE_PT * static_cast<double>(most)};
}

} // namespace

bool
IsNumericColumn(const Table& table, std::size_t column)
{
    const auto numeric = [column](const Row& row) { return IsNumeric(row[column]); };
    return std::all_of(table.rows.begin(), table.rows.end(), numeric);
}

std::vector<std::string>
LatexOf(const std::string& heading, const Table& table)
{
    std::vector<Row> pages(1);
    double usedPt = 0;
    for (const Tabular& columns : TabularsOf(table))
    {
        std::string start = "\\begin{tabular}{";
        for (const LatexColumn& column : columns)
        {
            start += column.alignment;
        }
        const auto [head, headPt] = LatexRow(table.header, columns, 'b');
        start += "}\n\\toprule\n" + head + "\\midrule\n";
        std::vector<std::pair<std::string, double>> lines;
        double wholePt = RULES_PT + headPt;
        for (const Row& row : table.rows)
        {
            wholePt += lines.emplace_back(LatexRow(row, columns, 't')).second;
        }
        for (auto line = lines.begin(); line != lines.end();)
        {
            if (usedPt > 0 && usedPt + wholePt > TEXT_HEIGHT_PT)
            {
                pages.emplace_back();
                usedPt = 0;
            }
            std::string& text = pages.back().emplace_back(start);
            usedPt += RULES_PT + headPt;
            do
            {
                text += line->first;
                usedPt += line->second;
            } while (++line != lines.end() && usedPt + line->second <= TEXT_HEIGHT_PT);
            text += "\\bottomrule\n\\end{tabular}";
        }
    }
    std::vector<std::string> files;
    files.reserve(pages.size());
    for (const Row& tabulars : pages)
    {
        files.push_back("% " + Latex(heading) + "\n% Page " + std::to_string(files.size() + 1) +
                        " of " + std::to_string(pages.size()) +
                        ". Needs \\usepackage{booktabs}.\n{" + TABLE_STYLE + "\\noindent\n" +
                        Join(tabulars, "\\par\\vspace{6pt}\\noindent\n") + "}\n");
    }
    return files;
}

} // namespace ns3::eqpo
