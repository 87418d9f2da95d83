// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-user-table.h"

#include "eqpo-files.h"

#include <algorithm>
#include <boost/algorithm/string.hpp>
#include <utility>

namespace ns3::eqpo
{

namespace
{

constexpr std::string_view SEPARATORS = "\t;, ";
constexpr std::size_t MAX_LINE_BYTES = 1 << 16;
constexpr std::size_t MAX_LINES_ABOVE_HEADER = 1000;

std::string
Normalized(const std::string& name)
{
    std::string letters;
    for (const unsigned char c : name)
    {
        if (std::isalnum(c) != 0 || c >= 0x80)
        {
            letters += static_cast<char>(std::tolower(c));
        }
    }
    return letters;
}

bool
IsComment(const std::string& line)
{
    const std::string text = Trim(line);
    return boost::starts_with(text, "#") || boost::starts_with(text, "//") ||
           boost::starts_with(text, "% ");
}

bool
IsBlank(const std::string& line)
{
    return Trim(line).find_first_not_of(",;\" \t") == std::string::npos;
}

std::string
WithoutTrailingComment(const std::string& line)
{
    const std::size_t mark = std::min(line.find(" # "), line.find("\t# "));
    return line.find('"', mark) == std::string::npos ? line.substr(0, mark) : line;
}

std::string
WithPoint(std::string number)
{
    boost::replace_all(number, "\u2212", "-");
    std::replace(number.begin(), number.end(), ',', '.');
    return number;
}

/// Whether the mark in this number may as well separate thousands, as in 1,234.
bool
MayBeThousands(const std::string& number)
{
    const std::size_t first = number.find_first_of("0123456789");
    const std::size_t mark = number.find_first_of(".,");
    return first < mark && mark <= first + 3 && number[first] != '0' && number.size() == mark + 4 &&
           number.find_first_of("eE") == std::string::npos;
}

} // namespace

UserTable::UserTable(std::filesystem::path path, std::vector<Column> columns)
    : m_path(std::move(path)),
      m_columns(std::move(columns))
{
    const std::vector<std::string> lines = ReadLines(m_path, MAX_TABLE_BYTES);
    for (std::size_t i = 0; i < lines.size(); ++i)
    {
        if (lines[i].size() > MAX_LINE_BYTES)
        {
            throw Error(i + 1, "the line is longer than the limit of 64 KiB");
        }
    }
    if (!FindHeader(lines, false) && !FindHeader(lines, true))
    {
        AssumeLayout(lines);
    }
    ReadRecords(lines);
    SettleDecimalMark();
}

UserError
UserTable::Error(std::size_t line, const std::string& cause) const
{
    return UserError(m_path.string() + ":" + std::to_string(line) + ": " + cause);
}

std::vector<const UserTable::Column*>
UserTable::Match(const Row& cells) const
{
    std::vector<const Column*> layout;
    for (const std::string& cell : cells)
    {
        const auto found = std::find_if(m_columns.begin(),
                                        m_columns.end(),
                                        [name = Normalized(cell)](const Column& column) {
                                            return std::any_of(column.names.begin(),
                                                               column.names.end(),
                                                               [&](const std::string& known) {
                                                                   return Normalized(known) == name;
                                                               });
                                        });
        layout.push_back(found != m_columns.end() ? &*found : nullptr);
    }
    return layout;
}

bool
UserTable::FindHeader(const std::vector<std::string>& lines, bool inComments)
{
    for (std::size_t i = 0; i < std::min(lines.size(), MAX_LINES_ABOVE_HEADER); ++i)
    {
        if (IsComment(lines[i]) != inComments)
        {
            continue;
        }
        const std::string line = WithoutTrailingComment(
            inComments ? boost::trim_left_copy_if(lines[i], boost::is_any_of("#/% ")) : lines[i]);
        for (const char separator : SEPARATORS)
        {
            const Row cells = SplitCells(line, separator).value_or(Row{});
            const auto layout = Match(cells);
            const bool complete =
                std::all_of(m_columns.begin(), m_columns.end(), [&](const Column& column) {
                    return !column.required ||
                           std::count(layout.begin(), layout.end(), &column) > 0;
                });
            // A title or comment may mention the columns too, so a later header replaces this one.
            if (complete && (!inComments || layout.front() != nullptr))
            {
                m_separator = separator;
                m_headerLine = i + 1;
                m_header = cells;
                m_layout = layout;
                break;
            }
        }
        if (HasHeader() && m_headerLine <= i &&
            IsData(SplitCells(lines[i], m_separator).value_or(Row{})))
        {
            break;
        }
    }
    for (const Column& column : m_columns)
    {
        if (std::count(m_layout.begin(), m_layout.end(), &column) > 1)
        {
            throw Error(m_headerLine, "two columns stand for " + Cite(column.names.front()));
        }
    }
    for (std::size_t place = 0; place < m_layout.size(); ++place)
    {
        for (const Column& column : m_columns)
        {
            // An optional column under a slightly wrong name would silently get its default.
            const std::string start = Normalized(column.names.front()).substr(0, 5);
            if (m_layout[place] == nullptr && !column.required &&
                std::count(m_layout.begin(), m_layout.end(), &column) == 0 &&
                boost::contains(Normalized(m_header[place]), start))
            {
                throw Error(m_headerLine,
                            "is the column " + Cite(m_header[place]) + " meant to be " +
                                Cite(column.names.front()) +
                                "? Call it that, or something quite different");
            }
        }
    }
    return HasHeader();
}

void
UserTable::AssumeLayout(const std::vector<std::string>& lines)
{
    const auto first = std::find_if(lines.begin(), lines.end(), [](const std::string& line) {
        return !IsBlank(line) && !IsComment(line);
    });
    if (first == lines.end())
    {
        return;
    }
    Row required;
    for (const Column& column : m_columns)
    {
        if (column.required)
        {
            required.push_back(column.names.front());
        }
    }
    for (const char separator : SEPARATORS)
    {
        Row cells = SplitCells(WithoutTrailingComment(*first), separator).value_or(Row{});
        while (!cells.empty() && cells.back().empty())
        {
            cells.pop_back();
        }
        m_separator = separator;
        m_layout.clear();
        for (std::size_t place = 0; place < std::min(cells.size(), m_columns.size()); ++place)
        {
            m_layout.push_back(&m_columns[place]);
        }
        if (required.size() <= cells.size() && cells.size() <= m_columns.size() && IsData(cells))
        {
            return;
        }
    }
    throw Error(first - lines.begin() + 1,
                "found neither a header with the columns " + Join(required, ", ") +
                    " nor a complete row of them, but " + Cite(*first));
}

bool
UserTable::IsData(const Row& cells) const
{
    for (std::size_t place = 0; place < m_layout.size(); ++place)
    {
        const Column* column = m_layout[place];
        if (column != nullptr && column->required &&
            (place >= cells.size() || (column->numeric && !ParseNumber(WithPoint(cells[place])))))
        {
            return false;
        }
    }
    return true;
}

void
UserTable::ReadRecords(const std::vector<std::string>& lines)
{
    std::size_t named = m_layout.size();
    while (HasHeader() && m_header[named - 1].empty())
    {
        --named;
    }
    for (std::size_t i = 0; i < lines.size(); ++i)
    {
        const std::size_t number = i + 1;
        if (IsBlank(lines[i]) || IsComment(lines[i]) || number == m_headerLine)
        {
            continue;
        }
        std::string line = WithoutTrailingComment(lines[i]);
        auto cells = SplitCells(line, m_separator);
        if (number < m_headerLine)
        {
            const bool numeric =
                std::any_of(m_columns.begin(), m_columns.end(), [](const Column& column) {
                    return column.required && column.numeric;
                });
            if (numeric && cells && IsData(*cells))
            {
                throw Error(number, "there is a row of data above the header");
            }
            continue;
        }
        // A quoted cell may hold line breaks.
        while (!cells && i + 1 < lines.size() && line.size() < MAX_LINE_BYTES)
        {
            cells = SplitCells(line += ' ' + lines[++i], m_separator);
        }
        if (!cells)
        {
            throw Error(number, "a quote is never closed");
        }
        if (*cells == m_header)
        {
            continue;
        }
        while (cells->size() > named && cells->back().empty())
        {
            cells->pop_back();
        }
        if (cells->size() != named)
        {
            throw Error(number,
                        "the row has " + std::to_string(cells->size()) + " cells, where " +
                            std::to_string(named) + " are expected: " + Cite(line));
        }
        Record& record = m_records.emplace_back(Record{number, {}});
        for (std::size_t place = 0; place < named; ++place)
        {
            const Column* column = m_layout[place];
            if (column != nullptr && !(*cells)[place].empty())
            {
                record.cells[column->names.front()] = (*cells)[place];
            }
            else if (column != nullptr && column->required)
            {
                throw Error(number, column->names.front() + " is missing");
            }
        }
    }
}

void
UserTable::SettleDecimalMark()
{
    struct Use
    {
        std::size_t line;
        std::string number;
        bool certain;
    };

    std::map<char, Use> uses;
    for (Record& record : m_records)
    {
        for (const Column& column : m_columns)
        {
            const auto cell = record.cells.find(column.names.front());
            if (!column.numeric || cell == record.cells.end())
            {
                continue;
            }
            const std::string text = std::exchange(cell->second, WithPoint(cell->second));
            if (!ParseNumber(cell->second))
            {
                throw Error(record.line,
                            cell->first + " is " + Cite(text) + ", which is not a finite number");
            }
            if (const std::size_t mark = text.find_first_of(".,"); mark != std::string::npos)
            {
                uses.try_emplace(text[mark], Use{record.line, text, false}).first->second.certain |=
                    !MayBeThousands(text);
            }
        }
    }
    if (uses.size() > 1)
    {
        throw Error(std::max(uses['.'].line, uses[','].line),
                    Cite(uses['.'].number) + " and " + Cite(uses[','].number) +
                        " use different decimal marks; use one, and none for thousands");
    }
    // Semicolons go with decimal commas, and the other separators with points.
    const auto unusual = uses.find(m_separator == ';' ? '.' : ',');
    if (unusual != uses.end() && !unusual->second.certain)
    {
        throw Error(unusual->second.line,
                    Cite(unusual->second.number) +
                        " may be a fraction or thousands; add a decimal digit, or remove the mark");
    }
}

std::optional<double>
UserTable::Number(const Record& record, const std::string& column, double least, double most) const
{
    const auto cell = record.cells.find(column);
    const auto number = cell != record.cells.end() ? ParseNumber(cell->second) : std::nullopt;
    if (number && (*number < least || *number > most))
    {
        throw Error(record.line,
                    column + " is " + cell->second + ", but must be from " + FormatNumber(least) +
                        " to " + FormatNumber(most));
    }
    return number;
}

} // namespace ns3::eqpo
