// The form in which a cost grows with size. docs/statistics.md gives the method, and
// docs/performance.md its error rates.
//
//   const GrowthFit growth = fit_growth(sizes, times);
//   if (growth.ok()) use(growth.model().form(), growth.predict(1e9));
#pragma once

#include <array>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "ndevm/analysis/estimate.hpp"

namespace ndevm::analysis {

/// t = constant + coefficient x^power (ln x)^log_power. A level cost has no coefficient.
struct GrowthModel {
  double constant = 0;
  double coefficient = 0;
  double power = 0;
  int log_power = 0;

  double at(double x) const;
  /// As in "constant", "x log² x" and "x^1.37".
  std::string form() const;
  /// As in "120 + 3 x ln x".
  std::string equation() const;
};

/// A model that the data allow, and how well they pin it down.
struct GrowthCandidate {
  GrowthModel model;
  /// Of the constant, the logarithm of the coefficient and the power, over the scatter's square.
  std::array<double, 9> covariance{};
  /// The scatter of one size's log t about the model, as an error about 0.
  Estimate scatter;
  /// From 1 for a fit as good as the chosen one's, to 0 for one that is just ruled out.
  double standing = 1;
};

/// A range of sizes over which one form holds.
struct GrowthPiece {
  Interval sizes;
  /// The chosen form, then its rivals, the best first.
  std::vector<GrowthCandidate> candidates;

  const GrowthModel& model() const { return candidates.front().model; }
};

struct Prediction {
  double t = 0;
  Interval interval;  ///< At 95%, for that size if it were measured as the others were.
};

struct GrowthFit {
  /// Why there are no pieces: "fewer than 3 sizes", "no form fits" or "values out of range".
  std::string reason;
  std::vector<GrowthPiece> pieces;  ///< By size.
  /// For each piece but the last, the sizes between which it may give way to the next.
  std::vector<Interval> changes;
  /// Sizes that were left out, because they alone were far too slow.
  std::vector<double> outliers;

  bool ok() const { return !pieces.empty(); }
  /// Of the largest sizes, like `rivals`. Needs `ok()`.
  const GrowthModel& model() const { return pieces.back().model(); }
  std::vector<GrowthModel> rivals() const;
  /// None without a model, or where it gives no positive, finite t.
  std::optional<Prediction> predict(double x) const;
};

/// `x` and `t` have the same length. Points without a logarithm are left out.
GrowthFit fit_growth(std::span<const double> x, std::span<const double> t);

/// `model`, `rivals`, `changes` and `outliers`; `no_model` with the reason, if there is one; and
/// `prediction`, if a size is given for it.
nlohmann::ordered_json growth_json(const GrowthFit& growth, std::optional<double> predict_at = {});

}  // namespace ndevm::analysis
