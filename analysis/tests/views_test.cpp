// Figures and tables that a spec or a style file defines.
#include <cmath>

#include "ndevm/analysis/report.hpp"
#include "report/custom_views.hpp"
#include "report/report_spec.hpp"
#include "run_fixture.hpp"

namespace ndevm::analysis {
namespace {

class Views : public RunFixture {
 protected:
  void load(const Samples& samples, const std::string& manifest = "{}") {
    run_ = load_run(write_run("run", samples, manifest));
  }
  void load_two_by_two() {
    const auto square = [](double vertices) { return 3 * vertices * vertices; };
    load(made_series("flat", "old", 20, square) + made_series("flat", "new", 20, linear_time) +
         made_series("deep", "old", 20, square) + made_series("deep", "new", 20, linear_time));
  }
  [[nodiscard]] Figure figure(const std::string& spec, const ReportFilter& filter = {}) const {
    const json parsed = json::parse(spec);
    return CustomViews{run_, filter}.figure(
        parse_figure_spec(Field(parsed, "figure"), "extreme_vertices"));
  }
  [[nodiscard]] Table table(const std::string& spec) const {
    const json parsed = json::parse(spec);
    return CustomViews{run_}.table(parse_table_spec(Field(parsed, "table"), "extreme_vertices"));
  }

 private:
  analysis::Run run_;
};

using Rows = std::vector<std::vector<std::string>>;

TEST_F(Views, AnEquationIsInTheUnitOfItsAxis) {
  load_two_by_two();
  const Figure drawn = figure(R"({"workloads": "flat", "algorithms": "old", "equations": true,
                                  "y": {"unit": "us", "scale": "log", "range": [1, null]}})");
  const Panel& panel = drawn.panels.at(0);
  ASSERT_EQ(panel.traces.size(), 1);
  const Equation equation = panel.traces[0].equation.value_or(Equation{});
  EXPECT_NEAR(equation.a, 0.003, 1e-9);
  EXPECT_NEAR(equation.b, 2, 1e-9);
  EXPECT_EQ(panel.y.label, "Time (µs)");
  EXPECT_EQ(panel.y.low, 1);
  EXPECT_FALSE(panel.y.high);
}

TEST_F(Views, AFormulaIsAValueOnAnAxisAndInAColumn) {
  Samples samples = made_series("w", "new", 9, [](double x) { return 3 * x * std::log(x); });
  samples[0].extreme_vertices = 1;
  load(samples);
  const Figure drawn = figure(R"j({"y": {"value": "time / (size * log(size))", "unit": "us"}})j");
  const std::vector<Spot>& dots = drawn.panels.at(0).traces.at(0).dots;
  EXPECT_EQ(dots.size(), 8);
  for (const Spot& dot : dots) EXPECT_NEAR(dot.y, 0.003, 1e-12);
  EXPECT_THAT(drawn.caption, HasSubstr("no value for 1 sample"));
  EXPECT_EQ(table(R"j({"unit": "ns", "x": "size*log(size)", "y": "time^2", "columns":
                       ["b", "time/size/log(size)", "(output_size / size^0.5)^2 / size"]})j")
                .rows,
            (Rows{{"2.0000", "3.00", "9"}}));
  for (const auto& [formula, cause] : {std::pair("time /", "expected a name at the end"),
                                       {"time / (size", "closing bracket"},
                                       {"time / sise", "did you mean \"size\""},
                                       {"size^x", "expected a number"},
                                       {"sqrt(size)", "expected * or /"},
                                       {"time / workload", "is no number"}}) {
    EXPECT_THAT(refusal([&, y = formula] {
                  (void)figure(json{{"y", y}}.dump());
                }),
                HasSubstr(cause));
  }
}

TEST_F(Views, ABandIsOfEveryRepetition) {
  Samples samples = made_series("w", "new", 1, linear_time);
  samples[0].times_ns = {50, 10, 40, 20, 30};
  load(samples);
  for (const auto& [band, low, high] : {std::tuple("quartiles", 20, 40), {"range", 10, 50}}) {
    const Trace trace =
        figure(json{{"band", band}, {"y", {{"unit", "ns"}}}}.dump()).panels.at(0).traces.at(0);
    EXPECT_EQ(trace.dots.at(0).y, 30);
    EXPECT_EQ(trace.band.at(0).low, low);
    EXPECT_EQ(trace.band.at(0).high, high);
  }
}

TEST_F(Views, AProfileLeavesOutTheWorkloadsThatTheReportDoes) {
  load_two_by_two();
  const Figure drawn =
      figure(R"({"profile": true, "panels": "workload"})", {.workloads = {"deep"}});
  ASSERT_EQ(drawn.panels.size(), 1);
  EXPECT_THAT(drawn.panels[0].title, HasSubstr("deep"));
}

