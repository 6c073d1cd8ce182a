#include <gmock/gmock.h>

#include "command_fixture.hpp"

namespace ndevm {
namespace {

using testing::HasSubstr;

class ShapeCommands : public CommandTest {
 protected:
  ShapeCommands() {
    write("a.json", R"({"dimension": 2, "boxes": [[[0, 0], [2, 2]]]})");
    write("b.csv", "1.5,1,3,3\n");
    write("far.csv", "10,10,11,11\n-5,7,-4,8\n");
    write("cube.csv", "0,0,0,1,1,1\n");
  }
};

TEST_F(ShapeCommands, MeasureSpeaksInTheUsersUnits) {
  write("small.csv", "0,0,0.25,0.5\n");
  EXPECT_EQ(ndevm({"measure", "small.csv"}).out,
            "dimension: 2\nextreme vertices: 4\ncontent: 0.125\nboundary content: 1.5\n"
            "compactness: none\ncentroid: 0.125, 0.25\nbounds: (0, 0) to (0.25, 0.5)\n");
  EXPECT_EQ(reply({"measure", "small.csv"})["content"], "0.125");
  EXPECT_EQ(reply({"measure", "b.csv"})["content"], 3);
}

/// A row of three cells, each 2 mm by 3 mm.
std::string placed_row(const std::string& step, const std::string& origin,
                       const std::string& cells) {
  return "NRRD0004\ntype: uchar\ndimension: 2\nsizes: 3 1\nencoding: ascii\nspace: RAS\n"
         "space units: \"mm\" \"mm\" \"mm\"\nspace directions: (" +
         step + ",0,0) (0,3,0)\nspace origin: (" + origin + ",0,0)\n\n" + cells;
}

TEST_F(ShapeCommands, ScansMeetInTheWorldAndEachHasItsOwnFilling) {
  write("scan.nrrd", placed_row("2", "0", "90 60 10"));
  write("labels.nrrd", placed_row("-2", "4", "3 7 1"));
  const std::vector<std::string> both{"boolean", "intersection", "scan.nrrd", "labels.nrrd"};
  const auto with = [&](std::vector<std::string> flags) {
    flags.insert(flags.begin(), both.begin(), both.end());
    return flags;
  };
  const nlohmann::json result =
      reply(with({"--threshold", "50", "--label-b", "1,7", "-o", "o.nii.gz"}));
  EXPECT_EQ(result["content"], 2);
  EXPECT_EQ(result["physical_content"], 12);
  EXPECT_EQ(result["physical_boundary_content"], 14);
  EXPECT_EQ(result["unit"], "mm");
  EXPECT_EQ(reply({"measure", "o.nii.gz"})["physical_content"], 12);
  EXPECT_EQ(
      reply(with({"--threshold-a", "50", "--label-b", "1,7", "--ignore-geometry"}))["content"], 1);
  EXPECT_THAT(ndevm(with({"--threshold", "50"})).err, HasSubstr("labels.nrrd: no cell reaches"));
  EXPECT_THAT(complaint(with({"--threshold", "50", "--label", "1"})), HasSubstr("excludes"));
  EXPECT_THAT(complaint(with({"--label", "1,"})), HasSubstr("--label: must be a number"));
  EXPECT_EQ(reply({"measure", "labels.nrrd", "--values-as-axis"})["content"], 11);
}

TEST_F(ShapeCommands, LikePutsAResultOnAnotherGrid) {
  write("scan.nrrd", placed_row("2", "0", "90 60 10"));
  write("cell.csv", "1,0,2,1\n");
  reply({"convert", "cell.csv", "--like", "scan.nrrd", "-o", "o.nrrd"});
  EXPECT_THAT(read("o.nrrd"), HasSubstr("sizes: 3 1"));
  EXPECT_EQ(reply({"boolean", "xor", "o.nrrd", "scan.nrrd", "--label-b", "60"})["content"], 0);
  EXPECT_THAT(ndevm({"convert", "a.json", "--like", "scan.nrrd", "-o", "o.nrrd"}).err,
              HasSubstr("grown"));
}

TEST_F(ShapeCommands, MeasuresTurnToStringsPastTwoToThe53) {
  write("long.csv", "0,9007199254740992\n");
  write("longer.csv", "0,9007199254740993\n");
  EXPECT_EQ(reply({"measure", "long.csv"})["content"], 9007199254740992);
  EXPECT_EQ(reply({"measure", "longer.csv"})["content"], "9007199254740993");
}

TEST_F(ShapeCommands, BooleansJoinFilesOfDifferentUnits) {
  for (const char* variant : {"fast", "paper"}) {
    for (const auto& [operation, area] : std::map<std::string, nlohmann::json>{
             {"union", "6.5"}, {"intersection", "0.5"}, {"difference", "3.5"}, {"xor", 6}}) {
      const auto made =
          reply({"boolean", operation, "a.json", "b.csv", "-o", "c.json", "--variant", variant});
      EXPECT_EQ(made["content"], area) << operation;
      EXPECT_EQ(reply({"measure", "c.json"}), made);
    }
  }
}

TEST_F(ShapeCommands, AnEmptyResultWorksEverywhere) {
  reply({"boolean", "xor", "a.json", "a.json", "-o", "none.json"});
  EXPECT_EQ(reply({"components", "none.json", "-o", "none.npy"})["components"], 0);
  EXPECT_EQ(reply({"boundary", "none.json", "-o", "none.svg"})["counts"], nlohmann::json({0, 0}));
  EXPECT_EQ(reply({"decompose", "none.json", "-o", "none.csv"})["boxes"], 0);
  EXPECT_EQ(ndevm({"measure", "none.npy"}).out, ndevm({"measure", "none.csv"}).out);
  EXPECT_EQ(reply({"collide", "none.json", "a.json"})["pairs"], nlohmann::json::array());
}

TEST_F(ShapeCommands, CollideGivesPositionsInTheArgumentList) {
  for (const char* variant : {"fast", "cudb"}) {
    EXPECT_EQ(
        reply({"collide", "a.json", "far.csv", "b.csv", "--variant", variant})["pairs"].dump(),
        "[[0,2]]");
  }
}

TEST_F(ShapeCommands, ComponentFilesDoNotDependOnVariantOrThreads) {
  const std::string input = NDEVM_SOURCE_DIR "/cli/tests/cases/random_2d.json";
  reply({"components", input, "-o", "fast.csv", "--threads", "2"});
  for (const char* variant : {"paper", "oudb", "cudb"}) {
    reply({"components", input, "-o", "other.csv", "--variant", variant});
    EXPECT_EQ(read("other.csv"), read("fast.csv")) << variant;
  }
}

TEST_F(ShapeCommands, AMaskOfBoxesReportsItsOrigin) {
  EXPECT_EQ(reply({"components", "far.csv", "-o", "labels.npy"})["origin"],
            nlohmann::json({-5, 7}));
  EXPECT_EQ(reply({"measure", "labels.npy", "--threshold", "2"})["content"], 1);
  const auto fine = reply({"convert", "b.csv", "-o", "mask.npy"});
  EXPECT_EQ(fine["origin"].dump() + fine["cell_size"].dump(), R"(["1.5",1]"0.1")");
}

TEST_F(ShapeCommands, BoundaryFileHoldsTheTreeInTheOrderAsked) {
  reply({"boundary", "cube.csv", "--order", "3,1,2", "-o", "part.json"});
  const auto part = nlohmann::json::parse(read("part.json"));
  EXPECT_EQ(part["vertices"].size(), 8);
  ASSERT_EQ(part["elements"][1].size(), 2);
  for (std::size_t face = 0; face < 2; ++face) {
    const int height = part["vertices"][part["elements"][1][face][0].get<int>()][2];
    EXPECT_EQ(part["outward"][face], nlohmann::json({{"axis", 3}, {"sign", 2 * height - 1}}));
  }
  reply({"boundary", "cube.csv", "--all-orders", "-o", "whole.json"});
  const auto whole = nlohmann::json::parse(read("whole.json"));
  EXPECT_EQ(whole["elements"][0].size(), 12);
  EXPECT_EQ(whole["children"][1][5].size(), 4);
}

TEST_F(ShapeCommands, FlagsDescribeARawFile) {
  write("scan.bin", std::string("hd\x00\x01\x01\x00\xFF\xFF", 8));
  const std::vector<std::string> command{"measure",        "scan.bin", "--sizes",    "3x1",
                                         "--type",         "int16",    "--endian",   "big",
                                         "--header-bytes", "2",        "--threshold"};
  for (const auto& [threshold, cells] :
       std::map<std::string, int>{{"-1", 3}, {"0", 2}, {"256", 1}}) {
    auto arguments = command;
    arguments.push_back(threshold);
    EXPECT_EQ(reply(arguments)["content"], cells);
  }
}

TEST_F(ShapeCommands, AFlagPicksAChannel) {
  write("pair.ppm", "P3 2 1 9  1 1 0  0 1 0");
  EXPECT_EQ(reply({"measure", "pair.ppm", "--channel", "1"})["content"], 1);
  EXPECT_EQ(reply({"measure", "pair.ppm", "--channel", "2"})["content"], 2);
  EXPECT_THAT(complaint({"measure", "pair.ppm", "--channel", "0"}), HasSubstr("from 1"));
}

TEST_F(ShapeCommands, TimeIsReportedOnlyWhenAsked) {
  EXPECT_FALSE(reply({"components", "a.json"}).contains("elapsed_ns"));
  EXPECT_GT(reply({"components", "a.json", "--time"})["elapsed_ns"], 0);
  EXPECT_GT(reply({"convert", "a.json", "-o", "a.svg", "--time"})["elapsed_ns"], 0);
}

TEST_F(ShapeCommands, MistakesExitWithTwoAndACause) {
  EXPECT_THAT(complaint({"measure", "absent.json"}), HasSubstr("absent.json: cannot read"));
  EXPECT_THAT(complaint({"components", "a.json", "--variant", "fsat"}), HasSubstr("mean \"fast\""));
  EXPECT_THAT(complaint({"components", "a.json", "--variant", "paper", "--connectivity", "full"}),
              HasSubstr("face connectivity only"));
  for (const char* order : {"1,1", "0,1", "1,2,3", "2,1,", "1"}) {
    EXPECT_THAT(complaint({"decompose", "a.json", "--order", order}), HasSubstr("--order"));
  }
  EXPECT_THAT(complaint({"boundary", "a.json", "--order", "2,1", "--all-orders"}),
              HasSubstr("excludes"));
  EXPECT_THAT(complaint({"collide", "a.json", "cube.csv"}),
              HasSubstr("cube.csv: its dimension is 3"));
  EXPECT_THAT(complaint({"measure", "far.csv", "--max-vertices", "7"}),
              HasSubstr("--max-vertices"));
  EXPECT_THAT(complaint({"measure", "a.json", "--threshold", "nan"}), HasSubstr("--threshold"));
  EXPECT_NE(complaint({"measure", "a.json", "b.csv"}), "");
  EXPECT_NE(complaint({"boolean", "union", "a.json"}), "");
}

TEST_F(ShapeCommands, NoOutputReplacesAnInputUnasked) {
  write("slices/1.png", "");
  reply({"convert", "a.json", "-o", "slices/1.png"});
  reply({"convert", "a.json", "-o", "slices/2.png"});
  reply({"convert", "a.json", "-o", "like.nrrd"});
  write("cells.npy", "\x01\x01");
  write("head.nhdr",
        "NRRD0004\ntype: uchar\ndimension: 1\nsizes: 2\nencoding: raw\ndata file: cells.npy\n");
  // The last word is the file at risk.
  for (const std::vector<std::string>& command : std::vector<std::vector<std::string>>{
           {"boolean", "union", "a.json", "b.csv", "-o", "b.csv"},
           {"boundary", "a.json", "-o", "./a.json"},
           {"components", "b.csv", "-o", "never.json", "--table", "b.csv"},
           {"components", "like.nrrd", "--each-label", "-o", "like.nrrd"},
           {"convert", "a.json", "--like", "like.nrrd", "-o", "like.nrrd"},
           {"convert", "head.nhdr", "-o", "cells.npy"},
           {"decompose", "b.csv", "-o", "b.csv"},
           {"model", "project", "slices", "--axis", "3", "-o", "slices/2.png"},
           {"morph", "dilate", "b.csv", "--by", "1", "-o", "b.csv"}}) {
    const std::string before = read(command.back());
    EXPECT_THAT(complaint(command), HasSubstr("--overwrite")) << testing::PrintToString(command);
    EXPECT_EQ(read(command.back()), before);
  }
  EXPECT_FALSE(exists(path("never.json")));
  reply({"morph", "dilate", "a.json", "--by", "1", "-o", "a.json", "--overwrite"});
  EXPECT_EQ(reply({"measure", "a.json"})["content"], 16);
}

TEST_F(ShapeCommands, ARefusedWriteKeepsTheOldFile) {
  write("old.obj", "precious");
  EXPECT_THAT(complaint({"convert", "a.json", "-o", "old.obj"}), HasSubstr("holds 3D shapes"));
  EXPECT_EQ(read("old.obj"), "precious");
}

}  // namespace
}  // namespace ndevm
