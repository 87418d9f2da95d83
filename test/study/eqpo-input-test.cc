// SPDX-License-Identifier: GPL-2.0-only

// Users' files, as they really are.

#include "eqpo-test-file.h"
#include "helper/study/input/eqpo-positions.h"
#include "helper/study/scenario/eqpo-scenario.h"

#include "ns3/mobility-model.h"
#include "ns3/simulator.h"

#include <gmock/gmock.h>
#include <unistd.h>

namespace ns3::eqpo
{

namespace
{

using namespace std::string_literals;
using testing::HasSubstr;

class Input : public testing::Test
{
  public:
    void TearDown() override
    {
        Simulator::Destroy();
        std::filesystem::remove(path);
    }

    Scenario With(const std::string& option,
                  const std::string& content,
                  const std::map<std::string, std::string>& more = {}) const
    {
        WriteFile(path, content);
        Values values;
        for (const Option& known : ScenarioOptions())
        {
            values.Declare(known.name, known.value);
        }
        values.Set(option, path);
        for (const auto& [name, value] : more)
        {
            values.Set(name, value);
        }
        return MakeScenario(values);
    }

    std::string ErrorOf(const std::string& option,
                        const std::string& content,
                        const std::map<std::string, std::string>& more = {}) const
    {
        try
        {
            With(option, content, more);
        }
        catch (const UserError& error)
        {
            return error.what();
        }
        return "accepted";
    }

