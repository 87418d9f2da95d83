// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-user-table.h"

#include "eqpo-files.h"

#include <algorithm>
#include <boost/algorithm/string.hpp>
#include <set>
#include <utility>

namespace ns3::eqpo
{

namespace
{

constexpr std::string_view SEPARATORS = "\t;, ";
constexpr std::size_t MAX_LINE_BYTES = 1 << 16;
constexpr std::size_t MAX_LINES_AHEAD = 1000;
constexpr std::size_t MAX_SPARE_CELLS = 32;

using Need = Column::Need;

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
    return line.empty() || Trim(line).find_first_not_of(",;\" \t") == std::string::npos;
}

std::string
WithoutTrailingComment(const std::string& line)
{
    const std::size_t mark = std::min(line.find(" # "), line.find("\t# "));
    return line.find('"', mark) == std::string::npos ? line.substr(0, mark) : line;
}

/// A cell such as "1,5 km".
struct Quantity
{
    Quantity(const std::string& cell, const Column& column)
        : digits(cell.substr(0, cell.find_last_of("0123456789.") + 1)),
          unit(Trim(cell.substr(digits.size())))
    {
        std::string plain = boost::replace_all_copy(digits, "\u2212", "-");
        std::replace(plain.begin(), plain.end(), ',', '.');
        const auto factor = unit.empty() ? 1 : column.FactorOf(unit);
        if (const auto number = ParseNumber(plain); number && factor)
        {
            value = *number * *factor;
        }
    }

    std::string digits;
    std::string unit;
    std::optional<double> value;
};

/// Whether the mark in this number may as well separate thousands, as in 1,234.
bool
MayBeThousands(const std::string& number)
{
    const std::size_t first = number.find_first_of("0123456789");
    const std::size_t mark = number.find_first_of(".,");
    return first < mark && mark <= first + 3 && number[first] != '0' && number.size() == mark + 4 &&
           number.find_first_of("eE") == std::string::npos;
}

std::size_t
CountOf(const std::vector<Heading>& layout, const Column* column)
{
    return std::count_if(layout.begin(), layout.end(), [&](const Heading& heading) {
        return heading.column == column;
    });
}

} // namespace

UserTable::UserTable(const std::filesystem::path& path, Shape shape)
    : m_source(path, MAX_TABLE_BYTES),
      m_shape(std::move(shape))
{
    std::size_t plain = 0;
    for (std::string_view line; (m_ahead.size() < MAX_LINES_AHEAD || plain == 0) &&
                                m_source.NextLine(line, MAX_LINE_BYTES);)
    {
        const std::string text(line);
        if (!IsBlank(text) && (m_ahead.size() < MAX_LINES_AHEAD || !IsComment(text)))
        {
            m_ahead.emplace_back(m_source.Line(), text);
            plain += IsComment(text) ? 0 : 1;
        }
    }
    if (FindHeader(false) || FindHeader(true))
    {
        CheckHeader();
    }
    else
    {
        AssumeLayout();
    }
    ReadRecords();
    DropUnreadable();
    SettleDecimalMark();
}

UserError
UserTable::Error(std::size_t line, const std::string& cause) const
{
    return m_source.Error(cause, line);
}

std::optional<std::string>
UserTable::NextLine()
{
    if (!m_ahead.empty())
    {
        auto [number, line] = std::move(m_ahead.front());
        m_ahead.pop_front();
        m_line = number;
        return line;
    }
    std::string_view line;
    const bool more = m_source.NextLine(line, MAX_LINE_BYTES);
    m_line = m_source.Line();
    return more ? std::optional(std::string(line)) : std::nullopt;
}

const Column&
UserTable::Named(const std::string& column) const
{
    return *std::find_if(m_shape.columns.begin(), m_shape.columns.end(), [&](const Column& known) {
        return known.names.front() == column;
    });
}

bool
UserTable::FindHeader(bool inComments)
{
    for (const auto& [number, text] : m_ahead)
    {
        if (IsComment(text) != inComments)
        {
            continue;
        }
        const std::string line = WithoutTrailingComment(
            inComments ? boost::trim_left_copy_if(text, boost::is_any_of("#/% ")) : text);
        std::size_t mostKnown = 0;
        for (const char separator : SEPARATORS)
        {
            const Row cells = SplitCells(line, separator).value_or(Row{});
            const auto layout = ReadHeadings(cells, m_shape.columns);
            const std::size_t known = layout.size() - CountOf(layout, nullptr);
            const bool complete = std::all_of(m_shape.columns.begin(),
                                              m_shape.columns.end(),
                                              [&](const Column& column) {
                                                  return column.need != Need::REQUIRED ||
                                                         CountOf(layout, &column) > 0;
                                              });
            // A title or comment may mention the columns too, so a later header replaces this one.
            if (complete && known > mostKnown &&
                (!inComments || layout.front().column == &m_shape.columns.front() ||
                 3 * known >= 2 * layout.size()))
            {
                mostKnown = known;
                m_separator = separator;
                m_headerLine = number;
                m_header = cells;
                m_layout = layout;
            }
        }
        if (HasHeader() && m_headerLine < number &&
            IsData(SplitCells(text, m_separator).value_or(Row{})))
        {
            break;
        }
    }
    return HasHeader();
}

