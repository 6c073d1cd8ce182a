// What the program says beside its result, or in place of one.
#include <gmock/gmock.h>

#include "command_fixture.hpp"

namespace ndevm {
namespace {

using Hints = CommandTest;

TEST_F(Hints, AnUnknownFlagIsNamedThoughItHasAValue) {
  write("a.pgm", "P2 1 1 9 1");
  EXPECT_THAT(complaint({"measure", "a.pgm", "--treshold", "5"}), testing::HasSubstr("--treshold"));
}

TEST_F(Hints, AnOriginIsPrintedOnlyOffTheGrid) {
  write("a.pgm", "P2 1 1 9 1");
  write("a.csv", "xmin,ymin,xmax,ymax\n3,4,5,6\n");
  EXPECT_THAT(
      ndevm({"convert", "a.pgm", "-o", "a.npy"}).out,
      testing::AllOf(testing::HasSubstr("content: 1"), testing::Not(testing::HasSubstr("origin"))));
  EXPECT_THAT(ndevm({"convert", "a.csv", "-o", "a.npy"}).out, testing::HasSubstr("origin: 3, 4"));
}

TEST_F(Hints, DrawCountsTheComponentsThatItShows) {
  write("a.pgm", "P2 2 1 9 1 2");
  std::vector<std::string> command{"draw", "a.pgm", "-o", "a.svg", "--each-label"};
  EXPECT_THAT(complaint(command), testing::HasSubstr("--show components"));
  command.insert(command.end(), {"--show", "components"});
  EXPECT_EQ(reply(command)["components"], 2);
  const std::string apart = read("a.svg");
  EXPECT_EQ(reply({"draw", "a.pgm", "-o", "a.svg", "--label", "1,2", "--show",
                   "components"})["components"],
            1);
  EXPECT_NE(read("a.svg"), apart);
}

TEST_F(Hints, TheFolderOfAPairPointsToItsRuns) {
  write("pair/base/manifest.json", "{}");
  write("pair/new/manifest.json", "{}");
  EXPECT_THAT(complaint({"report", "pair"}), testing::HasSubstr("its folders base and new"));
}

}  // namespace
}  // namespace ndevm
