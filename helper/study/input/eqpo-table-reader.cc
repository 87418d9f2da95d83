// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-table-reader.h"

#include <algorithm>
#include <boost/algorithm/string.hpp>

namespace ns3::eqpo
{

namespace
{

/// In the order in which they are tried. A space stands for any white space.
constexpr std::string_view SEPARATORS = "\t;,| ";
constexpr std::size_t MAX_ROW_BYTES = 1 << 16;
/// The header is looked for in this many lines, and as many comments.
constexpr std::size_t MAX_LINES_AHEAD = 200;
constexpr std::size_t MAX_BYTES_AHEAD = 1 << 18;

std::string
WithoutTrailingComment(const std::string& line)
{
    const std::size_t mark = std::min(line.find(" # "), line.find("\t# "));
    return line.find('"', mark) == std::string::npos ? line.substr(0, mark) : line;
}

bool
MayBeTitles(const TableReader::Candidate& candidate)
{
    return candidate.cells.size() > 1 &&
           std::none_of(candidate.cells.begin(), candidate.cells.end(), NumberInCell);
}

} // namespace

TableReader::TableReader(TextSource& file, const Schema& schema, const std::string& option)
    : Columns(file, schema, option)
{
    std::deque<Line> lines;
    std::size_t comments = 0;
    std::size_t bytes = 0;
    for (std::optional<Line> line;
         lines.size() < (bytes < MAX_BYTES_AHEAD ? MAX_LINES_AHEAD : 3) && (line = NextLine());)
    {
        // Only a comment above all else may be the header.
        const bool comment = IsCommentLine(line->text);
        if (comment && (!lines.empty() || ++comments > MAX_LINES_AHEAD || bytes > MAX_BYTES_AHEAD))
        {
            continue;
        }
        const std::string text = WithoutTrailingComment(
            comment ? boost::trim_left_copy_if(line->text, boost::is_any_of("#/% ")) : line->text);
        for (const char separator : SEPARATORS)
        {
            Row row = SplitCells(text, separator).value_or(Row{});
            const std::size_t width = row.size();
            while (!row.empty() && row.back().empty())
            {
                row.pop_back();
            }
            candidates.push_back({line->number, comment, separator, row, width});
        }
        bytes += text.size();
        lines.insert(lines.end(), comment ? 0 : 1, *line);
    }
    if (lines.empty())
    {
        throw source.FileError("the file is empty");
    }
    m_ahead = std::move(lines);
}

std::optional<TableReader::Line>
TableReader::NextLine()
{
    if (!m_ahead.empty())
    {
        Line line = std::move(m_ahead.front());
        m_ahead.pop_front();
        return line;
    }
    for (std::string_view text; source.NextLine(text, MAX_ROW_BYTES);)
    {
        // A tab at the start may end an empty cell.
        const std::string trimmed = Trim(std::string(text));
        if (trimmed.find_first_not_of(",;|\" \t") != std::string::npos)
        {
            return Line{source.line, IsCommentLine(trimmed) ? trimmed : std::string(text)};
        }
    }
    return std::nullopt;
}

const TableReader::Candidate*
TableReader::After(const Candidate& above) const
{
    const auto next =
        std::find_if(candidates.begin(), candidates.end(), [&](const Candidate& other) {
            return other.line > above.line && !other.comment && other.separator == above.separator;
        });
    return next == candidates.end() ? nullptr : &*next;
}

std::pair<int, int>
TableReader::Tally(const Row& row) const
{
    std::pair<int, int> counts;
    for (std::size_t place = 0; place < std::min(row.size(), headings.size()); ++place)
    {
        const Heading& heading = headings[place];
        const std::string& cell = row[place];
        if (!heading.column->units.empty() && !IsVacant(cell))
        {
            // A date has more digits than letters, and a title such as x1 has not.
            const bool date = std::count_if(cell.begin(), cell.end(), boost::is_digit()) >
                              std::count_if(cell.begin(), cell.end(), boost::is_alpha());
            ++(date || CellValue(cell, heading).value ? counts.first : counts.second);
        }
    }
    return counts;
}

bool
TableReader::TakeUnits(const Row& row)
{
    std::vector<Heading> changed = headings;
    bool hasUnit = false;
    for (std::size_t place = 0; place < std::min(row.size(), changed.size()); ++place)
    {
        Heading& heading = changed[place];
        if (heading.column->units.empty() || IsVacant(row[place]))
        {
            continue;
        }
        const std::string unit = KeyOf(row[place]);
        if (heading.column->units.count(unit) == 0 || NumberInCell(row[place]))
        {
            return false;
        }
        heading.unit = heading.unit.empty() ? unit : heading.unit;
        hasUnit = true;
    }
    headings = changed;
    return hasUnit || (!row.empty() && std::all_of(row.begin(), row.end(), IsVacant));
}

bool
TableReader::FindTitles()
{
    // A title or a comment may mention the columns too, but the row after it has another width.
    for (const auto& [comment, alike] : {std::pair{false, true}, {true, true}, {false, false}})
    {
        for (const Candidate& titles : candidates)
        {
            const Candidate* row = After(titles);
            const bool fits =
                row == nullptr || row->width == 0 ||
                (row->cells.size() <= titles.cells.size() && row->width >= titles.cells.size());
            if (titles.comment == comment && (fits || !alike) && MayBeTitles(titles) &&
                Bind(titles.cells) && Missing().empty())
            {
                source.line = titles.line;
                CheckHeader();
                Begin(row != nullptr && TakeUnits(row->cells) ? *row : titles);
                return true;
            }
        }
    }
    return false;
}

bool
TableReader::FindFirstRow(bool titled)
{
    Bind({});
    const auto isTitle = [&](const auto& cell) { return m_schema.Find(cell).column != &NO_COLUMN; };
    const auto first =
        std::find_if(candidates.begin(), candidates.end(), [&](const Candidate& row) {
            const auto [numbers, others] = Tally(row.cells);
            // Without a number in it, a row is told from a header by the titles.
            const bool data =
                numbers > 0
                    ? others == 0 || titled
                    : others == 0 && std::count_if(row.cells.begin(), row.cells.end(), isTitle) < 2;
            return data && !row.comment && (titled || row.line == m_ahead[0].number) &&
                   row.cells.size() <= headings.size() &&
                   (titled ? row.width : row.cells.size()) >= headings.size();
        });
    if (first == candidates.end() || !Missing().empty())
    {
        return false;
    }
    // The units in a header still count.
    Candidate above{0, false, first->separator, {}, 0};
    for (const Candidate* row = After(above); row->line < first->line; row = After(above))
    {
        above = *row;
        if (!TakeUnits(above.cells) && above.cells.size() == headings.size() && MayBeTitles(above))
        {
            Bind(above.cells);
        }
    }
    Begin(above);
    return true;
}

bool
TableReader::FindHeader(const std::function<bool(const Candidate&)>& isOther)
{
    if (m_inTurn.empty() ? FindTitles() : FindFirstRow(true))
    {
        return true;
    }
    for (const std::string& names : m_inTurn.empty() && m_byTitle.empty() ? m_schema.plain : Row{})
    {
        Choose(names);
        if (FindFirstRow(false))
        {
            source.Note("there is no header, so the columns are taken as " + Join(m_inTurn, ", "));
            return true;
        }
        Choose("");
    }
    if (isOther && std::any_of(candidates.begin(), candidates.end(), isOther))
    {
        return false;
    }
    source.line = 0;
    if (!m_inTurn.empty())
    {
        CheckHeader();
        throw source.Error("no row at the start has the " + Counted(m_inTurn.size(), "cell") + " " +
                           Join(m_inTurn, ", ") + " that " + m_schema.option + " names");
    }
    for (const Candidate& titles : candidates)
    {
        const Candidate* row = After(titles);
        if (!titles.comment && row != nullptr && row->width == titles.width && MayBeTitles(titles))
        {
            source.line = titles.line;
            if (Bind(titles.cells))
            {
                CheckHeader();
            }
            throw source.Error(m_schema.option + " names a title that is not among " +
                               CiteSome(titles.cells));
        }
    }
    source.line = m_ahead[0].number;
    throw source.Error("no header says what " + Cite(m_ahead[0].text) +
                       " is; name each column in turn, with - for one that is not used, as in " +
                       m_schema.option + "=" + m_schema.example);
}

void
TableReader::Begin(const Candidate& above)
{
    m_separator = above.separator;
    std::size_t titles = 0;
    for (const Candidate* row = After({0, false, m_separator, {}, 0});
         row != nullptr && row->line <= above.line;
         row = After(*row))
    {
        const std::size_t numbers =
            std::count_if(row->cells.begin(), row->cells.end(), NumberInCell);
        if ((row->line < above.line || !m_inTurn.empty()) &&
            ((numbers > 1 && 2 * numbers > row->cells.size()) ||
             (numbers > 0 && row->cells.size() == headings.size() &&
              Tally(row->cells).second == 0)))
        {
            source.line = row->line;
            throw source.Error("this row of data is above the header, or does not have its " +
                               Counted(headings.size(), "cell"));
        }
        titles += row->cells == header || (row->line == above.line && row->width >= headings.size())
                      ? 0
                      : 1;
        m_ahead.pop_front();
    }
    source.NoteUnused(titles, "line", "above the table");
}

bool
TableReader::Next()
{
    while (const auto line = NextLine())
    {
        if (IsCommentLine(line->text))
        {
            continue;
        }
        std::string text = WithoutTrailingComment(line->text);
        auto row = SplitCells(text, m_separator);
        // A quoted cell may hold line breaks.
        for (std::optional<Line> more; !row && text.size() < MAX_ROW_BYTES && (more = NextLine());)
        {
            text += ' ' + more->text;
            row = more->text.find('"') != std::string::npos ? SplitCells(text, m_separator)
                                                            : std::nullopt;
        }
        source.line = line->number;
        if (!row)
        {
            throw source.Error("a quote is never closed");
        }
        cells = std::move(*row);
        while (cells.size() > headings.size() && cells.back().empty())
        {
            cells.pop_back();
        }
        cells.resize(std::max(cells.size(), shortRows ? headings.size() : 0));
        if (cells.size() != headings.size())
        {
            throw source.Error("the row has " + Counted(cells.size(), "cell") + ", where " +
                               std::to_string(headings.size()) + " are expected: " + Cite(text));
        }
        // Files that were joined repeat their header.
        if (cells != header)
        {
            return true;
        }
    }
    return false;
}

} // namespace ns3::eqpo
