#include "ndevm/analysis/report.hpp"

#include "report/findings.hpp"
#include "report/published.hpp"
#include "run_fixture.hpp"

namespace ndevm::analysis {
namespace {

constexpr const char* kPublishedManifest = R"json({"spec": {"report": {
  "names": {"cardinality": "table7", "fits-boundary": "table8", "time-boundary": "figure7"},
  "published": {"source": "Author (2011)",
    "cardinality": {"rows": {"w": {"max": 500, "min": 100, "median": 300, "mean": 300, "sd": 158}}},
    "fits": {"operation": "boundary", "variant": "paper", "rows": {"w": {"a": 1, "b": 1, "r2": 1}}}
  }}}})json";

constexpr const char* kVolumesManifest = R"({"spec": {"report": {"tables": [
  {"name": "volumes", "title": "Volumes", "rows": ["w", "absent"], "columns": [
    {"title": "Voxels", "fact": "cells", "published": {"w": 250, "absent": 9}},
    {"title": "EV", "fact": "extreme_vertices"},
    {"title": "Ratio", "divide": ["Voxels", "EV"]},
    {"title": "Both", "time": ["a", "b"], "unit": "us", "published": {"w": 7}}]}]}}})";

class Reports : public RunFixture {
 protected:
  std::string words(const Samples& samples, const std::string& manifest) {
    const analysis::Run run = load_run(write_run("run", samples, manifest));
    const Summary summary = summarize(run);
    std::string text;
    const ReportSpec spec = report_spec_of(run);
    for (const auto& list : {agreement(summary, spec), findings(summary, {}), cautions(summary)}) {
      for (const Finding& finding : list) text += finding.verdict + ' ' + finding.detail + '\n';
    }
    return text;
  }
  static Samples paper_like(std::size_t shapes, double exponent) {
    return made_series("w", "fast", shapes, linear_time) +
           made_series("w", "paper", shapes, [=](double x) {
             return 900 * std::pow(x, exponent) * (std::fmod(x, 200) == 0 ? 1.02 : 1);
           });
  }
};

TEST_F(Reports, APublishedRunGivesTheSameTablesByteForByte) {
  const auto run = write_run("run", paper_like(5, 2), kPublishedManifest);
  const ReportOutcome outcome = write_report(run, {.out = path("published"), .publish = true});
  EXPECT_EQ(outcome.exit_status(), 0);
  EXPECT_THAT(outcome.warnings, testing::IsEmpty());
  EXPECT_FALSE(exists(path("published/samples.csv")));
  write_report(path("published"), {.out = path("again")});
  for (const std::string name : {"table7.md", "table8.csv", "table8.tex", "speedups.md",
                                 "summary.json", "figure7.svg", "figure7-residuals.dat"}) {
    EXPECT_EQ(read("published/" + name), read("again/" + name)) << name;
  }
  EXPECT_THAT(read("again/table7.csv"), HasSubstr("w,3,ours,5,500,100,300,300.00,158.11\n"));
  EXPECT_THAT(read("again/table8.csv"), HasSubstr("Published R²\npaper,w,3,5,0,"));
  EXPECT_THAT(read("again/figure7-loglog.pdf"), testing::StartsWith("%PDF"));
  EXPECT_THAT(read("again/samples.csv"),
              HasSubstr("\nw,0,fast,boundary,fast,cpu,3,100,100,300,,5000,"));

  const std::string packed = read("published/samples.jsonl.gz");
  write_file(path("published/samples.jsonl.gz"), packed.substr(0, packed.size() / 2));
  EXPECT_THAT(refusal([&] { write_report(path("published")); }), HasSubstr("cut short"));
}

TEST_F(Reports, AFewShapesRefutePublishedSizesOnlyByMoreThanChance) {
  nlohmann::json manifest = nlohmann::json::parse(kPublishedManifest);
  nlohmann::json& published = manifest["spec"]["report"]["published"];
  published["inputs"] = 1000;
  EXPECT_THAT(words(paper_like(6, 2), manifest.dump()), HasSubstr("are not settled by so few:"));
  published["cardinality"]["rows"]["w"]["mean"] = 3000;
  EXPECT_THAT(words(paper_like(6, 2), manifest.dump()), HasSubstr("shapes do not agree:"));
}

