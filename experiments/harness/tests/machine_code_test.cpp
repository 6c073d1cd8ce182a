#include "subjects/machine_code.hpp"

#include <gtest/gtest.h>

namespace ndevm::experiments {
namespace {

TEST(ExecutedCode, KeepsRegistersAndSmallConstantsAndNoAddress) {
  for (const auto& [printed, bare] : std::map<std::string, std::string>{
           {"add    $0x40,%rax", "add $0x40,%rax"},
           {"mov    $0x404060,%edi", "mov ,%edi"},
           {"mov    -0x18(%rbp,%rcx,4),%eax", "mov (%rbp,%rcx,4),%eax"},
           {"cmpb   $0x0,0x141b46(%rip)        # 1da488 <flag+0x28>", "cmpb $0x0,(%rip)"},
           {"jb     98b40 <malloc+0x210>", "jb"},
           {"call   0x1040", "call"},
           {"adrp\tx0, 1f000 <table>", "adrp x0,"},
           {"add\tx0, x0, #0x7a8", "add x0, x0,"}}) {
    EXPECT_EQ(without_addresses(printed), bare);
  }
}

TEST(ExecutedCode, IsUnknownWhereNoFileHoldsIt) {
  EXPECT_TRUE(
      machine_code_of({.instructions = 1000, .executed = {{"???", {{4096, 1000}}}}}).empty());
}

}  // namespace
}  // namespace ndevm::experiments
