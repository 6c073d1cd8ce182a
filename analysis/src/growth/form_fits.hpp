// Every form of growth, fitted to the same levels by least squares on log t.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "growth/levels.hpp"
#include "ndevm/analysis/growth_form.hpp"

namespace ndevm::analysis {

struct FormFit {
  GrowthCandidate candidate;
  double squares = 0;  ///< Of the residuals, weighted.
  int parameters = 0;
  bool free_power = false;
  /// What it must make up by fitting better, in units of twice the log likelihood: for its
  /// parameters, and for being a form that few algorithms have.
  double complexity = 0;
  double rarity = 0;
};

/// Each form with a constant and without, where that leaves a level to spare. Takes two levels or
/// more.
std::vector<FormFit> fit_forms(std::span<const Level> levels);

/// The squares that remain when the model is given the next lesser term, as x is to x log x or to
/// x^2. None if it has no such term, or if that would outweigh the leading one at the largest size.
std::optional<double> squares_with_lesser_term(const GrowthModel& model,
                                               std::span<const Level> levels);

/// Positive where the level is slower than the model.
double log_residual(const GrowthModel& model, const Level& level);

/// The variance of the fitted log t at x, over that of one level.
double leverage_at(const GrowthCandidate& candidate, double x);

}  // namespace ndevm::analysis