TEST_F(Views, AProfileIsTheShareWithinEachFactorOfTheBest) {
  constexpr std::size_t common = 2000;
  Noise noise(1);
  std::vector<Samples> sides;
  for (const char* label : {"a", "b", "c"}) {
    // Whole numbers give ties, and only the first algorithm has the last inputs.
    sides.push_back(made_series("w", label, common + (sides.empty() ? 50 : 0),
                                [&](double) { return std::ceil(60 * noise.uniform()); }));
    for (Sample& sample : sides.back()) {
      if (noise.uniform() < 0.2)
        sample.status = sample.index % 2 == 0 ? Status::timeout : Status::wrong;
    }
  }
  load(sides[0] + sides[1] + sides[2]);
  const std::vector<Trace> traces = figure(R"({"profile": true})").panels.at(0).traces;
  ASSERT_EQ(traces.size(), 3);
  for (std::size_t side = 0; side < 3; ++side) {
    for (const double factor : {1.0, 1.01, 1.37, 2.01, 9.99, 1e9}) {
      double within = 0;
      for (std::size_t at = 0; at < common; ++at) {
        const auto beats = [&](const Samples& other) {
          return other[at].status == Status::ok &&
                 sides[side][at].times_ns[0] > factor * other[at].times_ns[0];
        };
        if (sides[side][at].status == Status::ok && std::ranges::none_of(sides, beats)) ++within;
      }
      double drawn = 0;
      for (const Spot& spot : traces[side].line) drawn = spot.x <= factor ? spot.y : drawn;
      EXPECT_NEAR(drawn, within / common, factor == 1 || factor == 1e9 ? 1e-12 : 0.002) << factor;
    }
  }
}

TEST_F(Views, ASeriesKeepsItsLookWhenOthersAreLeftOut) {
  load_two_by_two();
  const auto all = figure("{}").panels.at(0).traces;
  const auto one = figure(R"({"workloads": "deep", "algorithms": "new"})").panels.at(0).traces;
  std::set<std::size_t> looks;
  for (const Trace& trace : all) looks.insert(trace.look);
  EXPECT_EQ(looks.size(), 4);
  EXPECT_EQ(std::ranges::find(all, "new, deep", &Trace::name)->look, one.at(0).look);
}

TEST_F(Views, LegendAndColoursTakeAPartOfAName) {
  load_two_by_two();
  const auto traces = figure(R"({"algorithms": "new", "legend": {"deep": "50% deeper"},
                                 "colours": {"deep": "#102030"}})")
                          .panels.at(0)
                          .traces;
  EXPECT_EQ(traces.at(1).name, "50% deeper");
  EXPECT_EQ(traces.at(1).colour, 0x102030);
  EXPECT_FALSE(traces.at(0).colour);
  EXPECT_THAT(refusal([&] { (void)figure(R"({"legend": {"depe": "x"}})"); }), HasSubstr("deep"));
}

TEST_F(Views, TwoAlgorithmsAreNeverPooled) {
  load_two_by_two();
  EXPECT_THAT(refusal([&] { (void)figure(R"({"by": "workload"})"); }), HasSubstr("would mix"));
}

TEST_F(Views, AShapeCountsOnceHoweverManyAlgorithmsRanOnIt) {
  load_two_by_two();
  EXPECT_EQ(table(R"({"columns": ["workload", "shapes",
                                  {"value": "extreme_vertices", "statistic": "sum"}]})")
                .rows,
            (Rows{{"flat", "20", "21000"}, {"deep", "20", "21000"}}));
}

TEST_F(Views, RowsThatNoColumnTellsApartGetTheirNames) {
  load_two_by_two();
  EXPECT_EQ(table(R"({"workloads": "flat", "columns": ["dimension", "b"]})").rows,
            (Rows{{"old", "3", "2.0000"}, {"new", "3", "1.0000"}}));
}

TEST_F(Views, TimesComeFromThePassesThatAllHave) {
  Samples thrice = made_series("w", "new", 1, linear_time, 3);
  thrice[0].times_ns = {9000, 1000, 1000};
  load(made_series("w", "old", 1, linear_time) + thrice);
  const Table both = table(R"({"unit": "ns", "columns": ["algorithm", "time"]})");
  EXPECT_EQ(both.rows, (Rows{{"old", "5000"}, {"new", "9000"}}));
  EXPECT_THAT(both.note, HasSubstr("passes"));
  EXPECT_EQ(table(R"({"unit": "ns", "where": {"variant": "new"}, "columns": ["time"]})").rows,
            (Rows{{"1000"}}));
}

