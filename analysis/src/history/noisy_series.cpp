#include "history/noisy_series.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <utility>

#include "statistics/statistics.hpp"

namespace ndevm::analysis {
namespace {

constexpr std::size_t kNeighbours = 10;                      // On each side, for a running median.
constexpr double kLeastSpread = 1e-3;                        // No clock is trusted further.
constexpr double kMedianDeviation = 0.6745;                  // Of a standard normal variable.
constexpr std::array kOutlierLimits = {2.4, 3.3, HUGE_VAL};  // In spreads.
constexpr double kFastOutlierFactor = 1.5;  // A fast run must be this much further out.

struct NoiseKind {
  double memory;     // The share of the wandering part that the next run inherits.
  double wandering;  // The share of each run's new variance that goes into that part.
  double share;      // Of all series, before any is seen.
};

constexpr std::array<NoiseKind, std::tuple_size_v<NoiseShares>> kNoiseKinds = {{
    // Independent runs.
    {0, 0, 0.5},
    // All of the noise wanders.
    {0.2, 1, 0.09},
    {0.37, 1, 0.09},
    {0.5, 1, 0.14},
    {0.61, 1, 0.08},
    {0.71, 1, 0.04},
    {0.81, 1, 0.015},
    {0.9, 1, 0.006},
    {0.99, 1, 0.002},
    // A slow drift, under noise that is new in each run.
    {0.9, 0.15, 0.004},
    {0.96, 0.04, 0.018},
    {0.995, 0.01, 0.012},
    {0.995, 0.06, 0.002},
    {0.995, 0.3, 0.001},
}};

double squared(double value) { return value * value; }

// Of two middle values the lower is taken, since the other may be a slow outlier.
double median_near(std::span<const double> values, std::size_t at, Positions within) {
  const std::size_t width = std::min(2 * kNeighbours + 1, within.size());
  const std::size_t begin =
      std::clamp(at - std::min(at, kNeighbours), within.begin, within.end - width);
  std::array<double, 2 * kNeighbours + 1> near{};
  std::ranges::copy(values.subspan(begin, width), near.begin());
  std::nth_element(near.data(), &near[(width - 1) / 2], near.data() + width);
  return near[(width - 1) / 2];
}

// For each value, the mean of the others, whose weights fall by `fading` with each position.
// Values that are `left_out` have no weight, and the mean of all has that of one neighbour.
std::vector<double> means_of_others(const std::vector<double>& values,
                                    const std::vector<bool>& left_out, double fading, double all) {
  std::vector<double> sums(values.size(), all);
  std::vector<double> weights(values.size(), 1);
  for (const bool forwards : {true, false}) {
    double sum = 0;
    double weight = 0;
    for (std::size_t count = 0; count < values.size(); ++count) {
      const std::size_t at = forwards ? count : values.size() - 1 - count;
      sums[at] += sum;
      weights[at] += weight;
      sum = fading * (sum + (left_out[at] ? 0 : values[at]));
      weight = fading * (weight + (left_out[at] ? 0 : 1));
    }
  }
  for (std::size_t at = 0; at < values.size(); ++at) sums[at] /= weights[at];
  return sums;
}

// The spread at each position, from the moves between neighbours, which a step hardly touches. It
// is constant, unless the moves nearby foretell a move clearly better than all moves do.
std::vector<double> local_spreads(std::span<const double> logs) {
  constexpr double clearly = 2.5;  // In the logarithm of a probability.
  std::vector<double> moves;
  for (std::size_t at = 1; at < logs.size(); ++at) {
    moves.push_back(std::max(squared(logs[at] - logs[at - 1]) / 2, squared(kLeastSpread / 2)));
  }
  // An outlier spoils two moves, so even the median may be one of them. The start is lower.
  std::vector<double> sorted = moves;
  std::ranges::sort(sorted);
  double usual = quantile(sorted, 1.0 / 3) / squared(0.43);
  std::vector<double> variances(moves.size(), usual);
  std::vector<bool> wild(moves.size());
  // Outliers and steps lie beyond a limit, in spreads. It starts tight, lest many hide one another.
  for (const double widest_move : {2.0, 2.5, 3.0, 3.3, 3.3}) {
    std::vector<double> tame;
    for (std::size_t at = 0; at < moves.size(); ++at) {
      wild[at] = moves[at] > squared(widest_move) * variances[at];
      if (!wild[at]) tame.push_back(moves[at]);
    }
    usual = mean_of(tame).value;
    double least_loss = HUGE_VAL;
    for (const double fading : {1.0, 0.93, 0.85}) {
      std::vector<double> tried = means_of_others(moves, wild, fading, usual);
      double loss = fading == 1 ? -clearly : 0;
      for (std::size_t at = 0; at < moves.size(); ++at) {
        loss += (std::log(tried[at]) + std::min(moves[at] / tried[at], squared(widest_move))) / 2;
      }
      if (loss >= least_loss) continue;
      least_loss = loss;
      variances = fading == 1 ? std::vector(moves.size(), usual) : std::move(tried);
    }
  }
  std::vector<double> spreads;
  for (std::size_t at = 0; at < logs.size(); ++at) {
    spreads.push_back(std::sqrt(
        std::max(variances[at == 0 ? 0 : at - 1], variances[std::min(at, moves.size() - 1)])));
  }
  return spreads;
}

// The log density of a step's size. Each order of magnitude above the noise is as likely as any.
double size_evidence(double size, double spread) {
  return -std::log(8 * (std::abs(size) + 2 * spread));
}

// The log probability that, of `runs`, just these are outliers on one side, by these `sizes`. Both
// their rate and their size are learnt on the way: where outliers are common and alike, a few in a
// row are no surprise. `expected` is their number in ten runs, before any is seen.
double outlier_evidence(const std::vector<double>& sizes, std::size_t runs, double expected) {
  const auto log_beta = [](double a, double b) {
    return std::lgamma(a) + std::lgamma(b) - std::lgamma(a + b);
  };
  const auto count = static_cast<double>(sizes.size());
  double evidence =
      log_beta(expected + count, 10 + static_cast<double>(runs) - count) - log_beta(expected, 10);
  double seen = 0;
  double mean = 0;
  double squares = 0;
  for (const double size : sizes) {
    constexpr double any_size = 0.2;  // The density of a logarithm that may be anywhere in 5.
    const double off = std::log(size) - mean;
    const double variance = (squares + 0.1) / std::max(seen, 1.0);
    const double alike =
        std::exp(-off * off / (2 * variance)) / std::sqrt(2 * std::numbers::pi * variance);
    evidence += std::log((any_size + seen * alike) / (1 + seen) / size);
    mean += off / ++seen;
    squares += off * (std::log(size) - mean);
  }
  return evidence;
}

// Sums over the errors of foretelling each value from those before it, in their own deviations.
struct Surprise {
  double count = 0;
  // The product of the variances is in two parts, to save logarithms and yet not overflow.
  double variances = 1;
  double log_variances = 0;
  double squares = 0;
  // The same errors for the shape: a rise is fitted by least squares on them.
  double shape_squares = 0;
  double products = 0;

