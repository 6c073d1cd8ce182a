// Decides which sizes to leave out, where growth changes, and which form each piece has. All three
// go by one score: twice the negative log likelihood, plus a price for everything that is assumed.
#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <limits>
#include <numeric>
#include <optional>
#include <utility>

#include "growth/form_fits.hpp"

namespace ndevm::analysis {
namespace {

/// Real costs have lesser terms. A misfit this small is no reason for a less simple form.
constexpr double kTolerance = 0.015;
constexpr double kPriceOfLesserTerm = 4;
constexpr double kPriceOfOutlier = 13;
constexpr double kPriceOfChange = 11;
/// A form that scores this much worse than the chosen one is ruled out: odds of 20 to 1.
constexpr double kRuledOut = 6;
constexpr std::size_t kMostChanges = 3;
/// Of a piece's largest size to its smallest. Over less, anything looks constant.
constexpr double kLeastSpan = 1.5;

using LevelRows = std::vector<Level>;

double total_weight(std::span<const Level> levels) {
  return std::transform_reduce(levels.begin(), levels.end(), 0.0, std::plus{},
                               [](const Level& level) { return level.weight; });
}

/// Scores fits to a number of levels. The scatter is unknown, but for what `noise` says of it.
class FormScorer {
 public:
  FormScorer(std::size_t levels, LogNoise noise, double tolerance = kTolerance)
      // Sizes differ by more than repetitions show, so however many there are, they count as few.
      : borrowed_(std::min(noise.freedom, 4.0)),
        borrowed_squares_(borrowed_ * noise.variance),
        levels_(static_cast<double>(levels)),
        floor_(borrowed_squares_ + levels_ * tolerance * tolerance) {}

  double misfit(double squares) const { return evidence() * std::log(squares + floor_); }
  double variance(double squares) const { return (squares + floor_) / evidence(); }
  double by_data(const FormFit& fit) const { return misfit(fit.squares) + fit.complexity; }
  double operator()(const FormFit& fit) const { return by_data(fit) + fit.rarity; }

  Estimate scatter(const FormFit& fit) const {
    const double freedom = levels_ - fit.parameters + borrowed_;
    return {0, std::sqrt((fit.squares + borrowed_squares_) / freedom), freedom};
  }

 private:
  double evidence() const { return levels_ - 1 + borrowed_; }

  double borrowed_;
  double borrowed_squares_;
  double levels_;
  double floor_;
};

/// Levels that one form is to explain.
struct Stretch {
  LevelRows levels;
  std::vector<FormFit> fits;
  FormFit best;
  double score = std::numeric_limits<double>::infinity();
  std::vector<double> outliers;

  Stretch(LevelRows rows, const FormScorer& scorer)
      : levels(std::move(rows)), fits(fit_forms(levels)) {
    if (fits.empty()) return;
    best = std::ranges::min(fits, {}, scorer);
    score = scorer(best);
  }

