// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-link-arguments.h"

#include "helper/study/input/eqpo-flows-file.h"
#include "helper/study/input/eqpo-positions.h"

namespace ns3::eqpo
{

std::vector<Option>
WithLinkFileOptions(std::vector<Option> options)
{
    // Their defaults are empty, so that the settings of other studies do not have them.
    options.insert(
        options.end(),
        {{"links",
          "",
          "A measured network in place of positions: a table of delivery ratio, ETX, signal or "
          "loss, a K7 trace, NetJSON or a meshviewer file",
          true},
         {"columns",
          "",
          "A table's columns, if its header does not name them, as in id,time,x,y or etx=weight"},
         {"flow-columns", "", "The same for --flows, where --columns is for another file"},
         {"link-filter", "", "The links or rows to take, such as channel=11 or type=any"},
         {"link-reverse",
          "",
          "What to assume for a direction that the file leaves out: same, none, or by default "
          "auto"}});
    return options;
}

std::string
FlowColumnsOf(const Values& values)
{
    const bool otherFile =
        values.IsSet("positions") || values.IsSet("mobility") || values.IsSet("links");
    return values.Text(otherFile || values.IsSet("flow-columns") ? "flow-columns" : "columns");
}

std::vector<FlowPlan>
ReadFlowsOption(const Values& values, const Row& names, Row& notes)
{
    const FlowPlan anyValid{0, 1, 1, 512, {}, 0, LATEST_FLOW_S};
    return ReadFlows(values.Text("flows"), {names, anyValid, false, FlowColumnsOf(values)}, notes);
}

void
CheckColumnsOptions(const Values& values)
{
    if (values.IsSet("flow-columns") && !values.IsSet("flows"))
    {
        throw values.Error("flow-columns", "has no meaning without --flows");
    }
    if (values.IsSet("columns") && !values.IsSet("positions") && !values.IsSet("mobility") &&
        !values.IsSet("links") && (!values.IsSet("flows") || values.IsSet("flow-columns")))
    {
        throw values.Error("columns", "has no meaning without a file to name the columns of");
    }
}

LinkHints
LinkHintsOf(const Values& values)
{
    return {values.Text("columns"),
            values.Text("link-filter"),
            values.IsSet("link-reverse") ? values.Text("link-reverse") : "auto"};
}

MeasuredNetwork
ReadLinksOption(const Values& values)
{
    const std::string& path = values.Text("links");
    const MeasuredNetwork whole = ReadMeasuredNetwork(path, LinkHintsOf(values));
    std::vector<std::size_t> nodes;
    for (const std::string option : {"source", "destination", "head"})
    {
        if (values.IsSet(option) && (option != "head" || values.Text(option) != "elect"))
        {
            nodes.push_back(
                IndexOfNode(whole.names,
                            values.Text(option),
                            "--" + option + ", among the nodes with a working radio link"));
        }
    }
    if (values.IsSet("flows"))
    {
        // The file is read again, with its notes, once the nodes are settled.
        std::vector<std::string> notes;
        for (const FlowPlan& flow : ReadFlowsOption(values, whole.names, notes))
        {
            nodes.insert(nodes.end(), {flow.source, flow.destination});
        }
    }
    MeasuredNetwork network = whole.Around(nodes);
    if (network.names.size() < 2)
    {
        throw UserError(path + ": no link of " + Cite(network.names[0]) +
                        " works both ways, as 802.11 needs; --link-reverse=same takes a direction "
                        "that is not listed as the other");
    }
    if (network.names.size() > MAX_STUDY_NODES)
    {
        throw UserError(path + ": links connect " + std::to_string(network.names.size()) +
                        " nodes, and the limit is " + std::to_string(MAX_STUDY_NODES));
    }
    network.notes.insert(network.notes.begin(),
                         path + ", " + network.format + ": " + network.Summary());
    return network;
}

} // namespace ns3::eqpo
