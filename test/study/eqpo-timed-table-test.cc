// SPDX-License-Identifier: GPL-2.0-only

// Tables of times and places, and GPX.

#include "eqpo-test-file.h"
#include "helper/study/input/eqpo-mobility-trace.h"
#include "helper/study/input/eqpo-positions.h"

#include <algorithm>

namespace ns3::eqpo
{

namespace
{

using testing::HasSubstr;

class TimedTable : public FileTest
{
  public:
    MobilityTrace Read(const std::string& text, const std::string& columns = "") const
    {
        return ReadMobilityTrace(With(text), "auto", columns);
    }

    /// @return the seconds from one time to another, as a table gives them
    double Between(const std::string& first,
                   const std::string& second,
                   const std::string& title = "time") const
    {
        const Period span =
            Read("id\t" + title + "\tx\ty\na\t" + first + "\t0\t0\na\t" + second + "\t5\t0\n").span;
        return span.untilS - span.fromS;
    }
};

void
ExpectPlace(const Track& track, double timeS, const Vector& place, double slackM = 1e-9)
{
    EXPECT_LE(CalculateDistance(track.PlaceAt(timeS), place), slackM)
        << track.name << " at " << timeS << " s is at " << track.PlaceAt(timeS);
}

} // namespace

TEST_F(TimedTable, TheUsualFormatsGiveTheirMovement)
{
    for (const char* name : {"cooja.dat", "gps-log.csv", "one-external.txt"})
    {
        const MobilityTrace trace = ReadMobilityTrace(Sample(name));
        ASSERT_EQ(trace.tracks.size(), 2U) << name;
        ExpectPlace(trace.tracks[0], 2.5, {10, 15, 0});
        ExpectPlace(trace.tracks[1], 5, {120, 30, 0});
        EXPECT_TRUE(trace.tracks[1].IsThere({})) << name;
    }
    const MobilityTrace sumo = ReadMobilityTrace(Sample("fcd.csv"));
    ExpectPlace(sumo.tracks.at(0), 0.5, {12.5, 0, 0});
    EXPECT_TRUE(sumo.tracks.at(1).IsThere({}));
    EXPECT_EQ(Read(ReadFile(Sample("fcd.csv")) + "2.00;a;5.00;20.00;0.00")
                  .tracks.at(1)
                  .presence.at(0)
                  .untilS,
              1);
}

TEST_F(TimedTable, TimesMayBeSpelledInAnyUsualWay)
{
    for (const auto& [first, second] : std::vector<std::pair<std::string, std::string>>{
             {"2024-02-29T23:59:30Z", "2024-03-01T00:01:00Z"},
             {"2024-05-01T12:00:00.25+02:00", "2024-05-01 05:01:30,25-0500"},
             {"20240501T120000Z", "20240501T120130Z"},
             {"20240501120000", "20240501120130"},
             {"31.12.2023 23:59:00", "01.01.2024 00:00:30"},
             {"12/31/2023 11:59:00 PM", "1/1/2024 12:00:30 AM"},
             {"01/02/2024 10:00", "01/02/2024 10:01:30"},
             {"Wed, 1 May 2024 12:00:00 GMT", "May 1, 2024 12:01:30 UTC"},
             {"Wed May  1 12:00:00 2024", "2024/05/01 12:01:30"},
             {"2024-05-01 23:58:30", "2024-05-02"},
             {"1714564800", "1714564890"},
             {"1714564800000", "1714564890000"},
             {"1714564800000000000", "1714564890000000000"},
             {"11:59:00 AM", "12:00:30 PM"},
             {"0:00:00:10", "0 days 00:01:40"},
             {"00:10.5", "01:40.5"},
             {"-30", "1 min"}})
    {
        EXPECT_NEAR(Between(first, second), 90, 1e-6) << first;
    }
    EXPECT_NEAR(Between("45413.5", "45413.75", "Date (days)"), 21600, 1e-3);
    EXPECT_EQ(Between("23:59:00", "00:00:30", "time_overnight"), 90);
    EXPECT_EQ(Between("10:00", "11:30", "time_mmss"), 90);
    EXPECT_EQ(Between("01/02/2024 10:00", "02/02/2024 10:00", "time (dmy)"), 86400);
    EXPECT_EQ(Between("01/02/2024 10:00", "02/02/2024 10:00", "time_mdy"), 31 * 86400);
    EXPECT_EQ(Between("1000", "3000", "gps_time_ms"), 2);
    EXPECT_EQ(
        Read("id,date,time,x,y\na,2024-05-01,23:59:59,0,0\na,2024-05-02,00:00:01,1,0").span.untilS,
        2);
}

TEST_F(TimedTable, PlacesMayBeSpelledInAnyUsualWay)
{
    // At 50° south, a thousandth of a degree is 111.229 m northwards and 71.696 m eastwards.
    for (const auto& [text, columns] : std::vector<std::pair<std::string, std::string>>{
             {"t,id,lat,lon\n0,a,-50.001,110\n0,b,-50,110.001", ""},
             {"t,id,latitudeE7,longitudeE7\n0,a,-500010000,1100000000\n0,b,-500000000,1100010000",
              ""},
             {"t,id,Latitude,Longitude\n0,a,50°0'3.6\"S,110°E\n0,b,S50,110° 0.06' E", ""},
             {"time,id,geometry\n12:00:00,a,POINT (110 -50.001)\n12:00:00,b,POINT (110.001 -50)",
              "lonlat=geometry"},
             {"a,2024-05-01 12:00:00,-50.001,110\nb,2024-05-01 12:00:00,-50,110.001",
              "id,time,lat,lon"},
             {"t,id,x,y\n0,a,110,-50.001\n0,b,110.001,-50", "lon=x,lat=y"},
             {"wer;wann;wo\na;0;(-50.001 110)\nb;0;(-50 110.001)", "id,time,latlon"}})
    {
        const MobilityTrace trace = Read(text, columns);
        ASSERT_EQ(trace.tracks.size(), 2U) << text;
        ExpectPlace(trace.tracks[0], 0, {0, 0, 0}, 0.01);
        ExpectPlace(trace.tracks[1], 0, {71.696, 111.229, 0}, 0.01);
    }
}

TEST_F(TimedTable, BareNumbersNeedTheirColumnsOrTheirFormatWhateverTheSeparator)
{
    for (const char separator : std::string(" ,;\t"))
    {
        std::string text = "0 0 0 0\n1 0 100 0\n0 5 20 30\n1 5 120 30\n0 9 20 30\n";
        std::replace(text.begin(), text.end(), ' ', separator);
        EXPECT_THAT(
            Refusal([&] { Read(text); }),
            testing::AllOf(HasSubstr("--columns=id,time,x,y"), HasSubstr("--columns=bonnmotion")));
        const MobilityTrace table = Read(text, "id,time,x,y");
        ExpectPlace(table.tracks.at(1), 5, {120, 30, 0});
        EXPECT_EQ(table.tracks[1].presence.at(0).untilS, 9);
        EXPECT_TRUE(Read(text, "cooja").tracks.at(1).IsThere({}));
    }
    ExpectPlace(Read("0 5 5 9\n0 50 5 9\n", "bonnmotion").tracks.at(1), 0, {50, 5, 9});
}

TEST_F(TimedTable, RealLogsAreReadOrRefusedButNeverGuessedAt)
{
    for (const auto& [name, message, columns, nodes] :
         std::vector<std::tuple<const char*, const char*, const char*, std::size_t>>{
             {"row-key.csv", "'id' never repeats", "id=plate", 2},
             {"one-taxi.txt", "--columns=lat,lon,-,time", "lat,lon,-,time", 1},
             {"renumbered.csv", "--columns=id=mac or --columns=id=id", "id=mac", 3},
             {"small-room.csv", "--columns=x_m=x,y_m=y", "x_m=x,y_m=y", 2}})
    {
        const std::string path = Sample(name);
        EXPECT_THAT(Refusal([&] { ReadMobilityTrace(path); }), HasSubstr(message));
        EXPECT_EQ(ReadMobilityTrace(path, "auto", columns).tracks.size(), nodes) << name;
    }
    ExpectPlace(ReadMobilityTrace(Sample("small-room.csv"), "auto", "x_m=x,y_m=y").tracks.at(1),
                600,
                {0.9, 0.4, 0});
    const Track mote = ReadMobilityTrace(Sample("renumbered.csv"), "auto", "id=mac").tracks.at(0);
    ExpectPlace(mote, 90, mote.PlaceAt(0));
}

TEST_F(TimedTable, ANameInTwoUnicodeSpellingsIsOneNode)
{
    const MobilityTrace trace = Read("id,time,x,y\nJos\u00e9,0,0,0\nJose\u0301,5,50,0\n");
    ASSERT_EQ(trace.tracks.size(), 1U);
    EXPECT_EQ(IndexOfNode({"a", trace.tracks[0].name}, "Jose\u0301", ""), 1U);
}

TEST_F(TimedTable, WhatCanBeReadInTwoWaysNamesBothAndTheOption)
{
    for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
             {"id,time,x,y\na,23:59:00,0,0\na,00:00:30,5,0",
              "--columns=time_hhmmss=time or --columns=time_overnight=time"},
             {"id,time,x,y\na,45413.5,0,0\na,45413.50104,5,0",
              "--columns=time_s=time or --columns=time_days=time"},
             {"id,time,x,y\na,0,0,0\na,5000000000,5,0", "--columns=time_ms=time or"},
             {"id,frame,x,y\na,0,0,0", "--columns=time=frame"},
             {"id,lap,frame,x,y\na,1,0,0,0", "--columns=time=lap or --columns=time=frame says"},
             {"id,plate,time,x,y\n1,a,0,0,0\n2,a,1,5,0", "--columns=id=plate names another"},
             {"fleet,who,time,x,y\nf,a,0,0,0", "--columns=id=fleet or --columns=id=who decides"},
             {"id,t,u,v,w\na,0,0,0,0", "--columns=x=u,y=v or --columns=x=v,y=w or"},
             {"who,time,x,y\na,0,0,0", "--columns=id=who"},
             {"id,time,x,y\nhub,0,0,0\nHub,1,5,0", "'hub' and 'Hub' may be one node"},
             {"id,time,x,y\na,0,0,0\na,0,5,0\na,1,0,0", "two places at one time"},
             {"id,time,x,y\na,0,0,0\na,1,5000,0", "faster than 400 m/s"},
             {"id,date,time,x,y\na,2024-05-01,120000,0,0",
              ":2: the time '120000' is no time of day"},
             {"id,time,x,y\na,24-05-01 10:00,0,0", ":2: the time '24-05-01 10:00'"},
             {"id,time,x,y\na,2024-05-01 10:61:00,0,0", ":2: the time '2024-05-01 10:61:00'"},
             {"id,time,x,y\na,01/02/2024 10:00,0,0\na,02/02/2024 10:00,0,0",
              "--columns=time_dmy=time or --columns=time_mdy=time"},
             {"id,time,x,y\na,13/02/2024 10:00,0,0\na,02/14/2024 10:00,0,0",
              ":3: the dates up to '02/14/2024 10:00' do not all have"},
             {"id,time,x,y\na,10:00,0,0",
              "'10:00' may be hours and minutes, or minutes and seconds"},
             {"id,sim_time,gps_time,x,y\na,0,0,0,0",
              "--columns=time=sim_time or --columns=time=gps_time"},
             {"id,t,true_x,true_y,est_x,est_y\na,0,0,0,0,0", "--columns=x=TITLE,y=TITLE"},
             {"id,t,x1,y1,x2,y2\na,0,0,0,0,0", "a row has several places"},
             {"id,time,x,y\na,2024-05-01T10:00:00Z,0,0\na,2024-05-01T10:00:00,0,0",
              ":3: the zones of"},
             {"id,time,x,y\na,2024-02-30T10:00:00Z,0,0", ":2: the time '2024-02-30"},
             {"id,time,x,y\na,0,0,0\na,1,far,0", ":3: 'x' is 'far'"},
             {"time,id,x,y\n0,a,0,0\n#REF!,a,5,0", ":3: the time '#REF!'"},
             {"id,time,x,y\na,0,0,0\n,1,5,0", ":3: the id '' is empty"}})
    {
        EXPECT_THAT(Refusal([&, &content = text] { Read(content); }), HasSubstr(message));
    }
}

