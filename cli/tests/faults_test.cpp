// Variants that misbehave, planted on purpose.
#include "ndevm/vector_path.hpp"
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
    const auto ratio = [&](std::size_t at) {
      return changed.at(at).at(field).get<double>() / base.at(at).at(field).get<double>();
    };
    // The input may lie elsewhere, and memcpy takes a few other steps at other addresses.
    const double allowed = measure == "instructions" ? 0.001 : 0;
    EXPECT_NEAR(ratio(2), 1, allowed) << "fast is the same in both";
    return ratio(3);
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
  // Under the sanitizers, the program itself takes over 300 MB.
  write_planted_spec(R"({"limits": {"memory_mb": 800}})");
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

class CountingTest : public FaultTest {
 protected:
  void SetUp() override {
    FaultTest::SetUp();
    const char* check =
        "echo '{\"about\":1}' | \"$0\" worker | grep instructions && valgrind --version";
    if (ndevm({"-c", check, NDEVM_PROGRAM}, "sh").status != 0) {
      GTEST_SKIP() << "this build or machine cannot count instructions";
    }
  }
};

TEST_F(CountingTest, InstructionsRepeatAndShowPlantedWork) {
  write_planted_spec();
  EXPECT_NEAR(paired_ratio("work:0.02", "instructions", "instructions"), 1.02, 0.002);
  const Json found =
      ndevm({"compare", "pair/base", "pair/new", "--json"}, sibling_program("ndevm-planted"))
          .json()["cases"][1];
  EXPECT_THAT(found["functions"][0]["name"], testing::ContainsRegex("extra_work|scramble"));
  EXPECT_EQ(ndevm({"-c", found.value("replay", "false") + " --in-process"}, "sh").status, 0);
}

TEST_F(CountingTest, TheEnvironmentAndAnAddressLimitChangeNoCount) {
  write_planted_spec(
      R"({"measures": ["time", "instructions"], "algorithms": [{"operation": "boundary"}]})");
  ASSERT_EQ(run("plain").status, 0);
  write(".valgrindrc", "--no-such-option\n");
  const ProgramResult result =
      ndevm({"-c",
             "ulimit -v 8000000; HOME=. VALGRIND_OPTS=--instr-atstart=no BENCHMARK_LIST_TESTS=true "
             "BENCHMARK_OUT=absent/x \"$0\" run spec.json --out odd --no-report",
             NDEVM_PROGRAM},
            "sh");
  ASSERT_EQ(result.status, 0) << result.err;
  const Json sample = samples("odd").at(1);
  const double plain = samples("plain").at(1).at("instructions");
  EXPECT_NEAR(sample.at("instructions").get<double>(), plain, plain / 1000);
  EXPECT_GT(sample.at("time_ns"), 1);
  double in_functions = 0;
  for (const Json& count : sample.at("functions")) in_functions += count.get<double>();
  EXPECT_LE(in_functions, plain * 1.001) << "only the measured call";
  EXPECT_GT(in_functions, plain * 0.8);
}

// The gate compares peak bytes across machines on the strength of this.
TEST_F(FaultTest, PeakBytesAreTheSameOnEveryVectorPath) {
  std::set<std::vector<Json>> outcomes;
  for (const VectorPath path : supported_vector_paths()) {
    const std::string name(name_of(path));
    const ProgramResult result =
        ndevm({"NDEVM_VECTOR_PATH=" + name, NDEVM_PROGRAM, "run", "regression", "--measures",
               "memory", "--samples", "1", "--out", name, "--no-report"},
              "env");
    ASSERT_EQ(result.status, 0) << result.err;
    std::vector<Json> bytes;
    for (const Json& sample : samples(name)) bytes.push_back(sample.at("peak_bytes"));
    outcomes.insert(bytes);
  }
  EXPECT_EQ(outcomes.size(), 1);
}

TEST_F(FaultTest, ReplayLoops) {
  write_planted_spec();
  ASSERT_EQ(run_planted("none", "out").status, 0);
  const auto calls = [&](const std::string& flag) {
    return ndevm({"NDEVM_PLANT=count_calls", sibling_program("ndevm-planted"), "replay", "out",
                  "--workload=it's", "--index=0", "--label=boundary/planted", "--json", flag},
                 "env")
        .json()["counters"]["calls"];
  };
  EXPECT_EQ(calls("--in-process"), 1);
  EXPECT_EQ(calls("--loop=7"), 7);
  EXPECT_GT(calls("--seconds=0.5"), 1);
}

TEST_F(FaultTest, AProgramThatIsNoWorkerIsRefused) {
  write_spec();
  const ProgramResult result = ndevm({"pair", "spec.json", "--base", "/bin/true", "--out", "pair"});
  EXPECT_EQ(result.status, 2);
  EXPECT_THAT(result.err, testing::HasSubstr("cannot start it as a worker"));
}

}  // namespace ndevm
