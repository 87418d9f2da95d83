// SPDX-License-Identifier: GPL-2.0-only

#include "helper/study/program/eqpo-files.h"
#include "helper/study/text/eqpo-text.h"
#include "model/protocol/eqpo-routing-protocol.h"

#include "ns3/nstime.h"

#include <fstream>
#include <gtest/gtest.h>
#include <set>

namespace ns3::eqpo
{

namespace
{

std::string
DefaultOf(const TypeId::AttributeInformation& attribute)
{
    if (const auto time = DynamicCast<const TimeValue>(attribute.originalInitialValue))
    {
        return FormatNumber(time->Get().GetSeconds()) + "s";
    }
    return attribute.originalInitialValue->SerializeToString(attribute.checker);
}

} // namespace

TEST(Manual, ListsExactlyTheRegisteredAttributesDefaultsAndTraces)
{
    std::set<std::string> registered;
    for (uint16_t i = 0; i < TypeId::GetRegisteredN(); ++i)
    {
        const TypeId type = TypeId::GetRegistered(i);
        if (type.GetName().rfind("ns3::eqpo::", 0) != 0)
        {
            continue;
        }
        for (std::size_t j = 0; j < type.GetAttributeN(); ++j)
        {
            registered.insert("``" + type.GetAttribute(j).name +
                              "`` = " + DefaultOf(type.GetAttribute(j)));
        }
        for (std::size_t j = 0; j < type.GetTraceSourceN(); ++j)
        {
            registered.insert("``" + type.GetTraceSource(j).name + "``");
        }
    }
    std::set<std::string> listed;
    std::ifstream page(EQPO_SOURCE_DIR "/doc/reference.rst");
    for (std::string above, line; std::getline(page, line); above = line)
    {
        if (above.rfind("``", 0) == 0 && line.rfind("  ", 0) == 0)
        {
            listed.insert(above.substr(0, above.find(" (")));
        }
    }
    EXPECT_GT(registered.size(), 30U);
    EXPECT_EQ(listed, registered);
}

} // namespace ns3::eqpo
