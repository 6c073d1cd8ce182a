#include <gmock/gmock.h>

#include "program_fixture.hpp"

namespace ndevm {
namespace {

using Outputs = ProgramTest;

TEST_F(Outputs, ABadNameIsRefusedBeforeAnyInputIsOpened) {
  const std::vector<std::vector<std::string>> commands{
      {"convert", "absent.json"},
      {"components", "absent.json"},
      {"decompose", "absent.json"},
      {"boundary", "absent.json"},
      {"boolean", "union", "absent.json", "absent.json"},
      {"generate", "absent.json", "--workload", "3d", "--index", "0"},
      {"export", "absent"}};
  for (std::vector<std::string> command : commands) {
    command.insert(command.end(), {"-o", "nowhere/out.json"});
    EXPECT_THAT(ndevm(command).err, testing::HasSubstr("there is no folder nowhere"));
    if (command[0] == "export") continue;
    command.back() = "out.step";
    EXPECT_THAT(ndevm(command).err, testing::HasSubstr("out.step: the name must end in"));
  }
}

TEST_F(Outputs, AWrongDimensionIsRefusedBeforeTheOperation) {
  write("flat.csv", "xmin,ymin,xmax,ymax\n0,0,1,1\n");
  // The operation would be the first to look at the order.
  EXPECT_THAT(ndevm({"decompose", "flat.csv", "--order", "9", "-o", "out.stl"}).err,
              testing::HasSubstr(".stl holds 3D shapes"));
}

TEST_F(Outputs, ALimitOnFileSizeGivesAnErrorAndLeavesTheOldFileAlone) {
  std::string cells(4096, '\0');
  for (std::size_t cell = 0; cell < cells.size(); cell += 3) cells[cell] = 1;
  write("dots_16x16x16_uint8.raw", cells);
  for (const std::string ending : {".obj", ".stl", ".ply", ".json", ".csv", ".npy", ".nii"}) {
    const std::string name = "out/old" + ending;
    write(name, "precious");
    const ProgramResult result = ndevm({"-c", R"(ulimit -f 2; exec "$0" "$@")", NDEVM_PROGRAM,
                                        "convert", "dots_16x16x16_uint8.raw", "-o", name},
                                       "sh");
    EXPECT_EQ(result.status, 2);
    EXPECT_THAT(result.err, testing::HasSubstr(name + ": cannot write: File too large"));
    EXPECT_EQ(read(name), "precious");
    remove(path(name));
    EXPECT_TRUE(is_empty(path("out")));
  }
}

TEST_F(Outputs, AnObjHasPhysicalCoordinatesOnRequest) {
  write(
      "cell.nrrd",
      "NRRD0004\ntype: uint8\ndimension: 3\nsizes: 1 1 1\nspacings: 2 4 6\nencoding: ascii\n\n1\n");
  ASSERT_EQ(ndevm({"convert", "cell.nrrd", "-o", "cells.obj"}).status, 0);
  EXPECT_THAT(read("cells.obj"), testing::HasSubstr("v 1 1 1\n"));
  ASSERT_EQ(ndevm({"convert", "cell.nrrd", "-o", "placed.obj", "--physical"}).status, 0);
  EXPECT_THAT(read("placed.obj"), testing::HasSubstr("v 1 2 3\n"));
}

}  // namespace
}  // namespace ndevm
