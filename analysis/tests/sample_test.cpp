#include "record/run.hpp"
#include "run_fixture.hpp"

namespace ndevm::analysis {
namespace {

using SampleFiles = RunFixture;

TEST(SampleLine, KeepsEveryField) {
  const Sample sample{"w \"1\"\n",
                      7,
                      "l",
                      "op",
                      "v",
                      "g",
                      true,
                      "m",
                      4,
                      10,
                      11,
                      12,
                      0.5,
                      {{"content", "18446744073709551617"}},
                      {1.5, 3e18, 2},
                      8,
                      99,
                      98,
                      97,
                      96,
                      0.25,
                      "ab",
                      "cd",
                      Status::crash,
                      true,
                      "why",
                      "ndevm run"};
  const std::string line = to_json_line(sample);
  EXPECT_EQ(parse_sample(line), sample);
  EXPECT_EQ(json::parse(line)["time_ns"], 2);
}

TEST_F(SampleFiles, ATornLastLineIsLeftOutAndAnyOtherIsRefused) {
  const auto run = write_run("run", made_series("w", "fast", 2, linear_time));
  const std::string whole = read("run/samples.jsonl");
  write_file(run / "samples.jsonl", whole + R"({"workload":"w","in)");
  EXPECT_EQ(load_run(run).samples, 2);
  write_file(run / "samples.jsonl", whole + "{\"workload\":\n" + whole);
  EXPECT_THAT(refusal([&] { load_run(run); }), HasSubstr("samples.jsonl: line 3: not a JSON"));
  write_file(run / "samples.jsonl", whole + whole);
  EXPECT_THAT(refusal([&] { load_run(run); }), HasSubstr("index 0 of \"w\" has two samples"));
}

TEST_F(SampleFiles, ANewerFormatIsRefused) {
  const auto run = write_run("run", {}, R"({"format_version": 2})");
  EXPECT_THAT(refusal([&] { load_run(run); }), HasSubstr("format_version: 2 needs a newer"));
  EXPECT_THAT(refusal([&] { load_run(path("none")); }), HasSubstr("not a run folder"));
}

}  // namespace
}  // namespace ndevm::analysis
