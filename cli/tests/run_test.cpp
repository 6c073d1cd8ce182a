#include "run_fixture.hpp"

namespace ndevm {

using testing::HasSubstr;

TEST_F(RunTest, RecordsEverySampleAndReports) {
  write_spec();
  const ProgramResult result = ndevm({"run", "spec.json", "--out", "out", "--json"});
  ASSERT_EQ(result.status, 0) << result.err;
  EXPECT_EQ(result.json()["cardinality"][0]["samples"], 6);
  EXPECT_TRUE(exists(path("out/report.html")));
  EXPECT_EQ(samples("out").size(), 12 + 4 + 12);
  for (const Json& sample : samples("out")) {
    EXPECT_EQ(sample["status"], "ok");
    EXPECT_EQ(sample["times_ns"].size(), 2);
    EXPECT_GT(sample["time_ns"], 0);
  }
  const Json manifest = Json::parse(read("out/manifest.json"));
  for (const char* key : {"format_version", "spec", "commit", "dirty", "compiler", "flags", "cpu",
                          "os", "libraries", "timer_floor_ns"}) {
    EXPECT_TRUE(manifest.contains(key)) << key;
  }
}

TEST_F(RunTest, ABadSpecOrFlagIsRefusedBeforeAnyWork) {
  write_spec(R"({"algorithms": [{"operation": "boundary", "variant": "fsat"}]})");
  const ProgramResult result = run("out");
  EXPECT_EQ(result.status, 2);
  EXPECT_THAT(result.err, HasSubstr("spec.json: algorithms[0].variant: "));
  write_spec();
  for (const char* flag :
       {"--samples=0", "--seed=-1", "--jobs=0", "--shard=4/4", "--shard=1", "--workload=9d",
        "--variant=slow", "--measures=heat", "--data=nowhere"}) {
    EXPECT_EQ(run("out", {flag}).status, 2) << flag;
  }
  EXPECT_FALSE(exists(path("out")));
}

TEST_F(RunTest, ShapesDependOnTheSeedButNotOnJobs) {
  write_spec();
  ASSERT_EQ(run("one").status, 0);
  ASSERT_EQ(run("three", {"--jobs", "3"}).status, 0);
  ASSERT_EQ(run("other", {"--seed", "4"}).status, 0);
  EXPECT_EQ(without_times("one"), without_times("three"));
  EXPECT_NE(without_times("one"), without_times("other"));
  EXPECT_EQ(Json::parse(read("three/manifest.json"))["jobs"], 3);
}

TEST_F(RunTest, GenerateWritesTheShapeThatWasMeasured) {
  write_spec();
  ASSERT_EQ(run("out", {"--workload", "3d"}).status, 0);
  ASSERT_EQ(
      ndevm({"generate", "spec.json", "--workload", "3d", "--index", "5", "-o", "s.json"}).status,
      0);
  write_spec(R"({"workloads": [{"name": "file", "generator": "files", "files": ["s.json"]}]})");
  ASSERT_EQ(run("read").status, 0);
  EXPECT_EQ(samples("read").back()["input_digest"], samples("out").back()["input_digest"]);
}

TEST_F(RunTest, SweepsParametersAndOptionsTogether) {
  write_spec(R"({
    "workloads": [
      {"name": "both", "generator": "noise", "dimension": 2, "samples": 2,
       "sweep": {"density": {"values": [0.1, 0.5]}, "extent": {"values": [8, 16, 32]}}},
      {"name": "one", "generator": "noise", "dimension": 2, "density": 0.5, "samples": 6,
       "sweep": {"extent": {"values": [16]}}}],
    "algorithms": [{"operation": "components", "options": {"threads": {"values": [1, 2]}}}]})");
  ASSERT_EQ(run("out").status, 0);
  const std::vector<Json> found = samples("out");
  ASSERT_EQ(found.size(), 2 * (12 + 6));
  const Json& both = found[2 * 4];
  const Json& one = found[2 * (12 + 4)];
  EXPECT_EQ(both["parameters"], Json::parse(R"({"density": 0.5, "extent": 16})"));
  EXPECT_FALSE(both.contains("sweep"));
  EXPECT_EQ(one["parameters"], Json::parse(R"({"extent": 16})"));
  EXPECT_EQ(one["sweep"], 16);
  EXPECT_EQ(both["input_digest"], one["input_digest"]);
  const Json second = Json::parse(read("out/manifest.json"))["spec"]["algorithms"][1];
  EXPECT_EQ(second["label"], "components/fast/threads=2");
  EXPECT_EQ(second["options"]["threads"], 2);
  EXPECT_EQ(ndevm({"verify", "out"}).status, 0);
}

TEST_F(RunTest, ManySkippedSamplesLeaveTheOthersWhole) {
  write_spec(R"({
    "workloads": [{"name": "w", "generator": "diagonal", "count": 3, "samples": 16,
                   "sweep": {"dimension": {"values": [1, 2]}}}],
    "algorithms": [{"operation": "sections"}, {"operation": "couplets"}, {"operation": "content"}]})");
  ASSERT_EQ(run("out").status, 0);
  ASSERT_EQ(samples("out").size(), 96);
  for (const Json& sample : samples("out")) {
    const bool skipped = sample["dimension"] == 1 && sample["operation"] != "content";
    EXPECT_EQ(sample["status"], skipped ? "skipped" : "ok");
    EXPECT_EQ(sample["times_ns"].size(), skipped ? 0 : 2);
    EXPECT_EQ(sample["digest"].get<std::string>().empty(), skipped);
  }
}

