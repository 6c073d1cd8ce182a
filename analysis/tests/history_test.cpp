#include "ndevm/analysis/history.hpp"

#include "history/history_file.hpp"
#include "run_fixture.hpp"
#include "statistics/shifts.hpp"

namespace ndevm::analysis {
namespace {

std::string shifts_in(const std::vector<double>& values, double threshold, std::size_t window) {
  std::string text;
  for (const Shift& shift : find_shifts(values, threshold, window)) {
    text += (shift.creep ? "creep " : "step ") + std::to_string(shift.from) + '-' +
            std::to_string(shift.to) + ';';
  }
  return text;
}

TEST(Shifts, StepsAndCreepAreNamedWhereTheyHappen) {
  EXPECT_EQ(shifts_in({100, 100, 105, 105, 100}, 0.01, 1), "step 1-2;step 3-4;");
  EXPECT_EQ(shifts_in({100, 100, 100.5, 101, 101.5, 101.5, 120}, 0.01, 1), "creep 1-4;step 5-6;");
  EXPECT_EQ(shifts_in({100}, 0.01, 1), "");
}

TEST(Shifts, OneSlowRunIsNoStepInTime) {
  EXPECT_EQ(shifts_in({100, 102, 150, 99, 101, 100}, 0.15, 3), "");
  EXPECT_EQ(shifts_in({100, 150, 99, 101, 150, 100}, 0.15, 3), "");
  EXPECT_EQ(shifts_in({100, 102, 99, 150, 148, 152}, 0.15, 3), "step 2-3;");
  EXPECT_EQ(shifts_in({100, 106, 112, 119, 126, 133, 141}, 0.15, 3), "creep 0-6;");
}

class Histories : public RunFixture {
 protected:
  void add(const std::string& commit, std::uint64_t instructions,
           const std::string& compiler = "GCC") {
    Samples samples = made_series("w", "fast", 2, linear_time, 3);
    for (Sample& sample : samples) sample.instructions = instructions;
    add_to_history(
        path("h/history.jsonl"),
        write_run("run", samples, json{{"commit", commit}, {"compiler", compiler}}.dump()));
  }
  json changes(const std::filesystem::path& history) {
    return json::parse(write_history_page(history, path("page.html")).json)["changes"];
  }
};

TEST_F(Histories, ThePageNamesTheCommitOfAStepButNotOfANewCompiler) {
  add("one", 1000);
  add("<two>", 5000);
  add("<two>", 1100);
  add("three", 2000, "Clang");
  EXPECT_EQ(read_history(path("h/history.jsonl")).size(), 3);
  const json found = changes(path("h/history.jsonl"));
  ASSERT_EQ(found.size(), 1);
  EXPECT_EQ(found[0]["commit"], "<two>");
  EXPECT_NEAR(found[0]["ratio"], 1.1, 1e-9);
  EXPECT_THAT(read("page.html"), testing::AllOf(HasSubstr("<svg"), Not(HasSubstr("<two>"))));
}

TEST_F(Histories, VersionOneIsReadAndANewerOneIsLeftAlone) {
  EXPECT_EQ(changes(NDEVM_SOURCE_DIR "/analysis/tests/fixtures/history-v1.jsonl")[0]["commit"],
            "b");
  create_directory(path("h"));
  write_file(path("h/history.jsonl"), "{\"format_version\": 2}\n");
  EXPECT_THAT(refusal([&] { add("one", 1); }),
              HasSubstr("line 1: format_version: 2 needs a newer"));
  EXPECT_EQ(read("h/history.jsonl"), "{\"format_version\": 2}\n");
}

TEST_F(Histories, ExportsHoldOnlyWhatWasMeasured) {
  Samples samples =
      made_series("w", "fast", 2, linear_time, 3) + made_series("w", "bad", 1, linear_time);
  samples.back().status = Status::crash;
  const auto run = write_run("run", samples);
  const json rows = json::parse(export_run(run, ExportFormat::google_benchmark))["benchmarks"];
  ASSERT_EQ(rows.size(), 3);
  EXPECT_EQ(rows[2]["name"], "w/fast");
  EXPECT_NEAR(rows[2]["real_time"], std::sqrt(5000.0 * 10000), 1e-6);
  const json list = json::parse(export_run(run, ExportFormat::github_action_benchmark));
  ASSERT_EQ(list.size(), 1);
  EXPECT_EQ(list[0]["unit"], "ns");
  EXPECT_NEAR(list[0]["value"], std::sqrt(5000.0 * 10000), 1e-6);
}

}  // namespace
}  // namespace ndevm::analysis
