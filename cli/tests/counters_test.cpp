// Counters, from a variant to the samples.
#include "run_fixture.hpp"

namespace ndevm {

class CountersTest : public RunTest {
 protected:
  void write_counted_spec(const std::string& changes = "{}") const {
    Json spec = Json::parse(R"({
      "workloads": [{"name": "w", "generator": "diagonal", "dimension": 2, "count": 1}],
      "algorithms": [{"operation": "boundary"}, {"operation": "boundary", "variant": "planted"}]})");
    spec.merge_patch(Json::parse(changes));
    write_spec(spec.dump());
  }

  /// The one shape is a rectangle.
  void write_paper_spec() const {
    write_counted_spec(R"({"algorithms": [
      {"operation": "boundary", "variant": "paper"}, {"operation": "boundary", "variant": "hashed"},
      {"operation": "boundary"}, {"operation": "components", "variant": "paper"},
      {"operation": "whole_boundary", "variant": "paper"}, {"operation": "xor", "variant": "paper"}]})");
  }

  static Json of_a_rectangle() { return {{"index_comparisons", 7}, {"merged_vertices", 14}}; }
};

TEST_F(CountersTest, ThePapersVariantsCountWhateverIsMeasured) {
  write_paper_spec();
  for (const std::string measure : {"time", "memory"}) {
    ASSERT_EQ(run(measure, {"--measures", measure}).status, 0);
    const std::vector<Json> found = samples(measure);
    EXPECT_EQ(found.at(0).at("counters"), of_a_rectangle());
    EXPECT_EQ(found.at(1).at("counters").at("merged_vertices"), 14);
    EXPECT_LT(found.at(1).at("counters").at("index_comparisons"), 7);
    EXPECT_FALSE(found.at(2).contains("counters"));
    EXPECT_EQ(found.at(3).at("counters"), Json({{"merged_vertices", 2}}));
    EXPECT_EQ(found.at(4).at("counters").at("index_comparisons"), 14);
    EXPECT_GT(found.at(5).at("counters").at("merged_vertices"), 0);
  }
}

TEST_F(CountersTest, SurviveResumeMergeReplayAndPair) {
  write_paper_spec();
  ASSERT_EQ(run("out").status, 0);
  const std::multiset<std::string> whole = without_times("out");
  write("out/samples.jsonl", samples("out").at(0).dump() + "\n");
  ASSERT_EQ(run("out").status, 0);
  EXPECT_EQ(without_times("out"), whole);
  ASSERT_EQ(ndevm({"merge", "out", "--out", "merged"}).status, 0);
  EXPECT_EQ(samples("merged").at(0).at("counters"), of_a_rectangle());

  std::vector<std::string> replay = {"replay",    "out",   "--workload=w", "--label=boundary/paper",
                                     "--index=0", "--json"};
  EXPECT_EQ(ndevm(replay).json().at("counters"), of_a_rectangle());
  replay.emplace_back("--in-process");
  EXPECT_EQ(ndevm(replay).json().at("counters"), of_a_rectangle());

  ASSERT_EQ(ndevm({"pair", "spec.json", "--base", NDEVM_PROGRAM, "--out", "pair"}).status, 0);
  EXPECT_EQ(without_times("pair/base"), whole);
  EXPECT_EQ(without_times("pair/new"), whole);
}

TEST_F(CountersTest, AreTakenAfterTheTimedCallsAndAreNotChecked) {
  write_counted_spec(R"({"algorithms": [
    {"operation": "boundary"}, {"operation": "boundary", "variant": "planted"},
    {"operation": "boundary", "variant": "planted", "label": "more", "repetitions": 5}]})");
  ASSERT_EQ(run_planted("count_calls", "out").status, 0);
  // One call warms up.
  EXPECT_EQ(samples("out").at(1).at("counters").at("calls"), 1 + 2);
  EXPECT_EQ(samples("out").at(2).at("counters").at("calls"), 1 + 5);
}

TEST_F(CountersTest, SlowCountingIsNeitherTimedNorHeldToTheCallsLimit) {
  write_counted_spec(R"({"limits": {"seconds": 0.5}})");
  ASSERT_EQ(run_planted("count_slow", "out").status, 0);
  EXPECT_TRUE(samples("out").at(1).contains("counters"));
}

TEST_F(CountersTest, FaultsInCountingAreNamed) {
  write_counted_spec();
  const ProgramResult misnamed = run_planted("count_misnamed", "misnamed");
  EXPECT_EQ(misnamed.status, 2);
  EXPECT_THAT(misnamed.err, testing::HasSubstr(R"(boundary/planted: the counter "time_ns")"));
  const ProgramResult thrown = run_planted("count_throws", "thrown");
  EXPECT_EQ(thrown.status, 1);
  EXPECT_THAT(thrown.err, testing::HasSubstr("while taking its counters: threw"));
  ASSERT_EQ(run_planted("count_unsupported", "uncounted").status, 0);
  EXPECT_EQ(samples("uncounted").at(1)["status"], "ok");
  EXPECT_FALSE(samples("uncounted").at(1).contains("counters"));
}

}  // namespace ndevm