    std::string path{testing::TempDir() + "eqpo-input-" + std::to_string(getpid())};
};

std::string
Utf16(const std::string& ascii, bool bigEndian)
{
    std::string wide;
    for (const char c : ascii)
    {
        wide += bigEndian ? std::string{'\0', c} : std::string{c, '\0'};
    }
    return wide;
}

} // namespace

TEST_F(Input, BatteriesAreReadInAnyUnitAndOverrideTheOption)
{
    for (const char* text : {"id,x,y,battery\na,0,0,mains\nb,0,90,1800\nc,90,0,\n",
                             "id,x,y,Battery (Wh)\na,0,0,Mains\nb,0,90,0.5\nc,90,0,NA\n",
                             "id;battery_kj;x;y\na;MAINS;0;0\nb;1,8;0;90\nc;;90;0\n",
                             "id,x,y,battery capacity\n,m,m,mWh\na,0,0,inf\nb,0,90,500\nc,90,0,\n",
                             "id,x,y,battery_j\na,0,0,mains\nb,0,90,1.8 kJ\nc,90,0,-\n"})
    {
        EXPECT_EQ(With("positions", text).nodes.batteriesJ,
                  (std::vector{HUGE_VAL, 1800.0, HUGE_VAL}))
            << text;
        EXPECT_EQ(With("positions", text, {{"battery", "7"}}).nodes.batteriesJ,
                  (std::vector{HUGE_VAL, 1800.0, 7.0}))
            << text;
    }
    EXPECT_EQ(With("positions",
                   "a,0,0,mains\nb,0,90,3\nc,90,0,4\n",
                   {{"columns", "id,x,y,battery"}, {"mains", "c"}})
                  .nodes.batteriesJ,
              (std::vector{HUGE_VAL, 3.0, HUGE_VAL}));
    EXPECT_TRUE(With("positions", "id,x,y\na,0,0\nb,0,90\n").nodes.batteriesJ.empty());
}

TEST_F(Input, WhatIsNoEnergyIsRefusedAsABattery)
{
    for (const char* cell : {"0", "-5", "main", "80%", "2000 mAh", "5 MJ", "-inf", "1e12"})
    {
        EXPECT_THAT(ErrorOf("positions", "id,x,y,battery\na,0,0,5\nb,0,90,"s + cell + "\n"),
                    HasSubstr(":3: 'battery' is '"s + cell + "', but must be mains, or an energy"));
    }
    for (const char* title : {"battery (%)", "battery_mah", "battery_v"})
    {
        EXPECT_THAT(ErrorOf("positions", "id,x,y,"s + title + "\na,0,0,5\nb,0,90,5\n"),
                    HasSubstr("may be the battery, but its title or unit is not known"));
    }
}

TEST_F(Input, PositionsReadAlikeHoweverTheyAreSaved)
{
    const std::string quoted =
        "Nodes: id, x and y\n\n# "
        "measured\n\"id\",\"x\",\"z\",\"y\",\"interference_dbm\",note,\n\"a\",\"0\",7,\"1,5\","
        "\u221280,\"two\nlines, \"\"quoted\"\"\",\nb,\"20,25\",7,3,-9e1,caf\xe9,\n";
    const std::string clean = "id,x,y,interference_dbm\na,0,1.5,-80\nb,20.25,3,-90\n";
    for (const std::string& text : std::vector<std::string>{
             clean,
             "\xef\xbb\xbf" + clean,
             "\xff\xfe" + Utf16(clean, false),
             "\xfe\xff" + Utf16(clean, true),
             "a,0,1.5,-80\nb,20.25,3,-90",
             "a 0 1.5 -80\r\n  b\t20.25   3 -90  # last\r\n",
             "a;0;1,5;-80\rb;20,25;3;-90\r",
             "Y;Interference (dBm);ID;X\n1,5;-80;a;0\n;;;\n3;;b;20,25\n",
             quoted,
             "sep=;\nid;x;y;interference_dbm\na;0;1.5;-80\nb;20.25;3;-90\n",
             "# id y x interference_dbm\na 1.5 0 -80\nb 3 20.25 -90\n",
             "id\tx (m)\ty (m)\tinterference_dbm\na\t0\t1.5\t-80\n\nb\t+20.25\t3\t\n"})
    {
        const Scenario::Nodes positions = With("positions", text).nodes;
        ASSERT_EQ(positions.names, (Row{"a", "b"})) << text;
        const auto values = [&](int i) {
            return std::vector{positions.sites[i].x,
                               positions.sites[i].y,
                               positions.sites[i].interferenceDbm};
        };
        EXPECT_EQ(values(0), (std::vector{0.0, 1.5, -80.0})) << text;
        EXPECT_EQ(values(1), (std::vector{20.25, 3.0, -90.0})) << text;
    }
    EXPECT_EQ(With("positions", "id,x,y\n1,0,0\n2,5,5\n").nodes.sites[1].interferenceDbm, -90);
}

TEST_F(Input, BadOrAmbiguousPositionsNameTheLineAndCause)
{
    std::string many = "id,x,y\n";
    for (std::size_t i = 0; i <= MAX_STUDY_NODES; ++i)
    {
        many += std::to_string(i) + ",0,0\n";
    }
    for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
             {"id,x,y\n1,0,0\n1,5,5\n", ":3: duplicate id '1'"},
             {"id,x,y\n1,0,0\n2,NaN,5\n", ":3: '2' lacks a coordinate"},
             {"id,x,y\n1,0,0\n2,1e999,5\n", ":3: 'x' is '1e999'"},
             {"id,x,y\n1,0,\n2,5,5\n", ":2: '1' lacks a coordinate"},
             {"id,x,y,interference_dbm\n1,0,0,-90\n2,5,-90\n", ":3: the row has 3 cells"},
             {"id,x,y\n1,0,0\n2,5,5,5,5\n", ":3: the row has 5 cells"},
             {"id,x,y\n1,0,0\n", "at least two nodes"},
             {"", "the file is empty"},
             {"1,0,0,1.5\n2,5,5,1.5\n", "--columns=id,x,y,z or --columns=id,x,y,interference"},
             {"0.5,0,0\n2.5,5,5\n", ":1: '0.5' does not count the rows"},
             {"10,20,5\n60,40,5\n", "--columns=id,x,y or --columns=x,y,z"},
             {"id;x;y\n1;1.250;0\n2;5;5\n", ":2: '1.250' may be a fraction or thousands"},
             {"id;x;y\n1;1.25;0\n2;5,5;5\n", ":3: '1.25' and '5,5' use different"},
             {"id,x,y\n1,0,0\n2,5,5\nTotal,5,5\n", ":4: the id 'Total' looks like"},
             {"id,x,x,y\n", "--columns=id,x,-,y or --columns=id,-,x,y"},
             {"x,y,lat,lon\n", "--columns=x=x,y=y or --columns=lat=lat,lon=lon"},
             {",x,y\n0,0,0\n1,5,5\n", "--columns=id,x,y decides"},
             {"x,y\n11.4,47.2\n11.5,47.2\n", "may be degrees or metres"},
             {"id,name,x,y\n", "--columns=id=id or --columns=id=name"},
             {"Nr,x,y\n0,0,0\n1,5,5\n", "--columns=id=Nr decides, and --columns=-=Nr"},
             {"id,latitude,longitude\n1,north,0\n", ":2: 'latitude' is 'north'"},
             {"id,x,y,z\n1,0,0,?\n", ":2: 'z' is '?'"},
             {"id,x,y\n,yd,yd\n1,0,0\n", ":2: the id '' is empty"},
             {"id,x,y,Height (yd)\n", "'Height (yd)' may be the height"},
             {Utf16("x,y\n0,0\n5,5\n", false), "save it as plain text in UTF-8"},
             {"id,u,v\n1,0,0\n2,5,5\n", "--columns=x=u,y=v"},
             {"id,lat,lon\n1,0,0\n2,5,5\n", "no place within the limit of 500 km"},
             {"id,lat,lon\n1,91,0\n2,89,0\n", "latitude 91, which is no place"},
             {"id,x,lat\n1,0,0\n2,5,5\n", "both in metres or both in degrees"},
             {"id,x,y,interference_mw\n1,0,0,1\n2,5,5,1\n",
              ":1: the column 'interference_mw' may be"},
             {"1,0,0\nid,x,y\n2,5,5\n3,1,1\n", ":1: this row of data is above"},
             {"id,x,y\n\"1,0,0\n2,5,5\n", ":2: a quote"},
             {"id,x,y\ncaf\xe9,0,0\n2,5,5\n", "is in an unknown encoding"},
             {"PK\3\4\0\0"s, "no text file"},
             {many, "limit of 2000"},
             {std::string(MAX_TABLE_BYTES + 1, '\n'), "limit of 16 MiB"}})
    {
        EXPECT_THAT(ErrorOf("positions", text),
                    testing::AllOf(HasSubstr(path), HasSubstr(message)));
    }
}

