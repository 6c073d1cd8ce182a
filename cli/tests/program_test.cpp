#include <gmock/gmock.h>

#include "program_fixture.hpp"

namespace ndevm {

TEST_F(ProgramTest, HelpHasAnExample) {
  const ProgramResult result = ndevm({"--help"});
  EXPECT_EQ(result.status, 0);
  EXPECT_THAT(result.out, testing::HasSubstr("Example:"));
}

TEST_F(ProgramTest, NoCommandIsBadUsage) { EXPECT_EQ(ndevm({}).status, 2); }

TEST_F(ProgramTest, UnknownCommandIsNamed) {
  const ProgramResult result = ndevm({"frobnicate"});
  EXPECT_EQ(result.status, 2);
  EXPECT_THAT(result.err, testing::HasSubstr("frobnicate"));
}

}  // namespace ndevm