TEST_F(Reports, TheWordsFollowTheNumbers) {
  const std::string same = words(paper_like(5, 1), kPublishedManifest);
  EXPECT_THAT(same, HasSubstr("The sizes of the shapes agree:"));
  EXPECT_THAT(same, HasSubstr("The growth of time agrees:"));
  EXPECT_THAT(same, HasSubstr("result grows nearly as the published times do:"));
  const Samples scattered =
      made_series("w", "paper", 5, [](double x) { return x == 300 ? 9 * x : x; });
  EXPECT_THAT(words(scattered, kPublishedManifest), HasSubstr("time is not settled by this run"));
  const std::string other = words(paper_like(6, 2), kPublishedManifest);
  EXPECT_THAT(other, HasSubstr("shapes do not agree:"));
  EXPECT_THAT(other, HasSubstr("by up to 20.0% (on w), where 3% is allowed"));
  EXPECT_THAT(
      other,
      HasSubstr(
          "time does not agree: the exponent b of paper is 2.01, and the published b is 1.00"));
  EXPECT_THAT(other, HasSubstr("paper is slower than fast"));
}

TEST_F(Reports, ThePublishedTablesComeFirstAndSayIfOursHaveFewerShapes) {
  json manifest = json::parse(kPublishedManifest);
  json& report = manifest["spec"]["report"];
  report["tables"] = json::parse(R"([{"name": "own", "columns": ["b"]}])");
  report["published"]["fits"]["table"] = "Table 8";
  for (const int inputs : {5, 6}) {
    report["published"]["inputs"] = inputs;
    const auto run = write_run("run", paper_like(5, 2), manifest.dump());
    const auto tables = report_tables(run);
    for (const char* name : {"table7.md", "table8.tex", "trendlines.md", "own.md"})
      EXPECT_EQ(tables.at(name).find("only 5 shapes") != std::string::npos, inputs == 6) << name;
  }
  const std::string text = write_report(path("run")).text;
  for (const auto& [name, content] : report_tables(path("run")))
    EXPECT_EQ(read("run/" + name), content);
  EXPECT_LT(text.find("Table 8: "), text.find("Findings"));
  EXPECT_THAT(text, HasSubstr("only 5 shapes"));
  const std::string page = read("run/report.html");
  EXPECT_LT(page.find("Table 8: "), page.find("<svg"));
}

TEST_F(Reports, ATermIsDefinedOnceAndBeforeItsFirstUse) {
  write_report(
      write_run("run", paper_like(5, 2), R"({"summaries": {"paper": "As printed, with a <list>"},
    "spec": {"algorithms": [{"label": "paper"}, {"label": "fast", "run": ["sort", "-n"]}],
             "report": {"terms": {"list": "Items in order.", "unused": "Never shown."}}}})"));
  const std::string page = read("run/report.html");
  for (const std::string word : {"paper", "fast", "list", "R²"}) {
    const std::size_t defined = page.find("<dt>" + word + "</dt>");
    EXPECT_EQ(page.find(word, page.find("<body>")), defined + 4) << word;
    EXPECT_EQ(page.rfind("<dt>" + word + "</dt>"), defined) << word;
  }
  EXPECT_THAT(page, HasSubstr("<dd>As printed, with a &lt;list&gt;</dd>"));
  EXPECT_THAT(page, HasSubstr("<dd>The command sort -n</dd>"));
  EXPECT_THAT(page, Not(HasSubstr("Never shown")));

  const json summary = json::parse(read("run/summary.json"));
  EXPECT_GT(summary["files"].size(), 20);
  for (const json& file : summary["files"]) {
    if (file != "report.html") {
      EXPECT_THAT(page, HasSubstr("href=\"./" + file.get<std::string>() + '"'));
    }
  }
}

TEST_F(Reports, AFontIsUsedIfItIsInstalledAndRefusedIfNot) {
  const auto run = write_run("run", made_series("w", "fast", 3, linear_time),
                             R"({"spec": {"report": {"font": "No Such Font"}}})");
  EXPECT_THAT(refusal([&] { write_report(run); }), HasSubstr("\"No Such Font\" is not installed"));
  EXPECT_THAT(refusal([&] { write_report(run, {.font = "serif\" x=\"y"}); }),
              HasSubstr("--font: "));
  EXPECT_FALSE(exists(path("run/report.html")));
  EXPECT_THAT(refusal([] {
                validate_report_spec({{"font", "No Such Font"}}, {}, {});
              }),
              HasSubstr("report.font: "));
  write_report(run, {.font = "serif"});
  EXPECT_THAT(read("run/time-boundary.svg"), HasSubstr("font-family=\"serif\""));
}

