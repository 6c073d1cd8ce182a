#include "statistics/statistics.hpp"

#include <iostream>
#include <numeric>

#include "ndevm/analysis/fit.hpp"
#include "run_fixture.hpp"

namespace ndevm::analysis {
namespace {

using Numbers = std::vector<double>;

TEST(Describe, UsesTheSampleStandardDeviation) {
  const Description all = describe(Numbers{9, 2, 4, 4, 5, 4, 5, 7});
  EXPECT_EQ(all.min, 2);
  EXPECT_EQ(all.max, 9);
  EXPECT_EQ(all.median, 4.5);
  EXPECT_EQ(all.mean, 5);
  EXPECT_DOUBLE_EQ(all.sd, std::sqrt(32.0 / 7));
  EXPECT_EQ(describe(Numbers{3}).sd, 0);
}

TEST(MeanInterval, MatchesStudentsTable) {
  const Interval interval = mean_of(Numbers{1, 2, 3, 4, 5}).interval().value_or(Interval{});
  EXPECT_NEAR(interval.high - 3, 2.7764 * std::sqrt(0.5), 1e-4);
  EXPECT_FALSE(mean_of(Numbers{1}).interval());
}

TEST(TrimmedMean, TakesItsErrorFromTheClampedValues) {
  // Clamped, they are 2, 2, 3, 4, 4, whose squares about their mean add up to 4.
  const Estimate found = trimmed_mean({100, 3, -50, 2, 4}, 1, 1);
  EXPECT_EQ(found.value, 3);
  EXPECT_DOUBLE_EQ(found.error, std::sqrt(4.0 / (3 * 2)));
  EXPECT_EQ(found.freedom, 2);
  EXPECT_FALSE(trimmed_mean({7}, 0, 0).interval());
}

TEST(RatioOfSums, IntervalCoversTheTrueRatio) {
  Noise noise(1);
  int covered = 0;
  for (int trial = 0; trial < 1000; ++trial) {
    Numbers top;
    Numbers bottom;
    for (int shape = 0; shape < 40; ++shape) {
      const double size = noise.uniform();
      top.push_back(3 * size * std::exp(0.2 * noise.normal()));
      bottom.push_back(size * std::exp(0.2 * noise.normal()));
    }
    covered += log_ratio_of_sums(top, bottom).interval().value_or(Interval{}).contains(std::log(3));
  }
  EXPECT_NEAR(covered, 950, 30);
}

TEST(PowerLaw, RecoversAnExactLawAndCountsEmptyShapes) {
  const PowerFit fit = fit_power_law(Numbers{0, 1, 4, 9, 16, 25}, Numbers{7, 2, 16, 54, 128, 250});
  EXPECT_NEAR(fit.a, 2, 1e-12);
  EXPECT_NEAR(fit.b, 1.5, 1e-12);
  EXPECT_NEAR(fit.r2, 1, 1e-12);
  EXPECT_EQ(fit.points, 5);
  EXPECT_EQ(fit.dropped, 1);
}

TEST(PowerLaw, MatchesLeastSquaresDoneByHand) {
  const double e = std::numbers::e;  // The logarithms are (0, 0), (1, 2) and (2, 1).
  const PowerFit fit = fit_power_law(Numbers{1, e, e * e}, Numbers{1, e * e, e});
  EXPECT_NEAR(fit.b, 0.5, 1e-12);
  EXPECT_NEAR(std::log(fit.a), 0.5, 1e-12);
  EXPECT_NEAR(fit.r2, 0.25, 1e-12);
}

TEST(PowerLaw, NamesWhyThereIsNoFit) {
  EXPECT_EQ(fit_power_law({}, {}).reason, "too few points");
  EXPECT_EQ(fit_power_law(Numbers{1, 2, 0}, Numbers{1, 2, 3}).reason, "too few points");
  const PowerFit level = fit_power_law(Numbers{7, 7, 7}, Numbers{1, 2, 3});
  EXPECT_EQ(level.reason, "one distinct size");
  EXPECT_TRUE(fit_json(level)["b"].is_null());
  EXPECT_EQ(fit_power_law(Numbers{1, 2, 3}, Numbers{5, 5, 5}).r2, 1);
}

TEST(PowerLaw, TheUnitOfTimeChangesOnlyA) {
  Noise noise(1);
  Numbers x;
  Numbers ns;
  Numbers ms;
  for (int size = 1; size <= 50; ++size) {
    x.push_back(size);
    ns.push_back(size * std::exp(noise.normal()));
    ms.push_back(ns.back() / 1e6);
  }
  const PowerFit first = fit_power_law(x, ns);
  const PowerFit second = fit_power_law(x, ms);
  EXPECT_NEAR(first.a / second.a, 1e6, 1e-4);
  for (const auto field : {&PowerFit::b, &PowerFit::b_low, &PowerFit::b_high, &PowerFit::r2}) {
    EXPECT_NEAR(first.*field, second.*field, 1e-12);
  }
}

TEST(PowerLaw, TheUpperExponentSeesPastAFloor) {
  const PowerFit fit =
      fit_power_law(Numbers{1, 2, 4, 8, 16, 32}, Numbers{64, 64, 64, 64, 256, 1024});
  EXPECT_LT(fit.b, 1);
  EXPECT_NEAR(fit.b_upper.value_or(0), 2, 1e-12);
}

// scripts/measure_gate.sh prints these counts.
TEST(Coverage, TheIntervalHoldsAKnownExponentUnderNoiseThatGrowsWithSize) {
  for (const int points : {20, 100}) {
    Noise noise(points);
    int covered = 0;
    for (int trial = 0; trial < 1000; ++trial) {
      Numbers x;
      Numbers t;
      for (int point = 0; point < points; ++point) {
        const double share = noise.uniform();
        x.push_back(10 * std::pow(1000, share));
        t.push_back(40 * std::pow(x.back(), 1.3) * std::exp((0.02 + 0.4 * share) * noise.normal()));
      }
      const PowerFit fit = fit_power_law(x, t);
      covered += Interval{fit.b_low, fit.b_high}.contains(1.3);
    }
    std::cout << "covered in " << covered << " of 1000 trials of " << points << " points\n";
    EXPECT_NEAR(covered, 950, 30);
  }
}

}  // namespace
}  // namespace ndevm::analysis
