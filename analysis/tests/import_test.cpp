#include "ndevm/analysis/import.hpp"

#include <fmt/format.h>

#include "ndevm/analysis/gate.hpp"
#include "ndevm/analysis/history.hpp"
#include "ndevm/analysis/report.hpp"
#include "ndevm/support/text.hpp"
#include "run_fixture.hpp"

namespace ndevm::analysis {

class Imports : public RunFixture {
 protected:
  /// What Google Benchmark 1.7.1 and hyperfine 1.15 wrote; each pair is of one execution.
  static BenchmarkOutput real_output(const std::string& name) {
    return {name, read_file(NDEVM_SOURCE_DIR "/analysis/tests/fixtures/import/" + name)};
  }

  static Samples samples_of(const std::string& text, const ImportOptions& options = {}) {
    return import_benchmarks({{"file", text}}, options).samples;
  }

  static std::string csv(const std::string& rows) {
    return "name,iterations,real_time,cpu_time,time_unit,error_occurred,error_message\n" + rows;
  }

  /// Each sample as "workload|index|label".
  static std::vector<std::string> cases(const Samples& samples) {
    std::vector<std::string> names;
    for (const Sample& sample : samples) {
      names.push_back(fmt::format("{}|{}|{}", sample.workload, sample.index, sample.label));
    }
    return names;
  }

  /// BM_Sort takes `factor` n² microseconds.
  std::filesystem::path sort_run(const std::string& name, double factor,
                                 const std::vector<int>& sizes) {
    std::string rows;
    for (int repetition = 0; repetition < 8; ++repetition) {
      for (const int n : sizes) rows += fmt::format("BM_Sort/{},9,{},1,us\n", n, factor * n * n);
    }
    write_imported_run(path(name), import_benchmarks({{name, csv(rows)}}, {.commit = name}));
    return path(name);
  }
};

TEST_F(Imports, JsonAndCsvOfOneGoogleBenchmarkRunAgree) {
  const ImportedRun from_json = import_benchmarks({real_output("google-benchmark.json")});
  const ImportedRun from_csv = import_benchmarks({real_output("google-benchmark.csv")});
  ASSERT_THAT(cases(from_json.samples),
              testing::ElementsAre("BM_Fill/cols:2|16|real_time", "BM_Sort|64|real_time",
                                   "BM_Sort|512|real_time", "BM_Error|2|real_time"));
  ASSERT_EQ(cases(from_csv.samples), cases(from_json.samples));
  EXPECT_EQ(from_csv.manifest["machines"], from_json.manifest["machines"]);
  for (std::size_t at = 0; at < 3; ++at) {
    ASSERT_EQ(from_csv.samples[at].times_ns.size(), 2);
    EXPECT_NEAR(from_csv.samples[at].times_ns[1] / from_json.samples[at].times_ns[1], 1, 1e-5);
  }
  for (const Samples& samples : {from_json.samples, from_csv.samples}) {
    EXPECT_EQ(samples[0].facts.at("benchmark_label"), "a \"NaN\", b");
    EXPECT_EQ(samples[3].status, Status::crash);
    EXPECT_EQ(samples[3].message, "no \"device\", sorry");
  }
  EXPECT_EQ(from_json.samples[0].facts.at("hit rate"), "0.25");
  EXPECT_FALSE(from_json.samples[0].facts.contains("undefined"));
}

TEST_F(Imports, AScanOfHyperfineGetsItsPatternsBack) {
  const Samples from_json = import_benchmarks({real_output("hyperfine.json")}).samples;
  const Samples from_csv = import_benchmarks({real_output("hyperfine.csv")}).samples;
  ASSERT_THAT(cases(from_json),
              testing::ElementsAre("sleep 0.00{n}|1|real_time", "sleep 0.01{n}|1|real_time",
                                   "sleep 0.00{n}|2|real_time", "sleep 0.01{n}|2|real_time"));
  ASSERT_EQ(cases(from_csv), cases(from_json));
  EXPECT_GT(from_json[3].times_ns[0], 12e6);
  EXPECT_NEAR(from_csv[3].times_ns.at(0), (from_json[3].times_ns[0] + from_json[3].times_ns[1]) / 2,
              1);
}

TEST_F(Imports, HyperfinesExitCodesAndRepeatedCommandsAreKept) {
  const Samples samples = samples_of(R"({"results": [
    {"command": "a", "times": [1, 2], "exit_codes": [0, 0]},
    {"command": "a", "times": [1, 2], "exit_codes": [0, 3]},
    {"command": "b", "times": [1], "exit_codes": [null]}]})");
  EXPECT_THAT(samples[0].times_ns, testing::ElementsAre(1e9, 2e9));
  EXPECT_EQ(samples[1].workload, "a #2");
  EXPECT_EQ(samples[1].message, "1 of 2 runs failed, the first with status 3");
  EXPECT_EQ(samples[2].status, Status::crash);
}

