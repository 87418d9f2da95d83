// SPDX-License-Identifier: GPL-2.0-only

// Mobility traces and cbrgen's traffic.

#include "../network/eqpo-test-network.h"
#include "helper/study/input/eqpo-flows-file.h"
#include "helper/study/input/eqpo-mobility-trace.h"
#include "helper/study/input/eqpo-positions.h"
#include "helper/study/program/eqpo-files.h"
#include "helper/study/scenario/eqpo-scenario.h"

#include "ns3/mobility-model.h"
#include "ns3/ns2-mobility-helper.h"

#include <boost/algorithm/string/replace.hpp>
#include <gmock/gmock.h>
#include <sstream>
#include <unistd.h>

namespace ns3::eqpo
{

namespace
{

using testing::HasSubstr;

class Trace : public NetworkTest
{
  public:
    ~Trace() override
    {
        std::filesystem::remove(path);
    }

    MobilityTrace Read(const std::string& text,
                       const std::string& presence = "auto",
                       const std::string& columns = "") const
    {
        WriteFile(path, text);
        return ReadMobilityTrace(path, presence, columns);
    }

    std::string ErrorOf(const std::string& text) const
    {
        try
        {
            Read(text);
        }
        catch (const UserError& error)
        {
            return error.what();
        }
        return "accepted";
    }

