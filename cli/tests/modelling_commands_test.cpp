// morph, topology, the table of components, model and locate.
#include <gmock/gmock.h>

#include <cmath>

#include "command_fixture.hpp"

namespace ndevm {
namespace {

using testing::EndsWith;
using testing::HasSubstr;

class ModellingCommands : public CommandTest {
 protected:
  ModellingCommands() {
    write("square.csv", "0,0,4,4\n");
    write("ring.csv", "0,0,3,1\n0,2,3,3\n0,0,1,3\n2,0,3,3\n");
    write("edge.csv", "0,0,0,1,1,1\n1,1,0,2,2,1\n2,2,1,3,3,2\n");
  }

  /// Cells of 2 mm by 3 mm, the first at (10, 20, 0).
  void write_scan(const std::string& sizes, const std::string& cells) const {
    write("scan.nrrd", "NRRD0004\ntype: uchar\ndimension: 2\nsizes: " + sizes +
                           "\nencoding: ascii\nspace: RAS\nspace units: \"mm\" \"mm\" \"mm\"\n"
                           "space directions: (2,0,0) (0,3,0)\nspace origin: (10,20,0)\n\n" +
                           cells);
  }

  std::string bounds(const std::vector<std::string>& arguments) {
    return reply(arguments)["bounds"].dump();
  }
};

TEST_F(ModellingCommands, CompactnessDoesNotDependOnAFilesDecimals) {
  EXPECT_EQ(reply({"measure", "square.csv"})["compactness"], 1);
  write("fine.csv", "0,0,0.25,3\n0.25,0,2,3\n");
  EXPECT_NEAR(reply({"measure", "fine.csv"})["compactness"], 3.5 / (6 - std::sqrt(6)), 1e-12);
  EXPECT_EQ(reply({"measure", "fine.csv"})["centroid"].dump(), "[1.0,1.5]");
  const nlohmann::json nothing = reply({"morph", "erode", "square.csv", "--by", "2"});
  for (const char* key : {"compactness", "centroid", "bounds"})
    EXPECT_TRUE(nothing.at(key).is_null());
}

TEST_F(ModellingCommands, CompactnessIsDefinedOnWholeCellsOnly) {
  write("thin.csv", "0,0,2,0.5\n2,0.5,3,1\n5,0,7,2\n");
  EXPECT_TRUE(reply({"measure", "thin.csv"}).at("compactness").is_null());
  reply({"components", "thin.csv", "--connectivity", "full", "--table", "t.csv"});
  EXPECT_THAT(read("t.csv"), HasSubstr("\n1,1.5,8,6,1,,0,"));
  EXPECT_THAT(read("t.csv"), HasSubstr("\n2,4,8,4,1,1,5,"));
}

TEST_F(ModellingCommands, FacetsInUnlikeUnitsAreNotAddedUp) {
  const auto physical = [&](const std::vector<std::string>& arguments) {
    const nlohmann::json found = reply(arguments);
    return found.at("physical_content").dump() + " " + found.at("physical_boundary_content").dump();
  };
  write("cine.nrrd",
        "NRRD0004\ntype: uchar\ndimension: 4\nsizes: 2 1 1 2\nencoding: ascii\nspace: RAS\n"
        "space directions: (2,0,0) (0,3,0) (0,0,4) none\nspacings: nan nan nan 5\n"
        "kinds: domain domain domain time\n\n1 0 1 0");
  EXPECT_EQ(physical({"measure", "cine.nrrd"}), "240.0 null");
  EXPECT_EQ(physical({"model", "project", "cine.nrrd", "--axis", "4"}), "24.0 52.0");
  EXPECT_EQ(physical({"model", "project", "cine.nrrd", "--axis", "3", "-o", "xyt.nrrd"}),
            "60.0 null");
  EXPECT_EQ(physical({"measure", "xyt.nrrd"}), "60.0 null");
  reply({"components", "cine.nrrd", "--table", "t.csv"});
  EXPECT_THAT(read("t.csv"), EndsWith(",240,\n"));

  write_scan("2 1", "3 0");
  EXPECT_EQ(physical({"measure", "scan.nrrd", "--values-as-axis"}), "18.0 null");
  EXPECT_EQ(physical({"model", "project", "scan.nrrd", "--values-as-axis", "--axis", "3"}),
            "6.0 10.0");
}

TEST_F(ModellingCommands, ARadiusIsInTheUsersUnits) {
  EXPECT_EQ(bounds({"morph", "dilate", "square.csv", "--by", "1,0"}), "[[-1,0],[5,4]]");
  EXPECT_EQ(reply({"morph", "erode", "square.csv", "--by", "0.25"})["content"], "12.25");
  write("half.csv", "0,0,0.5,0.5\n");
  EXPECT_EQ(reply({"morph", "dilate", "half.csv", "--by", "1"})["content"], "6.25");
  EXPECT_EQ(reply({"morph", "close", "ring.csv", "--by", "0.5"})["content"], 9);
  EXPECT_EQ(reply({"morph", "open", "ring.csv", "--by", "0.5"})["content"], 0);
  EXPECT_EQ(reply({"morph", "fill-holes", "ring.csv"})["content"], 9);
  EXPECT_EQ(bounds({"morph", "complement", "ring.csv"}), "[[1,1],[2,2]]");
  for (const char* bad : {"-1", "1,2,3", "one", "1,", "1e30"}) {
    EXPECT_THAT(complaint({"morph", "dilate", "square.csv", "--by", bad}), HasSubstr("--by: "));
  }
  EXPECT_THAT(complaint({"morph", "dilate", "square.csv"}), HasSubstr("--by: is needed"));
  complaint({"morph", "dilate", "square.csv", "--by", "9223372036854775807", "-o", "far.json"});
  EXPECT_FALSE(exists(path("far.json")));
}

TEST_F(ModellingCommands, AGridClipsOnlyTheFinalResult) {
  write_scan("4 1", "1 0 1 0");
  EXPECT_EQ(bounds({"morph", "close", "scan.nrrd", "--by", "1"}), "[[0,0],[3,1]]");
  EXPECT_EQ(bounds({"morph", "complement", "scan.nrrd"}), "[[1,0],[4,1]]");
  EXPECT_EQ(reply({"morph", "dilate", "scan.nrrd", "--by", "2", "-o", "o.nrrd"})["content"], 4);
  EXPECT_EQ(reply({"measure", "o.nrrd"})["physical_content"], 24);
  EXPECT_THAT(complaint({"morph", "dilate", "scan.nrrd", "--by", "0.5"}), HasSubstr("whole"));
}

TEST_F(ModellingCommands, ConnectivityHasNamesAndNumbers) {
  for (const auto& [name, count] : std::map<std::string, int>{
           {"face", 3}, {"6", 3}, {"edge", 2}, {"18", 2}, {"full", 1}, {"26", 1}}) {
    for (const char* variant : {"fast", "oudb", "cudb"}) {
      EXPECT_EQ(reply({"components", "edge.csv", "--connectivity", name, "--variant",
                       variant})["components"],
                count)
          << name << ' ' << variant;
    }
  }
  EXPECT_THAT(complaint({"components", "edge.csv", "--connectivity", "8"}), HasSubstr("for 2D"));
  complaint({"components", "edge.csv", "--connectivity", "edge", "--variant", "paper"});
  complaint({"topology", "edge.csv", "--connectivity", "18"});
}

TEST_F(ModellingCommands, TopologyHasTunnelsInThreeDimensions) {
  EXPECT_EQ(ndevm({"topology", "ring.csv"}).out, "euler: 0\ncomponents: 1\ncavities: 1\n");
  reply({"model", "extrude", "ring.csv", "--from", "0", "--to", "0.5", "-o", "tube.json"});
  EXPECT_EQ(ndevm({"topology", "tube.json"}).out,
            "euler: 0\ncomponents: 1\ncavities: 0\ntunnels: 1\n");
}

TEST_F(ModellingCommands, FiltersActOnCountTableAndOutputAlike) {
  write("three.csv", "0,0,0.5,0.5\n1,0,3,2\n4,0,5,0.5\n");
  EXPECT_EQ(reply({"components", "three.csv", "--min-content", "0.25"})["components"], 3);
  EXPECT_EQ(reply({"components", "three.csv", "--min-content", "1e999"})["components"], 0);
  EXPECT_EQ(reply({"components", "three.csv", "--min-content", "0.2501", "--table",
                   "t.csv"})["components"],
            2);
  EXPECT_EQ(
      read("t.csv"),
      "component,content,boundary_content,extreme_vertices,euler,compactness,lo1,hi1,"
      "centroid1,lo2,hi2,centroid2\n1,4,8,4,1,1,1,3,2,0,2,1\n2,0.5,3,4,1,,4,5,4.5,0,0.5,0.25\n");
  reply({"components", "three.csv", "--largest", "1", "-o", "kept.csv"});
  EXPECT_EQ(bounds({"measure", "kept.csv"}), "[[1,0],[3,2]]");

  complaint({"components", "three.csv", "--table", "t.npy", "-o", "never.csv"});
  complaint({"components", "three.csv", "--table", "never.csv", "-o", "./never.csv"});
  complaint({"components", "three.csv", "--table", "never.csv", "-o", "o.npy", "--max-cells", "1"});
  complaint({"components", "three.csv", "--table", "never.csv", "--min-content", "-1"});
  EXPECT_FALSE(exists(path("never.csv")));
  EXPECT_THAT(complaint({"components", "three.csv", "--table", "./three.csv"}), HasSubstr("input"));
  EXPECT_THAT(complaint({"components", "three.csv", "--table", ""}), HasSubstr("empty"));
}

TEST_F(ModellingCommands, EachLabelKeepsTouchingLabelsApart) {
  write_scan("5 1", "7 7 3 0 7");
  EXPECT_EQ(reply({"components", "scan.nrrd"})["components"], 2);
  EXPECT_EQ(reply({"components", "scan.nrrd", "--each-label"})["components"], 3);
  EXPECT_EQ(reply({"components", "scan.nrrd", "--each-label", "--threshold", "0"})["components"],
            4);
  reply({"components", "scan.nrrd", "--each-label", "--label", "3,0", "--table", "t.csv"});
  EXPECT_THAT(read("t.csv"),
              EndsWith("label,physical_content,physical_boundary_content,world_x,world_y,world_z\n"
                       "1,1,4,4,1,,2,3,2.5,0,1,0.5,3,6,10,14,20,0\n"
                       "2,1,4,4,1,,3,4,3.5,0,1,0.5,0,6,10,16,20,0\n"));
  reply({"components", "scan.nrrd", "--each-label", "--largest", "1", "--table", "t.csv"});
  EXPECT_THAT(read("t.csv"), EndsWith(",7,12,14,11,20,0\n"));
  EXPECT_THAT(complaint({"components", "square.csv", "--each-label"}), HasSubstr("not a grid"));
  write("layers.seg.nrrd",
        "NRRD0004\ntype: uchar\ndimension: 3\nsizes: 2 2 1\nkinds: list domain domain\n"
        "encoding: ascii\n\n1 0 0 1");
  EXPECT_THAT(complaint({"components", "layers.seg.nrrd", "--each-label"}), HasSubstr("--channel"));
}

TEST_F(ModellingCommands, ModelStepsGiveKnownShapes) {
  EXPECT_EQ(bounds({"model", "box", "--from", "-1,0", "--to", "2,0.5"}), R"([[-1,0],[2,"0.5"]])");
  EXPECT_EQ(bounds({"model", "scale", "square.csv", "--by", "0.5,-2"}), "[[0,-8],[2,0]]");
  EXPECT_EQ(bounds({"model", "reflect", "square.csv", "--axis", "1"}), "[[-4,0],[0,4]]");
  EXPECT_EQ(reply({"model", "crop", "ring.csv", "--from", "0.5,0", "--to", "9,2"})["content"], 4);
  EXPECT_EQ(reply({"model", "project", "edge.csv", "--axis", "3"})["content"], 3);
  EXPECT_EQ(reply({"model", "section", "ring.csv", "--axis", "2", "--at", "1.5"})["content"], 2);
  EXPECT_EQ(reply({"model", "union", "ring.csv", "square.csv", "ring.csv"})["content"], 16);
  complaint({"model", "box", "--from", "1,1", "--to", "0,2"});
  complaint({"model", "project", "square.csv", "--axis", "3"});
  complaint({"model", "project", "edge.csv", "--axis", "3", "-o", "flat.stl"});

  write_scan("4 1", "1 0 0 0");
  EXPECT_EQ(bounds({"model", "reflect", "scan.nrrd", "--axis", "1"}), "[[3,0],[4,1]]");
  EXPECT_EQ(reply({"model", "project", "scan.nrrd", "--axis", "1"})["physical_content"], 3);
}

TEST_F(ModellingCommands, ASectionMayLieWithinACellButNotOffTheGridInSilence) {
  write_scan("2 2", "1 1 0 1");
  EXPECT_EQ(bounds({"model", "section", "scan.nrrd", "--axis", "2", "--at", "0.9"}), "[[0],[2]]");
  EXPECT_EQ(bounds({"model", "section", "scan.nrrd", "--axis", "2", "--at", "1.5"}), "[[1],[2]]");
  for (const char* at : {"-0.5", "2"}) {
    EXPECT_THAT(ndevm({"model", "section", "scan.nrrd", "--axis", "2", "--at", at}).err,
                HasSubstr("the grid has 2 on axis 2"));
  }
  EXPECT_THAT(
      reply({"model", "crop", "scan.nrrd", "--from", "-3,0", "--to", "0,2"})["warnings"].dump(),
      HasSubstr("the grid has 2 on axis 1"));
  EXPECT_EQ(ndevm({"model", "crop", "scan.nrrd", "--from", "-3,1", "--to", "1,9"}).err, "");
}

TEST_F(ModellingCommands, AnUnknownStepIsNamed) {
  EXPECT_THAT(complaint({"model", "sections", "ring.csv"}), HasSubstr("did you mean \"section\""));
  EXPECT_THAT(complaint({"model"}), HasSubstr("box, scale"));
  complaint({"model", "reflect", "ring.csv", "--axis", "1", "--mirror"});
  complaint({"model", "--threshold=3", "reflect", "ring.csv", "--axis", "1"});
}

TEST_F(ModellingCommands, LocateTakesTypedAndListedPoints) {
  EXPECT_EQ(ndevm({"locate", "--point", "0.5,0.5", "--point", "-1,0", "ring.csv"}).out,
            "0.5, 0.5: inside\n-1, 0: outside\n");
  write("points.csv", "x,y\n1,1\n1.5,1.5\n");
  EXPECT_EQ(reply({"locate", "ring.csv", "--points", "points.csv"})["locations"].dump(),
            R"(["boundary","outside"])");
  write("points.csv", "1,1\n2\n");
  EXPECT_THAT(complaint({"locate", "ring.csv", "--points", "points.csv"}), HasSubstr("row 2"));
}

TEST_F(ModellingCommands, ListedPointsAreReadLikeOtherTables) {
  write("wide.csv", "0,0,4,1\n");
  for (const char* text : {"y,x\n0.5,3\n3,0.5\n", "id,X,Y\na,3,0.5\nb,0.5,3\n", "3;0,5\n0,5;3\n",
                           "# Probes\nu v\n3 0.5\n0.5 3\n", "\"3\",\"0.5\"\n\"0.5\",\"3\"\n"}) {
    write("points.csv", text);
    EXPECT_EQ(reply({"locate", "wide.csv", "--points", "points.csv"})["locations"].dump(),
              R"(["inside","outside"])")
        << text;
  }
  write("points.csv", "id,x,y\n1,2,3\n");
  EXPECT_THAT(complaint({"locate", "edge.csv", "--points", "points.csv"}),
              HasSubstr("--point-columns"));
  EXPECT_EQ(ndevm({"locate", "edge.csv", "--points", "points.csv", "--point-columns", "x,y,1"}).out,
            "2, 3, 1: boundary\n");
  write("points.csv", "0,1,2\n0.5,0.5,0.5\n");
  EXPECT_THAT(complaint({"locate", "edge.csv", "--points", "points.csv"}),
              HasSubstr("--point-header"));
  EXPECT_EQ(ndevm({"locate", "edge.csv", "--points", "points.csv", "--point-header", "yes"}).out,
            "0.5, 0.5, 0.5: inside\n");
}

TEST_F(ModellingCommands, APointMayHaveAnyNumberOfDecimals) {
  write("long.csv", "-1000,0.1\n");
  for (const auto& [point, where] :
       std::map<std::string, std::string>{{"0.012345678901234567", "inside"},
                                          {"1.000000000000000056e-01", "boundary"},
                                          {"0.1000000000000000000000001", "outside"},
                                          {"-999.9999999999999999999999", "inside"},
                                          {"-1e3", "boundary"},
                                          {"-1000.0000000000000000000001", "outside"},
                                          {"-1e-300", "inside"}}) {
    EXPECT_EQ(reply({"locate", "long.csv", "--point", point})["locations"][0], where) << point;
  }
  for (const char* bad : {"1e30", "one", "1,2"}) {
    EXPECT_THAT(complaint({"locate", "long.csv", "--point", bad}), HasSubstr("--point: "));
  }
  write("far.csv", "0,9000000000000000000\n");
  EXPECT_EQ(reply({"locate", "far.csv", "--point", "1"})["locations"][0], "inside");
  EXPECT_THAT(complaint({"locate", "far.csv", "--point", "0.5"}), HasSubstr("63 bits"));
}

}  // namespace
}  // namespace ndevm