TEST_F(Imports, ASpreadsheetsCopyReadsLikeTheOriginal) {
  const Samples samples =
      samples_of("Timings;;\nCommand;Median;Parameter N\nf 1;0,5;1,0\n\nf 2;1,5;2,0\nTotal;2;3\n");
  EXPECT_THAT(cases(samples), testing::ElementsAre("f {n}|1|real_time", "f {n}|2|real_time"));
  EXPECT_THAT(samples[1].times_ns, testing::ElementsAre(1.5e9));
}

TEST_F(Imports, NamesGiveWorkloadSizeAndClock) {
  const std::string text =
      csv("A/8/3/min_time:0.5/real_time/threads:2,1,5,7,ms\nB/text/n:4/manual_time,1,5,7,s\n"
          "C/threads:2,1,5,7,ns\nD/1/iterations:3,3,5,7,ns\nD/1/iterations:9,9,5,7,ns\n");
  const Samples samples = samples_of(text);
  EXPECT_THAT(cases(samples),
              testing::ElementsAre("A/3/threads:2|8|real_time", "B/text|4|manual_time",
                                   "C/threads:2|0|real_time", "D/iterations:3|1|real_time",
                                   "D/iterations:9|1|real_time"));
  EXPECT_THAT(samples[1].times_ns, testing::ElementsAre(5e9));
  const Samples other = samples_of(text, {.cpu_time = true, .size = "2"});
  EXPECT_EQ(cases(other)[0], "A/8/threads:2|3|real_time");
  EXPECT_THAT(other[0].times_ns, testing::ElementsAre(5e6));
  EXPECT_THAT(other[2].times_ns, testing::ElementsAre(7));
}

TEST_F(Imports, AggregatesNeverPassForRepetitions) {
  const Samples samples = samples_of(csv(
      "A_mean,3,10,1,ns\nA_median,3,8,1,ns\nA_stddev,3,2,1,ns\nA_cv,3,9e9,1,ns\nA_p99,3,20,1,ns\n"
      "B/4_mean,3,6,1,ns\nB_BigO,,1,1,NlgN\nB_RMS,,1,1,\nBM_mean,50,4,1,ns\nBM_stddev,70,5,1,ns\n"
      "S,,,,,false,no GPU\n"));
  EXPECT_THAT(cases(samples),
              testing::ElementsAre("A|0|real_time", "B|4|real_time", "BM_mean|0|real_time",
                                   "BM_stddev|0|real_time", "S|0|real_time"));
  EXPECT_THAT(samples[0].times_ns, testing::ElementsAre(8));
  EXPECT_THAT(samples[1].times_ns, testing::ElementsAre(6));
  EXPECT_EQ(samples[4].status, Status::skipped);
}

TEST_F(Imports, PrintedJsonIsMendedAndCountersAreGatedOnlyOnRequest) {
  const std::string text = R"(Loading {data}
    {"benchmarks": [{"name": "A", "threads": 1, "real_time": 2, "threads": 6, "swaps": 7.0e0},
                    {"name": "B", "real_time": -nan}]} done
    {"benchmarks": [{"name": "A", "real_time": 3, "swaps": 7, "rate": 0.5},
                    {"name": "C", "skipped": true, "skip_message": "no GPU"}]})";
  const Samples samples = samples_of(text);
  EXPECT_THAT(samples[0].times_ns, testing::ElementsAre(2, 3));
  EXPECT_EQ(samples[0].facts.at("counter.threads"), "6");
  EXPECT_TRUE(samples[0].counters.empty());
  EXPECT_EQ(samples[1].status, Status::skipped);
  EXPECT_EQ(samples[2].message, "no GPU");
  EXPECT_EQ(samples_of(text, {.counters = {"swaps"}})[0].counters.at("swaps"), 7);
  EXPECT_THAT(refusal([&] { samples_of(text, {.counters = {"rate"}}); }),
              HasSubstr("cannot be gated"));
}