    /// A signature comes before the ending.
    std::string path{testing::TempDir() + "eqpo-trace-" + std::to_string(getpid()) + ".movements"};
};

std::vector<double>
Stays(const Track& track)
{
    std::vector<double> times;
    for (const Period& stay : track.presence)
    {
        times.insert(times.end(), {stay.fromS, stay.untilS});
    }
    return times;
}

/// By node and second.
using Places = std::vector<std::vector<Vector>>;

std::vector<std::string>
InEveryFormat(const Places& places)
{
    std::array<std::ostringstream, 4> out;
    auto& [ns2, fcd, bonn, log] = out;
    for (auto& stream : out)
    {
        stream.precision(12);
    }
    bonn << "#3D\n";
    for (std::size_t node = 0; node < places.size(); ++node)
    {
        const std::string name = "$node_(" + std::to_string(node) + ")";
        const Vector& start = places[node][0];
        ns2 << name << " set X_ " << start.x << '\n'
            << name << " set Y_ " << start.y << '\n'
            << name << " set Z_ " << start.z << '\n';
        for (std::size_t t = 0; t < places[node].size(); ++t)
        {
            const Vector& here = places[node][t];
            const Vector& next = places[node][std::min(t + 1, places[node].size() - 1)];
            ns2 << "$ns_ at " << t << " \"" << name << " setdest " << next.x << ' ' << next.y << ' '
                << next.z << ' ' << CalculateDistance(here, next) << "\"\n";
            bonn << t << ' ' << here.x << ' ' << here.y << ' ' << here.z << ' ';
            log << "now=+" << t << "e+09ns node=" << node << " pos=" << here
                << " vel=" << next - here << '\n';
        }
        bonn << '\n';
    }
    fcd << "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<fcd-export>\n";
    for (std::size_t t = 0; t < places[0].size(); ++t)
    {
        fcd << "<timestep time=\"" << t << "\">\n";
        for (std::size_t node = 0; node < places.size(); ++node)
        {
            const Vector& here = places[node][t];
            fcd << "<vehicle y='" << here.y << "' id='" << node << "' z='" << here.z << "' x='"
                << here.x << "'/>\n";
        }
        fcd << "</timestep>\n";
    }
    return {ns2.str(), fcd.str() + "</fcd-export>", bonn.str(), log.str()};
}

std::string
Saved(const std::string& text, int way)
{
    std::string saved = boost::replace_all_copy(text,
                                                "\n",
                                                way % 3 == 0   ? "\n"
                                                : way % 3 == 1 ? "\r\n"
                                                               : "\r");
    if (way / 3 % 3 < 2)
    {
        return way / 3 % 3 == 0 ? saved : "\xef\xbb\xbf" + saved;
    }
    std::string wide = "\xff\xfe";
    for (const char c : saved)
    {
        wide += {c, '\0'};
    }
    return wide;
}

} // namespace

TEST_F(Trace, TheSameMovementGivesTheSamePlacesInEveryFormatHoweverItIsSaved)
{
    for (int seed = 0; seed < 9; ++seed)
    {
        Random random(seed);
        // Long enough to cross the reader's blocks, and the helper's batches.
        Places places(3, std::vector<Vector>(seed % 2 == 0 ? 400 : 5));
        for (auto& way : places)
        {
            for (std::size_t t = 0; t < way.size(); ++t)
            {
                way[t] = t > 0 && random.Uniform() < 0.2 ? way[t - 1]
                                                         : Vector(500 * random.Uniform(),
                                                                  -90 * random.Uniform(),
                                                                  30 * random.Uniform());
            }
        }
        for (const std::string& text : InEveryFormat(places))
        {
            const auto trace = std::make_shared<MobilityTrace>(Read(Saved(text, seed)));
            const NodeContainer moved(3);
            InstallTrace(trace, moved);
            for (std::size_t t = 0; t + 1 < places[0].size(); t += 1 + random.Below(9))
            {
                RunUntil(static_cast<double>(t) + 0.5);
                for (uint32_t node = 0; node < 3; ++node)
                {
                    const Vector here = moved.Get(node)->GetObject<MobilityModel>()->GetPosition();
                    ASSERT_LT(CalculateDistance(here + here, places[node][t] + places[node][t + 1]),
                              1e-4)
                        << trace->format << ", seed " << seed << ", at " << t;
                    EXPECT_TRUE(trace->tracks[node].IsThere({}));
                }
            }
            Reset();
        }
    }
}

TEST_F(Trace, MovesThatAreBrokenOffAgreeWithNs3sOwnReader)
{
    Random random(1);
    std::ostringstream text;
    for (int node = 0; node < 4; ++node)
    {
        text << "$node_(" << node << ") set X_ 5\n$node_(" << node << ") set Y_ 7\n";
        for (int t = 0; t < 100; t += 1 + static_cast<int>(random.Below(15)))
        {
            text << "$ns_ at " << t << " \"$node_(" << node << ") setdest " << random.Below(100)
                 << ' ' << random.Below(100) << ' ' << random.Below(12) << "\"\n";
        }
    }
    const MobilityTrace trace = Read(text.str());
    EXPECT_EQ(trace.presenceSource, "");
    const NodeContainer theirs(4);
    Ns2MobilityHelper(path).Install(theirs.Begin(), theirs.End());
    for (int t = 1; t < 120; ++t)
    {
        RunUntil(t + 0.25);
        for (uint32_t node = 0; node < 4; ++node)
        {
            EXPECT_LT(CalculateDistance(theirs.Get(node)->GetObject<MobilityModel>()->GetPosition(),
                                        trace.tracks[node].PlaceAt(t + 0.25)),
                      1e-5)
                << t;
        }
    }
}

TEST_F(Trace, PresenceFollowsStepsSwitchesAndTheActivityFile)
{
    const std::string a = "<vehicle id='a' x='0' y='0' lane='l'/>";
    const std::string fcd =
        "<fcd-export><timestep time='1'>" + a +
        "</timestep><timestep time='00:00:02'><person id='a' x='5' y='5'/></timestep>"
        "<timestep time='0:00:01:00'>" +
        a + "</timestep></fcd-export>";
    const MobilityTrace steps = Read(fcd);
    EXPECT_EQ(Stays(steps.tracks[0]), (std::vector<double>{1, 2, 60, INFINITY}));
    EXPECT_EQ(Stays(steps.tracks[1]), (std::vector<double>{2, 60}));
    EXPECT_EQ(steps.tracks[1].name, "person:a");
    EXPECT_THAT(steps.notes.at(0), HasSubstr("not used: lane"));
    EXPECT_EQ(Stays(Read(fcd, "always").tracks[1]), (std::vector<double>{0, INFINITY}));

    const std::string inputs = EQPO_SOURCE_DIR "/test/data/inputs/";
    EXPECT_EQ(Stays(ReadMobilityTrace(inputs + "switch.tcl").tracks[1]),
              (std::vector<double>{0.01, INFINITY}));
    EXPECT_EQ(
        Stays(ReadMobilityTrace(inputs + "late-vehicle.tcl", inputs + "activity.tcl").tracks[1]),
        (std::vector<double>{1, 18}));
    const std::string paused = "3 0 0 5 9 0 50 9 0\n0 5 5 60 5 5\n";
    EXPECT_EQ(Stays(Read(paused).tracks[0]), (std::vector<double>{0, INFINITY}));
    EXPECT_EQ(Stays(Read(paused, "listed").tracks[0]), (std::vector<double>{3, 50}));
}

TEST_F(Trace, SumosDegreesNeedItsCommentOrTheOption)
{
    const std::string fcd = "<fcd-export><timestep time='0'><vehicle id='a' x='10' "
                            "y='50'/><vehicle id='b' x='10.0014' y='50'/></timestep>"
                            "<timestep time='1'><vehicle id='a' x='10' y='50.0001' "
                            "speed='11'/></timestep></fcd-export>";
    EXPECT_THAT(ErrorOf(fcd), HasSubstr("--columns=degrees"));
    EXPECT_EQ(Read(fcd, "auto", "metres").tracks[1].PlaceAt(0).x, 10.0014);
    EXPECT_NEAR(Read(fcd, "auto", "degrees").tracks[1].PlaceAt(0).x, 100.374, 0.01);
    const MobilityTrace trace = Read("<!-- <fcd-output.geo value=\"true\"/> -->" + fcd);
    EXPECT_NEAR(trace.tracks[1].PlaceAt(0).x, 100.374, 0.01);
    EXPECT_NEAR(trace.tracks[0].PlaceAt(1).y, 11.123, 0.01);
}

TEST_F(Trace, FaultsAreNamedWithTheirLine)
{
    for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
             {"<!DOCTYPE a [<!ENTITY x SYSTEM 'other.xml'>]><fcd-export>&x;</fcd-export>",
              ":1: FCD has no DOCTYPE"},
             {"\n<routes/>", ":2: expected SUMO's <fcd-export>"},
             {"<fcd-export>\n<timestep time='0'>", ":2: the XML ends too soon"},
             {"<fcd-export><timestep time='0'>\n<vehicle id='a' x='1'/>",
              ":2: the attribute y is missing"},
             {"<fcd-export><timestep time='2'/>\n<timestep time='1'/>",
              ":2: the time '1' must be later"},
             {"0 1 1 5 2 2\n0 1 1 5 2\n", ":2: each line of BonnMotion's"},
             {"0 1 1\n0 1,5 1\n", ":2: a time or coordinate is '1,5'"},
             {"now=+1s node=0 pos=0:0 vel=0:0:0", ":1: expected 'now=T"},
             {"now=+1 node=0 pos=0:0:0 vel=0:0:0", ":1: the time '+1' needs a unit"},
             {"now=+2s node=0 pos=0:0:0 vel=0:0:0\nnow=+1s node=0 pos=0:0:0 vel=0:0:0",
              ":2: the time goes backwards"},
             {"0 1 2 3 4 5 6 7 8 9 10 11\n", "--columns=bonnmotion2d or --columns=bonnmotion3d"},
             {"$node_(0) set X_ 1\n$node_(0) set Y_ 1\n$ns_ at 5", ":3: expected"},
             {std::string("BZh91AY\0", 8), "no text file"}})
    {
        EXPECT_THAT(ErrorOf(text), HasSubstr(message));
    }
}