TEST_F(TimedTable, ARowMayHoldSeveralNodes)
{
    const MobilityTrace sumo =
        Read("timestep_time;vehicle_id;vehicle_x;vehicle_y;person_id;person_x;person_y\n"
             "0;a;1;2;;;\n0;;;;a;3;4\n1;;;;;;\n2;a;5;6;;;\n");
    ASSERT_EQ(sumo.tracks.size(), 2U);
    ExpectPlace(sumo.tracks[1], 0, {3, 4, 0});
    EXPECT_FALSE(sumo.tracks[0].IsThere({1, 2}));
    EXPECT_TRUE(sumo.tracks[0].IsThere({2, 9}));
    ExpectPlace(Read("t,x1,y1,x2,y2\n0,0,0,9,9\n2,2,0,9,5\n").tracks.at(1), 1, {9, 7, 0});
}

TEST_F(TimedTable, GapsAndStraysAreMendedAndNamed)
{
    std::string text = "id,time,lat,lon,alt\na,0,47,11,800\na,1,0,0,0\na,2,47,11,\na,3,,,\na,4,47,"
                       "11,820\nb,2,47,11,\nb,3,10,11,\n";
    for (int i = 4; i < 14; ++i)
    {
        text += "b," + std::to_string(i) + ",47,11,\n";
    }
    const MobilityTrace trace = Read(text);
    ExpectPlace(trace.tracks.at(0), 1, {0, 0, 5});
    ExpectPlace(trace.tracks.at(1), 3, {0, 0, 0});
    EXPECT_FALSE(trace.tracks[1].IsThere({0, 2}));
    for (const char* note : {"1 place at 0°, 0°",
                             "1 row without a time or a place",
                             "heights are missing for 'a', 'b'",
                             "1 place more than 500 km from the rest"})
    {
        EXPECT_THAT(Join(trace.notes, "\n"), HasSubstr(note));
    }
}