TEST_F(Reports, FormsOfGrowthStandBesideThePowerLaws) {
  Noise noise(1);
  const auto sizes_doubling = [&](const char* label, const std::function<double(double)>& time) {
    Samples samples = made_series("w", label, 16, linear_time);
    for (Sample& sample : samples) {
      sample.extreme_vertices = 16U << sample.index;
      sample.times_ns = {time(static_cast<double>(sample.extreme_vertices)) *
                         (1 + 0.01 * noise.normal())};
    }
    return samples;
  };
  const Samples samples =
      sizes_doubling("sort", [](double x) { return 900 + 3 * x * std::log(x); }) +
      sizes_doubling("cached", [](double x) { return x < 4000 ? x : 10 * x; });
  const std::string text = words(samples, "{}");
  EXPECT_THAT(text, HasSubstr("The time of sort grows as x log x."));
  EXPECT_THAT(text, HasSubstr("cached grows as x at the largest sizes. Its growth changes "
                              "somewhere from x = 2048 to 4096"));
  EXPECT_THAT(report_tables(path("run")).at("forms.csv"), HasSubstr(",16,2048,x,"));
}

TEST_F(Reports, CautionsNameBiasSharingAndMissingSamples) {
  Samples samples = made_series("w", "fast", 9, linear_time);
  EXPECT_EQ(words(samples, R"({"jobs": 1, "planned_samples": 9})"),
            "The time of fast grows as x. \n");
  samples.front().status = Status::crash;
  EXPECT_THAT(words(samples, "{}"), Not(HasSubstr("bias")));
  samples.back().status = Status::timeout;
  const std::string text = words(samples, R"({"jobs": 2, "planned_samples": 20})");
  EXPECT_THAT(text, HasSubstr("2 samples failed. 0 wrong, 1 timed out, 1 crashed"));
  EXPECT_THAT(text, HasSubstr("Missing large cases bias"));
  EXPECT_THAT(text, HasSubstr("under sharing"));
  EXPECT_THAT(text, HasSubstr("It has 9 of 20 samples"));
}

TEST_F(Reports, AMissedFigureIsAFindingAndAnAbsentFileIsSkipped) {
  Samples samples = made_series("w", "a", 1, linear_time) + made_series("w", "b", 1, linear_time);
  samples.push_back({.workload = "absent",
                     .label = "a",
                     .machine = "cpu",
                     .status = Status::skipped,
                     .message = "no file"});
  samples[0].facts["cells"] = "250";
  EXPECT_EQ(write_report(write_run("run", samples, kVolumesManifest)).exit_status(), 0);
  EXPECT_THAT(read("run/volumes.csv"), HasSubstr("\nw,ours,250,100,2.50,10.0,matches\nw,published,"
                                                 "250,,,7,\nabsent,ours,,,,,skipped: no file\n"));
  samples[0].facts["cells"] = "251";
  EXPECT_EQ(write_report(write_run("run", samples, kVolumesManifest)).exit_status(), 1);
  EXPECT_THAT(read("run/report.html"), HasSubstr("Voxels of w is 251, published as 250"));
  EXPECT_EQ(write_report(write_run("run", {samples.back()}, kVolumesManifest)).exit_status(), 2);
}

TEST_F(Reports, AnEarlierReportsFilesGoAndNoOthers) {
  Samples samples = made_series("w", "fast", 1, linear_time);
  samples[0].status = Status::crash;
  write_report(write_run("run", samples));
  EXPECT_TRUE(exists(path("run/failures.md")));
  write_file(path("run/memory.md"), "the user's");
  samples[0].status = Status::ok;
  write_report(write_run("run", samples));
  EXPECT_FALSE(exists(path("run/failures.md")));
  EXPECT_TRUE(exists(path("run/memory.md")));

  write_file(path("outside.md"), "the user's");
  json earlier = json::parse(read("run/summary.json"));
  for (const json& name : {json("../outside.md"), json("samples.jsonl"), json(7)})
    earlier["files"].push_back(name);
  write_file(path("run/summary.json"), earlier.dump());
  write_report(path("run"));
  EXPECT_TRUE(exists(path("outside.md")));
  EXPECT_TRUE(exists(path("run/samples.jsonl")));
}