TEST_F(Trace, ALineOfTclMayHoldSeveralCommands)
{
    const MobilityTrace trace =
        Read(ReadFile(EQPO_SOURCE_DIR "/test/data/inputs/one-line.tcl") +
             "$ns_ at 4 \"$node_(0) set X_ 9; $node_(0) set Y_ 8\"; $node_(0) set Z_ 0\n");
    ASSERT_EQ(trace.tracks.size(), 3U);
    EXPECT_EQ(CalculateDistance(trace.tracks[0].PlaceAt(3), {0, 0, 0}), 0);
    EXPECT_EQ(CalculateDistance(trace.tracks[0].PlaceAt(4), {9, 8, 0}), 0);
    EXPECT_EQ(CalculateDistance(trace.tracks[1].PlaceAt(0), {80, 70, 0}), 0);
    EXPECT_EQ(CalculateDistance(trace.tracks[2].PlaceAt(0), {150, 10, 0}), 0);
}

TEST(Cbrgen, AShutdownIsAStop)
{
    std::vector<std::string> notes;
    const auto flows = ReadFlows(EQPO_SOURCE_DIR "/test/data/inputs/cbr-shutdown",
                                 {NumberedNames(4), {0, 2, 1, 64, {}, 10, 60}},
                                 notes);
    ASSERT_EQ(flows.size(), 1U);
    EXPECT_EQ(std::tuple(flows[0].destination,
                         flows[0].bytes,
                         flows[0].packetsPerSecond,
                         flows[0].startS,
                         flows[0].stopS),
              std::tuple(3U, 256U, 5.0, 2.0, 6.0));
}

TEST(Cbrgen, GivesItsFlows)
{
    std::vector<std::string> notes;
    const auto flows = ReadFlows(EQPO_SOURCE_DIR "/test/data/inputs/cbrgen.tcl",
                                 {NumberedNames(3), {0, 2, 1, 64, {}, 10, 60}},
                                 notes);
    const auto fields = [&](std::size_t i) {
        const FlowPlan& flow = flows.at(i);
        return std::tuple(flow.source,
                          flow.destination,
                          flow.bytes,
                          flow.startS,
                          flow.stopS,
                          flow.pattern);
    };
    EXPECT_EQ(fields(0), std::tuple(1U, 2U, 512U, 2.5, 5.0, Pattern::JITTERED));
    EXPECT_EQ(fields(1), std::tuple(0U, 2U, 256U, 7.0, 60.0, Pattern::TCP));
    EXPECT_THAT(Join(notes, " "), HasSubstr("not used: 'window_'"));
}

} // namespace ns3::eqpo
