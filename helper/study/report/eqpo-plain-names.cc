// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-plain-names.h"

#include "helper/study/text/eqpo-text.h"

#include <boost/algorithm/string/replace.hpp>
#include <cctype>

namespace ns3::eqpo
{

namespace
{

std::string
Capitalised(std::string text)
{
    if (!text.empty())
    {
        text.front() = static_cast<char>(std::toupper(static_cast<unsigned char>(text.front())));
    }
    return text;
}

/// @return "hello interval" for HelloInterval, and "max CFE budget" for MaxCFEBudget
std::string
WordsOf(const std::string& name)
{
    const auto upper = [&](std::size_t i) {
        return i < name.size() && std::isupper(static_cast<unsigned char>(name[i])) != 0;
    };
    std::string words;
    for (std::size_t i = 0; i < name.size(); ++i)
    {
        const bool startsWord = upper(i) && i + 1 < name.size() && !upper(i + 1);
        words += i > 0 && (startsWord || (upper(i) && !upper(i - 1))) ? " " : "";
        words += startsWord ? static_cast<char>(std::tolower(name[i])) : name[i];
    }
    return words;
}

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
    return {WordsOf(path.back()) + " of " + (type == "RoutingProtocol" ? path[1] : WordsOf(type)),
            ""};
}

} // namespace

std::string
Listed(Row items, const std::string& conjunction)
{
    const std::string last = items.back();
    items.pop_back();
    return items.empty() ? last : Join(items, ", ") + " " + conjunction + " " + last;
}

std::string
Wrapped(const std::string& paragraph)
{
    std::string text;
    std::size_t width = 0;
    for (const std::string& word : Split(paragraph, ' '))
    {
        const bool fits = width + 1 + word.size() <= TERMINAL_COLUMNS;
        text += width == 0 ? "" : fits ? " " : "\n";
        width = (width > 0 && fits ? width + 1 : 0) + word.size();
        text += word;
    }
    return text + '\n';
}

std::string
PlainName(const Metric& metric, const std::string& deadline)
{
    static const std::map<std::string, std::string> known{
        {"delivery", "Packets delivered (%)"},
        {"delivery-of-ideal", "Delivered, relative to ideal"},
        {"in-time", "Packets in time (%)"},
        {"in-time-of-ideal", "Delivered in time, relative to ideal"},
        {"goodput-median", "Goodput, median run (kb/s)"},
        {"call-in-time", "Calls: packets in time (%)"},
        {"video-in-time", "Video: packets in time (%)"},
        {"tcp-goodput-median", "TCP goodput, median run (kb/s)"},
        {"flows-met", "Flows with 95% in time"},
        {"flows-admitted", "Flows admitted"},
        {"delay-mean-median", "Mean delay, median run (ms)"},
        {"delay-p95", "95th percentile of delay (ms)"},
        {"delay-p95-median", "95th percentile of delay, median run (ms)"},
        {"hops", "Hops per delivered packet"},
        {"control", "Control traffic (bytes)"},
        {"control-airtime-median", "Control airtime, median run (s)"},
        {"routing-load", "Control bytes per delivered packet"},
        {"routing-packets", "Control packets per delivered packet"},
        {"energy", "Radiated energy (mJ)"},
        {"energy-median", "Radiated energy, median run (mJ)"},
        {"fairness", "Jain's fairness index"}};
    const std::string name =
        known.count(metric.name) != 0 ? known.at(metric.name) : Capitalised(metric.label);
    return boost::replace_all_copy(name, "in time", "within " + deadline);
}

const char*
TopicOf(const Metric& metric)
{
    if (Contains({"call", "video", "tcp"}, Split(metric.name, '-').front()))
    {
        return KINDS_TOPIC;
    }
    if (metric.better == Metric::Better::HIGHER)
    {
        return DELIVERY_TOPIC;
    }
    return metric.name.rfind("delay", 0) == 0 || Contains({"jitter", "hops"}, metric.name)
               ? DELAY_TOPIC
               : COST_TOPIC;
}

std::string
PlainOption(const std::string& option)
{
    const auto [name, unit] = NameAndUnit(option);
    return Capitalised(name) + (unit.empty() ? "" : " (" + unit + ")");
}

std::string
PlainPoint(const Comparison& comparison, const Row& point, std::size_t from)
{
    Row pieces;
    for (std::size_t i = from; i < point.size(); ++i)
    {
        const auto [name, unit] = NameAndUnit(comparison.Swept()[i]);
        if (!point[i].empty())
        {
            pieces.push_back(Trim(Join({name, point[i], ParseNumber(point[i]) ? unit : ""}, " ")));
        }
    }
    return Join(pieces, ", ");
}

std::string
PlainLoss(const std::string& cause)
{
    static const std::map<std::string, std::string> known{{"loop", "Routing loop"},
                                                          {"arp", "No ARP reply"},
                                                          {"mac_retries", "MAC retry limit"},
                                                          {"mac_queue", "MAC queue"},
                                                          {"in_flight", "Still under way"}};
    return known.count(cause) != 0 ? known.at(cause)
                                   : Capitalised(boost::replace_all_copy(cause, "_", " "));
}

std::string
DeadlineOf(const std::map<std::string, std::string>& settings)
{
    const auto found = settings.find("deadline");
    return found != settings.end() && ParseNumber(found->second) ? found->second + " ms"
                                                                 : "the deadline";
}

} // namespace ns3::eqpo