  // With the size of the noise averaged out. Its prior counts as half a value of the least spread.
  [[nodiscard]] double freedom() const { return count + 0.5; }
  [[nodiscard]] double all_squares() const { return squares + 0.5 * squared(kLeastSpread); }
  [[nodiscard]] double evidence() const {
    return std::lgamma(freedom() / 2) - (freedom() * std::log(std::numbers::pi * all_squares()) +
                                         std::log(variances) + log_variances) /
                                            2;
  }
};

// A Kalman filter, whose state is the level and the wandering part of the noise.
struct LevelFilter {
  struct State {
    double level = 0;
    double wander = 0;
  };

  NoiseKind kind{};
  State value;
  State shape;
  double level_variance = 0;
  double covariance = 0;
  double wander_variance = kind.wandering / (1 - kind.memory * kind.memory);
  Surprise sums;

  void pass_to_next_run() {
    value.wander *= kind.memory;
    shape.wander *= kind.memory;
    covariance *= kind.memory;
    wander_variance = wander_variance * kind.memory * kind.memory + kind.wandering;
  }

  // The first value of a level surprises nobody, and says nothing of the noise.
  void start_level(const NoisySeries::Observation& seen) {
    value.level = seen.value - seen.spread * value.wander;
    shape.level = seen.shape - seen.spread * shape.wander;
    covariance = -seen.spread * wander_variance;
    level_variance = seen.spread * seen.spread * (1 - kind.wandering + wander_variance);
  }