TEST_F(Views, ATableCountsTheShapesThatAllAlgorithmsHave) {
  Samples slow = made_series("w", "old", 3, linear_time);
  slow[2].status = Status::timeout;
  load(slow + made_series("w", "new", 9, linear_time));
  const std::string columns = R"("columns": [{"value": "output_size", "statistic": "sum"}]})";
  const Table common = table("{" + columns);
  EXPECT_EQ(common.rows, (Rows{{"old", "900"}, {"new", "900"}}));
  EXPECT_THAT(common.note, HasSubstr("1 sample that failed"));
  const Table all = table(R"({"shapes": "all", )" + columns);
  EXPECT_EQ(all.rows, (Rows{{"old", "900"}, {"new", "13500"}}));
  EXPECT_THAT(all.note, HasSubstr("not all have the same shapes"));
}

TEST_F(Views, ColumnsSetAlgorithmsSideBySide) {
  load_two_by_two();
  const std::string times =
      R"({"value": "time", "label": "old", "statistic": "max", "title": "Old"},
                               {"time": ["new", "new"], "statistic": "max", "title": "Twice new"},
                               {"divide": ["Old", "Twice new"], "title": "Ratio"})";
  EXPECT_EQ(
      table(R"({"columns": ["workload", "inputs", )" + times + "]}").rows,
      (Rows{{"flat", "20", "12.0", "0.200", "60.00"}, {"deep", "20", "12.0", "0.200", "60.00"}}));
  EXPECT_EQ(
      table(R"({"rows": ["deep"], "unit": "us", "columns": ["dimension", )" + times + "]}").rows,
      (Rows{{"deep", "ours", "3", "30.0", "10.0", "3.00", ""}}));
  EXPECT_THAT(refusal([&] { (void)table(R"({"columns": ["time", )" + times + "]}"); }),
              HasSubstr("would mix"));
}

TEST_F(Views, AnySeriesMayStandBesideAPublishedOne) {
  load_two_by_two();
  EXPECT_EQ(
      table(R"({"workloads": "flat", "columns": [{"value": "b", "published": {"old": 1.9}}]})")
          .rows,
      (Rows{{"old", "ours", "2.0000", ""},
            {"old", "published", "1.9", ""},
            {"new", "ours", "1.0000", ""}}));
  EXPECT_THAT(
      refusal([&] {
        (void)table(
            R"({"workloads": "flat", "columns": [{"value": "b", "published": {"odl": 1}}]})");
      }),
      HasSubstr("unknown row"));
}

TEST_F(Views, AFilterChoosesRowsAndChangesNone) {
  const auto run = write_run("run",
                             made_series("flat", "old", 3, linear_time) +
                                 made_series("flat", "new", 9, linear_time) +
                                 made_series("deep", "new", 5, linear_time),
                             R"({"spec": {"report": {"tables": [
        {"name": "sizes", "columns": ["workload", "shapes", {"value": "extreme_vertices", "statistic": "max"}]},
        {"name": "common", "workloads": "flat", "columns": ["algorithm", "shapes", "time"]},
        {"name": "total", "algorithms": "new", "by": [], "columns": ["shapes", "output_size"]},
        {"name": "first", "rows": ["flat", "deep"], "columns": [{"title": "Both", "time": ["old", "new"]}]}]}}})");
  write_report(run, {.out = path("old"), .variants = {"old"}});
  EXPECT_THAT(read("old/sizes.csv"), testing::EndsWith("\"\nflat,9,900\n"));
  write_report(run, {.out = path("new"), .variants = {"new"}, .workloads = {"flat"}});
  EXPECT_THAT(read("new/common.csv"), testing::EndsWith("\"\nnew,3,0.0100\n"));
  EXPECT_THAT(read("new/total.csv"), HasSubstr("\n14,"));
  EXPECT_EQ(read("new/first.csv"), "Workload,Source,Both\nflat,ours,0.0100\n");
}

TEST_F(Views, AWarningReachesTheSummary) {
  const auto run =
      write_run("run", made_series("w", "new", 1, linear_time),
                R"({"spec": {"report": {"tables": [{"name": "mine", "columns": ["stpes"]}]}}})");
  EXPECT_THAT(json::parse(write_report(run).summary_json)["warnings"].dump(),
              HasSubstr("mine is left out"));
}

TEST_F(Views, DigitsThatADoubleLostAreNotPrinted) {
  Samples samples = made_series("w", "new", 1, linear_time);
  samples[0].output_size = 1'000'011'000'031'000'021;
  load(samples);
  EXPECT_EQ(table(R"({"columns": ["output_size"]})").rows, (Rows{{"1.0000110000310e+18"}}));
}