TEST_F(RunTest, AbsentFilesAreSkippedUntilTheyAppear) {
  write_spec(R"({"workloads": [{"name": "w", "generator": "files", "threshold": 5,
                                "files": ["a.pgm", {"file": "b.pgm", "threshold": 1}]}],
                 "algorithms": [{"operation": "convert"}]})");
  write("data/other", "");
  EXPECT_EQ(run("out", {"--data", "data"}).status, 2);
  write("data/a.pgm", "P2 3 1 9  9 1 9");
  EXPECT_EQ(run("out", {"--data", "data"}).status, 0);
  EXPECT_EQ(samples("out").at(0)["status"], "skipped");
  EXPECT_EQ(samples("out").at(1)["facts"]["content"], "2");
  write("data/b.pgm", "P2 3 1 9  9");
  EXPECT_THAT(run("out", {"--data", "data"}).err, HasSubstr("b.pgm"));
  write("data/b.pgm", "P2 3 1 9  9 1 9");
  EXPECT_EQ(run("out", {"--data", "data"}).status, 0);
  ASSERT_EQ(samples("out").size(), 2);
  EXPECT_EQ(samples("out")[1]["facts"]["content"], "3");
}

TEST_F(RunTest, BundledSpecsAreFoundByName) {
  EXPECT_THAT(ndevm({"list", "--json"}).json()["specs"], testing::Contains("paper"));
  EXPECT_EQ(ndevm({"generate", "paper", "--workload", "2d", "--index", "0", "-o", "s.json"}).status,
            0);
  EXPECT_THAT(ndevm({"run", "papr", "--out", "out"}).err, HasSubstr(R"(mean "paper")"));
}

TEST_F(RunTest, TheExampleVariantAgreesWithTheEngine) {
  const ProgramResult result =
      ndevm({"run", std::string(NDEVM_SOURCE_DIR) + "/examples/own_variant/spec.json", "--out",
             "out", "--samples", "3", "--no-report", "--json"},
            sibling_program("ndevm-example"));
  ASSERT_EQ(result.status, 0) << result.err;
  EXPECT_EQ(result.json()["samples"], 6);
  const Json merged = samples("out").at(1);
  // A step takes one vertex that is kept, or two that cancel.
  EXPECT_EQ(2 * merged["counters"]["steps"].get<int>(),
            merged["extreme_vertices"].get<int>() + merged["output_size"].get<int>());
}

TEST_F(RunTest, ShardsMergeToOneRun) {
  write_spec();
  ASSERT_EQ(run("whole").status, 0);
  for (const std::string shard : {"0", "1", "2"})
    ASSERT_EQ(run(shard, {"--shard", shard + "/3"}).status, 0);
  const ProgramResult wrong = ndevm({"merge", "0", "2", "2", "--out", "merged"});
  EXPECT_EQ(wrong.status, 2);
  EXPECT_THAT(wrong.err, HasSubstr("shard 1/3 is missing"));
  EXPECT_THAT(wrong.err, HasSubstr("shard 2/3 is repeated"));
  ASSERT_EQ(run("other", {"--shard", "1/3", "--seed", "9"}).status, 0);
  EXPECT_THAT(ndevm({"merge", "0", "other", "2", "--out", "merged"}).err, HasSubstr("spec.seed"));

  ASSERT_EQ(ndevm({"merge", "2", "1", "0", "--out", "merged"}).status, 0);
  EXPECT_EQ(without_times("merged"), without_times("whole"));
  write("1/samples.jsonl", "");
  EXPECT_THAT(ndevm({"merge", "0", "1", "2", "--out", "merged"}).err,
              HasSubstr("1/3 is unfinished"));
  EXPECT_EQ(without_times("merged"), without_times("whole"));
}

TEST_F(RunTest, VerifyFindsAnAlteredOrMissingSample) {
  write_spec();
  ASSERT_EQ(run("out").status, 0);
  EXPECT_EQ(ndevm({"verify", "out", "--json"}).json()["matched"], 28);
  const std::vector<Json> stored = samples("out");
  const auto verify_with = [&](const char* patch) {
    std::string lines;
    for (const Json& sample : Json(stored).patch(Json::parse(patch))) lines += sample.dump() + '\n';
    write("out/samples.jsonl", lines);
    return ndevm({"verify", "out"});
  };
  EXPECT_EQ(verify_with(R"([{"op": "replace", "path": "/4/times_ns", "value": [1]}])").status, 0);
  EXPECT_THAT(verify_with(R"([{"op": "replace", "path": "/4/digest", "value": "00"}])").out,
              HasSubstr("digest is stored as \"00\""));
  EXPECT_EQ(verify_with(R"([{"op": "replace", "path": "/4/extreme_vertices", "value": 1}])").status,
            1);
  EXPECT_EQ(verify_with(R"([{"op": "remove", "path": "/4"}])").status, 1);
  EXPECT_EQ(verify_with(R"([{"op": "copy", "from": "/4", "path": "/5"}])").status, 1);
}

// Pins the format, the shapes of a seed, and every operation's digest.
TEST_F(RunTest, ARunOfFormatOneStillVerifies) {
  std::filesystem::copy(NDEVM_SOURCE_DIR "/cli/tests/stored/run-v1", path("old"));
  const ProgramResult result = ndevm({"verify", "old", "--json"});
  EXPECT_EQ(result.status, 0) << result.out << result.err;
  EXPECT_EQ(result.json()["matched"], samples("old").size());

  Json manifest = Json::parse(read("old/manifest.json"));
  manifest["format_version"] = 99;
  write("old/manifest.json", manifest.dump());
  EXPECT_THAT(ndevm({"verify", "old"}).err, HasSubstr("newer ndevm"));
}

}  // namespace ndevm
