#include "file_fixture.hpp"
#include "ndevm/support/table.hpp"

namespace ndevm::formats {
namespace {

using testing::HasSubstr;
using BoxFiles = FileTest;
using JsonFiles = FileTest;

/// (0.5, 1) to (2, 4) and (3, 2) to (1200, 5), in tenths.
Shape two_boxes() { return shape_of(2, {{{5, 10}, {20, 40}}, {{30, 20}, {12000, 50}}}); }

TEST_F(BoxFiles, EveryWayOfSavingGivesTheSameShape) {
  for (const char* text : {
           "0.5,1,2,4\n3,2,1200,5",
           "\xEF\xBB\xBFXMIN,YMIN,XMAX,YMAX\r\n0.5,1,2,4\r\n\r\n3,2,1.2E+03,5\r\n",
           "My boxes, version 2\nExported,2024,,\n,,,\nx0,y0,x1,y1\n.5,1,2,4\n,,,\n3,2,1200,5,\n",
           "# a comment\n0.5, 1, 2, 4  # first, of two\n// another\n+3, 2., 1200, 5.000\n",
           "sep=;\nid;x min;y min;x max;y max\n7;0,5;1;2;4\n9;3;2;1.200;5\n",
           "0,5;1;2;4\n3;2;1 200;5\n",
           "\"0.5\",\"1\",\"2\",\"4\"\n\"3\",\"2\",\"1,200\",\"5\"\n",
           "0.5\t1\t2\t4\n3\t2\t1200\t5\n",
           "  0.5  1     2  4\n  3    2  1200  5\n",
           "0.5|1|2|4\n3|2|1200|5\n",
           "xmin,xmax,ymin,ymax\n0.5,2,1,4\n3,1200,2,5\n",
           "# xmin,xmax,ymin,ymax\n0.5 2 1 4\n3 1200 2 5\n",
           "x1,x2,y1,y2\nmm,mm,mm,mm\n0.5,2,1,4\nx1,x2,y1,y2\n3,1200,2,5\n",
           "Max Y (mm),Max X (mm),score,Min Y (mm),Min X (mm)\n4,2,0.125,1,0.5\n5,1200,,2,3\n",
           "lo2,hi2,lo1,hi1\n1,4,0.5,2\n2,5,3,1200\n",
           "x,y,width,height\n0.5,1,1.5,3\n3,2,1197,3\n",
           "left,top,width,height\n0.5,1,1.5,3\n3,2,1197,3\n",
           "left,top,right,bottom\n0.5,1,2,4\n3,2,1200,5\n",
           "left,top,right,bottom\n0.5,4,2,1\n3,5,1200,2\n",
           "box #1,0.5,1,2,4\n\"a \"\"long\"\",\none\",3,2,1200,5\n",
           "0.5,1,2,4,door\n3,2,1200,5,wall\n",
           ",0,1,2,3\n0,0.5,1,2,4\n1,3,2,1200,5\n",
           "name,xmin,ymin,xmax,ymax\na,0.5,1,2,4\nb,3,2,1200,5\nTotal,3.5,3,1202,9\n",
           "door 1\t0.5\t1\t2\t4\nwall 2\t3\t2\t1200\t5\n",
       }) {
    SCOPED_TRACE(text);
    const ShapeFile file = load("boxes.CSV", text);
    EXPECT_TRUE(file.shape == two_boxes());
    EXPECT_EQ(file.units.decimals, 1);
  }
}

TEST_F(BoxFiles, FaultsNameTheRowAndTheCause) {
  for (const auto& [text, message] : std::vector<std::pair<const char*, const char*>>{
           {"Title\nxmin,xmax\n0,1\n\n5,3.5\n",
            "row 5: the box is reversed: xmin (5) is above xmax (3.5)"},
           {"0,0,1,1\n0,O,1,1\n0,0,2,2\n", "row 2: column 2 is \"O\", not a number"},
           {"0,0,1,x\n0,0,1,1\n", "row 1: column 4 is \"x\", not a number"},
           {"xmin,xmax\n#DIV/0!,1\n2,3\n4,5\n", "row 2: xmin is \"#DIV/0!\""},
           {"0,0,1,1\n0,0,1\n", "row 2: column 4 has no value"},
           {"0,0,1,1\n0,0,NaN,1\n0,0,2,2\n", "row 2: column 3 has no value"},
           {"0,0,1,1\n0,0,1,1\n0,0,1,1,1\n", "row 3: there are 5 cells"},
           {"xmin,xmax\n0,5,1,5\n", "row 2: there are 4 cells, but the header has 2"},
           {"7,0,0,1,1\n3,0,0,1,1\n", "5 columns of numbers"},
           {"xmin,ymin,xmax\n0,0,1\n", "has ymin but not the other end"},
           {"p,q,width,height\n1,1,2,2\n", "does not name a box"},
           {"0\t1,234\n", "could mean 1234 or 1.234"},
           {"0,\"1\n2,3\n", "row 1: a quote is never closed"},
           {"0,1e19\n", "row 1: \"1e19\" does not fit"},
           {"0,1e-999999999\n", "--decimals"},
           {"", "there are no boxes"},
           {"0,0,0,0,0,0,0,0,0,1,1,1,1,1,1,1,1,1\n", "9 dimensions"}}) {
    EXPECT_THAT(refusal("b.csv", text), HasSubstr(message));
  }
}

TEST_F(BoxFiles, ABoxWithoutWidthIsDroppedWithAWarning) {
  EXPECT_TRUE(load("b.csv", "0,1\n4,4\n6,6\n").shape == shape_of(1, {{{0}, {1}}}));
  EXPECT_THAT(warnings,
              testing::ElementsAre(HasSubstr("row 2: dropped a box of zero width, and 1 more")));
}

TEST_F(BoxFiles, DecimalsRoundHalvesAwayFromZero) {
  options.decimals = 2;
  const ShapeFile file = load("b.csv", "-0.125,0.0049\n0.30000000000000004,9.995\n");
  EXPECT_TRUE(file.shape == shape_of(1, {{{-13}, {0}}, {{30}, {1000}}}));
}

TEST_F(BoxFiles, TheWholeRangeOfCoordinatesIsExact) {
  EXPECT_TRUE(load("b.csv", "-9223372036854775808,9223372036854775807\n").shape ==
              shape_of(1, {{{INT64_MIN}, {INT64_MAX}}}));
}

TEST(Tables, FindColumnsByLooseNameOrPosition) {
  const TextTable table("Run 1\nlabel;Extreme Vertices;time_ns\na;10;1,5\nb;20;NA\n", "t.csv");
  EXPECT_EQ(table.column("extreme_vertices"), 1);
  EXPECT_EQ(table.number(0, table.column("3")), 1.5);
  EXPECT_EQ(table.number(1, 2), std::nullopt);
  EXPECT_THAT([&] { (void)table.column("time"); },
              testing::ThrowsMessage<InputError>(HasSubstr("did you mean \"time_ns\"")));
}

TEST_F(JsonFiles, KeysComeInAnyOrderAndDecimalsAreExact) {
  const char* text = R"({"boxes": [[[0.5, 1], [2, 4.0]], [[3, "2"], [1.2e3, 5]]], "dimension": 2})";
  EXPECT_TRUE(load("s.json", text).shape == two_boxes());
}

TEST_F(JsonFiles, VersionOneIsReadForGood) {
  const char* text = R"({"format_version": 1, "dimension": 2,
                         "vertices": [[2, 1], [0, 0], [0, 1], [2, 0]]})";
  EXPECT_TRUE(load("s.json", text).shape == shape_of(2, {{{0, 0}, {2, 1}}}));
}

