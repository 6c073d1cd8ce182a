#include "history/changes.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <optional>

#include "history/noisy_series.hpp"
#include "statistics/statistics.hpp"

namespace ndevm::analysis {
namespace {

// Evidence is the logarithm of a probability, so 5 stands for odds of 150 to 1.
constexpr double kEvidenceForCreep = 5;
// A machine drifts too, so creep must also be this large, in spreads.
constexpr double kLeastCreep = 6;
constexpr std::size_t kShortestLevel = 2;
constexpr std::size_t kFurthestShift = 4;
// A change is judged by this many runs on either side, which keeps the cost linear.
constexpr std::size_t kRunsInView = 150;

Positions in_view(std::size_t first, std::size_t last, std::size_t runs) {
  return {first - std::min(first, kRunsInView), std::min(runs, last + kRunsInView)};
}

// Places where a step may be, the most striking first. This is seeded binary segmentation: each of
// many overlapping windows, of all lengths, proposes the split at which its two means differ most,
// if that is by `least_errors` standard errors.
StepPlaces candidate_steps(const NoisySeries& series, const std::vector<double>& logs,
                           double least_errors) {
  std::vector<double> sums = {0};
  std::vector<double> weights = {0};
  for (std::size_t at = 0; at < logs.size(); ++at) {
    const double weight = std::pow(series.spread(at), -2);
    sums.push_back(sums.back() + weight * logs[at]);
    weights.push_back(weights.back() + weight);
  }
  struct Split {
    double contrast;
    std::size_t at;
    Positions window;
  };
  std::vector<Split> splits;
  for (std::size_t length = 2 * kShortestLevel; length < 2 * logs.size(); length *= 2) {
    for (std::size_t begin = 0; begin + length / 2 < logs.size(); begin += length / 4) {
      const std::size_t end = std::min(begin + length, logs.size());
      Split best{least_errors * least_errors, 0, {begin, end}};
      for (std::size_t at = begin + kShortestLevel; at + kShortestLevel <= end; ++at) {
        const double before = weights[at] - weights[begin];
        const double after = weights[end] - weights[at];
        const double rise = (sums[end] - sums[at]) / after - (sums[at] - sums[begin]) / before;
        const double contrast = rise * rise * before * after / (before + after);
        if (contrast > best.contrast) best = {contrast, at, best.window};
      }
      if (best.at != 0) splits.push_back(best);
    }
  }
  std::ranges::stable_sort(splits, std::greater(), &Split::contrast);
  StepPlaces ranked;
  for (const Split& split : splits) {
    const auto explains = [&](std::size_t at) {
      return at > split.window.begin && at < split.window.end;
    };
    if (std::ranges::none_of(ranked, explains)) ranked.push_back(split.at);
  }
  return ranked;
}

// This takes out a lone outlier, and leaves even a short level as it is.
std::vector<double> medians_of_three(std::span<const double> values) {
  std::vector<double> medians;
  for (std::size_t at = 0; at < values.size(); ++at) {
    const std::size_t middle = std::clamp<std::size_t>(at, 1, values.size() - 2);
    const auto [low, high] = std::minmax(values[middle - 1], values[middle + 1]);
    medians.push_back(std::clamp(values[middle], low, high));
  }
  return medians;
}

// Looks for the steps that explain a series best. It starts from the best number of leading
// candidates, and then adds, removes and shifts steps for as long as that helps.
class StepSearch {
 public:
  explicit StepSearch(const NoisySeries& series) : series_(series), runs_(series.logs().size()) {}

