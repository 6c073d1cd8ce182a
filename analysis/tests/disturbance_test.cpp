// What reports, the gate and the history make of times that other processes lengthened.
#include "ndevm/analysis/gate.hpp"
#include "ndevm/analysis/history.hpp"
#include "ndevm/analysis/report.hpp"
#include "run_fixture.hpp"

namespace ndevm::analysis {
namespace {

class Disturbance : public RunFixture {
 protected:
  /// The first `disturbed` of five repetitions lost half of their time.
  static Samples timed(double factor, std::size_t disturbed,
                       std::optional<double> instructions = {}) {
    Samples samples = made_series(
        "w", "fast", 8, [&](double x) { return factor * 50 * x; }, 5);
    for (Sample& sample : samples) {
      sample.instructions = instructions;
      sample.disturbed_ns.resize(5);
      for (std::size_t at = 0; at < disturbed; ++at)
        sample.disturbed_ns[at] = sample.times_ns[at] / 2;
    }
    return samples;
  }
  int gate(const Samples& base, const Samples& candidate,
           const char* manifest = R"({"pairing": "p"})") {
    return compare_runs(write_run("base", base, R"({"pairing": "p"})"),
                        write_run("new", candidate, manifest), {})
        .exit_status;
  }
};

TEST_F(Disturbance, AReportSaysItFirstUnlessTheMedianShedsIt) {
  EXPECT_THAT(write_report(write_run("run", timed(1, 3))).text,
              testing::StartsWith(
                  "Read this first\n- The run was disturbed. Other processes took up to 50%"));
  EXPECT_THAT(write_report(write_run("other", timed(1, 1))).text, Not(HasSubstr("disturbed")));
}

TEST_F(Disturbance, SuchTimesNeitherFailNorPassAGate) {
  EXPECT_EQ(gate(timed(1, 0), timed(2, 1)), 1);
  EXPECT_EQ(gate(timed(1, 0), timed(2, 5)), 2);
  EXPECT_EQ(gate(timed(1, 5), timed(1, 0)), 2);
  EXPECT_EQ(gate(timed(1, 5, 1000), timed(1.1, 5, 1000)), 0);
  EXPECT_EQ(gate(timed(1, 5, 1000), timed(1.1, 5, 1100)), 1);
  EXPECT_EQ(gate(timed(1, 5, 1000), timed(3, 5, 1000)), 2);
}

TEST_F(Disturbance, WhatOnlyOneBuildTakesOffHidesNoSlowdown) {
  Samples mended = timed(1, 0);
  for (Sample& sample : mended) sample.lost_ns = sample.times_ns;
  EXPECT_EQ(gate(mended, mended), 0);
  EXPECT_EQ(gate(timed(1, 0), mended, R"({"pairing": "p", "takes_off_lost_time": true})"), 2);
}

TEST_F(Disturbance, AHistoryKeepsOnlyTheCounts) {
  const auto run = write_run("run", timed(1, 5, 1000), R"({"commit": "abc"})");
  EXPECT_THAT(add_to_history(path("history.jsonl"), run).warnings,
              testing::Contains(HasSubstr("disturbed")));
  EXPECT_THAT(read("history.jsonl"), HasSubstr("instructions"));
  EXPECT_THAT(read("history.jsonl"), Not(HasSubstr("\"time\"")));
}

}  // namespace
}  // namespace ndevm::analysis
