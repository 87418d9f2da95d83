// SPDX-License-Identifier: GPL-2.0-only

// Measured networks: their files, and the channel that they become.

#include "eqpo-test-file.h"
#include "helper/study/scenario/eqpo-scenario.h"
#include "model/link/eqpo-link-model.h"

#include "ns3/simulator.h"

namespace ns3::eqpo
{

namespace
{

using testing::HasSubstr;

class LinkFiles : public FileTest
{
  public:
    ~LinkFiles() override
    {
        Simulator::Destroy();
    }

    /// @return each direction as "a>b 0.5"
    static std::string TextOf(const MeasuredNetwork& network)
    {
        Row lines;
        for (const auto& [from, to, value] : network.links)
        {
            lines.push_back(network.names[from] + ">" + network.names[to] + " " +
                            FormatNumber(value, 6));
        }
        return Join(lines, ", ");
    }

    std::string Read(const std::string& text, const LinkHints& hints = {}) const
    {
        return TextOf(ReadMeasuredNetwork(With(text), hints));
    }

    Scenario ScenarioOf(const std::string& text,
                        const std::map<std::string, std::string>& options) const
    {
        Values values;
        for (const Option& known : ScenarioOptions())
        {
            values.Declare(known.name, known.value);
        }
        values.Set("links", With(text));
        for (const auto& [name, value] : options)
        {
            values.Set(name, value);
        }
        return MakeScenario(values);
    }
};

/// @return for each node, the share of the first one's broadcasts that it receives
std::vector<double>
SharesHeard(const Scenario& scenario, int frames, uint32_t bytes)
{
    const ScenarioNetwork network = BuildNetwork(scenario);
    static std::map<Ptr<NetDevice>, int> heard;
    for (uint32_t i = 0; i < network.devices.GetN(); ++i)
    {
        network.devices.Get(i)->SetReceiveCallback(
            MakeCallback(+[](Ptr<NetDevice> device, Ptr<const Packet>, uint16_t, const Address&) {
                return ++heard[device] > 0;
            }));
    }
    const Ptr<NetDevice> sender = network.devices.Get(0);
    for (int frame = 0; frame < frames; ++frame)
    {
        Simulator::Stop(MilliSeconds(20));
        Simulator::Run();
        sender->Send(Create<Packet>(bytes), sender->GetBroadcast(), 0x88b5);
    }
    Simulator::Stop(MilliSeconds(20));
    Simulator::Run();
    std::vector<double> shares;
    for (uint32_t i = 0; i < network.devices.GetN(); ++i)
    {
        shares.push_back(static_cast<double>(heard[network.devices.Get(i)]) / frames);
    }
    heard.clear();
    Simulator::Destroy();
    return shares;
}

} // namespace

TEST_F(LinkFiles, TheUsualFormatsGiveEachDirectionItsValue)
{
    EXPECT_EQ(TextOf(ReadMeasuredNetwork(Sample("links.csv"))),
              "1>2 0.98, 2>1 0.97, 2>3 0.6, 3>2 0.65");
    EXPECT_EQ(TextOf(ReadMeasuredNetwork(Sample("netjson.json"))),
              "a>b 0.953463, a>c 0.333333, b>a 0.953463, b>c 0.912871, c>a 0.333333, c>b 0.912871");
    const MeasuredNetwork map = ReadMeasuredNetwork(Sample("meshviewer.json"));
    EXPECT_EQ(TextOf(map), "n1>n2 0.9, n2>n1 0.7");
    EXPECT_THAT(Join(map.notes, "\n"), HasSubstr("offline: 1 node, 'n3'"));
    EXPECT_EQ(TextOf(ReadMeasuredNetwork(Sample("three.k7"))), "1>2 0.8, 2>1 0.9");
    EXPECT_EQ(TextOf(ReadMeasuredNetwork(Sample("three.k7"), {"", "channel=12", "none"})),
              "1>2 0.2");
}

TEST_F(LinkFiles, ARatioMayBeGivenInAnyUsualWay)
{
    for (
        const char* text :
        {"Sender;Receiver;PRR (%)\na;b;80\nb;a;50,0\n",
         "tx\trx\tdelivery_ratio\na\tb\t80%\nb\ta\t50 %\n",
         "dst,src,avg_pdr_percent\nb,a,80\na,b,50\n",
         "from,to,sent,received\na,b,10,10\na,b,30,22\nb,a,8,4\n",
         "src,dst,packet loss\na,b,0.2\nb,a,0.5\n",
         "src,dst,loss rate\na,b,20%\nb,a,50%\n",
         "source,target,lq,nlq\na,b,0.5,0.8\n",
         "src,dst,pdr,lq\na,b,0.8,107\nb,a,0.5,80\n",
         "# src dst pdr\na b 0.8\nb a 0.5\n",
         "Links\nPDR,a,b\na,,0.8\nb,0.5,\n",
         "pdr;a;b;\na;1;0,8;\nb;0,5;1;\n",
         "Round 2\nsrc,dst,pdr\na,b,0.8\nb,a,0.5\n",
         R"([{"src": "a", "dst": "b", "pdr": 0.8}, {"src": "b", "dst": "a", "pdr": "0.5"}])",
         R"({"links": [{"source": "a", "target": "b", "cost": 3, "properties": {"lq": 0.5, "nlq": 0.8}}]})",
         R"({"batadv": {"nodes": [{"node_id": "a"}, {"node_id": "b"}, {"node_id": "c"}], "links": [
              {"source": 0, "target": 1, "tq": 1.25, "vpn": false}, {"source": 1, "target": 0, "tq": 2},
              {"source": 1, "target": 2, "tq": 1, "vpn": true}]}})",
         R"({"links": [{"source": "a", "target": "b", "source_tq": 0.8, "target_tq": 0.5, "type": "wifi"},
              {"source": "b", "target": "a", "source_tq": 1, "target_tq": 0.1, "source_addr": "b0"},
              {"source": "a", "target": "b", "source_tq": 1, "target_tq": 1, "type": "vpn"}]})"})
    {
        EXPECT_EQ(Read(text), "a>b 0.8, b>a 0.5") << text;
    }
    EXPECT_EQ(Read("a b 0.8\nb a 0.5\na a 1\n", {"src,dst,pdr"}), "a>b 0.8, b>a 0.5");
    EXPECT_EQ(Read("  a b\na 0 80\nb 50 0\n", {"pdr_percent"}), "a>b 0.8, b>a 0.5");
    EXPECT_EQ(Read(ReadFile(Sample("matrix.csv")), {"pdr"}), "a>b 0.8, b>a 0.5, b>c 0.99, c>b 1");
    EXPECT_EQ(Read("from,to,weight\na,b,4\n", {"etx=weight"}), "a>b 0.5, b>a 0.5");
    EXPECT_EQ(Read("von nach x etx\na b 7 512\n", {"src,dst,-,etx_128"}), "a>b 0.5, b>a 0.5");
    EXPECT_EQ(
        Read(R"({"metric": "ETX", "nodes": [{"id": "a", "local_addresses": ["x"]}, {"id": "b"}],
                       "links": [{"source": "x", "target": "b", "cost": 4096}]})",
             {"etx_1024=cost"}),
        "a>b 0.5, b>a 0.5");
}

