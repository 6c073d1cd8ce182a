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

TEST_F(AnalysisCommands, FitKeepsGroupsApart) {
  write("t.csv", "machine,x,t\nz,1,1\na,1,5\nz,2,4\na,2,10\nlone,1,1\nz,4,16\na,4,20\n");
  const nlohmann::json fits = ndevm({"fit", "t.csv", "--by", "machine", "--json"}).json()["fits"];
  ASSERT_EQ(fits.size(), 3);
  EXPECT_EQ(fits[0]["group"], "z");
  EXPECT_NEAR(fits[0]["b"], 2, 1e-9);
  EXPECT_NEAR(fits[1]["a"], 5, 1e-9);
  EXPECT_EQ(fits[2]["reason"], "too few points");
  EXPECT_THAT(ndevm({"fit", "t.csv", "--by", "x"}).err,
              testing::HasSubstr("\"1\" are of 3 machines"));
  EXPECT_EQ(ndevm({"fit", "t.csv", "--by", "machine", "--by", "x"}).status, 2);
}

TEST_F(AnalysisCommands, ImportGivesARunThatFitReadsAndKeepsWhatIsThere) {
  write("a.csv", "command,median,parameter_n\nf 1,3,1\nf 2,12,2\nf 4,48,4\n");
  const ProgramResult imported = ndevm({"import", "a.csv", "--out", "run", "--json"});
  ASSERT_EQ(imported.status, 0) << imported.err;
  EXPECT_EQ(imported.json()["fits"][0]["workload"], "f {n}");
  EXPECT_NEAR(ndevm({"fit", "run/samples.csv", "--json"}).json()["b"], 2, 1e-9);
  const std::string kept = read("run/samples.jsonl");
  write("cut.json", "{\"results\": [");
  EXPECT_THAT(ndevm({"import", "a.csv", "--out", "run"}).err, testing::HasSubstr("--fresh"));
  EXPECT_EQ(ndevm({"import", "cut.json", "--out", "run", "--fresh"}).status, 2);
  EXPECT_EQ(ndevm({"import", "a.csv", "./a.csv", "--out", "run", "--fresh"}).status, 2);
  EXPECT_EQ(read("run/samples.jsonl"), kept);
}

TEST_F(AnalysisCommands, FitKeepsEvidentSeriesApart) {
  write("t.csv",
        "name,time\na/1,1 us\na/10,10 us\na/100,0.1 ms\nb/1,1 us\nb/10,100 us\nb/100,10 ms\n");
  const ProgramResult unasked = ndevm({"fit", "t.csv", "--json"});
  EXPECT_EQ(unasked.err, "");
  EXPECT_TRUE(unasked.json()["b"].is_null());
  EXPECT_EQ(unasked.json()["unit"], "us");
  EXPECT_NEAR(unasked.json()["fits"][1]["b"], 2, 1e-9);
  const ProgramResult apart = ndevm({"fit", "t.csv", "--by", "name", "--json"});
  EXPECT_EQ(apart.err, "");
  EXPECT_EQ(apart.json()["fits"], unasked.json()["fits"]);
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
