// What a sample says of its path, and the keys `copies`, `cell_type` and numbers of neighbours.
#include "run_fixture.hpp"

namespace ndevm {
namespace {

using RunKeys = RunTest;

TEST_F(RunKeys, ASampleHasThePathOfItsOwnCall) {
  write_spec(R"({"workloads": [{"name": "w", "generator": "noise", "dimension": 2, "extent": 64,
                                "density": 0.5, "cell_type": "int16"}],
                 "algorithms": [{"operation": "components", "options": {"connectivity": 8}},
                                {"operation": "components", "options": {"connectivity": "full"},
                                 "copies": 2},
                                {"operation": "convert", "variant": "memcpy"}]})");
  ASSERT_EQ(run("out").status, 0);
  const std::vector<Json> all = samples("out");
  ASSERT_EQ(all.size(), 3);
  EXPECT_EQ(all[0].at("label"), "components/fast/full");
  EXPECT_EQ(all[0].at("path"), "dense");
  EXPECT_EQ(all[1].at("label"), "components/fast/full/copies=2");
  EXPECT_EQ(all[1].at("digest"), all[0].at("digest"));
  EXPECT_FALSE(all[2].contains("path"));
}

TEST_F(RunKeys, AConnectivityThatCannotServeIsRefused) {
  for (const char* algorithm :
       {R"("operation": "components", "options": {"connectivity": 26})",
        R"("operation": "components", "variant": "paper", "options": {"connectivity": "edge"})",
        R"("operation": "euler", "options": {"connectivity": "edge"})"}) {
    write_spec(std::string(R"({"algorithms": [{)") + algorithm + "}]}");
    const ProgramResult result = run("out");
    EXPECT_EQ(result.status, 2);
    EXPECT_THAT(result.err, testing::HasSubstr("options.connectivity: "));
  }
}

}  // namespace
}  // namespace ndevm