TEST_F(LinkFiles, SignalsAndLossesKeepTheirDecibels)
{
    using Measure = MeasuredNetwork::Measure;
    for (const auto& [text, measure, value] : std::vector<std::tuple<std::string, Measure, double>>{
             {"src,dst,RSSI (dBm)\n1,2,-70\n1.0,2.0,-80\n", Measure::SIGNAL, -75},
             {"src,dst,snr\n1,2,20\n", Measure::SIGNAL, -74},
             {"src,dst,loss_db\n1,2,85\n", Measure::LOSS, 85},
             {"gain\t1\t2\t-85\nnoise\t1\t-105\t4\n", Measure::LOSS, 85}})
    {
        const MeasuredNetwork network = ReadMeasuredNetwork(With(text));
        EXPECT_EQ(network.measure, measure) << text;
        EXPECT_EQ(network.ValueOf(0, 1), value) << text;
    }
}

TEST_F(LinkFiles, AWayBackIsMissingOnlyWhereOthersAreListed)
{
    const std::string once = "src,dst,pdr\n1,2,0.5\n2,3,0.4\n";
    EXPECT_EQ(Read(once), "1>2 0.5, 2>1 0.5, 2>3 0.4, 3>2 0.4");
    EXPECT_EQ(Read(once, {"", "", "none"}), "1>2 0.5, 2>3 0.4");
    EXPECT_EQ(Read(once + "2,1,0.9\n"), "1>2 0.5, 2>1 0.9, 2>3 0.4");
    EXPECT_EQ(Read(once + "2,1,0\n", {"", "", "same"}), "1>2 0.5, 2>3 0.4, 3>2 0.4");
}

