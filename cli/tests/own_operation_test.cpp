// The example of a user's operation and generator, in a program that has them.
#include "run_fixture.hpp"

namespace ndevm {
namespace {

using OwnOperation = RunTest;

TEST_F(OwnOperation, RunsReportsAndVerifies) {
  const std::string program = sibling_program("ndevm-example");
  const ProgramResult result =
      ndevm({"run", std::string(NDEVM_SOURCE_DIR) + "/examples/own_operation/spec.json", "--out",
             "out", "--samples", "1"},
            program);
  ASSERT_EQ(result.status, 0) << result.err;
  const std::vector<Json> found = samples("out");
  ASSERT_EQ(found.size(), 3 * 4);
  for (const Json& sample : found) EXPECT_EQ(sample["status"], "ok");
  EXPECT_EQ(found[3]["label"], "profile/sections/width=8");
  EXPECT_EQ(found[3]["parameters"]["length"], 100);
  EXPECT_EQ(found[3]["digest"], found[1]["digest"]);
  EXPECT_NE(found[3]["digest"], found[2]["digest"]);
  EXPECT_EQ(found[3]["facts"]["slabs"], found[3]["output_size"].dump());
  EXPECT_EQ(ndevm({"verify", "out"}, program).status, 0);
  // A report needs only the folder.
  EXPECT_EQ(ndevm({"report", "out"}).status, 0);
}

TEST_F(OwnOperation, MayHaveAnInputTypeOfItsOwn) {
  const std::string program = sibling_program("ndevm-example");
  write("spec.json", R"({"measures": ["time", "memory"],
      "workloads": [{"name": "w", "order": "descending", "sweep": {"keys": {"values": [5, 500]}}}],
      "algorithms": [{"operation": "sort"}, {"operation": "sort", "variant": "merge"}]})");
  const ProgramResult result = ndevm({"run", "spec.json", "--out", "out", "--no-report"}, program);
  ASSERT_EQ(result.status, 0) << result.err;
  const std::vector<Json> found = samples("out");
  EXPECT_EQ(found.at(3)["size"], 500);
  EXPECT_EQ(found[3]["digest"], found[2]["digest"]);
  EXPECT_NE(found[3]["digest"], found[3]["input_digest"]);
  EXPECT_EQ(found[2]["peak_bytes"], 0) << "the copy is made outside the call";
  EXPECT_GE(found[3]["peak_bytes"], 250 * 4) << "merging takes room for half of the keys";
  EXPECT_EQ(Json::parse(read("out/manifest.json"))["inputs"]["many"], "lists");
  EXPECT_EQ(ndevm({"verify", "out"}, program).status, 0);
}

TEST_F(OwnOperation, IsListedWithItsOptions) {
  const std::string listed = ndevm({"list"}, sibling_program("ndevm-example")).out;
  EXPECT_THAT(listed, testing::HasSubstr("the cells that a random walk visits"));
  EXPECT_THAT(listed,
              testing::ContainsRegex("option width +a slab's width: a whole number from 1"));
}

}  // namespace
}  // namespace ndevm