TEST_F(Views, EachValueOfASecondSweptParameterIsASeries) {
  Samples samples = made_series("w", "new", 6, linear_time);
  for (Sample& sample : samples) {
    sample.parameters = {{"extent", 8 << (sample.index % 3)},
                         {"density", sample.index < 3 ? 0.1 : 0.5}};
  }
  load(samples);
  const Panel panel = figure(R"({"x": "extent"})").panels.at(0);
  ASSERT_EQ(panel.traces.size(), 2);
  EXPECT_EQ(panel.traces[1].name, "density = 0.5");
  EXPECT_EQ(panel.traces[1].dots.at(2).x, 32);
  EXPECT_EQ(figure(R"({"x": "sweep", "where": {"density": 0.5}})").panels.at(0).traces.at(0).look,
            panel.traces[1].look);
  EXPECT_THAT(refusal([&] { (void)figure(R"({"where": {"density": [0.1, 0.35]}})"); }),
              HasSubstr("0.35"));
  EXPECT_THAT(refusal([&] { (void)figure(R"({"legend": {"densty = 0.1": "x"}})"); }),
              HasSubstr("density = 0.1"));
  EXPECT_EQ(table(R"({"where": {"density": 0.5}, "by": [], "columns": ["shapes"]})").rows,
            (Rows{{"3"}}));
}

TEST_F(Views, AFigureHoldsNoMoreThanCanBeRead) {
  Samples samples;
  for (int workload = 0; workload < 30; ++workload) {
    samples = samples + made_series(std::to_string(workload), "new", 3, linear_time);
  }
  load(samples);
  EXPECT_EQ(figure("{}").panels.at(0).traces.size(), 11);
  EXPECT_THAT(figure("{}").caption, HasSubstr("first 11 of 30"));
  EXPECT_EQ(figure(R"({"panels": "workload"})").panels.size(), 12);
}

TEST_F(Views, AFaultInAStyleFileIsNamedAndNothingIsWritten) {
  load_two_by_two();
  write_file(path("style.json"), R"({"figures": [{"name": "mine", "y": "tmie"}]})");
  const std::string message = refusal(
      [&] { write_report(path("run"), {.out = path("out"), .style = path("style.json")}); });
  EXPECT_THAT(message, testing::AllOf(HasSubstr("style.json"), HasSubstr("figures[0].y"),
                                      HasSubstr("\"time\"")));
  EXPECT_FALSE(exists(path("out")));
}

TEST_F(Views, TheWorkVerdictFollowsTheSamples) {
  const auto report_for = [&](double exponent) {
    Samples samples = made_series("3d", "paper", 40, linear_time);
    for (Sample& sample : samples) {
      sample.output_size = std::llround(7 * std::pow(sample.extreme_vertices, exponent));
      sample.counters["steps"] = sample.extreme_vertices * sample.extreme_vertices;
    }
    return write_report(write_run("run", samples, R"({"spec": {"report": {"published": {
      "source": "A paper", "fits": {"operation": "boundary", "variant": "paper",
      "rows": {"3d": {"a": 1, "b": 1.2, "r2": 1}}}}}}})"))
        .summary_json;
  };
  EXPECT_THAT(report_for(1.5), HasSubstr("does not grow as the published times do"));
  const std::string near = report_for(1.22);
  EXPECT_THAT(near, HasSubstr("its b is within 0.05 of the published b on 3d"));
  EXPECT_THAT(near, HasSubstr("The growth of time does not agree"));
  EXPECT_THAT(read("run/work.csv"), HasSubstr("steps,paper,40,1.000,2.000"));
  EXPECT_THAT(read("run/samples.csv"),
              testing::AllOf(HasSubstr("status,steps\n"), HasSubstr(",ok,10000\n")));
}

TEST_F(Views, ASlowdownIsToldAsOne) {
  const auto slow = [](double vertices) { return 146 * linear_time(vertices); };
  Samples first = made_series("w", "old", 9, linear_time);
  for (Sample& sample : first) sample.reference = true;
  const std::string text =
      write_report(write_run("run", first + made_series("w", "new", 9, slow))).text;
  EXPECT_THAT(text, HasSubstr("new is slower than old. In total, 146 times as long."));
}

TEST_F(Views, ARunOfInstructionsAloneIsFittedAndDrawn) {
  Samples samples = made_series("w", "new", 9, linear_time, 0);
  for (Sample& sample : samples) sample.instructions = 40 * sample.extreme_vertices;
  const ReportOutcome report = write_report(write_run("run", samples));
  EXPECT_THAT(report.text, Not(HasSubstr("too few points")));
  EXPECT_THAT(read("run/measures.csv"), HasSubstr("instructions,new,w,9,0,40.00,1.000"));
  EXPECT_TRUE(exists(path("run/instructions-boundary.gp")));
}

}  // namespace
}  // namespace ndevm::analysis