TEST_F(LinkFiles, FaultsAndDoubtsAreNamed)
{
    for (
        const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
            {"src,dst,weight\n1,2,3\n", "--columns=pdr=weight"},
            {"1 2 -60.0\n", "--columns=source,destination,pdr, where etx, signal or"},
            {",a,b\na,,0.8\nb,0.5,\n", "this is a matrix"},
            {"src,dst,loss\n1,2,85\n", "--columns=packet_loss=loss or"},
            {"src,dst,pdr\n1,2,80\n", "--columns=pdr_percent=pdr or --columns=pdr_255=pdr"},
            {"src,dst,etx\nhub,b,1\nHUB,c,1\n", "'hub' and 'HUB' may be one node"},
            {"src,dst,pdr\n1,2,-0.1\n", ":2: 'pdr' is '-0.1'"},
            {"src,dst,pdr\n1,2,0.5\n2,1,good\n", ":3: 'pdr' is 'good'"},
            {"src,dst,etx\n1,2,0.5\n", ":2: 'etx' is '0.5', but an ETX is at least 1"},
            {"src,dst,etx\n1,2,128\n", "--columns=etx_128=etx"},
            {"src,dst,rssi\n1,2,40\n", ":2: 'rssi' is '40', but must be a number from -1000 to -1"},
            {"src,dst,pdr\n1,2,0\n", "no link on which anything arrives"},
            {R"({"links": [{"source": 1, "target": 2, "tq": 1, "type": "vpn"}]})",
             "--link-filter=type=any"},
            {R"({"metric": "ff_dat_metric", "links": [{"source": 1, "target": 2, "cost": 2105088}]})",
             "--columns=etx=cost"},
            {"{\"links\": [\n{\"source\": NaN}]}", "faulty or cut off: parse error at line 2"},
            {R"({"links": [{"source": "a", "target": "b", "tq": -1}]})",
             "(the link from 'a' to 'b')"},
            {R"([{"links": [{}]}, {"links": [{}]}])", "2 graphs; --link-filter=graph=1"},
            {R"({"nodes": [{"id": 1}, {"id": 2}], "links": [{"source": 0, "target": 1}]})",
             "ids or places in the list"},
            {"{\"links\": [{\"source\": ", "cut off"},
            {R"({"links": [{"source": "a\u001b[0m", "target": "b", "tq": 1}]})",
             "control character"},
            {std::string(65, '[') + std::string(65, ']'), "nesting than the limit of 64"}})
    {
        EXPECT_THAT(Refusal([&, &content = text] { Read(content); }), HasSubstr(message));
    }
}

TEST_F(LinkFiles, RealLinksAreReadOrRefusedButNeverGuessedAt)
{
    EXPECT_EQ(Read(ReadFile(Sample("batman.json"))), "a>b 1, b>a 1, b>c 0.196078, c>b 0.196078");
    EXPECT_EQ(Read(ReadFile(Sample("olsrd.json"))),
              "192.0.2.1>192.0.2.2 0.6, 192.0.2.2>192.0.2.1 0.9, 192.0.2.2>192.0.2.3 0.8, "
              "192.0.2.3>192.0.2.2 0.5");
    const std::string hops = ReadFile(Sample("hops.csv"));
    EXPECT_THAT(Refusal([&] { Read(hops); }),
                HasSubstr("--columns=destination=dest or --columns=destination=to"));
    EXPECT_EQ(Read(hops, {"destination=to", "", "none"}),
              "ash>birch -76, birch>cedar -79, cedar>oak -73");
}

