#include "growth/form_fits.hpp"

#include <Eigen/Core>
#include <Eigen/LU>
#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

namespace ndevm::analysis {
namespace {

struct KnownForm {
  double power;
  int log_power;
  double rarity;
};

constexpr std::array<KnownForm, 23> kKnownForms = {{
    {0, 1, 0},       {0, 2, 4},                     //
    {0.5, 0, 1},     {0.5, 1, 6},     {0.5, 2, 8},  //
    {1, 0, 0},       {1, 1, 0.5},     {1, 2, 2},    //
    {1.5, 0, 1.5},   {1.5, 1, 6},     {1.5, 2, 8},  //
    {2, 0, 0},       {2, 1, 2},       {2, 2, 6},    //
    {2.5, 0, 5},     {2.5, 1, 8},     {2.5, 2, 8},  //
    {3, 0, 0},       {3, 1, 5},       {3, 2, 8},    //
    {1.0 / 3, 0, 6}, {2.0 / 3, 0, 6}, {4, 0, 3},
}};

constexpr double kPriceOfGrowing = 4;
constexpr double kPriceOfConstant = 2;
/// A negative constant is no fixed cost. It stands in for a term that the forms lack.
constexpr double kPriceOfNegativeConstant = 7;
constexpr double kPriceOfFreePower = 8;
constexpr double kRarityOfFreePower = 4;
/// Past this, a power only imitates an exponential or a jump.
constexpr double kSteepestPower = 6;

/// The constant, the logarithm of the coefficient, and the power.
using Triple = std::array<double, 3>;
using Varied = std::array<bool, 3>;

double growing_term(const GrowthModel& model, double log_x) {
  double term = model.coefficient * std::exp(model.power * log_x);
  for (int power = 0; power < model.log_power; ++power) term *= log_x;
  return term;
}

Triple slopes_of_log_t(const GrowthModel& model, double term, double log_x) {
  const double t = model.constant + term;
  return {1 / t, term / t, term / t * log_x};
}

struct NormalEquations {
  double squares = 0;
  std::array<double, 9> matrix{};
  Triple right{};

  NormalEquations(const GrowthModel& model, std::span<const Level> levels, Varied varied) {
    for (const Level& level : levels) {
      const double term = growing_term(model, level.log_x);
      const double residual = level.log_t - std::log(model.constant + term);
      const Triple slopes = slopes_of_log_t(model, term, level.log_x);
      squares += level.weight * residual * residual;
      for (std::size_t row = 0; row < 3; ++row) {
        if (!varied[row]) continue;
        right[row] += level.weight * slopes[row] * residual;
        for (std::size_t column = 0; column < 3; ++column) {
          if (varied[column])
            matrix[3 * row + column] += level.weight * slopes[row] * slopes[column];
        }
      }
    }
  }

