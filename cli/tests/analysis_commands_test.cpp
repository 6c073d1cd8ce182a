#include <gmock/gmock.h>

#include "ndevm/analysis/sample.hpp"
#include "program_fixture.hpp"

namespace ndevm {
namespace {

class AnalysisCommands : public ProgramTest {
 protected:
  void write_counted_run(const std::string& name, std::uint64_t per_vertex,
                         const std::string& compiler = "GCC") {
    write(name + "/manifest.json", nlohmann::json{{"format_version", 1},
                                                  {"spec", {{"name", "test"}}},
                                                  {"commit", name},
                                                  {"compiler", compiler}}
                                       .dump());
    std::string lines;
    for (std::uint64_t x = 1; x <= 4; ++x) {
      lines += analysis::to_json_line({.workload = "w",
                                       .index = x,
                                       .label = "fast",
                                       .operation = "boundary",
                                       .variant = "fast",
                                       .machine = compiler,
                                       .extreme_vertices = x,
                                       .times_ns = {static_cast<double>(3 * x * x)},
                                       .instructions = per_vertex * x}) +
               '\n';
    }
    write(name + "/samples.jsonl", lines);
  }
};

TEST_F(AnalysisCommands, FitReadsWhatReportWrites) {
  write_counted_run("run", 100);
  const ProgramResult report = ndevm({"report", "run", "--width", "85mm", "--json"});
  ASSERT_EQ(report.status, 0) << report.err;
  EXPECT_THAT(read("run/time-boundary.svg"), testing::HasSubstr("width=\"8.5cm\""));
  const nlohmann::json fit =
      ndevm({"fit", "run/samples.csv", "--where", "label=fast", "--json"}).json();
  EXPECT_NEAR(fit["b"], 2, 1e-9);
  EXPECT_EQ(fit["b_low"], report.json()["fits"][0]["b_low"]);
  EXPECT_EQ(ndevm({"report", "run", "--width", "8.5"}).status, 2);
}

TEST_F(AnalysisCommands, FitReadsASpreadsheetsExport) {
  write("t.csv", "\xef\xbb\xbfSize;Seconds\r\n0;0,1\r\n1;0,5\r\n2;1,0\r\n4;2,0\r\n8;\r\n");
  const nlohmann::json fit = ndevm({"fit", "t.csv", "--json"}).json();
  EXPECT_NEAR(fit["a"], 0.5, 1e-9);
  EXPECT_EQ(fit["dropped"], 2);
}

TEST_F(AnalysisCommands, FitSaysWhyItCannot) {
  write("one.csv", "x,t\n2,1\n2,2\n2,3\n");
  EXPECT_THAT(ndevm({"fit", "one.csv"}).err, testing::HasSubstr("one distinct size"));
  write("two.csv", "machine,x,t\na,1,1\na,2,2\nb,3,3\n");
  const ProgramResult pooled = ndevm({"fit", "two.csv"});
  EXPECT_EQ(pooled.status, 2);
  EXPECT_THAT(pooled.err, testing::HasSubstr("2 machines"));
}

TEST_F(AnalysisCommands, CompareHasThreeExitStatuses) {
  write_counted_run("base", 100);
  write_counted_run("slow", 103);
  write_counted_run("other", 100, "Clang");
  EXPECT_EQ(ndevm({"compare", "base", "slow", "--markdown", "pr.md"}).status, 1);
  EXPECT_THAT(read("pr.md"), testing::HasSubstr("The gate fails"));
  EXPECT_EQ(ndevm({"compare", "base", "slow", "--instructions-threshold", "5%"}).status, 0);
  EXPECT_EQ(ndevm({"compare", "base", "slow", "--instructions-threshold", "5"}).status, 2);
  const ProgramResult apart = ndevm({"compare", "base", "other", "--json"});
  EXPECT_EQ(apart.status, 2);
  EXPECT_EQ(apart.json()["cases"][0]["verdict"], "not comparable");
}

TEST_F(AnalysisCommands, HistoryNamesTheCommitAndExportWritesAFile) {
  write_counted_run("before", 100);
  write_counted_run("after", 110);
  for (const char* run : {"before", "after"}) EXPECT_EQ(ndevm({"history", "add", run}).status, 0);
  EXPECT_EQ(ndevm({"history", "report", "--json"}).json()["changes"][0]["commit"], "after");
  EXPECT_THAT(read("results/history.html"), testing::HasSubstr("+10.0%"));
  ndevm({"export", "after", "--format", "github-action-benchmark", "-o", "list.json"});
  EXPECT_EQ(nlohmann::json::parse(read("list.json")).size(), 2);
}

}  // namespace
}  // namespace ndevm