TEST_F(Input, TracesMayHaveCommentsGodLinesGapsAndLateNodes)
{
    const Scenario scenario = With(
        "mobility",
        "#\r\n# nodes: 3\r\n$node_(0) set X_ 1.0\r\n$node_(0) set Y_ 2.0\r\n$node_(0) set Z_ "
        "0.0\r\n$god_ set-dist 0 4 1\r\n"
        "$ns_ at 6.0 \"$node_(0) setdest 11.0 12.0 1.0\"\n$ns_ at 1.0 \"$node_(0) setdest 11.0 2.0 "
        "2.0\"\n$ns_ at 2.0 \"$god_ set-dist 0 4 2\"\n"
        "$node_(12) set X_ 50\n$node_(12) set Y_ 0\n$ns_ at 8.0 \"$node_(12) setdest 50 100 10\"\n"
        "$ns_ at 3.0 \"$node_(4) set X_ 7\"\n$ns_ at 3.0 \"$node_(4) set Y_ 8\"\n$ns_ at 9.0 "
        "\"$node_(4) set X_ 70\"\n$ns_ at 9.0 \"$node_(4) set Y_ 80\"\n");
    ASSERT_EQ(scenario.nodes.names, (Row{"0", "4", "12"}));
    const ScenarioNetwork network = BuildNetwork(scenario);
    for (const auto& expected : {std::vector<Vector>{{9, 2, 0}, {7, 8, 0}, {50, 0, 0}},
                                 std::vector<Vector>{{11, 6, 0}, {70, 80, 0}, {50, 20, 0}}})
    {
        Simulator::Stop(Seconds(5));
        Simulator::Run();
        for (uint32_t i = 0; i < 3; ++i)
        {
            EXPECT_LT(
                CalculateDistance(network.nodes.Get(i)->GetObject<MobilityModel>()->GetPosition(),
                                  expected[i]),
                1e-3)
                << i;
        }
    }
}

TEST_F(Input, BadTracesNameTheLineOrTheNode)
{
    const std::string two =
        "$node_(0) set X_ 1\n$node_(0) set Y_ 2\n$node_(2) set X_ 1\n$node_(2) set Y_ 2\n";
    EXPECT_THAT(ErrorOf("mobility", two, {{"nodes", "3"}}), HasSubstr("leaves out node 1"));
    EXPECT_THAT(ErrorOf("mobility", two, {{"destination", "1"}}), HasSubstr("no node '1'"));
    for (const auto& [line, message] : std::vector<std::pair<std::string, std::string>>{
             {"$ns_ at 1 \"$node_(7) setdest 1 1 1\"", ":5: node 7 lacks a position"},
             {"$ns_ at 1 \"$node_(0) setdest 1 1\"", ":5: expected"},
             {"$ns_ at 1 \"$node_(0) setdest 1 1 1", ":5: a quote"},
             {"$ns_ at -1 \"$node_(0) setdest 1 1 1\"", ":5: the time"},
             {"$node_(3) set X_ 1,5", ":5: a coordinate"},
             {"$node_(0) set X_ 9", ":5: node 0 has been given another X_"}})
    {
        EXPECT_THAT(ErrorOf("mobility", two + line), HasSubstr(message));
    }
}