void
UserTable::CheckHeader() const
{
    for (const Column& column : m_shape.columns)
    {
        const std::size_t count = CountOf(m_layout, &column);
        if (count > 1 && (column.need != Need::EXTRA || !column.IsNumeric()))
        {
            throw Error(m_headerLine, "two columns stand for " + Cite(column.names.front()));
        }
        const std::string start = Normalized(column.names.front()).substr(0, 5);
        for (std::size_t place = 0;
             place < m_layout.size() && count == 0 && column.need == Need::OPTIONAL;
             ++place)
        {
            if (m_layout[place].column == nullptr &&
                boost::contains(Normalized(m_header[place]), start))
            {
                throw Error(m_headerLine,
                            "is the column " + Cite(m_header[place]) + " meant to be " +
                                Cite(column.names.front()) +
                                "? Call it that, or something quite different");
            }
        }
    }
}

void
UserTable::AssumeLayout()
{
    const auto first = std::find_if(m_ahead.begin(), m_ahead.end(), [](const auto& line) {
        return !IsComment(line.second);
    });
    if (first == m_ahead.end())
    {
        return;
    }
    // The longest layout first: "1 2,5 3" is three cells, and not the two around its comma.
    for (auto names = m_shape.plainLayouts.rbegin(); names != m_shape.plainLayouts.rend(); ++names)
    {
        m_layout.clear();
        for (const std::string& name : *names)
        {
            m_layout.push_back({&Named(name)});
        }
        for (const char separator : SEPARATORS)
        {
            Row cells =
                SplitCells(WithoutTrailingComment(first->second), separator).value_or(Row{});
            while (!cells.empty() && cells.back().empty())
            {
                cells.pop_back();
            }
            const bool mixed =
                separator == ',' && first->second.find_first_of(";\t") != std::string::npos;
            if (cells.size() == names->size() && IsData(cells) &&
                !(mixed && cells.front().find_first_of(";\t") != std::string::npos))
            {
                m_separator = separator;
                m_notes.push_back("there is no header, so the columns are taken as " +
                                  Join(*names, ", ") + "; add one if they are others");
                return;
            }
        }
    }
    throw Error(first->first,
                "found neither a header with the columns " +
                    Join(m_shape.plainLayouts.front(), ", ") + " nor a complete row of them, but " +
                    Cite(first->second));
}

bool
UserTable::IsData(const Row& cells) const
{
    for (std::size_t place = 0; place < m_layout.size(); ++place)
    {
        const Column* column = m_layout[place].column;
        if (column != nullptr && column->need == Need::REQUIRED &&
            (place >= cells.size() ||
             (column->IsNumeric() && !Quantity(cells[place], *column).value)))
        {
            return false;
        }
    }
    return true;
}