TEST_F(LinkFiles, UnknownTitlesDoNotBecomeALink)
{
    const std::string titled = "von,nach\na,b\n";
    EXPECT_THAT(Refusal([&] { Read(titled, {"src,dst"}); }),
                HasSubstr("--columns=source=von,destination=nach takes them as titles"));
    EXPECT_EQ(Read(titled, {"source=von,destination=nach"}), "a>b 1, b>a 1");
    EXPECT_EQ(Read("source,destination\n" + titled, {"src,dst"}),
              "von>nach 1, nach>von 1, a>b 1, b>a 1");
    EXPECT_EQ(Read("a,b\nb,c\n", {"src,dst"}), "a>b 1, b>a 1, b>c 1, c>b 1");
}

TEST_F(LinkFiles, OnlyTheIslandsInUseAreSimulated)
{
    const std::string text = "src,dst,etx\na,b,1\nc,d,1\nd,e,1\nf,g,1\n";
    EXPECT_EQ(ScenarioOf(text, {}).nodes.names, (Row{"c", "d", "e"}));
    const std::string flows = testing::TempDir() + "eqpo-flows-" + std::to_string(getpid());
    WriteFile(flows, "a,b\na,g\n");
    const Scenario apart = ScenarioOf(text, {{"flows", flows}});
    std::filesystem::remove(flows);
    EXPECT_EQ(apart.nodes.names, (Row{"a", "b", "f", "g"}));
    EXPECT_THAT(Join(apart.notes, "\n"), HasSubstr("Warning: no links that work both ways"));
    EXPECT_THAT(Refusal([&] {
                    ScenarioOf(text, {{"source", "a"}, {"destination", "g"}});
                }),
                HasSubstr("no other flow is left"));
}

TEST_F(LinkFiles, EachDirectionDeliversItsShareOnEveryRadioAndAtAnyLength)
{
    constexpr int FRAMES = 400;
    const std::string text =
        "src,dst,pdr\n1,2,1\n1,3,0.6\n1,4,0.1\n2,1,1\n3,1,1\n4,1,1\n4,5,1\n5,4,1\n";
    uint32_t bytes = 20;
    for (const auto& options : std::vector<std::map<std::string, std::string>>{
             {{"scenario", "paper"}},
             {{"scenario", "paper"}, {"link", "symbol"}},
             {{"scenario", "classic"}, {"link-signal", "steady"}},
             {{"scenario", "manet"}, {"tx-power", "-10"}},
             {{"scenario", "highway"}, {"power-control", "yes"}}})
    {
        bytes = 1420 - bytes;
        const std::vector<double> shares = SharesHeard(ScenarioOf(text, options), FRAMES, bytes);
        SCOPED_TRACE(testing::PrintToString(options));
        EXPECT_GE(shares.at(1), 0.995);
        // Three standard deviations.
        EXPECT_NEAR(shares.at(2), 0.6, 0.074);
        EXPECT_NEAR(shares.at(3), 0.1, 0.045);
        EXPECT_EQ(shares.at(4), 0);
    }
}

TEST_F(LinkFiles, EverySignalThatWasMeasuredArrives)
{
    for (const char* name : {"classic", "manet", "uav", "highway"})
    {
        const Scenario scenario =
            ScenarioOf("src,dst,rssi\n1,2,-70\n1,3,-85\n1,4,-104\n", {{"scenario", name}});
        EXPECT_EQ(SharesHeard(scenario, 20, 1000), (std::vector<double>{0, 1, 1, 1})) << name;
    }
}

TEST_F(LinkFiles, TheRadioDecidesWhatArrivesOverAPathLoss)
{
    const std::string text = "src,dst,path_loss\n1,2,91\n1,3,93\n2,3,60\n";
    std::map<std::string, std::string> options{{"scenario", "classic"}, {"tx-power", "10"}};
    const Scenario steady = ScenarioOf(text, options);
    EXPECT_EQ(SharesHeard(steady, 20, 100), (std::vector<double>{0, 1, 0}));
    EXPECT_THAT(Join(steady.notes, "\n"),
                HasSubstr("in 2 of 6 directions the signal is below -82"));
    EXPECT_THAT(Refusal([&] { ScenarioOf("src,dst,path_loss\n1,2,93\n", options); }),
                HasSubstr("no route is left"));
    options["fading"] = "nakagami:1";
    EXPECT_NEAR(SharesHeard(ScenarioOf(text, options), 400, 100).at(2),
                std::exp(-FromDb(1)),
                0.068);
}

} // namespace ns3::eqpo
