// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-text.h"

#include <algorithm>
#include <array>
#include <boost/algorithm/string.hpp>
#include <boost/locale/encoding_utf.hpp>
#include <cinttypes>
#include <cmath>
#include <cstdio>
#include <cstring>
#include <unicode/errorcode.h>
#include <unicode/normalizer2.h>

namespace ns3::eqpo
{

namespace
{

std::string
WithoutControls(std::string text)
{
    std::replace_if(
        text.begin(),
        text.end(),
        [](unsigned char c) { return c < ' ' || c == 0x7f; },
        ' ');
    return text;
}

/// @return how many letters must be added, left out, changed or swapped with the next
std::size_t
EditDistance(const std::string& a, const std::string& b)
{
    std::vector edits(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
    for (std::size_t i = 0; i <= a.size(); ++i)
    {
        for (std::size_t j = 0; j <= b.size(); ++j)
        {
            edits[i][j] = i == 0 || j == 0
                              ? i + j
                              : std::min({edits[i - 1][j] + 1,
                                          edits[i][j - 1] + 1,
                                          edits[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
            {
                edits[i][j] = std::min(edits[i][j], edits[i - 2][j - 2] + 1);
            }
        }
    }
    return edits[a.size()][b.size()];
}

struct Unit
{
    const char* name;
    /// The unit that all of its kind are measured in.
    std::string_view base;
    double factor;
};

constexpr std::array<Unit, 25> UNITS{{{"ns", "s", 1e-9},       {"us", "s", 1e-6},
                                      {"ms", "s", 1e-3},       {"s", "s", 1},
                                      {"min", "s", 60},        {"h", "s", 3600},
                                      {"m", "m", 1},           {"km", "m", 1000},
                                      {"m/s", "m/s", 1},       {"km/h", "m/s", 1 / 3.6},
                                      {"mph", "m/s", 0.44704}, {"B", "B", 1},
                                      {"kB", "B", 1000},       {"KiB", "B", 1024},
                                      {"/s", "/s", 1},         {"pps", "/s", 1},
                                      {"Hz", "/s", 1},         {"dBm", "dBm", 1},
                                      {"mW", "dBm", 1},        {"W", "dBm", 1000},
                                      {"mJ", "J", 1e-3},       {"J", "J", 1},
                                      {"kJ", "J", 1000},       {"mWh", "J", 3.6},
                                      {"Wh", "J", 3600}}};

/// A unit that is not in the table is the only one of its kind.
Unit
UnitNamed(const std::string& name)
{
    const auto* found = std::find_if(UNITS.begin(), UNITS.end(), [&](const Unit& unit) {
        return name == unit.name;
    });
    return found != UNITS.end() ? *found : Unit{name.c_str(), name, 1};
}

} // namespace

std::string
Trim(std::string text)
{
    // Every cell of a table passes here, so the usual ones are kept cheap.
    if (text.find('\xc2') != std::string::npos)
    {
        boost::replace_all(text, "\u00a0", " ");
    }
    text.erase(text.find_last_not_of(" \t\r\n") + 1);
    text.erase(0, text.find_first_not_of(" \t\r\n"));
    return text;
}

std::vector<std::string>
Split(const std::string& text, char separator)
{
    std::vector<std::string> pieces;
    for (std::size_t start = 0, end = 0; end != std::string::npos; start = end + 1)
    {
        end = text.find(separator, start);
        pieces.push_back(Trim(text.substr(start, end - start)));
    }
    return pieces;
}

std::optional<Row>
SplitCells(const std::string& line, char separator)
{
    Row cells(1);
    bool quoted = false;
    bool begun = false;
    for (std::size_t i = 0; i < line.size(); ++i)
    {
        const char c = line[i];
        const bool blank = c == ' ' || c == '\t';
        if (quoted && line.compare(i, 2, "\"\"") == 0)
        {
            cells.back() += line[i++];
        }
        else if (c == '"' && (quoted || !begun))
        {
            quoted = !quoted;
            begun = true;
        }
        else if (quoted || (separator == ' ' ? !blank : c != separator))
        {
            cells.back() += c;
            begun = begun || !blank;
        }
        else if (separator != ' ' || begun)
        {
            cells.emplace_back();
            begun = false;
        }
    }
    if (separator == ' ' && !begun)
    {
        cells.pop_back();
    }
    std::transform(cells.begin(), cells.end(), cells.begin(), Trim);
    return quoted ? std::nullopt : std::optional(cells);
}

std::string
Join(const std::vector<std::string>& pieces, const std::string& separator)
{
    return boost::join(pieces, separator);
}

bool
Contains(const std::vector<std::string>& texts, const std::string& text)
{
    return std::find(texts.begin(), texts.end(), text) != texts.end();
}

bool
AddOnce(std::vector<std::string>& texts, const std::string& text)
{
    const bool isNew = !Contains(texts, text);
    texts.insert(texts.end(), isNew ? 1 : 0, text);
    return isNew;
}

std::string
CaseFolded(const std::string& text)
{
    std::string folded;
    icu::StringByteSink<std::string> sink(&folded);
    icu::ErrorCode error;
    icu::Normalizer2::getNFKCCasefoldInstance(error)->normalizeUTF8(0, text, sink, nullptr, error);
    return folded;
}

std::string
Normalized(const std::string& title)
{
    std::string folded = CaseFolded(title);
    boost::replace_all(folded, "%", "percent");
    const auto isMark = [](unsigned char c) { return c < 0x80 && std::isalnum(c) == 0; };
    folded.erase(std::remove_if(folded.begin(), folded.end(), isMark), folded.end());
    return folded;
}

std::string
Cite(const std::string& text)
{
    constexpr std::size_t LONGEST = 80;
    return "'" + WithoutControls(text.substr(0, LONGEST)) + (text.size() > LONGEST ? "...'" : "'");
}

std::string
CiteSome(const std::vector<std::string>& texts)
{
    constexpr std::size_t MOST = 10;
    std::vector<std::string> cited;
    for (std::size_t i = 0; i < std::min(texts.size(), MOST); ++i)
    {
        cited.push_back(Cite(texts[i]));
    }
    return Join(cited, ", ") +
           (texts.size() > MOST ? " and " + std::to_string(texts.size() - MOST) + " more" : "");
}

std::string
DidYouMean(const std::string& word,
           const std::vector<std::string>& names,
           const std::string& otherwise)
{
    constexpr std::size_t LONGEST = 200;
    const std::string given = boost::to_lower_copy(word.substr(0, LONGEST));
    const std::size_t start = std::min(given.find_first_not_of('-'), given.size());
    const std::size_t most = std::clamp<std::size_t>((given.size() - start) / 3, 1, 3);
    std::string nearest;
    std::size_t fewest = most + 2;
    for (const std::string& name : names)
    {
        const std::string known = boost::to_lower_copy(name);
        std::size_t edits = EditDistance(given, known);
        if (edits > most)
        {
            // A name that is cut short, or lacks its start, comes after any that is misspelt.
            const bool part =
                given.size() - start >= 4 && known.find(given.substr(start)) != std::string::npos;
            edits = part ? most + 1 : SIZE_MAX;
        }
        if (edits < fewest)
        {
            fewest = edits;
            nearest = name;
        }
    }
    return nearest.empty() ? otherwise : ". Did you mean " + Cite(nearest) + "?";
}

std::string
Counted(std::size_t count, const std::string& thing)
{
    return std::to_string(count) + " " + thing + (count == 1 ? "" : "s");
}

std::optional<double>
ParseNumber(const std::string& text)
{
    if (text.empty() || text.find_first_not_of("0123456789+-.eE") != std::string::npos)
    {
        return std::nullopt;
    }
    char* end = nullptr;
    const double value = std::strtod(text.c_str(), &end);
    return *end == '\0' && std::isfinite(value) ? std::optional(value) : std::nullopt;
}

std::string
FormatNumber(double value, int digits)
{
    std::string text(32, '\0');
    text.resize(std::isnan(value) ? 0
                                  : std::snprintf(text.data(), text.size(), "%.*g", digits, value));
    return text;
}

std::optional<Quantity>
ParseQuantity(const std::string& text)
{
    const std::size_t end = std::min(text.find_first_not_of("0123456789+-.eE"), text.size());
    const auto number = ParseNumber(text.substr(0, end));
    return number ? std::optional(Quantity{*number, Trim(text.substr(end))}) : std::nullopt;
}

std::optional<double>
InUnit(const Quantity& quantity, const std::string& unit)
{
    if (quantity.unit.empty() || quantity.unit == unit)
    {
        return quantity.number;
    }
    const Unit from = UnitNamed(quantity.unit);
    const Unit to = UnitNamed(unit);
    if (from.base != to.base)
    {
        return std::nullopt;
    }
    const double linear =
        quantity.unit == "dBm" ? std::pow(10, quantity.number / 10) : quantity.number * from.factor;
    const double number = unit == "dBm" ? 10 * std::log10(linear) : linear / to.factor;
    return std::isfinite(number) ? std::optional(number) : std::nullopt;
}

std::vector<std::string>
UnitsLike(const std::string& unit)
{
    std::vector<std::string> names;
    for (const Unit& known : UNITS)
    {
        if (known.base == UnitNamed(unit).base)
        {
            names.emplace_back(known.name);
        }
    }
    return names.empty() ? std::vector{unit} : names;
}

std::string
Fingerprint(const std::string& text)
{
    uint64_t hash = 0xcbf29ce484222325;
    for (const unsigned char byte : text)
    {
        hash = (hash ^ byte) * 0x100000001b3;
    }
    std::string digits(17, '\0');
    digits.resize(std::snprintf(digits.data(), digits.size(), "%016" PRIx64, hash));
    return digits;
}

std::string
ShellWord(const std::string& text)
{
    const bool plain =
        !text.empty() && boost::all(text, boost::is_alnum() || boost::is_any_of("_-+=/.,:"));
    return plain ? text : "'" + boost::replace_all_copy(text, "'", "'\\''") + "'";
}

std::string
Html(const std::string& text)
{
    std::string html = text;
    for (const auto& [special, entity] :
         {std::pair{"&", "&amp;"}, {"<", "&lt;"}, {">", "&gt;"}, {"\"", "&quot;"}, {"'", "&#39;"}})
    {
        boost::replace_all(html, special, entity);
    }
    return html;
}

std::string
JsonString(const std::string& text)
{
    constexpr std::string_view HEX = "0123456789abcdef";
    std::string json = "\"";
    for (const unsigned char c : text)
    {
        const bool plain = c >= ' ' && c != '"' && c != '\\' && c != '<';
        json += plain ? std::string(1, static_cast<char>(c))
                      : std::string("\\u00") + HEX[c / 16] + HEX[c % 16];
    }
    return json + '"';
}

std::string
GnuplotString(const std::string& text)
{
    // Its SVG takes &#x for a character's number and leaves ]]> as it is, so a word joiner splits
    // both.
    std::string plain = boost::locale::conv::utf_to_utf<char>(WithoutControls(text));
    boost::replace_all(plain, "&#x", "&\u2060#x");
    boost::replace_all(plain, "]]>", "]]\u2060>");
    // Octal escapes are resolved after gnuplot has looked for backquotes, macros and comments. One
    // that starts with 0 takes four digits.
    std::string quoted = "\"";
    for (const char c : plain)
    {
        std::array<char, 8> piece{c};
        if (std::strchr("\"'`@#\\;", c) != nullptr)
        {
            std::snprintf(piece.data(), piece.size(), "\\%04o", static_cast<unsigned char>(c));
        }
        quoted += piece.data();
    }
    return quoted + '"';
}

} // namespace ns3::eqpo
