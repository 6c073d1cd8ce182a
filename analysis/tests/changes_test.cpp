#include "history/changes.hpp"

#include <fmt/format.h>

#include "run_fixture.hpp"

namespace ndevm::analysis {
namespace {

std::string in_words(const std::vector<SeriesChange>& changes) {
  std::string text;
  for (const SeriesChange& change : changes) {
    const char* kind = change.kind == ChangeKind::step ? "step" : "unconfirmed";
    text += fmt::format("{} {}-{};", change.kind == ChangeKind::creep ? "creep" : kind, change.from,
                        change.to);
  }
  return text;
}

std::string in_counts(const std::vector<double>& values) {
  return in_words(exact_changes(values, 0.01));
}

std::string in_times(const std::vector<double>& values, double threshold = 0.01) {
  return in_words(noisy_changes(values, threshold));
}

TEST(Changes, InCountsAreNamedWhereTheyHappen) {
  EXPECT_EQ(in_counts({100, 100, 105, 105, 100}), "step 1-2;step 3-4;");
  EXPECT_EQ(in_counts({100, 100, 100.5, 101, 101.5, 101.5, 120}), "creep 1-4;step 5-6;");
  EXPECT_EQ(in_counts({100}), "");
}

TEST(Changes, OneSlowRunIsNoStepInTime) {
  EXPECT_EQ(in_times({100, 102, 150, 99, 101, 100}), "");
  EXPECT_EQ(in_times({100, 150, 99, 101, 150, 100}), "");
  EXPECT_EQ(in_times({150, 100, 99, 101, 102, 100}), "");
  EXPECT_EQ(in_times({100, 102, 99, 150, 148, 152}), "step 2-3;");
  EXPECT_EQ(in_times({100, 106, 112, 119, 126, 133, 141}), "creep 0-6;");
}

TEST(Changes, ALastRunIsUnconfirmedUnlessOutliersLikeItCameBefore) {
  EXPECT_EQ(in_times({100, 200}), "unconfirmed 0-1;");
  EXPECT_EQ(in_times({100, 200, 201}), "unconfirmed 0-1;");
  EXPECT_EQ(in_times({100, 101, 99, 100, 140}), "unconfirmed 3-4;");
  EXPECT_EQ(in_times({100, 135, 99, 100, 140}), "");
  EXPECT_EQ(in_times({100, 120, 88, 273}), "");
  EXPECT_EQ(in_times({100, 102, 99, 273}), "unconfirmed 2-3;");
}

TEST(Changes, TimesMayRepeatExactlyAndTheThresholdStillHolds) {
  EXPECT_EQ(in_times({5}), "");
  EXPECT_EQ(in_times({5, 5, 5, 5, 5, 5}), "");
  EXPECT_EQ(in_times({100, 100, 100, 110, 110, 110}), "step 2-3;");
  EXPECT_EQ(in_times({100, 100, 100, 110, 110, 110}, 0.15), "");
  EXPECT_EQ(in_times({1e-300, 1e-300, 1e-300, 1e300, 1e300, 1e300}).substr(0, 8), "step 2-3");
}

// With independent noise of one spread, the size of a step is the difference of two means.
TEST(Changes, AStepInPlainNoiseHasTheIntervalOfTwoMeans) {
  std::vector<double> times(40);
  for (std::size_t at = 0; at < times.size(); ++at)
    times[at] = std::exp((at % 2 == 0 ? 0.01 : -0.01) + (at < 20 ? 0 : 0.3));
  NoiseShares independent{};
  independent.fill(1e-300);
  independent[0] = 1;
  const Estimate size = NoisySeries(times, independent).rise({20}, {0, 40}, 19, 20).size;
  EXPECT_NEAR(size.value, 0.3, 1e-9);
  EXPECT_NEAR(size.error, 0.01 * std::sqrt(40.0 / 38 * (1.0 / 20 + 1.0 / 20)), 5e-5);
}

// scripts/measure_history.py measures the rates. This only guards them, with room for chance.
TEST(Changes, StepsOfThreeDeviationsAreFoundAmongOutliersAndWandering) {
  Noise noise(1);
  int found = 0;
  int others = 0;
  for (int series = 0; series < 40; ++series) {
    const double spread = 0.005 * (1 + series);
    const double memory = series % 4 < 2 ? 0 : 0.5;
    const std::size_t step = series % 2 == 0 ? 20 + 2 * series : SIZE_MAX;
    std::vector<double> times;
    for (double wander = noise.normal(); times.size() < 120;) {
      wander = memory * wander + std::sqrt(1 - memory * memory) * noise.normal();
      const double outlier = noise.uniform() < 0.04 ? 5 + 10 * noise.uniform() : 0;
      times.push_back(std::exp(spread * (wander + outlier + (times.size() >= step ? 3 : 0))));
    }
    for (const SeriesChange& change : noisy_changes(times, 0.01)) {
      ++(change.to + 2 >= step && change.to <= step + 2 ? found : others);
    }
  }
  EXPECT_GE(found, 17);
  EXPECT_LE(others, 3);
}

}  // namespace
}  // namespace ndevm::analysis