  StepPlaces best_steps() {
    if (runs_ < 2 * kShortestLevel) return {};
    const StepPlaces lasting = candidate_steps(series_, series_.without_outliers(), 3.4);
    // A level of a few runs looks like outliers, so those have to be tried as well.
    StepPlaces candidates = candidate_steps(series_, medians_of_three(series_.logs()), 4.2);
    start_from_leading(lasting);
    start_from_leading(candidates);
    std::ranges::sort(candidates);
    for (int round = 0; round < 4; ++round) {
      const StepPlaces before = steps_;
      try_additions(candidates);
      // Where the noise wanders, a step may convince only at its exact place.
      if (steps_.empty() && !lasting.empty()) try_near({}, lasting.front());
      try_shifts_and_removals();
      if (steps_ == before) break;
    }
    return steps_;
  }

  struct Whereabouts {
    std::size_t middle;  ///< The best guess.
    Positions likely;    ///< Where it lies, at 95%.
  };

  /// Of one of the best steps.
  [[nodiscard]] Whereabouts whereabouts(std::size_t step) const {
    const std::size_t place = steps_[step];
    const std::size_t reach = 2 * kFurthestShift;
    // Two steps share the positions between them, so that they keep their order.
    const std::size_t begin = step == 0 ? kShortestLevel : (steps_[step - 1] + place) / 2 + 1;
    const std::size_t last =
        step + 1 == steps_.size() ? runs_ - kShortestLevel : (place + steps_[step + 1]) / 2;
    const std::size_t first = std::max(begin, place - std::min(place, reach));
    const Positions part = in_view(place, place, runs_);
    const double best = series_.evidence(steps_, part);
    StepPlaces moved = steps_;
    std::vector<double> sums;
    for (moved[step] = first; moved[step] <= std::min(last, place + reach); ++moved[step]) {
      sums.push_back((sums.empty() ? 0 : sums.back()) +
                     std::exp(series_.evidence(moved, part) - best));
    }
    const auto at_share = [&](double share) -> std::size_t {
      return first + (std::ranges::lower_bound(sums, share * sums.back()) - sums.begin());
    };
    // The step is most likely to be within two runs of this one. A close call goes to the likelier
    // run.
    const auto near = [&](std::size_t at, std::size_t width) {
      return sums[std::min(at + width, sums.size() - 1)] - (at > width ? sums[at - width - 1] : 0);
    };
    std::size_t guess = 0;
    for (std::size_t at = 1; at < sums.size(); ++at) {
      if (8 * near(at, 2) + near(at, 0) > 8 * near(guess, 2) + near(guess, 0)) guess = at;
    }
    return {first + guess, {at_share(0.025), at_share(0.975) + 1}};
  }

 private:
  void start_from_leading(std::span<const std::size_t> ranked) {
    for (std::size_t count = ranked.size(); count > 0; count = count * 3 / 4) {
      adopt_if_better({ranked.data(), ranked.data() + count}, {0, runs_});
    }
  }

  // One step at a time, and two for a level that came and went.
  void try_additions(const StepPlaces& candidates) {
    for (std::size_t at = 0; at < candidates.size(); ++at) {
      try_exchange({}, {candidates[at]});
      if (at > 0) try_exchange({}, {candidates[at - 1], candidates[at]});
    }
  }

  void try_shifts_and_removals() {
    for (std::size_t at = steps_.size(); at-- > 0;) {
      try_near({steps_[at]}, steps_[at]);
      if (at + 1 < steps_.size() && try_exchange({steps_[at], steps_[at + 1]}, {})) continue;
      try_exchange({steps_[at]}, {});
    }
  }

  void try_near(StepPlaces instead_of, std::size_t place) {
    for (std::size_t at = place - std::min(place, kFurthestShift); at <= place + kFurthestShift;
         ++at) {
      if (at != place && try_exchange(instead_of, {at})) instead_of = {at};
    }
  }

  bool try_exchange(const StepPlaces& removed, const StepPlaces& added) {
    StepPlaces steps = added;
    std::ranges::set_difference(steps_, removed, std::back_inserter(steps));
    const StepPlaces& changed = removed.empty() ? added : removed;
    return adopt_if_better(std::move(steps), in_view(changed.front(), changed.back(), runs_));
  }

