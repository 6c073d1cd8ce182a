// Slowdowns that add no instruction, in runs such as `ndevm regress` takes of another tool's
// program.
#include "ndevm/analysis/gate.hpp"
#include "run_fixture.hpp"

namespace ndevm::analysis {
namespace {

class CauseOfSlowdown : public RunFixture {
 protected:
  static constexpr const char* kManifest = R"({"pairing": "p", "imported_from": "bench"})";

  static Sample timed(double working, double waiting = 0) {
    Sample sample{.workload = "w", .label = "real_time", .imported = true};
    for (int round = 0; round < 16; ++round) {
      // Another process takes the core in one round of eight.
      sample.times_ns.push_back(working + waiting + round + (round % 8 == 3 ? 3000 : 0));
      sample.processor_times_ns.push_back(working + round);
    }
    return sample;
  }
  static Sample counted(double working, double waiting = 0) {
    Sample sample = timed(working, waiting);
    sample.instructions = 10'000;
    sample.cache_misses = 200;
    sample.branch_mispredictions = 6;
    sample.machine_code = {{"add %rax,%rbx", 990'000}, {"imul %rcx", 10'000}};
    return sample;
  }
  json compare(const Sample& base, const Sample& candidate) {
    outcome = compare_runs(write_run("base", {base}, kManifest),
                           write_run("new", {candidate}, kManifest), options);
    return json::parse(outcome.json)["cases"][0];
  }
  void expect_cause(const Sample& base, const Sample& candidate, const char* cause,
                    const char* words) {
    EXPECT_EQ(compare(base, candidate)["causes"], json::array({cause}));
    EXPECT_EQ(outcome.exit_status, 1);
    EXPECT_THAT(outcome.text, HasSubstr(words));
    EXPECT_THAT(outcome.markdown, HasSubstr(words));
  }

  GateOptions options;
  GateOutcome outcome;
};

TEST_F(CauseOfSlowdown, MovedCodeIsExcusedUpToTheLayoutThreshold) {
  const json moved = compare(counted(1000), counted(1150));
  EXPECT_EQ(outcome.exit_status, 0);
  EXPECT_EQ(moved["time"]["may_be_layout"], true);
  EXPECT_NEAR(moved["time"]["detectable"].get<double>(), 1.2, 1e-9);
  EXPECT_THAT(outcome.text, HasSubstr("the same machine code"));
  EXPECT_EQ(compare(counted(1000), counted(1250))["verdict"], "regression");
  options.layout_threshold = 0;
  EXPECT_EQ(compare(counted(1000), counted(1150))["verdict"], "regression");
}

TEST_F(CauseOfSlowdown, EachCauseIsNamed) {
  Sample slower = counted(1150);
  slower.cache_misses = 215;
  expect_cause(counted(1000), slower, "cache_misses", "(cause: cache misses)");
  slower = counted(1150);
  slower.branch_mispredictions = 18;
  expect_cause(counted(1000), slower, "branch_mispredictions", "branch mispredictions +200.0%");
  slower = counted(1150);
  slower.machine_code = {{"add %rax,%rbx", 990'000}, {"imul %rcx", 8000}, {"div %rcx", 2000}};
  expect_cause(counted(1000), slower, "machine_code", "changed machine code, with more div");
  expect_cause(counted(1000), counted(1000, 150), "waiting", "(cause: waiting)");
  expect_cause(timed(500, 500), timed(520, 630), "waiting", "(cause: waiting)");
}

TEST_F(CauseOfSlowdown, ALongerWaitIsNamedBesideMovedCode) {
  expect_cause(counted(800, 200), counted(920, 350), "waiting", "(cause: waiting)");
}

TEST_F(CauseOfSlowdown, ToQueueForAProcessorIsNotToWait) {
  EXPECT_FALSE(compare(timed(1000, 2000), timed(1150, 2300)).contains("causes"));
  expect_cause(timed(100, 2900), timed(115, 3335), "waiting", "(cause: waiting)");
}

TEST_F(CauseOfSlowdown, LayoutDoesNotLengthenAWait) {
  EXPECT_EQ(compare(counted(500, 500), counted(580, 500))["verdict"], "inconclusive");
  EXPECT_EQ(compare(counted(500, 500), counted(650, 500))["verdict"], "regression");
}

TEST_F(CauseOfSlowdown, FewMissesCostNothingAndTheClockOverrulesMany) {
  Sample changed = counted(1150);
  changed.branch_mispredictions = 10;
  EXPECT_EQ(compare(counted(1000), changed)["branch_mispredictions"]["verdict"], "unchanged");
  EXPECT_EQ(outcome.exit_status, 0);
  changed = counted(1000);
  changed.cache_misses = 400;
  EXPECT_EQ(compare(counted(1000), changed)["cache_misses"]["verdict"], "inconclusive");
  changed.times_ns.clear();
  expect_cause(counted(1000), changed, "cache_misses", "cache misses +100.0%");
}

TEST_F(CauseOfSlowdown, AFractionOfAMissInEachIterationCounts) {
  Sample base = counted(1000);
  base.instructions = 12.5;
  base.branch_mispredictions = 0.125;
  Sample slower = counted(1150);
  slower.instructions = 12.5;
  slower.branch_mispredictions = 0.25;
  expect_cause(base, slower, "branch_mispredictions", "branch mispredictions +100.0%");
  EXPECT_EQ(parse_sample(to_json_line(slower)), slower);
}

TEST_F(CauseOfSlowdown, ASingleShortCallMayDifferByDozensOfMisses) {
  const auto status_with = [&](double mispredictions) {
    Sample sample{.workload = "w", .label = "l", .instructions = 4000, .branch_mispredictions = 40};
    const auto base = write_run("base", {sample});
    sample.branch_mispredictions = mispredictions;
    return compare_runs(base, write_run("new", {sample})).exit_status;
  };
  EXPECT_EQ(status_with(90), 0);
  EXPECT_EQ(status_with(200), 1);
}

TEST_F(CauseOfSlowdown, WhatWouldHaveShownNamesItsMeasure) {
  const Sample counted{.workload = "w", .label = "l", .instructions = 4e6};
  EXPECT_THAT(compare_runs(write_run("base", {counted}), write_run("new", {counted})).headline,
              HasSubstr("+1.0% in instructions would have shown"));
}

TEST_F(CauseOfSlowdown, WithoutCountsTheSummarySaysWhatWouldHaveShown) {
  EXPECT_NEAR(compare(timed(1000), timed(1150))["detectable"].get<double>(), 1.2, 1e-9);
  EXPECT_THAT(outcome.headline, HasSubstr("+20.0% in time would have shown"));
  EXPECT_THAT(outcome.text, HasSubstr("the counts that would tell are missing"));
  EXPECT_EQ(compare(timed(1000), timed(1210))["verdict"], "regression");
}

TEST_F(CauseOfSlowdown, ARunWithInstructionsAloneIsComparedWithOneThatHasMore) {
  Sample older = timed(1000);
  older.processor_times_ns.clear();
  older.instructions = 10'000;
  EXPECT_EQ(compare(older, counted(1000))["verdict"], "unchanged");
  EXPECT_EQ(compare(counted(1000), older)["not_compared"],
            json::array({"cache_misses", "branch_mispredictions"}));
  EXPECT_EQ(outcome.exit_status, 0);
  EXPECT_EQ(compare(older, counted(2000))["verdict"], "regression");
}

}  // namespace
}  // namespace ndevm::analysis