TEST_F(Reports, ASpikeLeavesTheLinearFigureOnlyAndIsCounted) {
  Samples samples = made_series("w", "fast", 200, linear_time);
  samples[0].times_ns = {777e6};
  write_report(write_run("run", samples));
  EXPECT_THAT(read("run/time-boundary.svg"), HasSubstr("fast (1 above)"));
  EXPECT_THAT(read("run/time-boundary.dat"), Not(HasSubstr("\n100 777\n")));
  EXPECT_THAT(read("run/time-boundary-loglog.dat"), HasSubstr("\n100 777\n"));
}

TEST_F(Reports, NamesStayText) {
  const std::string name = "=<b>]]>'`echo ran`\n@x\\";
  Samples samples = made_series(name, name, 3, linear_time);
  for (Sample& sample : samples) sample.operation = "../../up";
  EXPECT_THAT(write_report(write_run("run", samples)).warnings, testing::IsEmpty());
  const std::string drawing = read("run/time-______up.svg");
  EXPECT_THAT(drawing, HasSubstr("=&lt;b>]]&gt;'`echo ran` @x\\"));
  EXPECT_THAT(read("run/report.html"), Not(HasSubstr("<b>")));
  EXPECT_THAT(read("run/samples.csv"), HasSubstr("\n'=<b>"));
}

TEST_F(Reports, AnUnknownVariantIsRefusedWithTheNearest) {
  const auto run = write_run("run", paper_like(3, 1));
  EXPECT_THAT(refusal([&] { write_report(run, {.variants = {"fsat"}}); }),
              HasSubstr("did you mean \"fast\""));
}

TEST(ReportKeys, MistakesAreNamedWithTheirPath) {
  const auto check = [](const char* text) {
    return refusal([&] { validate_report_spec(json::parse(text), {"3d"}, {"fast", "paper"}); });
  };
  EXPECT_EQ(check(R"({"x": "sweep", "names": {"time-union": "figure1"}})"), "accepted");
  EXPECT_THAT(check(R"({"titel": "T"})"),
              HasSubstr("report.titel: unknown key \"titel\"; did you mean \"title\""));
  EXPECT_THAT(check(R"({"names": {"costs": "../out"}})"),
              HasSubstr("report.names.costs: a file name"));
  EXPECT_THAT(check(R"({"names": {"costs": "samples"}})"), HasSubstr("is taken"));
  EXPECT_THAT(
      check(
          R"({"ratios": [{"name": "r", "baseline": {"label": "papre"}, "subject": {"label": "fast"}}]})"),
      HasSubstr("report.ratios[0].baseline.label: unknown label"));
}

TEST_F(Reports, TwoSweptParametersGetNoSingleFit) {
  Samples samples = made_series("w", "a", 12, linear_time) + made_series("w", "b", 12, linear_time);
  for (Sample& sample : samples) {
    const std::uint64_t row = sample.index / 4;
    sample.size = 100 << (sample.index % 4);
    sample.parameters = {{"n", *sample.size}, {"k", static_cast<double>(row)}};
  }
  const json summary = json::parse(write_report(write_run("run", samples)).summary_json);
  EXPECT_EQ(summary["fits"][0]["b"], nullptr);
  EXPECT_EQ(summary["fits"][0]["reason"], "several parameters are swept");
}

TEST_F(Reports, ManyFindingsDoNotBuryTheMainFigure) {
  Samples samples;
  for (const char* label : {"a", "b", "c", "d", "e", "f"})
    samples = samples + made_series("w", label, 3, linear_time);
  write_report(write_run("run", samples));
  const std::string page = read("run/report.html");
  const std::size_t figure = page.find(">The main figure</h2>");
  EXPECT_LT(page.find("b against a"), figure);
  EXPECT_THAT(page.substr(figure), HasSubstr("f against e"));
}

TEST_F(Reports, NoFormIsNamedWhereTheDataAllowNearlyAny) {
  const Samples three =
      made_series("w", "a", 3, [](double x) { return x == 200 ? 140 * x : 100 * x; });
  EXPECT_THAT(write_report(write_run("run", three)).text,
              HasSubstr("too few to tell the growth of a."));
}

}  // namespace
}  // namespace ndevm::analysis
