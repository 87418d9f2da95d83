// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-report.h"

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <boost/locale/encoding_utf.hpp>
#include <cctype>
#include <map>
#include <numeric>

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

/// @return @p text in lines of at most @p widthPt, broken between words where that can be done
Row
BrokenAt(const std::string& text, double widthPt)
{
    using boost::locale::conv::utf_to_utf;
    Row lines;
    std::u32string line;
    for (const char32_t c : utf_to_utf<char32_t>(text))
    {
        line += c;
        while (line.size() > 1 && TextWidthPt(utf_to_utf<char>(line)) > widthPt)
        {
            const std::size_t end = std::min(line.rfind(' '), line.size() - 1);
            lines.push_back(utf_to_utf<char>(line.substr(0, end)));
            line.erase(0, line[end] == ' ' ? end + 1 : end);
        }
    }
    lines.push_back(utf_to_utf<char>(line));
    return lines;
}

bool
IsNumeric(const std::string& cell)
{
    return cell.find_first_not_of("0123456789.,+-e[]/ n=") == std::string::npos;
}

/// @return @p text for LaTeX, which prints it and runs none of it
std::string
Latex(const std::string& text)
{
    // A bracket or a star would be taken for an argument of the line break before it.
    static const std::map<char, const char*> escapes{{'\\', "\\textbackslash{}"},
                                                     {'^', "\\textasciicircum{}"},
                                                     {'~', "\\textasciitilde{}"},
                                                     {'<', "\\textless{}"},
                                                     {'>', "\\textgreater{}"},
                                                     {'|', "\\textbar{}"},
                                                     {'`', "\\textasciigrave{}"},
                                                     {'\'', "\\textquotesingle{}"},
                                                     {'"', "\\texttt{\\char34}"},
                                                     {'[', "{[}"},
                                                     {'*', "{*}"}};
    std::string escaped;
    for (const char c : text)
    {
        // Two hyphens would make a dash.
        escaped += c == '-' && !escaped.empty() && escaped.back() == '-' ? "{}" : "";
        escaped += std::string_view("{}$&#%_").find(c) != std::string::npos ? "\\" : "";
        escaped += escapes.count(c) != 0
                       ? std::string(escapes.at(c))
                       : std::string(1, std::iscntrl(static_cast<unsigned char>(c)) != 0 ? ' ' : c);
    }
    return escaped;
}

std::string
LatexLine(const std::string& line)
{
    if (!IsNumeric(line) || line.size() < 2)
    {
        return Latex(line);
    }
    // A bracket would be taken for an argument of the line break before it.
    return (line.front() == '[' ? "{}" : "") + boost::replace_all_copy(line, "-", "$-$");
}

/// Shares out a table among tabulars and pages.
class LatexLayout
{
  public:
    explicit LatexLayout(const Table& table)
        : m_table(table)
    {
        for (std::size_t i = 0; i < table.header.size(); ++i)
        {
            double widthPt = std::min(HEADING_PT, TextWidthPt(table.header[i]));
            const bool numbers = IsNumericColumn(table, i);
            for (const std::string& word : Split(table.header[i], ' '))
            {
                widthPt = std::max(widthPt, TextWidthPt(word));
            }
            for (const Row& row : table.rows)
            {
                widthPt = std::max(widthPt, TextWidthPt(row[i]));
            }
            m_widthsPt.push_back(numbers ? std::min(widthPt, NUMBERS_PT) : widthPt);
            m_alignments += numbers ? 'r' : 'l';
            m_keys = numbers ? m_keys : i + 1;
        }
        NarrowKeys();
    }

    /// @return the tabulars of each page
    std::vector<Row> Pages() const
    {
        std::vector<Row> pages(1);
        double usedPt = 0;
        for (const Columns& columns : Blocks())
        {
            const auto [head, headPt] = LineOf(m_table.header, columns, 'b');
            std::vector<std::pair<std::string, double>> lines;
            double wholePt = RULES_PT + headPt;
            for (const Row& row : m_table.rows)
            {
                wholePt += lines.emplace_back(LineOf(row, columns, 't')).second;
            }
            for (auto line = lines.begin(); line != lines.end();)
            {
                if (usedPt > 0 && usedPt + wholePt > TEXT_HEIGHT_PT)
                {
                    pages.emplace_back();
                    usedPt = 0;
                }
                std::string& text = pages.back().emplace_back("\\begin{tabular}{");
                for (const std::size_t i : columns)
                {
                    text += m_alignments[i];
                }
                text += "}\n\\toprule\n" + head + "\\midrule\n";
                usedPt += RULES_PT + headPt;
                do
                {
                    text += line->first;
                    usedPt += line->second;
                } while (++line != lines.end() && usedPt + line->second <= TEXT_HEIGHT_PT);
                text += "\\bottomrule\n\\end{tabular}";
            }
        }
        return pages;
    }

  private:
    using Columns = std::vector<std::size_t>;

    double KeysPt() const
    {
        return std::accumulate(m_widthsPt.begin(),
                               m_widthsPt.begin() + static_cast<std::ptrdiff_t>(m_keys),
                               GUTTER_PT * static_cast<double>(m_keys));
    }

    /// Narrows the widest of the repeated columns, until the others have room beside them.
    void NarrowKeys()
    {
        const auto others = m_widthsPt.begin() + static_cast<std::ptrdiff_t>(m_keys);
        const double othersPt =
            std::accumulate(others, m_widthsPt.end(), 0.0, [](double sumPt, double widthPt) {
                return sumPt + GUTTER_PT + widthPt;
            });
        while (KeysPt() > std::max(KEYS_PT, TEXT_WIDTH_PT - othersPt))
        {
            *std::max_element(m_widthsPt.begin(), others) -= 1;
        }
    }

    /// @return the columns of each tabular
    std::vector<Columns> Blocks() const
    {
        Columns keys(m_keys);
        std::iota(keys.begin(), keys.end(), 0);
        std::vector<Columns> blocks{keys};
        double usedPt = KeysPt();
        for (std::size_t i = m_keys; i < m_widthsPt.size(); ++i)
        {
            if (usedPt + GUTTER_PT + m_widthsPt[i] > TEXT_WIDTH_PT)
            {
                blocks.push_back(keys);
                usedPt = KeysPt();
            }
            blocks.back().push_back(i);
            usedPt += GUTTER_PT + m_widthsPt[i];
        }
        return blocks;
    }

    /// @param level b or t: which line of a broken cell is level with the other cells
    /// @return a row of a tabular, and its height
    std::pair<std::string, double> LineOf(const Row& row, const Columns& columns, char level) const
    {
        Row cells;
        std::size_t most = 1;
        for (const std::size_t i : columns)
        {
            Row lines = BrokenAt(row[i], m_widthsPt[i]);
            std::transform(lines.begin(), lines.end(), lines.begin(), LatexLine);
            most = std::max(most, lines.size());
            cells.push_back(lines.size() == 1 ? lines.front()
                                              : std::string("\\begin{tabular}[") + level + "]{@{}" +
                                                    m_alignments[i] + "@{}}" + Join(lines, "\\\\") +
                                                    "\\end{tabular}");
        }
        // booktabs would take a parenthesis after a rule for its argument.
        return {(cells.front().rfind('(', 0) == 0 ? "{}" : "") + Join(cells, " & ") + " \\\\\n",
                TEXT_LINE_PT * static_cast<double>(most)};
    }

    const Table& m_table;
    std::vector<double> m_widthsPt;
    std::string m_alignments;
    /// How many columns each tabular repeats.
    std::size_t m_keys{1};
};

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
    const std::vector<Row> pages = LatexLayout(table).Pages();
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
