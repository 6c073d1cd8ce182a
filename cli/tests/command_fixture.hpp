// Commands that must succeed, and commands that must be refused.
#pragma once

#include "program_fixture.hpp"

namespace ndevm {

class CommandTest : public ProgramTest {
 protected:
  nlohmann::json reply(std::vector<std::string> arguments) {
    arguments.emplace_back("--json");
    const ProgramResult result = ndevm(arguments);
    EXPECT_EQ(result.status, 0) << result.err;
    return result.json();
  }

  std::string complaint(const std::vector<std::string>& arguments) {
    const ProgramResult result = ndevm(arguments);
    EXPECT_EQ(result.status, 2);
    EXPECT_EQ(result.out, "");
    return result.err;
  }
};

}  // namespace ndevm
