// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-test-bytes.h"
#include "model/optimizer/eqpo-random.h"
#include "model/protocol/base/eqpo-message-filter.h"

#include <gtest/gtest.h>
#include <set>

namespace ns3::eqpo
{

namespace
{

/// One valid message of each type, with random contents.
std::vector<Message>
Samples(Random& random)
{
    std::set<Ipv4Address> distinct;
    const auto base = static_cast<uint32_t>(random.Next());
    for (const uint32_t count = 3 + random.Below(MAX_PATH_NODES - 2); distinct.size() < count;)
    {
        distinct.emplace(base + static_cast<uint32_t>(random.Next() >> (32 + random.Below(28))));
    }
    const NodePath path(distinct.begin(), distinct.end());
    const Flow flow{path[1], path[2], static_cast<uint8_t>(random.Below(64))};
    const Radio radio{random.Uniform() * 90, -120 * random.Uniform(), -80, -85.5};
    Report report{radio, {{path[1], 24}}, {}};
    for (std::size_t i = 1; i < path.size(); ++i)
    {
        report.links.push_back({path[i],
                                250 * random.Uniform(),
                                random.Uniform(),
                                100 * random.Uniform(),
                                1e6 + 1e9 * random.Uniform(),
                                random.Below(2) == 0,
                                {static_cast<float>(random.Below(3)), i == 2 ? INFINITY : 0.1F}});
    }
    report.timing = {20e-6, 32e-6, 50e-6, 68e-6};
    report.powerRangeDb = random.Below(2) * 30.0;
    Hello hello{MilliSeconds(1 + random.Below(99999)),
                radio,
                {{path[2], 255, 37.5}, 9, Reporting::PERIODIC}};
    hello.limits.nearby = random.Below(2) == 0 ? HUGE_VAL : 0.01 + random.Uniform();
    hello.networks.assign(random.Below(2) * MAX_NETWORKS, {{Ipv4Address(0xc0000000), 24}, 100});
    // The longest that there can be.
    hello.updates.assign(MAX_UPDATES, {Ipv4Address(0xc0000000), 7, 8000});
    hello.updates[0] = {path[1], 255};
    hello.ihus = {MAX_IHU_PARTS, 77, std::vector<Ihu>(MAX_IHUS, {Ipv4Address(0xc0000002), 93.5})};
    std::vector<LinkRecord> records;
    for (const ReportedLink& link : report.links)
    {
        records.push_back({path[0], link});
    }
    const NodePath reversed(path.rbegin(), path.rend());
    std::vector<Message> messages;
    for (const Body& body : std::vector<Body>{
             hello,
             report,
             FlowRequest{flow, path, 100, path[0], path[1], records, 1},
             FlowRequest{flow, {}, 100, path[0]},
             FlowRequest{flow,
                         {},
                         100,
                         path[0],
                         path[1],
                         {},
                         0,
                         Demand{1000 * random.Uniform(), Ruling::NO_AIR, 7.5}},
             Install{flow, path, 0, true, {}, {}, Ruling::FITS},
             Install{flow, path, 1, true, reversed},
             Install{flow, path, 1, true, {}, PowerMargins(path.size() - 1, PowerMargin::LOUD)},
             RouteError{flow, records[0]},
             RouteRequest{flow, path},
             RouteRequest{flow, path, 7, true},
             RouteReply{flow, reversed, 8, 2.5},
             Probe{},
             Answer{},
             Wake{}})
    {
        messages.push_back({path[0],
                            static_cast<uint16_t>(random.Next()),
                            random.Below(2) == 0 ? std::optional(path[1]) : std::nullopt,
                            body});
        if (random.Below(2) == 0)
        {
            const auto awakeFor = random.Below(2) == 0 ? std::optional(Seconds(2)) : std::nullopt;
            messages.back().sleep = {Seconds(1e5 * random.Uniform()),
                                     MilliSeconds(50),
                                     MilliSeconds(11),
                                     MilliSeconds(random.Below(9999)),
                                     awakeFor};
        }
    }
    return messages;
}

std::optional<MessageFault>
FaultOf(const Bytes& bytes)
{
    const auto decoded = Decode(bytes);
    return decoded.index() == 0 ? std::nullopt : std::optional(std::get<MessageFault>(decoded));
}

} // namespace

TEST(Messages, HaveTheDocumentedBytes)
{
    const Ipv4Address origin("10.0.0.5");
    const NodePath path{Ipv4Address("10.0.0.4"), origin, Ipv4Address("10.0.1.5")};
    EXPECT_EQ(Encode({origin, 0x0102, {}, Install{{path[0], path[2], 46}, path, 0, true}}),
              (Bytes{4, 10, 0, 0, 5, 1, 2, 1, 0x80, 4, 46, 3, 1, 0, 0x80, 4, 0, 0x10}));
    const Hello hello{Seconds(2), {16, -94, -82, -82}, {{origin, 3, 0}, 9, Reporting::ON_CHANGE}};
    EXPECT_EQ(
        Encode({origin, 1, path[0], hello}),
        (Bytes{1, 10, 0, 0, 5, 0, 1, 92, 116, 116, 92, 0x89, 0, 3, 1, 1, 0x12, 0xd0, 15, 0xf1, 1}));
}

TEST(Messages, ARouteOverGoodLinksHasItsEtxInOneByte)
{
    const Ipv4Address origin("10.0.0.5");
    const auto withUpdate = [&](double etx) {
        Hello hello{Seconds(1), {}, {{origin}}};
        hello.updates = {{origin, 0, etx}};
        return Encode({origin, 1, {}, hello});
    };
    EXPECT_EQ(withUpdate(15).size() + 1, withUpdate(16).size());
    for (const double etx : {0.0, 3.875, 6.0, 8191.75, double{INFINITY}})
    {
        const Message received = std::get<Message>(Decode(withUpdate(etx)));
        EXPECT_EQ(std::get<Hello>(received.body).updates.at(0).etx, etx);
    }
}

TEST(Messages, SurviveTheRoundTripAndSkipUnknownTlvs)
{
    Random random(1);
    for (int sample = 0; sample < 20; ++sample)
    {
        for (const Message& message : Samples(random))
        {
            Bytes bytes = Encode(message);
            ASSERT_EQ(FaultOf(bytes), std::nullopt) << message.body.index();
            EXPECT_EQ(Encode(std::get<Message>(Decode(bytes))), bytes);
            for (auto end = bytes.begin(); end != bytes.end(); ++end)
            {
                // A cut between two TLVs leaves a valid message without the later ones.
                const Bytes cut(bytes.begin(), end);
                ASSERT_TRUE(FaultOf(cut) == MessageFault::TRUNCATED ||
                            Encode(std::get<Message>(Decode(cut))) == cut);
            }
            // A short and a long TLV of a type that no message has.
            Bytes longer = bytes;
            longer.insert(longer.end(), {0x92, 1, 2, 0x9f, 5});
            longer.resize(longer.size() + 20, 0xff);
            EXPECT_EQ(Encode(std::get<Message>(Decode(longer))), bytes);
            longer.pop_back();
            EXPECT_EQ(FaultOf(longer), MessageFault::TRUNCATED);
        }
    }
}

TEST(Messages, ATlvMayGrow)
{
    Bytes bytes = Encode({Ipv4Address("10.0.0.5"), 1, Ipv4Address("10.0.0.4"), Probe{}});
    ++bytes.at(bytes.size() - 2);
    bytes.push_back(0xff);
    EXPECT_EQ(std::get<Message>(Decode(bytes)).sender, Ipv4Address("10.0.0.4"));
}

TEST(Messages, PrintTheirTypeAndMainFields)
{
    const NodePath path{Ipv4Address("10.0.0.4"), Ipv4Address("10.0.0.5")};
    std::ostringstream text;
    text << MessageHeader({path[1], 7, {}, Install{{path[0], path[1], 46}, path, 0, true}});
    EXPECT_EQ(text.str(),
              "Install flow 10.0.0.4>10.0.0.5 DSCP 46 path=10.0.0.4>10.0.0.5 pinned "
              "origin=10.0.0.5 sequence=7");
}

TEST(Messages, ReportsKeepTheirPrecision)
{
    Random random(2);
    const Message sent = Samples(random)[1];
    const Message received = std::get<Message>(Decode(Encode(sent)));
    const auto& links = std::get<Report>(sent.body).links;
    for (std::size_t i = 0; i < links.size(); ++i)
    {
        const ReportedLink& link = std::get<Report>(received.body).links.at(i);
        EXPECT_EQ(link.neighbor, links[i].neighbor);
        EXPECT_NEAR(link.pathLossDb, links[i].pathLossDb, 0.125);
        EXPECT_NEAR(link.quality, links[i].quality, 0.03);
        EXPECT_NEAR(link.lifetimeS, links[i].lifetimeS, 0.1 + 0.02 * links[i].lifetimeS);
        EXPECT_NEAR(link.bitsPerSecond / links[i].bitsPerSecond, 1, 0.03);
    }
}

TEST(Messages, DamagedOnesAreRefusedOrStillValid)
{
    Random random(3);
    std::set<MessageFault> faults;
    for (int sample = 0; sample < 1000; ++sample)
    {
        for (const Message& message : Samples(random))
        {
            Bytes bytes = Encode(message);
            bytes[random.Below(std::min<std::size_t>(bytes.size(), 30))] =
                static_cast<uint8_t>(random.Next());
            if (const auto fault = FaultOf(bytes))
            {
                faults.insert(*fault);
            }
            else
            {
                ASSERT_EQ(FaultOf(Encode(std::get<Message>(Decode(bytes)))), std::nullopt);
            }
        }
    }
    EXPECT_EQ(faults.size(), 4U);
}

TEST(Messages, ARouteWithALoopIsInvalid)
{
    const Ipv4Address a("10.0.0.1");
    const Ipv4Address b("10.0.0.2");
    EXPECT_EQ(FaultOf(Encode({a, 1, {}, Install{{}, {a, b, a}, 0}})), MessageFault::INVALID);
    EXPECT_EQ(FaultOf(Encode({a, 1, {}, Install{{}, {a, b}, 1}})), MessageFault::INVALID);
    EXPECT_EQ(FaultOf(Encode({a, 1, {}, Install{{}, {a, b}, 0, true, {}, {PowerMargin{3}}}})),
              MessageFault::INVALID);
}

TEST(MessageFilter, SequenceNumbersWrapAndSubjectsAreApart)
{
    MessageFilter filter;
    const Ipv4Address origin("10.0.0.1");
    const auto admit = [&](uint16_t sequence, uint8_t dscp = 0) {
        return filter.Admit({origin, sequence, {}, RouteError{{origin, origin, dscp}}},
                            origin,
                            1,
                            Seconds(1));
    };
    EXPECT_EQ(admit(65535), std::nullopt);
    EXPECT_EQ(admit(0), std::nullopt);
    EXPECT_EQ(admit(0), MessageFault::DUPLICATE);
    EXPECT_EQ(admit(65535), MessageFault::STALE);
    EXPECT_EQ(admit(65535, 1), std::nullopt);
    Simulator::Destroy();
}

} // namespace ns3::eqpo
