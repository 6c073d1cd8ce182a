// Outside programs that behave: what they are asked, and what is recorded.
#include "outside_fixture.hpp"

namespace ndevm {

using testing::HasSubstr;

TEST_F(OutsideProgramTest, ItStartsOnceAndItsOwnTimeAndCountersAreKept) {
  write_program(label + std::string(R"(time=$((calls * 100)); echo hello >&2
      answer '"counters": {"unions": 913}')"));
  write_outside_spec(R"({"warm_up": 5})");
  const ProgramResult result = run("out");
  ASSERT_EQ(result.status, 0) << result.err;
  EXPECT_THAT(result.err, HasSubstr("hello\n"));
  EXPECT_EQ(lines_of("starts").size(), 1);
  EXPECT_EQ(still_running("starts"), 0);

  std::multiset<int> first_pass;
  std::multiset<int> second_pass;
  const std::vector<Json> all = samples("out");
  for (std::size_t shape = 0; shape < 3; ++shape) {
    const Json& own = all.at(2 * shape + 1);
    EXPECT_EQ(own["digest"], all[2 * shape]["digest"]);
    EXPECT_EQ(own["output_size"], all[2 * shape]["output_size"]);
    EXPECT_EQ(own["counters"], Json({{"unions", 913}}));
    EXPECT_FALSE(own.contains("checked"));
    first_pass.insert(own["times_ns"].at(0).get<int>());
    second_pass.insert(own["times_ns"].at(1).get<int>());
  }
  EXPECT_THAT(first_pass, testing::ElementsAre(600, 700, 800));
  EXPECT_THAT(second_pass, testing::ElementsAre(900, 1000, 1100));
}

TEST_F(OutsideProgramTest, TheRequestHasTheOptionsAndTheFolderIsTheSpecs) {
  write_program("answer", "lab/program.sh");
  write("lab/spec.json", R"({"repetitions": 1,
    "workloads": [{"name": "w", "generator": "diagonal", "dimension": 3, "count": 2}],
    "algorithms": [{"operation": "box_graph", "variant": "own", "input": "mask",
                    "command": ["bash", "program.sh"], "options": {"order": "2,1,3"}}]})");
  ASSERT_EQ(ndevm({"run", "lab/spec.json", "--out", "out", "--no-report"}).status, 0);
  const Json request = Json::parse(lines_of("lab/requests").at(0));
  EXPECT_EQ(request["operation"], "box_graph");
  EXPECT_EQ(request["dimension"], 3);
  EXPECT_EQ(request["options"],
            Json::parse(R"({"connectivity": "face", "model": "cudb", "order": [2, 1, 3]})"));
  const std::filesystem::path input = request["inputs"].at(0).get<std::string>();
  EXPECT_EQ(input.filename(), "0.npy");
  EXPECT_FALSE(exists(input.parent_path()));
}

TEST_F(OutsideProgramTest, WhatWasNotTakenOrCheckedIsNotClaimed) {
  write_program(on_one_shape + std::string(R"(answer '"facts": {"components": 4}'
      elif "$ndevm" components "$inputs" --json | grep -q ':8[,}]'
      then echo '{"unsupported": "too many"}'
      else answer; fi)"));
  write_outside_spec();
  const bool has_memory = run("out", {"--measures", "time,memory"}).status == 0;
  if (!has_memory) run("out");
  std::vector<Json> own = own_samples("out");
  EXPECT_EQ(own.at(0)["checked"], "nothing");
  EXPECT_EQ(own.at(1)["checked"], "facts");
  EXPECT_EQ(own.at(2)["status"], "skipped");
  EXPECT_EQ(own[2]["message"], "too many");
  EXPECT_FALSE(own[2].contains("time_ns"));
  EXPECT_FALSE(own[1].contains("output_size"));
  EXPECT_FALSE(own[1].contains("peak_bytes"));
  EXPECT_EQ(own[1]["status"], "ok");
  EXPECT_EQ(samples("out")[0].contains("peak_bytes"), has_memory);
  EXPECT_THAT(ndevm({"report", "out"}).out, HasSubstr("not checked as a whole"));
}

TEST_F(OutsideProgramTest, ShardsAndResumingGiveTheSameSamples) {
  write_program(label + std::string("answer"));
  write_outside_spec();
  ASSERT_EQ(run("whole").status, 0);
  ASSERT_EQ(run("0", {"--shard", "0/2"}).status, 0);
  ASSERT_EQ(run("1", {"--shard", "1/2", "--jobs", "2"}).status, 0);
  std::filesystem::remove(path("starts"));
  ASSERT_EQ(ndevm({"merge", "0", "1", "--out", "merged"}).status, 0);
  EXPECT_EQ(lines_of("starts").size(), 0);
  EXPECT_EQ(without_times("merged"), without_times("whole"));

  write("whole/samples.jsonl", lines_of("whole/samples.jsonl").at(0) + "\n");
  ASSERT_EQ(run("whole").status, 0);
  EXPECT_EQ(without_times("whole"), without_times("merged"));

  write_program("answer");
  const ProgramResult edited = run("whole");
  EXPECT_EQ(edited.status, 2);
  EXPECT_THAT(edited.err, HasSubstr("command_files.program.sh"));
  ASSERT_EQ(run("1", {"--shard", "1/2", "--fresh"}).status, 0);
  EXPECT_EQ(ndevm({"merge", "0", "1", "--out", "mixed"}).status, 2);
}

TEST_F(OutsideProgramTest, APairRunsEachSidesOwnProgram) {
  write_program("time=500; answer", "old/program.sh");
  write_program("time=$((900 + (calls <= 4))); answer");
  write_outside_spec(R"({"warm_up": 4})");
  const ProgramResult result = ndevm(
      {"pair", "spec.json", "--base", NDEVM_PROGRAM, "--base-folder", "old", "--out", "pair"});
  ASSERT_EQ(result.status, 0) << result.err;
  for (std::size_t shape = 0; shape < 3; ++shape) {
    EXPECT_EQ(own_samples("pair/base").at(shape)["times_ns"], Json({500, 500}));
    EXPECT_EQ(own_samples("pair/new").at(shape)["times_ns"], Json({900, 900}));
  }
}

TEST_F(OutsideProgramTest, AStoredCommandRunsOnlyWhenAllowed) {
  write_program(label + std::string("answer"));
  write_outside_spec();
  ASSERT_EQ(run("out").status, 0);
  std::filesystem::remove(path("starts"));
  const auto replay = [&](const std::string& name, std::vector<std::string> flags = {}) {
    flags.insert(flags.begin(),
                 {"replay", "out", "--workload=steps", "--index=1", "--label", name});
    return ndevm(flags);
  };

  EXPECT_EQ(ndevm({"verify", "out"}).status, 2);
  const Json unallowed = ndevm({"verify", "out", "--json"}).json();
  EXPECT_EQ(unallowed["matched"], 3);
  EXPECT_EQ(unallowed["unchecked"], 3);
  EXPECT_THAT(unallowed["refusals"].at(0), HasSubstr(R"(["bash","program.sh"])"));
  EXPECT_THAT(replay("components/own").err, HasSubstr("--allow-commands"));
  EXPECT_EQ(replay("components/own", {"--in-process"}).status, 2);
  EXPECT_EQ(replay("components/fast").status, 0);
  EXPECT_EQ(lines_of("starts").size(), 0);

  EXPECT_EQ(ndevm({"verify", "out", "--json", "--allow-commands"}).json()["matched"], 6);
  EXPECT_EQ(replay("components/own", {"--allow-commands"}).status, 0);
  write_program("answer", "moved/program.sh");
  EXPECT_EQ(ndevm({"verify", "out", "--allow-commands", "--command-folder", "moved"}).status, 1);
}

TEST_F(OutsideProgramTest, ABadCommandIsRefusedBeforeAnythingIsWritten) {
  for (const auto& [changes, cause] : std::map<std::string, std::string>{
           {R"({"command": "bash program.sh"})", "algorithms[1].command: must be a list of words"},
           {R"({"command": ["no-such-interpreter"]})", "is not on the PATH"},
           {R"({"command": ["./spec.json"]})", "is not an executable file"},
           {R"({"input": "masks"})", R"(did you mean "mask")"},
           {R"({"warm_up": 0})", "algorithms[1].warm_up"},
           {R"({"variant": "paper"})", "is built in"},
           {R"({"variant": null})", R"(needs a "variant")"},
           {R"({"command": null, "input": "mask"})", R"(is only for a "command")"}}) {
    write_outside_spec(changes);
    const ProgramResult result = run("out");
    EXPECT_EQ(result.status, 2) << changes;
    EXPECT_THAT(result.err, HasSubstr(cause));
    EXPECT_FALSE(exists(path("out")));
  }
}

TEST_F(OutsideProgramTest, TheSciPyExampleAgreesWithTheEngine) {
  // The system's Python is the one that has the system's SciPy.
  const std::string search = "PATH=/usr/bin:" + std::string(std::getenv("PATH"));
  if (ndevm({search, "python3", "-c", "import scipy"}, "env").status != 0) GTEST_SKIP();
  const std::string spec = NDEVM_SOURCE_DIR "/examples/scipy/spec.json";
  const ProgramResult result = ndevm({search, NDEVM_PROGRAM, "run", spec, "--out=out",
                                      "--samples=1", "--repetitions=1", "--no-report"},
                                     "env");
  ASSERT_EQ(result.status, 0) << result.err;
  EXPECT_EQ(samples("out").size(), 8);
  for (const Json& sample : samples("out")) {
    EXPECT_EQ(sample["status"], "ok");
    EXPECT_FALSE(sample.contains("checked"));
  }
}

TEST_F(OutsideProgramTest, TheJavaProgramAgreesWithTheEngine) {
  if (ndevm({"--release", "17", "--version"}, "javac").status != 0) GTEST_SKIP();
  Json changes = {{"repetitions", 1}};
  for (const auto& [dimension, extent] : {std::pair(1, 90), {2, 14}, {3, 7}, {4, 5}, {5, 4}}) {
    changes["workloads"].push_back({{"name", std::to_string(dimension)},
                                    {"generator", "boxes"},
                                    {"dimension", dimension},
                                    {"extent", extent},
                                    {"count", {0, dimension < 4 ? 70 : 20}},
                                    {"side", {1, 2}},
                                    {"samples", 6}});
  }
  for (const char* operation : {"differences", "components", "boundary"}) {
    changes["algorithms"].push_back(
        {{"operation", operation},
         {"variant", "java"},
         {"command", Json::array({NDEVM_SOURCE_DIR "/experiments/java/run.sh"})}});
  }
  write_spec(changes.dump());
  const ProgramResult result = run("out");
  ASSERT_EQ(result.status, 0) << result.err;
  EXPECT_EQ(samples("out").size(), 90);
  for (const Json& sample : samples("out")) {
    const bool is_undefined = sample["dimension"] == 1 && sample["operation"] == "differences";
    EXPECT_EQ(sample["status"], is_undefined ? "skipped" : "ok");
    EXPECT_FALSE(sample.contains("checked"));
  }
}

}  // namespace ndevm
