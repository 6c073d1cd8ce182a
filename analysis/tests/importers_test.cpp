// The fixtures are what these wrote: pytest-benchmark 3.2, Catch2 2.13 and 3, Go 1.19, Criterion
// 0.3.6 and Google Benchmark 1.7.1. jmh.json is made up, in the form of JMH's JSONResultFormat.
#include <fmt/format.h>

#include "ndevm/analysis/readings.hpp"
#include "ndevm/support/text.hpp"
#include "run_fixture.hpp"

namespace ndevm::analysis {

class Importers : public RunFixture {
 protected:
  using Names = std::vector<std::string>;

  static std::string fixture(const std::string& name) {
    return NDEVM_SOURCE_DIR "/analysis/tests/fixtures/import/" + name;
  }

  static Samples of_file(const std::string& name, const ImportOptions& options = {}) {
    return import_readings(read_results(fixture(name), options), options).samples;
  }

  static Samples of_text(const std::string& text, const ImportOptions& options = {}) {
    return import_benchmarks({{"file", text}}, options).samples;
  }

  /// Each sample as "workload|size", and its status unless that is ok.
  static Names cases(const Samples& samples) {
    Names names;
    for (const Sample& sample : samples) {
      names.push_back(
          fmt::format("{}|{}", sample.workload, sample.sweep ? fmt::to_string(*sample.sweep) : ""));
      if (sample.status != Status::ok) names.back() += fmt::format("|{}", to_string(sample.status));
    }
    return names;
  }

  static Names google_cases(const Names& names, const ImportOptions& options = {}) {
    std::string text = "name,iterations,real_time,cpu_time,time_unit\n";
    for (const std::string& name : names) text += fmt::format("\"{}\",1,1,1,ns\n", name);
    return cases(of_text(text, options));
  }

  /// Of names that their author wrote freely.
  static Names free_cases(const Names& names, const ImportOptions& options = {}) {
    std::string text = "<Catch2TestRun><TestCase name='t'>";
    for (const std::string& name : names) {
      text += fmt::format("<BenchmarkResults name='{}'><mean value='1'/></BenchmarkResults>", name);
    }
    return cases(of_text(text + "</TestCase></Catch2TestRun>", options));
  }