TEST_F(TimedTable, EachTrackOfAGpxFileIsANode)
{
    const MobilityTrace trace = ReadMobilityTrace(Sample("two.gpx"));
    ASSERT_EQ(trace.tracks.size(), 2U);
    EXPECT_EQ(trace.tracks[0].name, "Ann & <Bo>");
    EXPECT_EQ(trace.tracks[1].name, "2");
    ExpectPlace(trace.tracks[0], 5, {0, 55.615, 5}, 0.01);
    ExpectPlace(trace.tracks[1], 2, {71.696, 0, 0}, 0.01);
    EXPECT_EQ(trace.tracks[1].presence.at(0).fromS, 2);
    EXPECT_THAT(Join(trace.notes, "\n"),
                testing::AllOf(HasSubstr("<wpt>"), HasSubstr("1 point without a time")));
    EXPECT_THAT(Refusal([&] { Read("<gpx><rte/></gpx>"); }), HasSubstr("no track"));
    EXPECT_THAT(Refusal([&] { Read("<gpx><trk><trkseg>\n<trkpt lat='1'/>"); }),
                HasSubstr(":2: the point lacks"));
    EXPECT_THAT(Refusal([&] { Read("<gpx><trk><trkseg><trkpt lat='NaN' lon='1'/>"); }),
                HasSubstr("the point lacks"));
}

