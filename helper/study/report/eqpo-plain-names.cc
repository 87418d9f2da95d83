// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-plain-names.h"

#include <boost/algorithm/string/replace.hpp>
#include <boost/locale/encoding_utf.hpp>
#include <cctype>
#include <map>

namespace ns3::eqpo
{

namespace
{

/// @return an option's name in words, and its unit
std::pair<std::string, std::string>
NameAndUnit(const std::string& option)
{
    static const std::map<std::string, std::pair<std::string, std::string>> known{
        {"rate", {"rate of each flow", "packets/s"}},
        {"flow-count", {"flows", ""}},
        {"size", {"payload", "bytes"}},
        {"speed", {"speed", "m/s"}},
        {"pause", {"pause", "s"}},
        {"area", {"area", "m"}},
        {"tx-power", {"transmit power", "dBm"}},
        {"battery", {"battery", "J"}},
        {"shadowing", {"shadowing", "dB"}},
        {"deadline", {"deadline", "ms"}},
        {"delay-bound", {"delay bound", "ms"}},
        {"start", {"start of traffic", "s"}},
        {"stop", {"end of traffic", "s"}},
        {"on-time", {"mean time on", "s"}},
        {"off-time", {"mean time off", "s"}}};
    if (known.count(option) != 0)
    {
        return known.at(option);
    }
    const Row path = Split(boost::replace_all_copy(option, "::", ":"), ':');
    if (path.size() < 3)
    {
        return {boost::replace_all_copy(option, "-", " "), ""};
    }
    // Several protocols have a RoutingProtocol with a HelloInterval.
    const std::string& type = path[path.size() - 2];
    return {path.back() + " of " + (type == "RoutingProtocol" ? path[1] : type), ""};
}

} // namespace

Row
Concatenated(Row first, const Row& second)
{
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

std::string
Capitalised(std::string text)
{
    text[0] = static_cast<char>(std::toupper(static_cast<unsigned char>(text[0])));
    return text;
}

double
LettersIn(const std::string& text)
{
    return static_cast<double>(boost::locale::conv::utf_to_utf<char32_t>(text).size());
}

Row
BrokenAt(const std::string& text, double width, decltype(LettersIn)* widthOf)
{
    using boost::locale::conv::utf_to_utf;
    Row lines;
    std::u32string line;
    for (const char32_t c : utf_to_utf<char32_t>(text))
    {
        line += c;
        while (line.size() > 1 && widthOf(utf_to_utf<char>(line)) > width)
        {
            const std::size_t end = std::min(line.rfind(' '), line.size() - 1);
            lines.push_back(utf_to_utf<char>(line.substr(0, end)));
            line.erase(0, line[end] == ' ' ? end + 1 : end);
        }
    }
    return Concatenated(lines, {utf_to_utf<char>(line)});
}

std::string
Listed(Row items, const std::string& conjunction)
{
    const std::string last = items.back();
    items.pop_back();
    return items.empty() ? last : Join(items, ", ") + " " + conjunction + " " + last;
}

std::string
PlainOption(const std::string& option)
{
    const auto [name, unit] = NameAndUnit(option);
    return Capitalised(name) + (unit.empty() ? "" : " (" + unit + ")");
}

std::string
PlainPoint(const std::string& lead, const Row& swept, const Row& point)
{
    Row pieces;
    for (std::size_t i = 0; i < point.size(); ++i)
    {
        const auto [name, unit] = NameAndUnit(swept[i]);
        if (!point[i].empty())
        {
            pieces.push_back(Trim(Join({name, point[i], ParseNumber(point[i]) ? unit : ""}, " ")));
        }
    }
    return pieces.empty() ? "" : lead + Join(pieces, ", ");
}

} // namespace ns3::eqpo
