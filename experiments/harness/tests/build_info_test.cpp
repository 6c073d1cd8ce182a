#include "worker/build_info.hpp"

#include <gtest/gtest.h>

namespace ndevm::experiments {

TEST(BuildInfo, KeepsTheFlagsThatChangeCode) {
  EXPECT_EQ(code_flags("GNU C++20 12.2.0 -march=x86-64 -g -O2 -std=c++20 -falign-functions=64"),
            "-march=x86-64 -O2 -std=c++20 -falign-functions=64");
  EXPECT_EQ(
      code_flags("/usr/bin/clang -I /a -O3 -ffile-prefix-map=/a=. -frecord-command-line -c a.cpp"),
      "-O3");
}

TEST(BuildInfo, TheLastLevelOfOptimisationCounts) {
  for (const char* flags : {"-O", "-O2", "-Os", "-O0 -O3 -fPIC"}) EXPECT_TRUE(is_optimised(flags));
  for (const char* flags : {"", "-fPIC", "-Og", "-O3 -O0"}) EXPECT_FALSE(is_optimised(flags));
}

TEST(BuildInfo, AProgramWithoutAStampDoesNotClaimTheLibrarysCommit) {
  EXPECT_EQ(program_stamp().commit, "unknown");
  EXPECT_FALSE(library_stamp().compiler.empty());
}

}  // namespace ndevm::experiments