TEST_F(TimedTable, OlderExportsOfSumoHaveTheirVehiclesOnlyOnTheRoad)
{
    std::string text = ReadFile(Sample("old-sumo.tcl"));
    for (const bool comments : {true, false})
    {
        for (std::size_t at = 0; !comments && (at = text.find("SUMO-ID")) != std::string::npos;)
        {
            text.erase(at, 4);
        }
        const MobilityTrace trace = Read(text + "$node_(3) set X_ 5\n$node_(3) set Y_ 5\n");
        EXPECT_EQ(trace.tracks.at(2).presence.at(0).fromS, 10);
        EXPECT_TRUE(trace.tracks.at(3).IsThere({}));
        EXPECT_EQ(trace.notes, Row{});
    }
}

TEST_F(TimedTable, MovesWithoutSpeedAndRowsWithoutHeightAreNamed)
{
    const std::string idle = ReadFile(Sample("speed-zero.tcl"));
    EXPECT_THAT(Refusal([&] { Read(idle); }),
                HasSubstr("no node ever moves, since there are only 9 moves"));
    EXPECT_THAT(Read(idle + "$ns_ at 9 \"$node_(0) setdest 5 5 1\"").notes.at(0),
                testing::AllOf(testing::StartsWith("Warning"), HasSubstr(" 9 moves")));
    const Positions positions = ReadPositions(Sample("blank-elevation.csv"));
    EXPECT_EQ(positions.sites.at(1).z, 0);
    EXPECT_EQ(positions.sites.at(2).z, 3);
    EXPECT_THAT(Join(positions.notes, "\n"), HasSubstr("missing for 'B'"));
    EXPECT_EQ(ReadPositions(With("id,x,y,z\na,0,0,50\nb,5,5,NA\n")).sites.at(0).z, 50);
}

} // namespace ns3::eqpo