TEST_F(Input, FlowsTakeWhatTheyLeaveOutFromTheOptions)
{
    const auto flows = With("flows",
                            "Source;Destination;Class;Rate;Stop\n1;9;power;2,5;30\n3;2;;;\n",
                            {{"size", "100"}})
                           .flows;
    ASSERT_EQ(flows.size(), 2U);
    EXPECT_EQ(std::tuple(flows[0].destination,
                         flows[0].trafficClass.dscp,
                         flows[0].packetsPerSecond,
                         flows[0].stopS),
              std::tuple(8U, 8, 2.5, 30.0));
    EXPECT_EQ(
        std::tuple(flows[1].source, flows[1].bytes, flows[1].packetsPerSecond, flows[1].stopS),
        std::tuple(2U, 100U, 20.0, 60.0));
    for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
             {"1,10", ":1: there is no node '10'"},
             {"1,1", ":1: the source and the destination"},
             {"1,2,0", ":1: 'rate' is '0'"},
             {"1,2,5,64,gold", ":1: the class 'gold'"},
             {"1,2,5,64,hops,20,10", ":1: the stop time"}})
    {
        EXPECT_THAT(ErrorOf("flows", text), HasSubstr(message));
    }
}

TEST_F(Input, EachFileOfAStudyHasColumnsOfItsOwn)
{
    const std::string flows = path + "-flows";
    WriteFile(flows, "an,von,Takt\n12,10,250\n");
    const Scenario scenario = With("positions",
                                   ReadFile(FileTest::Sample("motes.csv")),
                                   {{"columns", "id,-,x,y,z,-"},
                                    {"flows", flows},
                                    {"flow-columns", "to=an,from=von,interval_ms=Takt"}});
    std::filesystem::remove(flows);
    EXPECT_THAT(scenario.notes.at(0), HasSubstr("3 nodes in 5 m x 7.5 m"));
    const FlowPlan& flow = scenario.flows.at(0);
    EXPECT_EQ(std::tuple(flow.source, flow.destination, flow.packetsPerSecond),
              std::tuple(0U, 2U, 4.0));
    EXPECT_EQ(With("flows", "9,1\n", {{"columns", "destination,source"}}).flows.at(0).source, 0U);
}

TEST_F(Input, RealPositionsAreReadOrRefusedButNeverGuessedAt)
{
    const auto read = [&](const char* name) {
        return With("positions", ReadFile(FileTest::Sample(name))).nodes;
    };
    EXPECT_EQ(read("humid.csv").names, (Row{"a", "b", "c"}));
    EXPECT_EQ(read("units-row.csv").names, (Row{"a", "b"}));
    EXPECT_EQ(read("plateau.csv").sites.at(3).z, 0);
    const std::string plateau = ReadFile(FileTest::Sample("plateau.csv"));
    EXPECT_EQ(With("positions", plateau, {{"columns", "z=altitude"}}).nodes.sites.at(3).z, 450);

    const std::string degrees = ReadFile(FileTest::Sample("close-degrees.csv"));
    EXPECT_THAT(
        ErrorOf("positions", degrees),
        HasSubstr("--columns=lon=x,lat=y or --columns=lat=x,lon=y or --columns=x_m=x,y_m=y"));
    // At 47.26° north, a degree of longitude is 75.687 km.
    EXPECT_NEAR(With("positions", degrees, {{"columns", "lon=x,lat=y"}}).nodes.sites.at(2).x,
                454.12,
                0.01);
    EXPECT_EQ(With("positions", degrees, {{"columns", "x_m=x,y_m=y"}}).nodes.sites.at(2).x, 11.406);
}

TEST_F(Input, AUnitInTheHeaderOrBelowItHoldsWhenTheColumnsAreNamed)
{
    for (const char* text : {"id,x (km),y\na,0,0\nb,2,0\n",
                             "wer,Ost [km],Nord\na,0,0\nb,2,0\n",
                             "wer,ost,nord\n,km,km\na,0,0\nb,2,0\n"})
    {
        EXPECT_EQ(With("positions", text, {{"columns", "id,x,y"}}).nodes.sites.at(1).x, 2000)
            << text;
    }
}

TEST(Csv, LeavesNoFormulaAndReadsBackTheSame)
{
    const Row row{"=1+1", "-3.5", "@a", "'x", "a,\"b\"", "-2+3", ""};
    EXPECT_EQ(CsvLine(row), "'=1+1,-3.5,'@a,''x,\"a,\"\"b\"\"\",'-2+3,\n");
    EXPECT_EQ(ParseCsvLine(CsvLine(row)), row);
}

} // namespace ns3::eqpo