  double residual(std::size_t at) const { return log_residual(best.candidate.model, levels[at]); }
};

// Slowness at the largest sizes may be where growth changes. Only the very last, measured once or
// twice, can be put down to chance.
bool may_be_outlier(const Level& level, const Stretch& rest, const LevelRows& all) {
  const bool is_last = level.log_x == all.back().log_x;
  if (!is_last && level.log_x != all[all.size() - 2].log_x) return true;
  return rest.levels.back().log_x == all.back().log_x &&
         rest.levels[rest.levels.size() - 2].log_x == all[all.size() - 2].log_x &&
         (!is_last || level.count < 3);
}

// One outlier can hide another, so the search goes on past a step that does not pay.
Stretch without_outliers(const Stretch& whole, const FormScorer& scorer) {
  Stretch chosen = whole;
  Stretch rest = whole;
  while (4 * rest.outliers.size() + 6 <= whole.levels.size()) {
    std::size_t slowest = 0;
    for (std::size_t at = 0; at < rest.levels.size(); ++at) {
      if (rest.residual(at) > rest.residual(slowest)) slowest = at;
    }
    if (rest.residual(slowest) < 0.08) break;
    // A fit bends towards an outlier at either end, which then does not look the slowest.
    std::optional<Stretch> next;
    for (const std::size_t at : {slowest, std::size_t{0}, rest.levels.size() - 1}) {
      const Level& level = rest.levels[at];
      if (rest.residual(at) <= 0 || !may_be_outlier(level, rest, whole.levels)) continue;
      LevelRows others = rest.levels;
      others.erase(others.begin() + static_cast<std::ptrdiff_t>(at));
      Stretch trial(std::move(others), scorer);
      trial.outliers = rest.outliers;
      trial.outliers.push_back(std::midpoint(level.sizes.low, level.sizes.high));
      trial.score += kPriceOfOutlier * static_cast<double>(trial.outliers.size());
      if (!next || trial.score < next->score) next = std::move(trial);
    }
    if (!next) break;
    rest = std::move(*next);
    if (rest.score < chosen.score) chosen = rest;
  }
  return chosen;
}

// A change leaves residuals that are large, and alike in neighbours (Durbin and Watson's ratio).
bool may_hide_change(const Stretch& whole) {
  const auto count = static_cast<double>(whole.levels.size());
  double squares = 0;
  double steps = 0;
  for (std::size_t at = 0; at < whole.levels.size(); ++at) {
    squares += std::pow(whole.residual(at), 2);
    if (at > 0) steps += std::pow(whole.residual(at) - whole.residual(at - 1), 2);
  }
  return count >= 6 && squares > count * std::pow(2 * kTolerance, 2) &&
         steps < (1 + 20 / count) * squares;
}

struct FoundChange {
  std::size_t levels_below = 0;
  Interval sizes;  ///< Holds every place that is not ruled out.
};

/// The best change, if any scores better than `to_beat`.
std::optional<FoundChange> find_change(std::span<const Level> levels, const FormScorer& scorer,
                                       double to_beat) {
  std::vector<double> scores(levels.size(), std::numeric_limits<double>::infinity());
  for (std::size_t below = 3; below + 2 <= levels.size(); ++below) {
    if (levels[below - 1].sizes.high < kLeastSpan * levels.front().sizes.low ||
        levels.back().sizes.high < kLeastSpan * levels[below].sizes.low) {
      continue;
    }
    const std::array sides = {fit_forms(levels.first(below)), fit_forms(levels.subspan(below))};
    if (sides[0].empty() || sides[1].empty()) continue;
    const double variance =
        scorer.variance(std::ranges::min(sides[0], {}, &FormFit::squares).squares +
                        std::ranges::min(sides[1], {}, &FormFit::squares).squares);
    double squares = 0;
    double price = kPriceOfChange;
    for (const std::vector<FormFit>& fits : sides) {
      const FormFit best = std::ranges::min(fits, {}, [&](const FormFit& fit) {
        return fit.squares / variance + fit.complexity + fit.rarity;
      });
      squares += best.squares;
      price += best.complexity + best.rarity;
    }
    scores[below] = scorer.misfit(squares) + price;
  }
  const auto best = std::ranges::min_element(scores);
  if (*best >= to_beat) return std::nullopt;
  FoundChange found{static_cast<std::size_t>(best - scores.begin()),
                    {levels.back().sizes.high, levels.front().sizes.low}};
  for (std::size_t below = 1; below < levels.size(); ++below) {
    if (scores[below] >= *best + kRuledOut) continue;
    found.sizes.low = std::min(found.sizes.low, levels[below - 1].sizes.low);
    found.sizes.high = levels[below].sizes.high;
  }
  return found;
}

void add_stretches(std::span<const Level> levels, LogNoise noise, std::vector<Stretch>& found,
                   std::vector<Interval>& changes) {
  const FormScorer scorer(levels.size(), noise);
  const Stretch whole({levels.begin(), levels.end()}, scorer);
  Stretch trimmed = without_outliers(whole, scorer);
  const auto change =
      may_hide_change(whole) ? find_change(levels, scorer, trimmed.score) : std::nullopt;
  if (!change) return found.push_back(std::move(trimmed));
  add_stretches(levels.first(change->levels_below), noise, found, changes);
  changes.push_back(change->sizes);
  add_stretches(levels.subspan(change->levels_below), noise, found, changes);
}

// A fit far closer than chance allows shows exact data, in which every misfit counts.
double tolerance_for(const Stretch& stretch) {
  const auto count = static_cast<double>(stretch.levels.size());
  double tolerance = kTolerance;
  for (const FormFit& fit : stretch.fits) {
    const double misfit = std::sqrt(fit.squares / count);
    const double by_chance = kTolerance * std::pow(1e-4, 1 / (count - fit.parameters));
    if (misfit < std::min(by_chance, 1e-3)) tolerance = std::min(tolerance, misfit + 1e-7);
  }
  return tolerance;
}

// Merge sort's x log x + x passes for x^1.1. Where a lesser term explains as much as a free power,
// the known form goes first.
void prefer_known_form(std::vector<FormFit>& ranked, const Stretch& stretch,
                       const FormScorer& scorer) {
  const auto known = std::ranges::find(ranked, false, &FormFit::free_power);
  if (known == ranked.begin() || known == ranked.end() || stretch.levels.size() < 5) return;
  const auto squares = squares_with_lesser_term(known->candidate.model, stretch.levels);
  if (squares && scorer.misfit(*squares) + known->complexity + known->rarity + kPriceOfLesserTerm <
                     scorer(ranked.front())) {
    std::rotate(ranked.begin(), known, known + 1);
  }
}

GrowthPiece piece_of(const Stretch& stretch, LogNoise noise) {
  const FormScorer scorer(stretch.levels.size(), noise, tolerance_for(stretch));
  std::vector<FormFit> fits = stretch.fits;
  std::ranges::stable_sort(fits, {}, scorer);
  const double best = scorer.by_data(fits.front());
  prefer_known_form(fits, stretch, scorer);
  const FormFit& chosen = fits.front();
  GrowthPiece piece{{stretch.levels.front().sizes.low, stretch.levels.back().sizes.high}};
  for (const FormFit& fit : fits) {
    const GrowthModel& model = fit.candidate.model;
    // Any form can lie level, given a coefficient small enough. That makes it no rival.
    const bool lies_level = model.at(piece.sizes.high) < 1.15 * model.at(piece.sizes.low);
    if (&fit != &chosen && chosen.candidate.model.coefficient == 0 && lies_level) continue;
    const double behind = &fit == &chosen ? 0 : std::max(0.0, scorer.by_data(fit) - best);
    if (behind >= kRuledOut) continue;
    piece.candidates.push_back(
        {model, fit.candidate.covariance, scorer.scatter(fit), 1 - behind / kRuledOut});
  }
  return piece;
}

// Some form passes through any two sizes: a step at the very last makes x look like x^3. So the
// form below, raised to pass through that size, is never ruled out.
void allow_last_step(GrowthModel below, const Level& last, GrowthPiece& piece) {
  const double step = std::exp(log_residual(below, last));
  if (!std::isfinite(step)) return;
  below.constant *= step;
  below.coefficient *= step;
  piece.candidates.push_back({.model = below, .scatter = piece.candidates.front().scatter});
}

/// Sets the weights, which average 1, and returns the noise of a level with that weight.
LogNoise weigh(Levels& levels) {
  const auto count = static_cast<double>(levels.rows.size());
  const auto variance_of = [&](const Level& level) {
    return levels.within.variance / static_cast<double>(level.count);
  };
  for (Level& level : levels.rows)
    level.weight = 1 / (variance_of(level) + kTolerance * kTolerance);
  const double mean = total_weight(levels.rows) / count;
  LogNoise noise{0, levels.within.freedom};
  for (Level& level : levels.rows) {
    level.weight /= mean;
    noise.variance += level.weight * variance_of(level) / count;
  }
  return noise;
}

// The mean of a range of sizes lies off a curve. A first fit shows by how much, and a second
// leaves no error that matters even in exact data.
Levels straightened_levels(const LogPoints& points) {
  Levels levels = points.levels();
  for (int round = 0; round < 2 && levels.merges_sizes; ++round) {
    const FormScorer scorer(levels.rows.size(), weigh(levels), 1e-7);
    const GrowthModel trend = Stretch(levels.rows, scorer).best.candidate.model;
    if (!(trend.at(levels.rows.front().sizes.low) > 0)) break;
    levels = points.levels([&](double x) { return std::log(trend.at(x)); });
  }
  return levels;
}

bool is_explained(LogNoise left_over, LogNoise noise) {
  constexpr double allowed_misfit = 0.1;
  constexpr double noise_if_unrepeated = 0.1;
  const double expected = noise.freedom >= 3 ? noise.variance : std::pow(noise_if_unrepeated, 2);
  return left_over.variance <= allowed_misfit * allowed_misfit + 3 * expected;
}

}  // namespace

GrowthFit fit_growth(std::span<const double> x, std::span<const double> t) {
  Levels levels = straightened_levels(LogPoints(x, t));
  if (levels.rows.size() < 3) return {"fewer than 3 sizes"};
  const LogNoise noise = weigh(levels);
  std::vector<Stretch> stretches;
  GrowthFit growth;
  add_stretches(levels.rows, noise, stretches, growth.changes);
  if (stretches.front().fits.empty()) return {"values out of range"};

  LogNoise left_over;
  for (const Stretch& stretch : stretches) {
    left_over.variance += stretch.best.squares;
    left_over.freedom += static_cast<double>(stretch.levels.size()) - stretch.best.parameters;
  }
  left_over.variance /= left_over.freedom;
  if (stretches.size() > kMostChanges + 1 || !is_explained(left_over, noise)) {
    return {"no form fits"};
  }
  for (const Stretch& stretch : stretches) {
    // A short piece says little of its own scatter, so it borrows from the others.
    growth.pieces.push_back(piece_of(stretch, stretches.size() > 1 ? left_over : noise));
    growth.outliers.insert(growth.outliers.end(), stretch.outliers.begin(), stretch.outliers.end());
  }
  if (stretches.back().levels.size() == 2) {
    allow_last_step(growth.pieces[stretches.size() - 2].model(), stretches.back().levels.back(),
                    growth.pieces.back());
  }
  std::ranges::sort(growth.outliers);
  return growth;
}

}  // namespace ndevm::analysis
