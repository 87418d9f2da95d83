// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_TEXT_H
#define EQPO_TEXT_H

// Numbers to and from text, and users' text made harmless for the place where it goes.

#include "eqpo-options.h"

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace ns3::eqpo
{

/// The cells of one line.
using Row = std::vector<std::string>;

/// @return @p text without white space at its ends, no-break spaces included
std::string Trim(std::string text);
/// @return the pieces of @p text between separators, trimmed
std::vector<std::string> Split(const std::string& text, char separator);
/// @return the trimmed cells of @p line, or nothing if a quote is left open. A space as @p
/// separator stands for any white space.
std::optional<Row> SplitCells(const std::string& line, char separator);
/// @return the pieces, with @p separator between them
std::string Join(const std::vector<std::string>& pieces, const std::string& separator);
/// @return whether @p text is among @p texts
bool Contains(const std::vector<std::string>& texts, const std::string& text);
/// Appends @p text unless it is among @p texts. @return whether it was new
bool AddOnce(std::vector<std::string>& texts, const std::string& text);
/// @return @p text without differences of letter case and of Unicode spelling
std::string CaseFolded(const std::string& text);
/// @return only the letters and digits of @p title, in lower case; a percent sign becomes a word
std::string Normalized(const std::string& title);
/// @return the start of @p text in quotes, without control characters, for a message
std::string Cite(const std::string& text);
/// @return the first few of @p texts, each as Cite() gives it, and how many more there are
std::string CiteSome(const std::vector<std::string>& texts);
/// @return ". Did you mean 'name'?" if @p word is near one of @p names, or else @p otherwise
std::string DidYouMean(const std::string& word,
                       const std::vector<std::string>& names,
                       const std::string& otherwise = "");
/// @return such as "1 row" or "2 rows"
std::string Counted(std::size_t count, const std::string& thing);

/// @return the finite decimal number that is all of @p text
std::optional<double> ParseNumber(const std::string& text);
/// @return @p value to @p digits significant digits; nothing for NaN
std::string FormatNumber(double value, int digits = 9);
/// @return sixteen hexadecimal digits that change with @p text (FNV-1a; no defence against forgery)
std::string Fingerprint(const std::string& text);

/// A number, and the unit that was written after it.
struct Quantity
{
    double number;
    std::string unit; ///< empty if there was none
};

/// @return nothing unless @p text starts with a number
std::optional<Quantity> ParseQuantity(const std::string& text);
/// @return @p quantity in @p unit, which a bare number has; nothing if it is of another kind
std::optional<double> InUnit(const Quantity& quantity, const std::string& unit);
/// @return the units that can be turned into @p unit, which is one of them
std::vector<std::string> UnitsLike(const std::string& unit);

/// @return @p text as one word for a POSIX shell
std::string ShellWord(const std::string& text);
/// @return @p text as HTML, for an element or a quoted attribute
std::string Html(const std::string& text);
/// @return @p text as a JSON string, without a "<" that could end a page's script element
std::string JsonString(const std::string& text);
/// @return @p text as a gnuplot string, in which nothing is substituted
std::string GnuplotString(const std::string& text);

} // namespace ns3::eqpo

#endif // EQPO_TEXT_H
