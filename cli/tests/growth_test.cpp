// The form of growth, through `fit` and through a run.
#include "run_fixture.hpp"

namespace ndevm {
namespace {

using Growth = RunTest;

TEST_F(Growth, FitNamesTheFormAndPredicts) {
  write("times.csv", "x,t\n1,9\n10,207\n100,20007\n1000,2000007\n");
  const Json found = ndevm({"fit", "times.csv", "--predict", "1e4", "--json"}).json();
  EXPECT_EQ(found["model"]["power"], 2);
  EXPECT_NEAR(found["prediction"]["t"], 200000007, 0.01);
  EXPECT_THAT(ndevm({"fit", "times.csv"}).out,
              testing::HasSubstr("Growth: x^2, with t = 7 + 2 x^2"));
  for (const char* size : {"0", "nan", "1,000", ""}) {
    EXPECT_EQ(ndevm({"fit", "times.csv", "--predict", size}).status, 2) << size;
  }
}

TEST_F(Growth, TheTextbookAlgorithmsAgree) {
  write("spec.json", R"({"measures": ["time", "memory"],
      "workloads": [{"name": "w", "sweep": {"keys": {"values": [1, 7, 100, 1000]}}}],
      "algorithms": [{"operation": "sort_keys", "variant": "radix"}, {"operation": "sort_keys"},
          {"operation": "sort_keys", "variant": "merge"}, {"operation": "search_keys"},
          {"operation": "search_keys", "variant": "binary"}]})");
  const ProgramResult result = ndevm({"run", "spec.json", "--out", "out"});
  ASSERT_EQ(result.status, 0) << result.err;
  const Json summary = Json::parse(read("out/summary.json"));
  const auto memory = std::ranges::find_if(summary["measure_fits"], [](const Json& row) {
    return row["variant"] == "radix" && row["measure"] == "peak_bytes";
  });
  ASSERT_NE(memory, summary["measure_fits"].end());
  EXPECT_EQ((*memory)["model"]["form"], "x");
  EXPECT_NEAR((*memory)["model"]["coefficient"], 4, 1e-9);
}

}  // namespace
}  // namespace ndevm