  void learn_from(const NoisySeries::Observation& seen) {
    const double error = seen.value - value.level - seen.spread * value.wander;
    const double shape_error = seen.shape - shape.level - seen.spread * shape.wander;
    const double with_level = level_variance + seen.spread * covariance;
    const double with_wander = covariance + seen.spread * wander_variance;
    const double variance =
        with_level + seen.spread * (with_wander + seen.spread * (1 - kind.wandering));
    const double weight = 1 / variance;
    value.level += with_level * weight * error;
    value.wander += with_wander * weight * error;
    shape.level += with_level * weight * shape_error;
    shape.wander += with_wander * weight * shape_error;
    level_variance -= with_level * with_level * weight;
    covariance -= with_level * with_wander * weight;
    wander_variance -= with_wander * with_wander * weight;
    sums.squares += error * error * weight;
    sums.shape_squares += shape_error * shape_error * weight;
    sums.products += error * shape_error * weight;
    ++sums.count;
    sums.variances *= variance;
    if (sums.variances > 1e100 || sums.variances < 1e-100) {
      sums.log_variances += std::log(std::exchange(sums.variances, 1));
    }
  }
};

// One for each kind of noise. Side by side, their arithmetic overlaps in the processor.
std::vector<LevelFilter> filtered(std::span<const NoisySeries::Observation> observations) {
  std::vector<LevelFilter> filters;
  filters.reserve(kNoiseKinds.size());
  for (const NoiseKind& kind : kNoiseKinds) filters.push_back({kind});
  bool level_known = false;
  for (const NoisySeries::Observation& seen : observations) {
    level_known = level_known && !seen.starts_level;
    for (LevelFilter& filter : filters) {
      filter.pass_to_next_run();
      if (!seen.outlier) level_known ? filter.learn_from(seen) : filter.start_level(seen);
    }
    level_known = level_known || !seen.outlier;
  }
  return filters;
}

double log_of_sum(std::span<const double> logs) {
  const double most = std::ranges::max(logs);
  double sum = 0;
  for (const double each : logs) sum += std::exp(each - most);
  return most + std::log(sum);
}

}  // namespace

NoiseShares usual_noise() {
  NoiseShares shares{};
  std::ranges::transform(kNoiseKinds, shares.begin(), &NoiseKind::share);
  return shares;
}

NoisySeries::NoisySeries(std::span<const double> times, const NoiseShares& expected)
    : expected_(expected) {
  for (const double time : times) logs_.push_back(std::log(time));
  spreads_ = local_spreads(logs_);
  usual_spread_ = median(spreads_);
  std::vector<double> deviations;
  for (std::size_t at = 0; at < logs_.size(); ++at) {
    medians_.push_back(median_near(logs_, at, {0, logs_.size()}));
    deviations.push_back(std::abs(logs_[at] - medians_[at]) / spreads_[at]);
  }
  scatter_ = std::max(1.0, median(deviations) / kMedianDeviation);
}

std::vector<double> NoisySeries::without_outliers() const {
  std::vector<double> values = logs_;
  for (std::size_t at = 0; at < values.size(); ++at) {
    const double limit = kOutlierLimits[1] * scatter_ * spreads_[at];
    if (std::abs(values[at] - medians_[at]) > limit) values[at] = medians_[at];
  }
  return values;
}

NoisySeries::Reading NoisySeries::reading(const StepPlaces& steps, Positions part,
                                          double outlier_limit) const {
  Reading result;
  std::vector<double> slow;
  std::vector<double> fast;
  auto next = std::ranges::upper_bound(steps, part.begin);
  Positions level{next == steps.begin() ? 0 : next[-1], next == steps.end() ? logs_.size() : *next};
  double centre = 0;
  for (std::size_t at = part.begin; at < part.end; ++at) {
    const bool starts_level = at == level.end;
    if (starts_level) level = {at, ++next == steps.end() ? logs_.size() : *next};
    const double last_centre = centre;
    // Near either end of a level, the neighbourhood is the same for several positions.
    if (at > level.begin + kNeighbours && at + kNeighbours < level.end) {
      centre = medians_[at];
    } else if (starts_level || at == part.begin) {
      centre = median_near(logs_, at, level);
    }
    if (starts_level) result.evidence += size_evidence(centre - last_centre, spreads_[at]);
    const double off = logs_[at] - centre;
    const double limit = outlier_limit * scatter_ * spreads_[at];
    const bool outlier = off > limit || -off > kFastOutlierFactor * limit;
    if (outlier) (off > 0 ? slow : fast).push_back(std::abs(off));
    result.observations.push_back({logs_[at], spreads_[at] / usual_spread_, outlier, starts_level});
  }
  const std::vector<LevelFilter> filters = filtered(result.observations);
  for (std::size_t kind = 0; kind < kNoiseKinds.size(); ++kind) {
    result.by_kind[kind] = std::log(expected_[kind]) + filters[kind].sums.evidence();
  }
  result.outliers = slow.size() + fast.size();
  result.evidence += log_of_sum(result.by_kind) + outlier_evidence(slow, part.size(), 0.3) +
                     outlier_evidence(fast, part.size(), 0.05);
  return result;
}

// What looks like outliers may be ordinary noise, above all where few runs show the spread.
NoisySeries::Reading NoisySeries::best_reading(const StepPlaces& steps, Positions part) const {
  Reading best{.evidence = -HUGE_VAL};
  for (const double limit : kOutlierLimits) {
    Reading tried = reading(steps, part, limit);
    const bool has_outliers = tried.outliers > 0;
    if (tried.evidence > best.evidence) best = std::move(tried);
    if (!has_outliers) break;
  }
  return best;
}

double NoisySeries::evidence(const StepPlaces& steps, Positions part) const {
  return best_reading(steps, part).evidence;
}

NoiseShares NoisySeries::noise(const StepPlaces& steps) const {
  NoiseShares shares = best_reading(steps, {0, logs_.size()}).by_kind;
  const double total = log_of_sum(shares);
  for (double& share : shares) share = std::exp(share - total);
  return shares;
}

NoisySeries::Rise NoisySeries::rise(const StepPlaces& steps, Positions part, std::size_t from,
                                    std::size_t to) const {
  Reading read = best_reading(steps, part);
  for (std::size_t at = std::max(from, part.begin); at < part.end; ++at) {
    Observation& seen = read.observations[at - part.begin];
    seen.shape = static_cast<double>(std::min(at, to) - from) / static_cast<double>(to - from);
    // The rise takes the place of a step at the same position.
    if (at == to && to == from + 1) seen.starts_level = false;
  }
  const std::vector<LevelFilter> filters = filtered(read.observations);
  std::vector<Estimate> sizes;
  std::vector<double> by_kind;
  for (std::size_t kind = 0; kind < kNoiseKinds.size(); ++kind) {
    Surprise left = filters[kind].sums;
    if (left.shape_squares < 1e-9) return {{}, -HUGE_VAL};  // Only outliers could show it.
    const double size = left.products / left.shape_squares;
    left.squares = std::max(0.0, left.squares - size * left.products);
    left.log_variances += std::log(left.shape_squares);
    --left.count;
    sizes.push_back({size, std::sqrt(left.all_squares() / left.freedom() / left.shape_squares),
                     left.freedom()});
    by_kind.push_back(std::log(expected_[kind]) + left.evidence());
  }
  // The kinds of noise disagree on the size, and that adds to its error.
  const double total = log_of_sum(by_kind);
  double mean = 0;
  double mean_square = 0;
  for (std::size_t kind = 0; kind < sizes.size(); ++kind) {
    const double share = std::exp(by_kind[kind] - total);
    mean += share * sizes[kind].value;
    mean_square += share * (squared(sizes[kind].value) + squared(sizes[kind].error));
  }
  return {{mean, std::sqrt(std::max(0.0, mean_square - mean * mean)), sizes[0].freedom},
          total + size_evidence(mean, usual_spread_) - log_of_sum(read.by_kind)};
}

}  // namespace ndevm::analysis
