// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-table-reader.h"

#include <algorithm>
#include <boost/algorithm/string.hpp>

namespace ns3::eqpo
{

namespace
{

constexpr std::size_t MAX_ROW_BYTES = 1 << 16;
/// The header is looked for in so many lines, and as many comments.
constexpr std::size_t MAX_LINES_AHEAD = 200;
constexpr std::size_t MAX_BYTES_AHEAD = 1 << 18;

std::string
WithoutTrailingComment(const std::string& line)
{
    const std::size_t mark = std::min(line.find(" # "), line.find("\t# "));
    return line.find('"', mark) == std::string::npos ? line.substr(0, mark) : line;
}

} // namespace

Row
TableReader::Line::Cells(char separator) const
{
    const std::string plain =
        IsCommentLine(text) ? boost::trim_left_copy_if(text, boost::is_any_of("#/% ")) : text;
    Row row = SplitCells(WithoutTrailingComment(plain), separator).value_or(Row{});
    while (!row.empty() && row.back().empty())
    {
        row.pop_back();
    }
    return row;
}

TableReader::TableReader(TextSource& file, const Schema& schema, const std::string& option)
    : Columns(file, schema, option)
{
    std::deque<Line> lines;
    std::size_t rows = 0;
    std::size_t bytes = 0;
    for (std::optional<Line> line;
         rows < MAX_LINES_AHEAD && (bytes < MAX_BYTES_AHEAD || rows < 3) && (line = NextLine());)
    {
        const bool comment = IsCommentLine(line->text);
        if (!comment || (lines.size() - rows < MAX_LINES_AHEAD && bytes < MAX_BYTES_AHEAD))
        {
            rows += comment ? 0 : 1;
            bytes += line->text.size();
            lines.push_back(*line);
        }
    }
    if (rows == 0)
    {
        throw source.FileError("the file is empty");
    }
    ahead = std::move(lines);
}

std::optional<TableReader::Line>
TableReader::NextLine()
{
    if (!ahead.empty())
    {
        Line line = std::move(ahead.front());
        ahead.pop_front();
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

std::size_t
TableReader::RowFrom(std::size_t index) const
{
    while (index < ahead.size() && IsCommentLine(ahead[index].text))
    {
        ++index;
    }
    return index;
}

std::pair<int, int>
TableReader::Tally(const Row& row) const
{
    std::pair<int, int> counts;
    for (std::size_t place = 0; place < std::min(row.size(), headings.size()); ++place)
    {
        const Heading& heading = headings[place];
        const std::string& cell = row[place];
        if (heading.column != nullptr && !heading.column->units.empty() && !IsVacant(cell))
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
        if (heading.column == nullptr || heading.column->units.empty() || IsVacant(row[place]))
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
        for (std::size_t i = 0; i < (comment ? RowFrom(0) : ahead.size()); ++i)
        {
            for (const char separator :
                 IsCommentLine(ahead[i].text) == comment ? TABLE_SEPARATORS : "")
            {
                const Row titles = ahead[i].Cells(separator);
                const std::size_t next = RowFrom(i + 1);
                const auto row =
                    next < ahead.size()
                        ? SplitCells(WithoutTrailingComment(ahead[next].text), separator)
                        : std::nullopt;
                const bool fits = !row || (row->size() >= titles.size() &&
                                           ahead[next].Cells(separator).size() <= titles.size());
                if ((fits || !alike) && std::none_of(titles.begin(), titles.end(), NumberInCell) &&
                    Bind(titles) && Missing().empty())
                {
                    source.line = ahead[i].number;
                    CheckHeader();
                    const bool units =
                        next < ahead.size() && TakeUnits(ahead[next].Cells(separator));
                    ahead.erase(ahead.begin() + static_cast<int>(i),
                                ahead.begin() + static_cast<int>(next) + (units ? 1 : 0));
                    Begin(i, separator);
                    return true;
                }
            }
        }
    }
    return false;
}

bool
TableReader::FindFirstRow(std::size_t mostTitles)
{
    std::vector<std::size_t> above;
    for (std::size_t i = RowFrom(0); i < ahead.size() && above.size() <= mostTitles;
         i = RowFrom(i + 1))
    {
        for (const char separator : TABLE_SEPARATORS)
        {
            const Row row = ahead[i].Cells(separator);
            Bind({});
            const auto [numbers, others] = Tally(row);
            // Without a number in it, a header is told by its titles.
            const auto isTitle = [&](const std::string& cell) {
                return m_schema.Find(cell).column != nullptr;
            };
            const bool data =
                numbers > 0 ? others == 0 || mostTitles > 0
                            : others == 0 && std::count_if(row.begin(), row.end(), isTitle) < 2;
            const std::size_t width =
                SplitCells(WithoutTrailingComment(ahead[i].text), separator).value_or(Row{}).size();
            if (!data || row.size() > headings.size() ||
                (mostTitles > 0 ? width : row.size()) < headings.size())
            {
                continue;
            }
            const Row units = above.empty() ? Row{} : ahead[above.back()].Cells(separator);
            const std::size_t gap = TakeUnits(units) ? 2 : 1;
            if (above.size() < gap || !Bind(ahead[above[above.size() - gap]].Cells(separator)))
            {
                Bind({});
            }
            TakeUnits(gap == 2 ? units : Row{});
            Begin(i, separator);
            return true;
        }
        above.push_back(i);
    }
    return false;
}

bool
TableReader::FindHeader()
{
    if (!m_inTurn.empty())
    {
        Bind({});
        return Missing().empty() && FindFirstRow(MAX_LINES_AHEAD);
    }
    if (FindTitles())
    {
        return true;
    }
    for (const std::string& names : m_byTitle.empty() ? m_schema.plain : Row{})
    {
        Choose(names);
        if (FindFirstRow(0))
        {
            source.Note("there is no header, so the columns are taken as " + Join(m_inTurn, ", "));
            return true;
        }
        Choose("");
    }
    return false;
}

UserError
TableReader::NoHeader()
{
    source.line = 0;
    if (!m_inTurn.empty())
    {
        Bind({});
        CheckHeader();
        return source.Error("no row at the start has the " + Counted(m_inTurn.size(), "cell") +
                            " " + Join(m_inTurn, ", ") + " that " + m_schema.option + " names");
    }
    for (std::size_t i = RowFrom(0); RowFrom(i + 1) < ahead.size(); i = RowFrom(i + 1))
    {
        for (const char separator : TABLE_SEPARATORS)
        {
            const Row titles = ahead[i].Cells(separator);
            if (titles.size() > 1 &&
                titles.size() == ahead[RowFrom(i + 1)].Cells(separator).size() &&
                std::none_of(titles.begin(), titles.end(), NumberInCell))
            {
                source.line = ahead[i].number;
                if (Bind(titles))
                {
                    CheckHeader();
                }
                return source.Error(m_schema.option + " names a title that is not among " +
                                    CiteSome(titles));
            }
        }
    }
    source.line = ahead[RowFrom(0)].number;
    return source.Error("no header says what " + Cite(ahead[RowFrom(0)].text) +
                        " is; name each column in turn, with - for one that is not used, as in " +
                        m_schema.option + "=" + m_schema.example);
}

void
TableReader::Begin(std::size_t first, char separator)
{
    m_separator = separator;
    std::size_t above = 0;
    for (; first > 0; --first, ahead.pop_front())
    {
        const Row row = IsCommentLine(ahead[0].text) ? Row{} : ahead[0].Cells(separator);
        const std::size_t numbers = std::count_if(row.begin(), row.end(), NumberInCell);
        if ((numbers > 1 && 2 * numbers > row.size()) ||
            (numbers > 0 && row.size() == headings.size() && Tally(row).second == 0))
        {
            source.line = ahead[0].number;
            throw source.Error("this row of data is above the header, or does not have its " +
                               Counted(headings.size(), "cell"));
        }
        above += row.empty() || row == m_titles ? 0 : 1;
    }
    if (above > 0)
    {
        source.Note("not used: " + Counted(above, "line") + " above the table");
    }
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
        if (cells != m_titles)
        {
            return true;
        }
    }
    return false;
}

} // namespace ns3::eqpo