  /// A command for each pair of values of `iter` and `mem`.
  static std::string scan(const std::vector<std::pair<int, int>>& values) {
    json results;
    for (const auto& [iter, mem] : values) {
      results.push_back(
          {{"command", fmt::format("app {}m {}", mem, iter)},
           {"times", {1}},
           {"parameters", {{"iter", fmt::to_string(iter)}, {"mem", fmt::to_string(mem)}}}});
    }
    return json{{"results", results}}.dump();
  }
};

TEST_F(Importers, PytestBenchmark) {
  const ImportedRun run = import_readings(read_results(fixture("pytest-benchmark.json")));
  EXPECT_EQ(
      cases(run.samples),
      (Names{"test_sorts.py::test_sort[kind=up]|100", "test_sorts.py::test_sort[kind=down]|100",
             "test_sorts.py::test_sort[kind=up]|1000", "test_sorts.py::test_sort[kind=down]|1000",
             "test_sorts.py::test_pick[{n}-min]|10", "test_sorts.py::test_pick[{n}-max]|10",
             "test_sorts.py::TestText::test_join[flag=true]|1000000",
             "test_sorts.py::test_plain|"}));
  EXPECT_THAT(run.samples[0].times_ns,
              testing::Pointwise(testing::DoubleNear(0.01), {2575.0, 1448.0, 2209.0}));
  EXPECT_EQ(run.samples[0].facts.at("keys"), "200");
  EXPECT_FALSE(run.manifest.contains("commit"));
  EXPECT_EQ(run.manifest["compiler"], "CPython 3.11.2");
  EXPECT_EQ(cases(of_file("pytest-benchmark.json", {.size = "keys"}))[2],
            "test_sorts.py::test_sort[kind=up]|2000");
}

TEST_F(Importers, JmhRatesBecomeTimes) {
  const Samples samples = of_file("jmh.json", {.counters = {"bytes_per_op"}});
  ASSERT_EQ(cases(samples), (Names{"demo.Sums.scan[kind=up]|100", "demo.Sums.scan[kind=up]|1000",
                                   "demo.Sums.nap/threads:2|", "demo.Sums.nap/threads:2|"}));
  EXPECT_THAT(samples[0].times_ns, testing::ElementsAre(2000, 2500, 2500, 2500));
  EXPECT_EQ(samples[0].facts.at("ops_per_second"), "400000");
  EXPECT_EQ(samples[0].counters.at("bytes_per_op"), 416);
  EXPECT_THAT(samples[1].times_ns, testing::ElementsAre(250'000));
  EXPECT_EQ(samples[1].facts.at("gc.count"), "3");
  EXPECT_THAT(samples[2].times_ns, testing::ElementsAre(8e6, 9e6));
  EXPECT_EQ(samples[3].label, "sample");
  EXPECT_THAT(samples[3].times_ns, testing::ElementsAre(3000, 8000));
}

TEST_F(Importers, BothVersionsOfCatch2) {
  for (const char* file : {"catch2-v2.xml", "catch2-v3.xml"}) {
    const Samples samples = of_file(file);
    ASSERT_EQ(cases(samples),
              (Names{"Sums/sum {n}|100", "Sums/sum {n}|1000", "Parts/a < b|64", "Parts/a < b #2|64",
                     "Fixed - {n}/fill|16", "Throws/boom||crash", "Wrong/sum||crash"}));
    EXPECT_EQ(samples[5].message, "no device");
    EXPECT_EQ(samples[6].message, "its test failed: 3 == 4");
  }
  const std::string text = read_text_file(fixture("catch2-v2.xml"));
  EXPECT_THAT(of_text(text + text)[0].times_ns, testing::ElementsAre(258.768, 258.768));
  EXPECT_THAT(refusal([&] { of_text(text.substr(0, 900)); }), HasSubstr("cut short"));
}

TEST_F(Importers, GoWithCountsMemoryAndFailures) {
  const Samples samples = of_file("go.txt", {.counters = {"allocs_per_op"}});
  const std::string in = "example.com/sorts";
  ASSERT_EQ(
      cases(samples),
      (Names{in + ".BenchmarkSort/up|100", in + ".BenchmarkSort/up|1000",
             in + ".BenchmarkCopy|1000", in + ".BenchmarkCopy|1000000", in + ".BenchmarkCopy|64",
             in + ".BenchmarkTalks|", in + ".BenchmarkFails|8|crash", in + ".BenchmarkLate||crash",
             in + "/other.BenchmarkSort|", in + "/other.BenchmarkPanics||crash"}));
  EXPECT_THAT(samples[0].times_ns, testing::ElementsAre(2558, 3556));
  EXPECT_EQ(samples[0].counters.at("allocs_per_op"), 2);
  EXPECT_EQ(samples[0].facts.at("bytes_per_op"), "920");
  EXPECT_NEAR(std::stod(samples[0].facts.at("bytes_per_second")), 268.88e6, 1);
  EXPECT_THAT(samples[5].times_ns, testing::ElementsAre(4398, 4798));
  EXPECT_EQ(samples[6].message, "a_test.go:9: no device");
  EXPECT_EQ(samples[9].message, "panic: boom");
}

TEST_F(Importers, GoKeepsSeveralCountsOfProcessorsApart) {
  const Samples samples = of_file("go-verbose.txt");
  const std::string in = "example.com/sorts.Benchmark";
  EXPECT_THAT(cases(samples),
              testing::IsSupersetOf({in + "Sort/up|100", in + "Sort/up-2|100", in + "Copy|64",
                                     in + "Talks-2|", in + "Skips||skipped", in + "Late||crash"}));
  for (const Sample& sample : samples) {
    if (sample.status == Status::ok) {
      EXPECT_EQ(sample.times_ns.size(), 1) << sample.workload;
    }
    if (sample.workload == in + "Fails") {
      EXPECT_EQ(sample.message, "a_test.go:9: no device");
    }
  }
}

TEST_F(Importers, GoThatFailedOrWasCutShort) {
  EXPECT_EQ(cases(of_text("BenchmarkA-4 9 5 ns/op\nPASS\nok  \ta\t1.2s\nFAIL\tb [build failed]\n")),
            (Names{"a.BenchmarkA|", "b||crash"}));
  for (const char* last : {"BenchmarkB-4 \t", "BenchmarkB-4 9 12", "BenchmarkB-4 9 12 ns/"}) {
    EXPECT_THAT(refusal([&] { of_text(std::string("BenchmarkA-4 9 5 ns/op\n") + last); }),
                HasSubstr("cut short"))
        << last;
  }
  EXPECT_THAT(refusal([] { of_text("BenchmarkA-4 9 1,234 ns/op\n"); }),
              HasSubstr("file: line 1: must have"));
}

TEST_F(Importers, CriterionsLatestResultsWithoutItsBaselines) {
  const Samples samples = of_file("criterion");
  ASSERT_EQ(cases(samples), (Names{"copy|4096", "fib {n}|20", "sum/loop|100", "sum/loop|1000"}));
  const json sample =
      json::parse(read_text_file(fixture("criterion/sum/loop/100/new/sample.json")));
  ASSERT_EQ(samples[2].times_ns.size(), 10);
  EXPECT_EQ(samples[2].times_ns[9],
            sample["times"][9].get<double>() / sample["iters"][9].get<double>());
  EXPECT_EQ(samples[0].facts.at("bytes"), "4096");
  EXPECT_TRUE(samples[2].facts.contains("elements_per_second"));
}

TEST_F(Importers, TwoBenchmarksOfOneNameStayTwo) {
  for (const char* file : {"google-benchmark-namesakes.json", "google-benchmark-namesakes.csv"}) {
    const Samples samples = of_file(file);
    EXPECT_EQ(cases(samples), (Names{"BM_Fixed<{n}>|16", "BM_Fixed<{n}>|256", "BM_G/small|",
                                     "BM_G/small #2|", "BM_G/large|"}));
    for (const Sample& sample : samples) EXPECT_EQ(sample.times_ns.size(), 2);
  }
  const Samples shuffled =
      of_text(R"({"benchmarks": [{"name": "A", "family_index": 1, "real_time": 5},
                                                      {"name": "A", "family_index": 0, "real_time": 3}]})");
  EXPECT_THAT(shuffled.at(0).times_ns, testing::ElementsAre(3));
  EXPECT_EQ(
      cases(of_text("name,iterations,real_time,cpu_time,time_unit\nA,9,1,1,ns\nA,7,2,2,ns\n")),
      (Names{"A|", "A #2|"}));
}

TEST_F(Importers, ACounterMayBeTheSize) {
  EXPECT_THAT(cases(of_file("google-benchmark-namesakes.json", {.size = "nodes"})),
              testing::IsSupersetOf({"BM_G|10", "BM_G|100", "BM_G|1000", "BM_Fixed<{n}>|16"}));
  EXPECT_THAT(refusal([] { of_file("go.txt", {.size = "bytes_per_second"}); }),
              HasSubstr("cannot be the size"));
}

TEST_F(Importers, SizesInGoogleBenchmarksNames) {
  EXPECT_EQ(google_cases({"A/1M", "B/512/4", "B/1k/4", "C<int, 4>/8", "D<std::array<int, 4>>",
                          "E/1M/8", "F<2,3>", "F<4,5>", "G/2d"}),
            (Names{"A|1000000", "B/4|512", "B/4|1000", "C<int, 4>|8", "D<std::array<int, 4>>|",
                   "E/1M|8", "F<2,3>|", "F<4,5>|", "G/2d|"}));
  EXPECT_EQ(google_cases({"F<2,3>", "A/threads:2"}, {.size = "2,threads"}),
            (Names{"F<2,{n}>|3", "A|2"}));
  EXPECT_EQ(google_cases({"A<8>"}, {.size = "none"}), (Names{"A<8>|"}));
  const Names listed = {"D/1/iterations:3", "D/1/iterations:9", "A<8>"};
  const Samples named = import_readings({google_benchmarks_named(listed)}).samples;
  for (std::size_t at = 0; at < listed.size(); ++at)
    EXPECT_EQ(cases(named)[at], google_cases(listed)[at] + "|skipped");
}

TEST_F(Importers, SizesOfDifferentNamesAreNotOneCurve) {
  EXPECT_EQ(google_cases({"A/rows:10", "A/cols:20", "A/rows:30"}),
            (Names{"A/rows|10", "A/cols|20", "A/rows|30"}));
}

TEST_F(Importers, SizesInFreeNames) {
  EXPECT_EQ(free_cases({"a 16,384 keys", "b(rows=8)", "sha-256", "c/1e6/x", "v1.2", "d 1.2.3", "3d",
                        "e 2^10", "64-bit", "f 1_MiB"}),
            (Names{"t/a {n} keys|16384", "t/b(rows={n})|8", "t/sha-256|", "t/c/x|1000000",
                   "t/v1.2|", "t/d 1.2.3|", "t/3d|", "t/e 2^10|", "t/64-bit|", "t/f {n}|1048576"}));
  EXPECT_EQ(free_cases({"f(2,100)", "f(2,200)"}), (Names{"t/f(2,{n})|100", "t/f(2,{n})|200"}));
  EXPECT_THAT(refusal([] {
                free_cases({"f(1,100)", "f(2,200)"});
              }),
              HasSubstr("--size 1, --size 2"));
}

TEST_F(Importers, OfSeveralParametersTheSizeIsTheOneThatVaries) {
  EXPECT_EQ(cases(of_text(scan({{7, 100}, {7, 200}}))),
            (Names{"app {mem}m 7 (iter=7)|100", "app {mem}m 7 (iter=7)|200"}));
  const std::string both = scan({{7, 100}, {7, 200}, {8, 100}, {8, 200}});
  EXPECT_THAT(refusal([&] { of_text(both); }), HasSubstr("--size iter, --size mem"));
  EXPECT_EQ(cases(of_text(both, {.size = "mem"}))[3], "app {mem}m 8 (iter=8)|200");
}

TEST_F(Importers, HyperfinesReferenceHasNoParameters) {
  EXPECT_EQ(cases(of_text(R"({"results": [{"command": "ref", "times": [1]},
                 {"command": "f 1", "times": [1], "parameters": {"n": "1"}},
                 {"command": "f 2", "times": [2], "parameters": {"n": "2"}}]})",
                          {.size = "n"})),
            (Names{"ref|", "f {n}|1", "f {n}|2"}));
}