TEST_F(Imports, BadInputIsNamedWithItsPlace) {
  for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
           {"hello\n{\"benchmarks\": [\n{\"name\"", "file: line 3: the JSON ends too early"},
           {R"({"benchmarks": [{"name": "A", "cpu_time": 1}]})",
            "benchmarks[0].real_time: is missing"},
           {R"({"benchmarks": []})", "file: holds no benchmark"},
           {csv("A,1,2,3,ns\nA,1,fast,3,ns\n"), "file: line 3: real_time: must be a number"},
           {csv("A,1,2,3,\n"), "file: line 2: time_unit: is missing"},
           {csv("A,1,2,3,days\n"), "file: line 2: time_unit: must be"},
           {csv("\"A,1,2,3,ns\n"), "file: line 2: a quote is never closed"},
           {"command,median,max\na,0.25,1\nb,0.2", "file: line 3: the file is cut short"},
           {R"({"benchmarks": [{"name": "A", "run_type": "Aggregate"}]})", "unknown run type"},
           {"x,t\n1,2\n", "file: not the results of a known tool"},
           {R"({"context": {"num_cpus": 2}, "benchmarks": [{"name": "A", "real_time": 1}]}
               {"context": {"num_cpus": 4}, "benchmarks": [{"name": "A", "real_time": 1}]})",
            "from another kind of machine"}}) {
    EXPECT_THAT(refusal([given = text] { samples_of(given); }), HasSubstr(message));
  }
}

TEST_F(Imports, AReportFitsSizesAndSpeaksOfNoGeometry) {
  const json fit =
      json::parse(write_report(sort_run("run", 3, {4, 16, 64})).summary_json)["fits"][0];
  EXPECT_NEAR(fit["a"], 3000, 1e-6);
  EXPECT_NEAR(fit["b"], 2, 1e-9);
  write_imported_run(path("run"), import_benchmarks({real_output("google-benchmark.json"),
                                                     real_output("hyperfine.json")}));
  const ReportOutcome report = write_report(path("run"));
  EXPECT_THAT(report.text, HasSubstr("The results are unchecked."));
  const std::string words = lower_case(report.text + read("run/report.html"));
  for (const char* word :
       {" shape ", " shapes", ">shape", "vertex", "vertices", "dimension", "in+out", "wrong"}) {
    const std::size_t at = words.find(word);
    EXPECT_EQ(at, std::string::npos) << words.substr(at - 60, 120);
  }
}

TEST_F(Imports, ASlowdownAtOneSizeOfManyFailsTheGate) {
  const auto counted_run = [&](const std::string& name, std::uint64_t at_middle_size) {
    Samples samples = made_series("BM_Sort", "real_time", 15, linear_time, 0);
    for (Sample& sample : samples) {
      sample.imported = true;
      sample.input_size = sample.extreme_vertices;
      sample.sweep = sample.extreme_vertices;
      sample.instructions = sample.index == 5 ? at_middle_size : 1000;
    }
    return write_run(name, samples, R"({"imported_from": "Google Benchmark"})");
  };
  const auto base = counted_run("base", 1000);
  EXPECT_EQ(compare_runs(base, counted_run("same", 1001), {}).exit_status, 0);
  const auto slower = compare_runs(base, counted_run("slow", 1100), {});
  EXPECT_EQ(slower.exit_status, 1);
  EXPECT_THAT(slower.text, HasSubstr("at size 600 alone"));
}

TEST_F(Imports, AnAddedSizeHidesNoSlowdown) {
  const auto base = sort_run("base", 1, {16, 64});
  GateOptions options;
  options.gate_unpaired_time = true;
  EXPECT_EQ(compare_runs(base, sort_run("same", 1, {4, 16, 64}), options).exit_status, 0);
  EXPECT_EQ(compare_runs(base, sort_run("slow", 2, {4, 16, 64}), options).exit_status, 1);
  add_to_history(path("history.jsonl"), base);
  EXPECT_EQ(json::parse(add_to_history(path("history.jsonl"), path("slow")).json)["entries"], 2);
}

}  // namespace ndevm::analysis
