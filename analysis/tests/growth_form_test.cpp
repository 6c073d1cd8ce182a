#include "ndevm/analysis/growth_form.hpp"

#include "ndevm/analysis/crossover.hpp"
#include "report/contest_findings.hpp"
#include "run_fixture.hpp"

namespace ndevm::analysis {
namespace {

using SizeList = std::vector<double>;
using CostCurve = std::function<double(double)>;

SizeList doubling_sizes(int count = 12, int repetitions = 1) {
  SizeList sizes;
  for (int at = 0; at < count * repetitions; ++at) sizes.push_back(16 << at % count);
  return sizes;
}

SizeList every_size_to(int last) {
  SizeList sizes;
  for (int size = 1; size <= last; ++size) sizes.push_back(size);
  return sizes;
}

SizeList costs_at(const SizeList& sizes, const CostCurve& cost) {
  SizeList costs(sizes.size());
  std::ranges::transform(sizes, costs.begin(), cost);
  return costs;
}

GrowthFit growth_along(const SizeList& sizes, const CostCurve& cost) {
  return fit_growth(sizes, costs_at(sizes, cost));
}

TEST(GrowthForm, ExactDataComeOutExactly) {
  for (const GrowthModel& truth : std::vector<GrowthModel>{{0, 3, 1, 1},
                                                           {7, 3, 1, 1},
                                                           {20, 9, 0, 1},
                                                           {900, 2, 1.5, 2},
                                                           {-2, 3, 1, 0},
                                                           {50, 2, 1.37, 0},
                                                           {0, 1, 1.02, 0},
                                                           {0, 4, -1, 0},
                                                           {5, 0, 0, 0}}) {
    for (const SizeList& sizes : {doubling_sizes(), doubling_sizes(4, 2), every_size_to(300)}) {
      SCOPED_TRACE(truth.equation() + " at " + std::to_string(sizes.size()));
      const GrowthFit found = growth_along(sizes, [&](double x) {
        return truth.constant + truth.coefficient * std::pow(x, truth.power) *
                                    std::pow(std::log(x), truth.log_power);
      });
      ASSERT_EQ(found.pieces.size(), 1);
      EXPECT_EQ(found.model().equation(), truth.equation());
      EXPECT_TRUE(found.rivals().empty());
    }
  }
}

TEST(GrowthForm, NoisySeriesAreNamedAndPredicted) {
  Noise noise(1);
  int named = 0;
  int covered = 0;
  for (int trial = 0; trial < 60; ++trial) {
    GrowthModel truth{0, 1, 1 + trial % 3 / 2.0, trial % 3 == 0 ? trial % 2 : 0};
    truth.constant = noise.uniform() * truth.at(512);
    const auto measure = [&](double x) { return truth.at(x) * std::exp(0.05 * noise.normal()); };
    const GrowthFit found = growth_along(doubling_sizes(), measure);
    ASSERT_TRUE(found.ok());
    named += found.model().form() == truth.form();
    covered += found.predict(327680).value_or(Prediction{}).interval.contains(measure(327680));
  }
  EXPECT_GE(named, 57);
  EXPECT_GE(covered, 52);
}

TEST(GrowthForm, ALesserTermIsNoReasonForAFreePower) {
  const GrowthFit found =
      growth_along(doubling_sizes(), [](double x) { return x * std::log(x) + 2 * x + 30; });
  ASSERT_TRUE(found.ok());
  EXPECT_EQ(found.model().form(), "x log x");
  EXPECT_EQ(found.rivals().at(0).form(), "x^1.11");
}

TEST(GrowthForm, FewCloseSizesLeaveRivalsAndAWideInterval) {
  const GrowthFit found = fit_growth(SizeList{100, 150, 200}, SizeList{103, 148, 204});
  ASSERT_TRUE(found.ok());
  EXPECT_EQ(found.model().form(), "x");
  EXPECT_GT(found.rivals().size(), 2);
  const Interval interval = found.predict(2000).value_or(Prediction{}).interval;
  for (const GrowthModel& rival : found.rivals()) EXPECT_TRUE(interval.contains(rival.at(2000)));
}

TEST(GrowthForm, SlowOutliersAreLeftOut) {
  for (const double slow : {16.0, 512.0, 32768.0}) {
    const GrowthFit found =
        growth_along(doubling_sizes(), [&](double x) { return (90 + x) * (x == slow ? 3 : 1); });
    ASSERT_TRUE(found.ok());
    EXPECT_EQ(found.model().equation(), "90 + 1 x");
    EXPECT_EQ(found.outliers, SizeList{slow});
  }
  int call = 0;
  const GrowthFit repeated =
      growth_along(doubling_sizes(4, 3), [&](double x) { return x * (++call % 5 == 0 ? 4 : 1); });
  EXPECT_EQ(repeated.model().equation(), "1 x");
}

TEST(GrowthForm, EachSideOfAChangePredictsItsOwnSizes) {
  for (const double edge : {1000.0, 10000.0}) {
    const GrowthFit found =
        growth_along(doubling_sizes(), [&](double x) { return x > edge ? 3 * x : x; });
    ASSERT_EQ(found.changes.size(), 1);
    EXPECT_TRUE(found.changes[0].contains(edge));
    EXPECT_NEAR(found.predict(100).value_or(Prediction{}).t, 100, 1e-6);
    EXPECT_NEAR(found.predict(1e6).value_or(Prediction{}).t, 3e6, 1e-2);
    const Interval between = found.predict(edge).value_or(Prediction{}).interval;
    EXPECT_TRUE(between.contains(1.01 * edge) && between.contains(2.99 * edge));
  }
}

TEST(GrowthForm, AStepAtTheLargestSizeDoesNotRuleOutTheFormBelow) {
  const GrowthFit found =
      growth_along(doubling_sizes(12, 5), [](double x) { return x > 30000 ? 4 * x : x; });
  ASSERT_EQ(found.changes.size(), 1);
  EXPECT_EQ(std::ranges::count(found.rivals(), "x", &GrowthModel::form), 1);
  const Interval far = found.predict(1e6).value_or(Prediction{}).interval;
  EXPECT_TRUE(far.contains(4.001e6));
}

TEST(GrowthForm, SaysWhyItNamesNothing) {
  EXPECT_EQ(fit_growth({}, {}).reason, "fewer than 3 sizes");
  EXPECT_EQ(fit_growth(SizeList{1, 2, 2, 0}, SizeList{1, 2, 3, 4}).reason, "fewer than 3 sizes");
  const GrowthFit found = growth_along(every_size_to(20), [](double x) { return std::exp2(x); });
  EXPECT_EQ(growth_json(found, 30).dump(),
            R"({"model":null,"rivals":[],"changes":[],"outliers":[],)"
            R"("no_model":"no form fits","prediction":null})");
}

TEST(Crossovers, AJumpMayLieAnywhereBetweenTwoSizes) {
  const SizeList sizes = doubling_sizes();
  const auto found = find_crossovers(
      sizes, costs_at(sizes, [](double x) { return x > 200 && x < 3000 ? 2 : 0.5; }));
  ASSERT_EQ(found.size(), 2);
  EXPECT_EQ(std::pair(found[0].interval.low, found[0].interval.high), std::pair(128.0, 256.0));
  EXPECT_TRUE(found[0].subject_wins_above() && !found[1].subject_wins_above());
}

TEST(Crossovers, NoiseAroundEqualTimesSeldomGivesOne) {
  Noise noise(1);
  int found = 0;
  for (const SizeList& sizes : {doubling_sizes(), doubling_sizes(4, 5), every_size_to(200)}) {
    for (int trial = 0; trial < 100; ++trial) {
      const SizeList speedups =
          costs_at(sizes, [&](double) { return std::exp(noise.normal() / 8); });
      found += !find_crossovers(sizes, speedups).empty();
    }
  }
  EXPECT_LE(found, 3);
}

using CrossingContest = RunFixture;

TEST_F(CrossingContest, SaysWhoWinsWhere) {
  Samples samples =
      made_series("w", "old", 12, linear_time) + made_series("w", "new", 12, linear_time);
  for (Sample& sample : samples) {
    const double x = 4 << sample.index;
    sample.extreme_vertices = 4 << sample.index;
    sample.reference = sample.label == "old";
    sample.times_ns = {x * (sample.reference ? 256 + 7.2 * x : 7 * 256 + 1.2 * x)};
  }
  const analysis::Run run = load_run(write_run("run", samples));
  const Summary summary = summarize(run);
  const json row = json::parse(summary_json(summary).dump())["comparisons"][0]["rows"][0];
  EXPECT_EQ(row["verdict"], "slower below 256, faster above");
  EXPECT_NEAR(row["crossovers"][0]["size"], 256, 1e-6);
  const Finding finding = judge_contest(run, summary.contests.at(0));
  EXPECT_EQ(finding.verdict, "new against old: slower below 256, faster above.");
  EXPECT_THAT(finding.gist, testing::MatchesRegex("By size, from 6.31 times as long to 5.10 times "
                                                  "as fast. In total, [0-9.]+ times as fast."));
}

}  // namespace
}  // namespace ndevm::analysis
