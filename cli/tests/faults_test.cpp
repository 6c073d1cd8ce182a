// Variants that misbehave, planted on purpose.
#include "run_fixture.hpp"

namespace ndevm {

class FaultTest : public RunTest {
 protected:
  /// Of the two shapes, only the second has more than 100 vertices.
  void write_planted_spec(const std::string& changes = "{}") const {
    Json spec = Json::parse(R"({
      "workloads": [{"name": "it's", "generator": "diagonal", "dimension": 2,
                     "sweep": {"count": [10, 300], "steps": 2}}],
      "algorithms": [{"operation": "boundary"}, {"operation": "boundary", "variant": "planted"}]})");
    spec.merge_patch(Json::parse(changes));
    write_spec(spec.dump());
  }

  /// Expects just the last sample to fail, and its replay command to fail likewise.
  Json expect_one_failure(const std::string& plant, const std::string& status) {
    EXPECT_EQ(run_planted(plant, plant).status, 1);
    const std::vector<Json> found = samples(plant);
    for (std::size_t position = 0; position < 4; ++position) {
      EXPECT_EQ(found.at(position)["status"], position == 3 ? status : "ok");
    }
    EXPECT_EQ(found[3]["extreme_vertices"], 1200);
    const ProgramResult again =
        ndevm({"-c", "NDEVM_PLANT=" + plant + " " + found[3].value("replay", "")}, "sh");
    EXPECT_EQ(again.status, 1) << again.err;
    EXPECT_THAT(again.out, testing::StartsWith(status));
    return found[3];
  }

  /// The new build's measure over the base's, for the planted variant on the larger shape.
  double paired_ratio(const std::string& plant, const std::string& measure, const char* field) {
    const ProgramResult result =
        ndevm({"pair", "spec.json", "--base", sibling_program("ndevm-planted-edited"), "--new-env",
               "NDEVM_PLANT=" + plant, "--measures", measure, "--out", "pair", "--fresh"},
              sibling_program("ndevm-planted"));
    EXPECT_EQ(result.status, 0) << result.err;
    const std::vector<Json> base = samples("pair/base");
    const std::vector<Json> changed = samples("pair/new");
    EXPECT_EQ(base.at(2).at(field), changed.at(2).at(field)) << "fast is the same in both";
    return changed.at(3).at(field).get<double>() / base.at(3).at(field).get<double>();
  }
};

TEST_F(FaultTest, ACrashCostsOneSample) {
  write_planted_spec();
  EXPECT_THAT(expect_one_failure("crash:100", "crash")["message"], testing::HasSubstr("signal"));
  EXPECT_THAT(expect_one_failure("throw:100", "crash")["message"], testing::HasSubstr("planted"));
}

TEST_F(FaultTest, AHangIsStopped) {
  write_planted_spec(R"({"limits": {"seconds": 0.5}})");
  expect_one_failure("hang:100", "timeout");
}

TEST_F(FaultTest, TheMemoryLimitHolds) {
  write_planted_spec(R"({"limits": {"memory_mb": 300}})");
  EXPECT_EQ(expect_one_failure("hog:100", "crash")["out_of_memory"], true);
}

TEST_F(FaultTest, AWrongAnswerNamesSeedAndIndex) {
  write_planted_spec();
  const ProgramResult result = run_planted("wrong", "out");
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.err, testing::HasSubstr("seed 3, index 1: differs from boundary/fast"));
  EXPECT_EQ(samples("out").at(2)["status"], "ok");
  EXPECT_EQ(samples("out").at(3)["status"], "wrong");
  EXPECT_EQ(run_planted("wrong", "out").status, 1) << "resuming must not forget it";
}

TEST_F(FaultTest, ALoneVariantIsHeldToTheInvariants) {
  write_planted_spec(R"({"algorithms": [{"operation": "components", "variant": "planted"}]})");
  EXPECT_EQ(run_planted("none", "right").status, 0);
  EXPECT_THAT(run_planted("wrong", "wrong").err, testing::HasSubstr("do not XOR back"));
}

TEST_F(FaultTest, APairSharesItsMarkAndSeesDoubledMemory) {
  write_planted_spec();
  EXPECT_EQ(paired_ratio("memory", "time,memory", "peak_bytes"), 2);
  EXPECT_EQ(samples("pair/base").at(0)["times_ns"].size(), 2);
  EXPECT_EQ(Json::parse(read("pair/base/manifest.json")).at("pairing"),
            Json::parse(read("pair/new/manifest.json")).at("pairing"));
}

TEST_F(FaultTest, InstructionsRepeatAndShowPlantedWork) {
  if (ndevm({"-c", "echo '{\"about\":1}' | \"$0\" worker | grep instructions && valgrind --version",
             NDEVM_PROGRAM},
            "sh")
          .status != 0) {
    GTEST_SKIP() << "this build or machine cannot count instructions";
  }
  write_planted_spec();
  EXPECT_NEAR(paired_ratio("work:0.02", "instructions", "instructions"), 1.02, 0.002);
}

TEST_F(FaultTest, AProgramThatIsNoWorkerIsRefused) {
  write_spec();
  const ProgramResult result = ndevm({"pair", "spec.json", "--base", "/bin/true", "--out", "pair"});
  EXPECT_EQ(result.status, 2);
  EXPECT_THAT(result.err, testing::HasSubstr("cannot start it as a worker"));
}

}  // namespace ndevm
