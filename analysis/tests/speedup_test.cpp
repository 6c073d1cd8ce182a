#include "report/speedup.hpp"

#include "report/summary.hpp"
#include "run_fixture.hpp"

namespace ndevm::analysis {
namespace {

class Speedups : public RunFixture {
 protected:
  json summary_of(const Samples& samples, const std::string& manifest = "{}") {
    const analysis::Run run = load_run(write_run("run", samples, manifest));
    return json::parse(summary_json(summarize(run)).dump());
  }
  json first_row(const Samples& samples) {
    return summary_of(samples)["comparisons"][0]["rows"][0];
  }
  std::function<double(double)> noisy(double factor, double exponent) {
    return [=, this](double x) {
      return factor * std::pow(x, exponent) * std::exp(0.05 * noise_.normal());
    };
  }

 private:
  Noise noise_{1};
};

TEST_F(Speedups, UseOnlyTheShapesThatBothTimed) {
  const json row = first_row(made_series("w", "paper", 2, [](double x) { return x * x; }) +
                             made_series("w", "fast", 9, linear_time));
  EXPECT_EQ(row["shapes"], 2);
  EXPECT_NEAR(row["total_ratio"], 50000.0 / 15000, 1e-12);
  EXPECT_NEAR(row["speedup"], std::sqrt(2 * 4), 1e-12);
}

TEST_F(Speedups, EqualVariantsSeldomShowADifferenceOrACrossover) {
  int differences = 0;
  int crossovers = 0;
  for (int trial = 0; trial < 200; ++trial) {
    const Samples first = made_series("w", "a", 10, noisy(9, 1));
    const analysis::Run run =
        load_run(write_run("run", first + made_series("w", "b", 10, noisy(9, 1))));
    const Speedup speedup =
        measure_speedup(run.series.at(0), run.series.at(1), SizeKind::extreme_vertices)
            .value_or(Speedup{});
    const std::string verdict = speedup_verdict(speedup.paired);
    differences += verdict == "faster" || verdict == "slower";
    crossovers += !speedup.crossovers.empty();
  }
  EXPECT_NEAR(differences, 10, 9);  // 5% of the trials, within three standard deviations.
  EXPECT_LE(crossovers, 4);
}

TEST_F(Speedups, AShortSweepTakesItsNoiseFromRepetitions) {
  const auto crossovers = [&](const std::vector<double>& scatter) {
    Samples samples = made_series("w", "a", 4, linear_time) + made_series("w", "b", 4, linear_time);
    for (Sample& sample : samples) {
      const bool is_a = sample.label == "a";
      sample.times_ns.clear();
      for (const double factor : scatter) {
        sample.times_ns.push_back(is_a ? 1000 : (sample.index < 2 ? 2000 : 500) * factor);
      }
    }
    return first_row(samples)["crossovers"].size();
  };
  EXPECT_EQ(crossovers({0.95, 1, 1.05}), 1);
  EXPECT_EQ(crossovers({0.4, 1, 2.5}), 0);
  EXPECT_EQ(crossovers({1}), 0);
}

TEST_F(Speedups, OneSlowCallHidesNoCrossover) {
  for (const std::size_t sizes : {4U, 10U}) {
    Samples samples =
        made_series("w", "a", sizes, linear_time) + made_series("w", "b", sizes, linear_time);
    for (Sample& sample : samples) {
      const double time = sample.label == "a" ? 1000 : sample.index < 2 ? 2000 : 500;
      sample.times_ns = {0.98 * time, time, 1.02 * time};
    }
    samples.back().times_ns.back() *= 30;
    EXPECT_EQ(first_row(samples)["crossovers"].size(), 1) << sizes;
  }
}

TEST_F(Speedups, ACrossoverIsGivenOnlyWithinTheData) {
  const Samples quadratic = made_series("w", "a", 50, noisy(1, 2));
  const json row = first_row(quadratic + made_series("w", "b", 50, noisy(2000, 1)));
  EXPECT_NEAR(row["crossovers"][0]["size"], 2000, 100);
  EXPECT_NEAR(row["exponent_difference"]["b"], 1, 0.05);
  EXPECT_TRUE(
      first_row(quadratic + made_series("w", "b", 50, noisy(9000, 1)))["crossovers"].empty());
}

TEST_F(Speedups, OneShapeTakesItsIntervalFromRepetitions) {
  Samples samples = made_series("w", "a", 1, linear_time) + made_series("w", "b", 1, linear_time);
  samples[0].times_ns = {40, 44, 36, 40};
  samples[1].times_ns = {10, 9, 11, 12};
  const json row = first_row(samples);
  EXPECT_EQ(row["best_ratio"], 4);
  EXPECT_LT(row["speedup_low"], row["speedup"]);
  EXPECT_EQ(row["verdict"], "faster");
}

TEST_F(Speedups, RatiosPairWorkloadsAndAverageGeometrically) {
  const auto times = [](double factor) { return [=](double x) { return factor * x; }; };
  Samples samples = made_series("plain", "a", 3, times(2)) + made_series("far", "a", 3, times(1)) +
                    made_series("plain", "b", 3, times(8)) + made_series("far", "b", 3, times(1));
  for (Sample& sample : samples) sample.group = sample.label;
  const json all = summary_of(samples, R"({"spec": {"report": {"ratios": [{"name": "scaled",
      "baseline": {"workload": "plain"}, "subject": {"workload": "far"}}]}}})")["comparisons"];
  ASSERT_EQ(all.size(), 1);
  EXPECT_NEAR(all[0]["total_ratio"], 4, 1e-12);
}

TEST_F(Speedups, MachinesAreNeverPooled) {
  Samples samples = made_series("w", "a", 8, linear_time);
  for (std::size_t at = 4; at < 8; ++at) {
    samples[at].machine = "slow cpu";
    samples[at].times_ns[0] *= 10;
  }
  const json summary = summary_of(samples);
  ASSERT_EQ(summary["fits"].size(), 2);
  for (const json& fit : summary["fits"]) EXPECT_NEAR(fit["b"], 1, 1e-9);
  EXPECT_EQ(summary["cardinality"][0]["samples"], 8);
}

TEST(SpeedupVerdict, IsNoDifferenceOnlyWhereALargeOneIsRuledOut) {
  EXPECT_EQ(speedup_verdict(Estimate{std::log(8.8), 0.3, 1}), "too few timings to tell");
  Speedup row{.paired = {0.01, 0.02, 50}};
  EXPECT_EQ(speedup_verdict(row), "no detectable difference");
  row.total.value = std::log(8.8);
  EXPECT_EQ(speedup_verdict(row), "alike but for a few inputs");
}

}  // namespace
}  // namespace ndevm::analysis
