// Reports on experiments that have no shapes.
#include "documents/escape.hpp"
#include "ndevm/analysis/report.hpp"
#include "ndevm/support/text.hpp"
#include "run_fixture.hpp"

namespace ndevm::analysis {
namespace {

using OwnWords = RunFixture;

Samples sorts(const std::string& label, double ns_for_a_key) {
  Samples samples;
  for (const double keys : {1e3, 1e4, 1e5, 1e6}) {
    samples.push_back({.workload = "shuffled",
                       .index = samples.size(),
                       .label = label,
                       .operation = "run",
                       .sweep = keys,
                       .times_ns = {keys * ns_for_a_key, keys * ns_for_a_key},
                       .parameters = {{"n", keys}},
                       .size = keys});
    for (const MeasureRow& measure : counted_measures())
      samples.back().count(measure) = 8 * static_cast<std::uint64_t>(keys);
  }
  return samples;
}

TEST_F(OwnWords, NoFileSpeaksOfGeometryAndEveryMeasureIsShown) {
  Samples samples = sorts("sort", 100) + sorts("mine", 400);
  samples.back().status = Status::timeout;
  const ReportOutcome report = write_report(write_run("run", samples, R"({
    "inputs": {"one": "list", "size": "Keys"}, "process_start_ns": 5e5, "timer_floor_ns": 2e4,
    "spec": {"report": {"figures": [{"name": "own"}], "tables": [{"name": "all", "columns": ["inputs", "size", "b"]}]}}})"));
  write_file(path("run/terminal.txt"), report.text);
  for (const auto& file : std::filesystem::directory_iterator(path("run"))) {
    if (file.path().extension() == ".pdf") continue;
    std::string text = lower_case(file.path().filename().string() + read_file(file));
    // An attribute of SVG, which no reader sees.
    for (std::size_t at; (at = text.find("shape-rendering")) != std::string::npos;) text[at] = '_';
    for (const char* word : {"shape", "vertex", "vertices", "dimension", "in+out"}) {
      EXPECT_EQ(text.find(word), std::string::npos) << word << " in " << file.path();
    }
  }
  EXPECT_THAT(report.warnings, testing::IsEmpty());
  EXPECT_THAT(read("run/speedups.md"), HasSubstr("on the same lists"));
  EXPECT_THAT(read("run/own.gp"), HasSubstr("Keys"));
  const json fit = json::parse(report.summary_json)["fits"][0];
  EXPECT_NEAR(fit["a"], 100, 1e-6);
  EXPECT_NEAR(fit["b"], 1, 1e-9);
  for (const MeasureRow& measure : counted_measures()) {
    EXPECT_THAT(read("run/measures.csv"),
                HasSubstr(measure.field + ",sort,shuffled,4,0,8.000,1.000"));
    EXPECT_THAT(read("run/costs.csv"), HasSubstr(measure.title));
    EXPECT_THAT(read("run/samples.csv"), HasSubstr(measure.field));
    EXPECT_TRUE(exists(path("run/" + measure.field + "-run.gp")));
  }
}

TEST_F(OwnWords, TimesNearTheStartOfAProcessAreCautionedOf) {
  const auto text_with = [&](const char* manifest) {
    return json::parse(write_report(write_run("run", sorts("sort", 100), manifest)).summary_json)
        .dump();
  };
  const std::string slow = text_with(R"({"process_start_ns": 5e5})");
  EXPECT_THAT(slow, HasSubstr("Starting a process takes 500 µs"));
  EXPECT_THAT(slow, HasSubstr("near the cost of starting a process. 2 samples"));
  EXPECT_THAT(text_with(R"({"process_start_ns": 5e3})"), Not(HasSubstr("near the cost")));
}

TEST_F(OwnWords, LongCommandsLeaveRoomForTheResultsAndStayApart) {
  const auto command = [](char middle) {
    return std::string(90, 'a') + middle + std::string(90, 'z');
  };
  const std::string text =
      write_report(write_run("run", sorts(command('1'), 400) + sorts(command('2'), 100))).text;
  const std::size_t result = text.find("4.00 to 4.00");
  ASSERT_NE(result, std::string::npos) << text;
  const std::size_t start = text.rfind('\n', result) + 1;
  EXPECT_LE(text_width(text.substr(start, text.find('\n', result) - start)), 100);
  EXPECT_THAT(text, HasSubstr("[1] " + command('2') + "\n  [2] " + command('1')));
}

}  // namespace
}  // namespace ndevm::analysis