TEST_F(Importers, APercentageInCsvHasNoUnit) {
  const Samples samples = of_text(
      "name,iterations,real_time,cpu_time,time_unit\nA/4,9,1,1,us\nA/4,9,3,3,us\n"
      "A/4_mean,2,2,2,us\nA/4_stddev,2,1,1,us\nA/4_cv,2,0.5,0.5,\n");
  ASSERT_EQ(samples.size(), 1);
  EXPECT_THAT(samples[0].times_ns, testing::ElementsAre(1000, 3000));
}

TEST_F(Importers, AFlagThatWouldNotActIsRefused) {
  const std::string text = scan({{7, 100}});
  EXPECT_THAT(refusal([&] { of_text(text, {.cpu_time = true}); }), HasSubstr("--cpu-time"));
  EXPECT_THAT(refusal([&] { of_text(text, {.size = "3"}); }), HasSubstr("--size"));
  EXPECT_THAT(refusal([&] { of_text(text, {.size = "men"}); }), HasSubstr("did you mean \"mem\""));
  EXPECT_THAT(refusal([&] { of_text(text, {.counters = {"swaps"}}); }), HasSubstr("--counter"));
}

TEST_F(Importers, AnUnknownToolIsToldSo) {
  for (const char* text :
       {R"({"benchmarks": [{"name": "a", "runs": []}]})", R"({"results": [{"title": "a"}]})",
        R"([{"name": "a"}])", "<testsuites/>", "test a ... bench: 5 ns/iter\n"}) {
    EXPECT_THAT(
        refusal([&] { of_text(text); }),
        testing::AllOf(HasSubstr("not the results of a known tool"), HasSubstr("Criterion")));
  }
  EXPECT_THAT(refusal([&] { read_results(fixture("criterion/fib_20/base")); }),
              HasSubstr("known tool"));
}

}  // namespace ndevm::analysis
