// The gate as a program outside this module sees it: through public headers only.
#include "ndevm/analysis/verdicts.hpp"

#include "run_fixture.hpp"

namespace ndevm::analysis {
namespace {

class TypedVerdicts : public RunFixture {
 protected:
  static Samples timed_and_counted(const std::string& label, double slowdown, int exponent) {
    Samples samples = made_series(
        "w", label, 8, [&](double x) { return slowdown * x; }, 4);
    for (Sample& sample : samples) {
      sample.counters["unions"] = std::llround(std::pow(sample.extreme_vertices, exponent));
    }
    return samples;
  }
  RunVerdict judge(const Samples& base, const Samples& candidate) const {
    return judge_runs(load_run(write_run("base", base)), load_run(write_run("new", candidate)));
  }
};

TEST_F(TypedVerdicts, GiveEachCheckOfEachCase) {
  const RunVerdict gate = judge(timed_and_counted("fast", 1, 1) + timed_and_counted("old", 1, 1),
                                timed_and_counted("fast", 1.25, 2));
  EXPECT_EQ(gate.exit_status, 1);
  EXPECT_FALSE(gate.paired);
  EXPECT_EQ(gate.count(Verdict::regression), 2);
  ASSERT_EQ(gate.cases.size(), 2);
  EXPECT_EQ(gate.cases[1].label, "old");
  EXPECT_FALSE(gate.cases[1].in_new);

  const CaseVerdict& fast = gate.cases[0];
  EXPECT_EQ(fast.workload, "w");
  EXPECT_TRUE(fast.fails_gate());
  EXPECT_EQ(fast.cost("instructions"), nullptr);
  const Check* growth = fast.growth("unions");
  ASSERT_NE(growth, nullptr);
  EXPECT_EQ(growth->verdict, Verdict::regression);
  EXPECT_NEAR(growth->value, 1, 1e-9);
  const Check* time = fast.cost("time");
  ASSERT_NE(time, nullptr);
  EXPECT_TRUE(time->advisory);
  EXPECT_NEAR(time->interval.value_or(Interval{}).low, 1.25, 1e-9);

  EXPECT_EQ(compare_runs(path("base"), path("new")).headline, gate.headline);
}

TEST_F(TypedVerdicts, NoRegressionIsNoPassIfNothingWasCompared) {
  Samples other_inputs = timed_and_counted("fast", 1, 1);
  other_inputs[0].input_digest = "ff";
  const RunVerdict gate = judge(timed_and_counted("fast", 1, 1), other_inputs);
  EXPECT_EQ(gate.count(Verdict::regression), 0);
  EXPECT_EQ(gate.exit_status, 2);
}

}  // namespace
}  // namespace ndevm::analysis