TEST_F(JsonFiles, FaultsNameThePlaceAndTheCause) {
  for (const auto& [text, message] : std::vector<std::pair<const char*, const char*>>{
           {R"({"boxes": {"new": 1}, "format_version": 2})", "format_version 2 is newer"},
           {R"({"dimension": 2, "boxs": []})", "did you mean \"boxes\""},
           {R"({"dimension": 9, "boxes": []})", "at most 8"},
           {R"({"dimension": 2.5, "boxes": []})", "whole number"},
           {R"({"boxes": []})", "needs a \"dimension\""},
           {R"({"boxes": [], "vertices": []})", "not both"},
           {"{\"boxes\": [[[0], [1]],\n[[0], [1, 1]]]}", "line 2: boxes[1] has a point of 2"},
           {R"({"boxes": [[0, 0, 1, 1]]})", "boxes[0] must be two corners"},
           {R"({"boxes": [[[0], [1], [2]]]})", "boxes[0] must be two corners"},
           {R"({"boxes": [[[0], [null]]]})", "\"null\" is not a number"},
           {R"({"boxes": [[[0], [1]], [[3], [2]]]})", "boxes[1]: the box is reversed"},
           {R"({"vertices": [[0, 0], [1, 1]]})", "not the extreme vertices"},
           {R"({"vertices": [[0], [1]], "elements": []})", "a file of results"},
           {"[1]", "a shape is an object"}}) {
    EXPECT_THAT(refusal("s.json", text), HasSubstr(message));
  }
}

}  // namespace
}  // namespace ndevm::formats
