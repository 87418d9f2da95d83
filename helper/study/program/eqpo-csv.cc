// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-csv.h"

#include "helper/study/input/eqpo-text-source.h"

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <cmath>

namespace ns3::eqpo
{

std::string
CsvLine(const Row& row)
{
    Row cells;
    for (std::string cell : row)
    {
        std::replace(cell.begin(), cell.end(), '\n', ' ');
        std::replace(cell.begin(), cell.end(), '\r', ' ');
        cell = Trim(cell);
        // A cell that starts with an apostrophe gets another, so that reading can always remove
        // one.
        if (cell.find_first_of("=+-@'") == 0 && !ParseNumber(cell))
        {
            cell.insert(0, "'");
        }
        cells.push_back(cell.find_first_of(",;\t\"") == std::string::npos
                            ? cell
                            : '"' + boost::replace_all_copy(cell, "\"", "\"\"") + '"');
    }
    return Join(cells, ",") + '\n';
}

std::optional<Row>
ParseCsvLine(const std::string& line)
{
    auto row = SplitCells(line, ',');
    for (std::size_t i = 0; row && i < row->size(); ++i)
    {
        std::string& cell = (*row)[i];
        cell.erase(0, cell.rfind('\'', 0) == 0 ? 1 : 0);
    }
    return row;
}

Table
Table::Read(const std::filesystem::path& path)
{
    TextSource source(path, MAX_FILE_BYTES);
    Table table;
    for (std::string_view text; source.NextLine(text, MAX_FILE_BYTES);)
    {
        const std::string line(text);
        if (Trim(line).empty())
        {
            continue;
        }
        const auto row = ParseCsvLine(line);
        if (!row || (!table.header.empty() && row->size() != table.header.size()))
        {
            throw source.Error("the row does not fit the header");
        }
        (table.header.empty() ? table.header : table.rows.emplace_back()) = *row;
    }
    if (table.header.size() < 2)
    {
        throw source.FileError("the file has no header with commas between its columns");
    }
    return table;
}

std::string
Table::Csv() const
{
    std::string text = CsvLine(header);
    for (const Row& row : rows)
    {
        text += CsvLine(row);
    }
    return text;
}

std::string
Table::Aligned() const
{
    const auto widthOf = [](const std::string& text) -> std::size_t {
        return std::count_if(text.begin(), text.end(), [](char c) { return (c & 0xc0) != 0x80; });
    };
    std::vector<Row> all = rows;
    all.insert(all.begin(), header);
    for (std::size_t column = 0; column + 1 < header.size(); ++column)
    {
        std::size_t width = 0;
        for (const Row& row : all)
        {
            width = std::max(width, widthOf(row[column]));
        }
        for (Row& row : all)
        {
            row[column].append(width - widthOf(row[column]), ' ');
        }
    }
    std::string text;
    for (const Row& row : all)
    {
        text += Join(row, "  ") + '\n';
    }
    return text;
}

Table
Table::Turned() const
{
    Table turned;
    for (std::size_t column = 0; column < header.size(); ++column)
    {
        Row& cells = column == 0 ? turned.header : turned.rows.emplace_back();
        cells.push_back(header[column]);
        for (const Row& row : rows)
        {
            cells.push_back(row[column]);
        }
    }
    return turned;
}

const std::string&
Table::Text(const Row& row, const std::string& column) const
{
    const auto found = std::find(header.begin(), header.end(), column);
    if (found == header.end())
    {
        throw UserError("the results have no column " + Cite(column));
    }
    return row.at(found - header.begin());
}

double
Table::Number(const Row& row, const std::string& column) const
{
    const std::string& text = Text(row, column);
    const auto number = ParseNumber(text);
    if (!number && !text.empty())
    {
        throw UserError("the results have " + Cite(text) + " in column " + Cite(column) +
                        ", which is no number");
    }
    return number.value_or(NAN);
}

double
Table::Sum(const std::string& column) const
{
    double sum = 0;
    for (const Row& row : rows)
    {
        sum += Text(row, column).empty() ? 0 : Number(row, column);
    }
    return sum;
}

Row
Table::Distinct(const std::string& column) const
{
    Row values;
    for (const Row& row : rows)
    {
        AddOnce(values, Text(row, column));
    }
    return values;
}

Table
Table::Where(const std::string& column, const std::string& value) const
{
    Table part{header, {}};
    std::copy_if(rows.begin(), rows.end(), std::back_inserter(part.rows), [&](const Row& row) {
        return Text(row, column) == value;
    });
    return part;
}

} // namespace ns3::eqpo