void
UserTable::ReadRecords()
{
    std::size_t named = m_layout.size();
    while (HasHeader() && m_header[named - 1].empty())
    {
        --named;
    }
    const bool numeric =
        std::any_of(m_shape.columns.begin(), m_shape.columns.end(), [](const Column& column) {
            return column.need == Need::REQUIRED && column.IsNumeric();
        });
    while (const auto text = NextLine())
    {
        const std::size_t number = m_line;
        if (IsBlank(*text) || IsComment(*text) || number == m_headerLine)
        {
            continue;
        }
        std::string line = WithoutTrailingComment(*text);
        auto cells = SplitCells(line, m_separator);
        if (number < m_headerLine)
        {
            if (numeric && cells && IsData(*cells))
            {
                throw Error(number, "there is a row of data above the header");
            }
            m_notes.resize(1,
                           "what stands above the header in line " + std::to_string(m_headerLine) +
                               " is not used");
            continue;
        }
        // A quoted cell may hold line breaks.
        for (std::optional<std::string> more;
             !cells && line.size() < MAX_LINE_BYTES && (more = NextLine());)
        {
            line += ' ' + *more;
            cells =
                more->find('"') != std::string::npos ? SplitCells(line, m_separator) : std::nullopt;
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
        Keep(number, *cells);
    }
    m_layout.resize(named);
}

void
UserTable::Keep(std::size_t line, const Row& cells)
{
    if (m_records.size() == m_shape.mostRecords)
    {
        throw Error(line,
                    "there are more " + m_shape.things + " than the limit of " +
                        std::to_string(m_shape.mostRecords));
    }
    Record& record = m_records.emplace_back(Record{line, {}});
    for (std::size_t place = 0; place < cells.size(); ++place)
    {
        const Column* column = m_layout[place].column;
        if (column == nullptr && record.spare.size() < MAX_SPARE_CELLS)
        {
            record.spare[place] = cells[place];
        }
        else if (column != nullptr && !cells[place].empty())
        {
            record.cells[column->names.front()] = cells[place];
        }
        else if (column != nullptr && column->need == Need::REQUIRED)
        {
            throw Error(line, column->names.front() + " is missing");
        }
    }
}

void
UserTable::DropUnreadable()
{
    for (const Column& column : m_shape.columns)
    {
        const std::string& name = column.names.front();
        const auto bad =
            std::find_if(m_records.begin(), m_records.end(), [&](const Record& record) {
                return record.cells.count(name) != 0 &&
                       !Quantity(record.cells.at(name), column).value;
            });
        if (!column.IsNumeric() || (bad == m_records.end() && CountOf(m_layout, &column) < 2))
        {
            continue;
        }
        if (bad != m_records.end())
        {
            const std::string cause =
                name + " is " + Cite(bad->cells.at(name)) + ", which is not a finite number";
            if (column.need != Need::EXTRA)
            {
                throw Error(bad->line, cause);
            }
            m_notes.push_back("in line " + std::to_string(bad->line) + ", " + cause);
        }
        for (Heading& heading : m_layout)
        {
            heading = heading.column == &column ? Heading{} : heading;
        }
        for (Record& record : m_records)
        {
            record.cells.erase(name);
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
    for (const Record& record : m_records)
    {
        for (const auto& [name, cell] : record.cells)
        {
            const std::string text =
                Named(name).IsNumeric() ? Quantity(cell, Named(name)).digits : "";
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

std::optional<Heading>
UserTable::HeadingOf(const std::string& column) const
{
    const auto found = std::find_if(m_layout.begin(), m_layout.end(), [&](const Heading& heading) {
        return heading.column == &Named(column);
    });
    return found != m_layout.end() ? std::optional(*found) : std::nullopt;
}

std::string
UserTable::TitleOf(const std::string& column) const
{
    for (std::size_t place = 0; place < m_layout.size() && HasHeader(); ++place)
    {
        if (m_layout[place].column == &Named(column))
        {
            return m_header[place];
        }
    }
    return column;
}

bool
UserTable::Adopt(const std::string& column,
                 const std::function<bool(const std::string& title, std::size_t place)>& suits)
{
    for (std::size_t place = 0; place < m_layout.size() && HasHeader(); ++place)
    {
        std::set<std::string> values{""};
        const bool distinct =
            std::all_of(m_records.begin(), m_records.end(), [&](const Record& record) {
                return record.spare.count(place) != 0 &&
                       values.insert(record.spare.at(place)).second;
            });
        if (distinct && suits(m_header[place], place))
        {
            m_layout[place].column = &Named(column);
            for (Record& record : m_records)
            {
                record.cells[column] = record.spare.at(place);
            }
            return true;
        }
    }
    return false;
}

Row
UserTable::Notes() const
{
    Row notes = m_notes;
    Row unused;
    for (std::size_t place = 0; place < m_layout.size(); ++place)
    {
        if (m_layout[place].column == nullptr)
        {
            unused.push_back(m_header[place].empty() ? "number " + std::to_string(place + 1)
                                                     : Cite(m_header[place]));
        }
    }
    if (!unused.empty())
    {
        notes.push_back("columns that are not used: " + Join(unused, ", "));
    }
    for (std::string& note : notes)
    {
        note.insert(0, m_source.Path().string() + ": ");
    }
    return notes;
}

std::optional<double>
UserTable::Number(const Record& record, const std::string& column, double least, double most) const
{
    const auto cell = record.cells.find(column);
    if (cell == record.cells.end())
    {
        return std::nullopt;
    }
    const Quantity quantity(cell->second, Named(column));
    const double number =
        quantity.value.value() * (quantity.unit.empty() ? HeadingOf(column).value().factor : 1);
    if (number < least || number > most)
    {
        throw Error(record.line,
                    column + " is " + cell->second + ", but must be from " + FormatNumber(least) +
                        " to " + FormatNumber(most));
    }
    return number;
}

} // namespace ns3::eqpo