  bool adopt_if_better(StepPlaces steps, Positions part) {
    std::ranges::sort(steps);
    std::size_t last = 0;
    for (const std::size_t step : steps) {
      if (step < last + kShortestLevel || step + kShortestLevel > runs_) return false;
      last = step;
    }
    if (part.begin != scored_part_.begin || part.end != scored_part_.end) {
      scored_part_ = part;
      score_ = score(steps_, part);
    }
    const double tried = score(steps, part);
    if (tried <= score_) return false;
    steps_ = std::move(steps);
    score_ = tried;
    return true;
  }

  // Each further step is unlikely in itself, and could have been at any place. The cost grows with
  // the length of the series, so that a long history has no more false steps than a short one.
  [[nodiscard]] double score(const StepPlaces& steps, Positions part) const {
    const auto count = static_cast<double>(steps.size());
    const double cost = 1.5 * std::log(static_cast<double>(runs_)) - 1.4;
    return series_.evidence(steps, part) + std::lgamma(count + 1) - count * cost;
  }

  const NoisySeries& series_;
  std::size_t runs_;
  StepPlaces steps_;
  Positions scored_part_;
  double score_ = 0;  ///< Of `steps_`, on that part.
};

SeriesChange change_by(ChangeKind kind, std::size_t from, std::size_t to, const Estimate& rise) {
  const Interval logs = rise.interval().value_or(Interval{rise.value, rise.value});
  return {kind, from, to, std::exp(rise.value), {std::exp(logs.low), std::exp(logs.high)}};
}

Positions level_of(const StepPlaces& steps, std::size_t level, std::size_t runs) {
  return {level == 0 ? 0 : steps[level - 1], level == steps.size() ? runs : steps[level]};
}

// How far the run at `end`, the first or the last, is from its level, if that is far beyond both
// the noise and every other outlier. One run cannot prove a step, but it should not go unseen.
std::optional<Estimate> lone_departure(std::span<const double> logs, const StepPlaces& steps,
                                       std::size_t end) {
  constexpr double least_spreads = 5;
  constexpr double doubt = 0.07;  // A deviation that is added to those seen, lest they be too few.
  double off = 0;
  double furthest = 0;
  double squares = 0;
  for (std::size_t at = 0; at <= steps.size(); ++at) {
    const Positions level = level_of(steps, at, logs.size());
    const bool holds_end = end >= level.begin && end < level.end;
    const auto rest = logs.subspan(level.begin + (holds_end && end == 0 ? 1 : 0),
                                   level.size() - (holds_end ? 1 : 0));
    if (rest.empty()) return std::nullopt;
    const double centre = median({rest.begin(), rest.end()});
    if (holds_end) off = logs[end] - centre;
    for (const double each : rest) {
      furthest = std::max(furthest, std::abs(each - centre));
      squares += (each - centre) * (each - centre);
    }
  }
  const auto count = static_cast<double>(logs.size() - 1);
  const double spread = std::sqrt((squares + doubt * doubt) / count);
  // A few runs may lie much closer together than their noise would have it.
  const double by_chance = count < 2 ? 0
                                     : student_quantile(0.995, count - 1) *
                                           std::sqrt(squares / (count - 1) * (1 + 1 / count));
  if (std::abs(off) < std::max({least_spreads * spread, by_chance, 2 * furthest}))
    return std::nullopt;
  return Estimate{off, spread * std::sqrt(1 + 1 / count), count + 2};
}

}  // namespace

std::vector<SeriesChange> exact_changes(std::span<const double> values, double threshold) {
  std::vector<SeriesChange> changes;
  const auto differ = [&](std::size_t from, std::size_t to) {
    return std::abs(std::log(values[to] / values[from])) > std::log1p(threshold);
  };
  const auto add = [&](ChangeKind kind, std::size_t from, std::size_t to) {
    const double ratio = values[to] / values[from];
    changes.push_back({kind, from, to, ratio, {ratio, ratio}});
  };
  for (std::size_t first = 0, next = 1; next <= values.size(); ++next) {
    if (next < values.size() && !differ(next - 1, next)) continue;
    if (std::size_t last = next - 1; differ(first, last)) {
      // Values that repeat at either end are no part of the creep.
      while (values[first + 1] == values[first]) ++first;
      while (values[last - 1] == values[last]) --last;
      add(ChangeKind::creep, first, last);
    }
    if (next < values.size()) add(ChangeKind::step, next - 1, next);
    first = next;
  }
  return changes;
}

std::vector<SeriesChange> noisy_changes(std::span<const double> values, double threshold,
                                        const NoiseShares& expected) {
  const std::size_t runs = values.size();
  if (runs < 2) return {};
  const NoisySeries series(values, expected);
  StepSearch search(series);
  StepPlaces steps = search.best_steps();
  std::vector<Positions> likely;
  for (std::size_t at = 0; at < steps.size(); ++at) {
    const auto found = search.whereabouts(at);
    steps[at] = found.middle;
    likely.push_back(found.likely);
  }
  std::vector<SeriesChange> changes;
  // Had it been slow, the first run would be an outlier like any other.
  if (auto off = lone_departure(series.logs(), steps, 0); off && off->value < 0 && runs > 2) {
    off->value = -off->value;
    changes.push_back(change_by(ChangeKind::unconfirmed_step, 0, 1, *off));
  }
  for (std::size_t at = 0; at <= steps.size(); ++at) {
    const Positions level = level_of(steps, at, runs);
    const std::size_t first = level.begin;
    const std::size_t last = level.end - 1;
    if (first > 0) {
      const auto step = series.rise(steps, in_view(first, first, runs), first - 1, first);
      changes.push_back(change_by(ChangeKind::step, first - 1, first, step.size));
      changes.back().earliest = std::min(first, likely[at - 1].begin);
      changes.back().latest = std::max(first, likely[at - 1].end - 1);
    }
    if (level.size() > 2 * kShortestLevel) {
      const auto creep = series.rise(steps, in_view(first, last, runs), first, last);
      if (creep.evidence > kEvidenceForCreep &&
          std::abs(creep.size.value) > kLeastCreep * series.spread(last)) {
        changes.push_back(change_by(ChangeKind::creep, first, last, creep.size));
      }
    }
  }
  if (const auto off = lone_departure(series.logs(), steps, runs - 1)) {
    changes.push_back(change_by(ChangeKind::unconfirmed_step, runs - 2, runs - 1, *off));
  }
  std::erase_if(changes, [&](const SeriesChange& change) {
    return std::abs(std::log(change.ratio)) <= std::log1p(threshold);
  });
  return changes;
}

// The steps depend on the noise that is expected, and the noise on the steps, so the two take
// turns.
NoiseShares noise_among(const std::vector<std::span<const double>>& all) {
  constexpr std::size_t most_series = 60;
  constexpr double usual_weight = 6;  // As that of so many series.
  const std::size_t count = std::min(all.size(), most_series);
  NoiseShares expected = usual_noise();
  for (int round = 0; round < 4; ++round) {
    NoiseShares sums = usual_noise();
    for (double& sum : sums) sum *= usual_weight;
    for (std::size_t at = 0; at < count; ++at) {
      // Each round takes other series, where there are enough.
      const auto times = all[(at * all.size() / count + round) % all.size()];
      if (times.size() < 2) continue;
      const NoisySeries series(times.last(std::min(times.size(), 2 * kRunsInView)), expected);
      std::ranges::transform(sums, series.noise(StepSearch(series).best_steps()), sums.begin(),
                             std::plus());
    }
    const double total = std::accumulate(sums.begin(), sums.end(), 0.0);
    std::ranges::transform(sums, expected.begin(), [&](double sum) { return sum / total; });
  }
  return expected;
}

}  // namespace ndevm::analysis
