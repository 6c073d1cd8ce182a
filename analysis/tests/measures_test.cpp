// Each row of the table of measures must reach every consumer, with no code of its own.
#include "ndevm/analysis/history.hpp"
#include "ndevm/analysis/report.hpp"
#include "ndevm/analysis/verdicts.hpp"
#include "run_fixture.hpp"

namespace ndevm::analysis {
namespace {

class EveryMeasure : public RunFixture, public testing::WithParamInterface<std::size_t> {
 protected:
  const MeasureRow& measure_ = counted_measures()[GetParam()];

  std::filesystem::path run_costing(const std::string& name, std::uint64_t each) const {
    Samples samples = made_series("w", "fast", 4, linear_time);
    for (Sample& sample : samples) sample.count(measure_) = each * sample.extreme_vertices;
    return write_run(name, samples);
  }
};

TEST_P(EveryMeasure, IsGatedByItsOwnThreshold) {
  const auto base = load_run(run_costing("base", 100'000));
  const auto doubled = load_run(run_costing("new", 200'000));
  const RunVerdict gate = judge_runs(base, doubled);
  EXPECT_EQ(gate.exit_status, 1);
  EXPECT_NEAR(gate.cases.at(0).cost(measure_.name)->value, 2, 1e-9);
  GateOptions lenient;
  lenient.*threshold_of(measure_) = 1.5;
  EXPECT_EQ(judge_runs(base, doubled, lenient).cases.at(0).cost(measure_.name)->verdict,
            Verdict::unchanged);
}

TEST_P(EveryMeasure, IsKeptInTheHistoryAndExported) {
  add_to_history(path("history"), run_costing("base", 100'000), "one");
  add_to_history(path("history"), run_costing("new", 200'000), "two");
  const json changes =
      json::parse(write_history_page(path("history"), path("page.html")).json)["changes"];
  ASSERT_EQ(changes.size(), 1);
  EXPECT_EQ(changes[0]["measure"], measure_.name);
  std::vector<std::string> warnings;
  EXPECT_THAT(export_run(path("new"), ExportFormat::github_action_benchmark, warnings),
              HasSubstr("w/fast " + measure_.name));
}

INSTANTIATE_TEST_SUITE_P(Rows, EveryMeasure,
                         testing::Range<std::size_t>(0, counted_measures().size()));

using Measures = RunFixture;

TEST_F(Measures, ACounterMayHaveTheNameOfALaterRow) {
  Samples samples = made_series("w", "fast", 2, linear_time);
  for (Sample& sample : samples) sample.counters["resident_memory"] = 5;
  const auto base = load_run(write_run("base", samples));
  for (Sample& sample : samples) sample.counters["resident_memory"] = 6;
  const RunVerdict gate = judge_runs(base, load_run(write_run("new", samples)));
  EXPECT_EQ(gate.cases.at(0).cost("resident_memory"), nullptr);
  EXPECT_EQ(gate.cases.at(0).cost("counters.resident_memory")->verdict, Verdict::regression);
}

TEST(SampleWithoutShapes, HasASizeAndNoVerticesOrDimension) {
  const Sample sample{.workload = "w", .label = "sort", .resident_bytes = 4096, .size = 1000};
  const json line = json::parse(to_json_line(sample));
  EXPECT_EQ(line["size"].dump(), "1000");
  for (const char* key : {"extreme_vertices", "dimension", "output_size"})
    EXPECT_FALSE(line.contains(key));
  EXPECT_EQ(parse_sample(line.dump()), sample);
}

}  // namespace
}  // namespace ndevm::analysis
