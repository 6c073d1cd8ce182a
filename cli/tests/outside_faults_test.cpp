// Outside programs that misbehave.
#include "outside_fixture.hpp"

namespace ndevm {

class OutsideFaultTest : public OutsideProgramTest {
 protected:
  /// A child, and a grandchild that leaves its parent, its group and its session.
  static constexpr const char* start_others = R"(
      sleep 100 & echo $! >>others
      (setsid sleep 100 & echo $! >>others); )";

  /// Expects `fault` to cost just the second shape's sample, and to leave nothing running.
  void expect_failure(const std::string& fault, const std::string& status, const std::string& words,
                      const std::string& limits = "null") {
    SCOPED_TRACE(fault);
    write_program(on_one_shape + (start_others + fault) +
                  "\nelse time=$((calls > 2 ? 1000 : 7777)); answer; fi");
    write_outside_spec(R"({"warm_up": 2})", R"({"limits": )" + limits + "}");
    EXPECT_EQ(run("out", {"--fresh"}).status, 1);
    for (const Json& sample : samples("out")) {
      const bool is_hit = sample["variant"] == "own" && sample["index"] == 1;
      EXPECT_EQ(sample["status"], is_hit ? status : "ok") << sample;
      if (is_hit) {
        EXPECT_THAT(sample.value("message", ""), testing::HasSubstr(words));
      } else if (sample["variant"] == "own") {
        EXPECT_EQ(sample["times_ns"], Json({1000, 1000})) << "a restart is warmed up";
      }
    }
    EXPECT_FALSE(lines_of("others").empty());
    EXPECT_EQ(still_running("others") + still_running("starts"), 0);
  }
};

TEST_F(OutsideFaultTest, ACrashCostsOneSampleAndCanBeReplayed) {
  expect_failure("kill -SEGV $$", "crash", "died of signal 11");
  expect_failure("echo 'no such label' >&2; exit 3", "crash",
                 R"(status 3 before it answered; its standard error ends with "no such label")");
  const ProgramResult again = ndevm({"-c", own_samples("out").at(1).value("replay", "")}, "sh");
  EXPECT_EQ(again.status, 1) << again.err;
  EXPECT_THAT(again.out, testing::HasSubstr("no such label"));
}

TEST_F(OutsideFaultTest, TheLimitsHold) {
  expect_failure("echo stuck >&2; sleep 100", "timeout", "stuck", R"({"seconds": 2})");
  expect_failure("head -c 2G /dev/zero | tail -c 2G | sleep 100", "crash",
                 "memory limit of 1000 MB", R"({"memory_mb": 1000})");
}

TEST_F(OutsideFaultTest, AnythingButOneAnswerIsQuoted) {
  expect_failure("echo 'Loading...'; answer", "crash", "Loading...");
  expect_failure(R"(env printf '{"time_ns": 5}\ndone\n')", "crash", "done");
  expect_failure("yes | tr -d '\\n'", "crash", "without a line end");
  expect_failure("echo '{}'", "crash", "time_ns: is missing");
  expect_failure("time=0; answer; unset time", "crash", "time_ns: must be above 0");
  expect_failure(R"(answer '"fact": {}')", "crash", R"(did you mean "facts")");
  expect_failure(R"(answer '"counters": {"time_ns": 1}')", "crash", "a sample's own field");
}

TEST_F(OutsideFaultTest, ALateLineIsNotTakenForTheNextAnswer) {
  write_program("answer; sleep 0.3; answer; sleep 100");
  write_outside_spec(R"({"samples": 1})");
  EXPECT_EQ(run("out").status, 1);
  for (const Json& sample : own_samples("out")) EXPECT_EQ(sample["status"], "crash");
}

TEST_F(OutsideFaultTest, AProgramThatIsToldToStopGetsOneMoreTry) {
  write_program("if [[ $calls == 3 ]] && mkdir once 2>/dev/null; then kill -TERM $$; fi; answer");
  write_outside_spec();
  EXPECT_EQ(run("out").status, 0);
  EXPECT_EQ(lines_of("starts").size(), 2);
}

TEST_F(OutsideFaultTest, NothingOutlivesAnInterruptedOrKilledRun) {
  write_program(start_others + std::string("touch ready; sleep 100"));
  write_outside_spec();
  for (const char* signal : {"INT", "TERM", "KILL"}) {
    const ProgramResult result = ndevm({"-c", R"sh(set -m; rm -f ready
        "$0" run spec.json --out out &
        for _ in {1..600}; do [[ -e ready ]] || sleep 0.05; done
        kill -"$1" $!; wait $!
        scratch=$(tail -n 1 requests | sed 's|.*"output":"\(.*\)/.*|\1|')
        for _ in {1..200}; do [[ -e $scratch ]] && sleep 0.05; done
        [[ -e ready && ! -e $scratch ]])sh",
                                        NDEVM_PROGRAM, signal},
                                       "bash");
    EXPECT_EQ(result.status, 0) << signal << result.err;
    EXPECT_EQ(still_running("others") + still_running("starts"), 0) << signal;
  }
  EXPECT_EQ(lines_of("others").size(), 6);
}

}  // namespace ndevm