  /// With zeros for the parameters that are held.
  Eigen::Matrix3d inverse(Varied varied) const {
    Eigen::Matrix3d whole(matrix.data());
    for (int at = 0; at < 3; ++at) whole(at, at) = varied[at] ? whole(at, at) : 1;
    Eigen::Matrix3d inverted = whole.inverse();
    for (int at = 0; at < 3; ++at) inverted(at, at) = varied[at] ? inverted(at, at) : 0;
    return inverted;
  }
};

// Gauss and Newton's method, with a step halved until it helps.
std::optional<FormFit> refine(GrowthModel model, std::span<const Level> levels, Varied varied) {
  const auto parameters = static_cast<int>(std::ranges::count(varied, true));
  if (parameters >= std::ssize(levels)) return std::nullopt;
  NormalEquations now(model, levels, varied);
  Eigen::Matrix3d inverse = now.inverse(varied);
  for (int round = 0; round < 40; ++round) {
    const Eigen::Vector3d right(now.right.data());
    const Eigen::Vector3d step = inverse * right;
    const bool can_gain = step.dot(right) > 1e-4 * now.squares + 1e-28;
    bool gained = false;
    for (int halvings = 0; can_gain && !gained && halvings < 8; ++halvings) {
      const double share = std::ldexp(1, -halvings);
      const GrowthModel moved{model.constant + share * step[0],
                              model.coefficient * std::exp(share * step[1]),
                              model.power + share * step[2], model.log_power};
      const NormalEquations next(moved, levels, varied);
      gained = next.squares < now.squares;
      if (!gained) continue;
      model = moved;
      now = next;
    }
    if (!gained) break;
    inverse = now.inverse(varied);
  }
  if (!std::isfinite(now.squares) || !inverse.allFinite()) return std::nullopt;
  FormFit fit{.candidate = {model}, .squares = now.squares, .parameters = parameters};
  std::copy_n(inverse.data(), inverse.size(), fit.candidate.covariance.begin());
  return fit;
}

// Passes through the largest size.
GrowthModel first_guess(double constant, double power, int log_power, const Level& top) {
  GrowthModel model{constant, 1, power, log_power};
  model.coefficient = (std::exp(top.log_t) - constant) / growing_term(model, top.log_x);
  return model;
}

}  // namespace

std::vector<FormFit> fit_forms(std::span<const Level> levels) {
  std::vector<FormFit> fits;
  const auto add = [&](const GrowthModel& guess, Varied varied, double rarity) {
    auto fit = refine(guess, levels, varied);
    if (!fit) return;
    const GrowthModel& model = fit->candidate.model;
    fit->free_power = varied[2];
    if (fit->free_power && (model.constant < 0 || std::abs(model.power) > kSteepestPower)) return;
    fit->rarity = rarity;
    if (varied[1]) fit->complexity = kPriceOfGrowing + (fit->free_power ? kPriceOfFreePower : 0);
    if (varied[0] && varied[1]) {
      fit->complexity += model.constant < 0 ? kPriceOfNegativeConstant : kPriceOfConstant;
    }
    fits.push_back(*fit);
  };
  const Level& top = levels.back();
  const double least = std::exp(std::ranges::min(levels, {}, &Level::log_t).log_t);
  add({least}, {true, false, false}, 0);
  for (const auto& [power, log_power, rarity] : kKnownForms) {
    if (log_power > 0 && levels.front().sizes.low < 1) continue;
    add(first_guess(0, power, log_power, top), {false, true, false}, rarity);
    add(first_guess(0.8 * least, power, log_power, top), {true, true, false}, rarity);
  }
  const auto slope_from = [&](const Level& level) {
    return (top.log_t - level.log_t) / (top.log_x - level.log_x);
  };
  add(first_guess(0, slope_from(levels.front()), 0, top), {false, true, true}, kRarityOfFreePower);
  add(first_guess(0.8 * least, slope_from(levels[(levels.size() - 1) / 2]), 0, top),
      {true, true, true}, kRarityOfFreePower);
  return fits;
}

std::optional<double> squares_with_lesser_term(const GrowthModel& model,
                                               std::span<const Level> levels) {
  GrowthModel lesser = model;
  if (model.log_power > 0) {
    --lesser.log_power;
  } else {
    lesser.power -= 1;
  }
  if (lesser.power <= 0 && lesser.log_power == 0) return std::nullopt;
  // Each term as a share of the measured t, so that the shares should add up to 1.
  const auto shares = [&](const Level& level) -> Eigen::Vector3d {
    return Eigen::Vector3d(1, growing_term(lesser, level.log_x), growing_term(model, level.log_x)) *
           std::exp(-level.log_t);
  };
  Eigen::Matrix3d matrix = Eigen::Matrix3d::Zero();
  Eigen::Vector3d right = Eigen::Vector3d::Zero();
  for (const Level& level : levels) {
    const Eigen::Vector3d row = shares(level);
    matrix += level.weight * row * row.transpose();
    right += level.weight * row;
  }
  const Eigen::Vector3d factors = matrix.inverse() * right;
  const Eigen::Vector3d at_top = factors.cwiseProduct(shares(levels.back()));
  if (!at_top.allFinite() || std::abs(at_top[1]) >= at_top[2]) return std::nullopt;
  double squares = 0;
  for (const Level& level : levels) {
    squares += level.weight * std::pow(1 - factors.dot(shares(level)), 2);
  }
  return squares;
}

double log_residual(const GrowthModel& model, const Level& level) {
  return level.log_t - std::log(model.constant + growing_term(model, level.log_x));
}

double leverage_at(const GrowthCandidate& candidate, double x) {
  const GrowthModel& model = candidate.model;
  const double log_x = std::log(x);
  const Eigen::Vector3d slopes(slopes_of_log_t(model, growing_term(model, log_x), log_x).data());
  return std::max(0.0, slopes.dot(Eigen::Matrix3d(candidate.covariance.data()) * slopes));
}

double GrowthModel::at(double x) const { return constant + growing_term(*this, std::log(x)); }

}  // namespace ndevm::analysis
