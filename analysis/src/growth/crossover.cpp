#include "ndevm/analysis/crossover.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "growth/levels.hpp"
#include "statistics/statistics.hpp"

namespace ndevm::analysis {
namespace {

/// A lead of less than this wins nothing, however steady it is.
constexpr double kLeastLead = 0.02;

/// Neighbouring levels, from `first` to `last`, at which the same side is ahead.
struct Lead {
  std::size_t first = 0;
  std::size_t last = 0;
  double farthest = 0;  ///< The log speed-up that is farthest from 0.
};

/// Log speed-up against log size, with each level weighted by the inverse of its variance.
struct LocalLine {
  double weight = 0;
  double centre = 0;
  double height = 0;
  double spread = 0;
  double slope = 0;
  double misfit = 0;

  double zero() const { return centre - height / slope; }

  /// Where the line is within `reach` standard errors of zero (Fieller); none if that has no end.
  std::optional<Interval> zeros(double reach) const {
    const double steepness = slope * slope - reach * reach / spread;
    if (steepness <= 0) return std::nullopt;
    const double middle = centre - height * slope / steepness;
    const double half =
        reach * std::sqrt(height * height / spread + steepness / weight) / steepness;
    return Interval{middle - half, middle + half};
  }
};

/// The log speed-up by size, and how far each level may be from the truth.
class SpeedupCurve {
 public:
  SpeedupCurve(Levels levels, const LogNoise& repeated)
      : rows_(std::move(levels.rows)), within_(levels.within) {
    // A speed-up is smooth nearly everywhere, so what departs from its neighbours' line is noise.
    // The median is not moved by the two departures that a jump makes.
    std::vector<double> bends;
    for (std::size_t at = 1; at + 1 < rows_.size(); ++at) bends.push_back(bend(at));
    const auto count = static_cast<double>(bends.size());
    constexpr double median_bend_of_normals = 0.826;
    between_ = {std::pow(median(bends) / median_bend_of_normals, 2), count / 2};
    if (count >= 5) return;
    between_ = {};
    // A few inputs may agree by chance, more closely than their own repetitions do.
    within_.variance = std::max(within_.variance, repeated.variance);
    if (within_.freedom >= 3) return;
    // Inputs differ in ways that the repetitions of one do not show, so it is never taken as fine.
    between_ = {std::max(repeated.variance, 0.1 * 0.1), repeated.freedom};
    within_ = {};
  }

  /// Those that noise does not explain.
  std::vector<Lead> clear_leads() const {
    if (freedom() == 0) return {};
    const double needed = student_quantile(1 - 0.04 / static_cast<double>(rows_.size()), freedom());
    std::vector<Lead> found;
    for (std::size_t first = 0, end = 0; first < rows_.size(); first = end) {
      double sum = 0, weights = 0, farthest = 0;
      for (; end < rows_.size() && (value(end) > 0) == (value(first) > 0); ++end) {
        sum += value(end) / variance(end);
        weights += 1 / variance(end);
        if (std::abs(value(end)) > std::abs(farthest)) farthest = value(end);
      }
      const bool is_clear =
          std::abs(sum) > needed * std::sqrt(weights) && std::abs(farthest) > kLeastLead;
      if (is_clear) found.push_back({first, end - 1, farthest});
    }
    return found;
  }

  Crossover crossover(const Lead& below, const Lead& above) const {
    const double sign = above.farthest > 0 ? 1 : -1;
    // Noise may change the sign several times. This change leaves least on the wrong side.
    std::size_t last = below.last;
    double sum = 0, least = 0;
    for (std::size_t at = below.last + 1; at < above.first; ++at) {
      sum += sign * value(at) / variance(at);
      if (sum < least) last = at;
      least = std::min(least, sum);
    }
    // At its widest, the interval reaches to the nearest levels that show a winner on their own.
    const double reach = student_quantile(0.99, freedom());
    const auto shows = [&](std::size_t at, double side) {
      return side * value(at) > reach * std::sqrt(variance(at));
    };
    std::size_t low = last;
    while (low > below.first && !shows(low, -sign)) --low;
    std::size_t high = last + 1;
    while (high < above.last && !shows(high, sign)) ++high;
    Crossover found{.size = std::exp(line_through(last, last + 1).zero()),
                    .interval = {rows_[low].sizes.low, rows_[high].sizes.high},
                    .speedup_below = std::exp(below.farthest),
                    .speedup_above = std::exp(above.farthest)};
    const auto line = straight_part(below.first, last, above.last);
    const auto zeros = line ? line->zeros(reach) : std::nullopt;
    if (!zeros || !found.interval.contains(std::exp(line->zero()))) return found;
    // Where the lead changes plainly, the two nearest levels place it best.
    if (high - low > 2) found.size = std::exp(line->zero());
    found.interval = {std::min(found.size, std::max(found.interval.low, std::exp(zeros->low))),
                      std::max(found.size, std::min(found.interval.high, std::exp(zeros->high)))};
    return found;
  }

 private:
  double value(std::size_t at) const { return rows_[at].log_t; }
  double freedom() const { return std::max(within_.freedom, between_.freedom); }
  double variance(std::size_t at) const {
    return std::max(
        {within_.variance / static_cast<double>(rows_[at].count), between_.variance, 1e-12});
  }

  /// How far a level lies from the line through its neighbours.
  double bend(std::size_t at) const {
    if (at == 0 || at + 1 == rows_.size()) return 0;
    const double share =
        (rows_[at].log_x - rows_[at - 1].log_x) / (rows_[at + 1].log_x - rows_[at - 1].log_x);
    return std::abs(value(at) - std::lerp(value(at - 1), value(at + 1), share));
  }

  LocalLine line_through(std::size_t first, std::size_t last, double added_variance = 0) const {
    const auto sum = [&](auto term) {
      double total = 0;
      for (std::size_t at = first; at <= last; ++at) {
        total += term(rows_[at].log_x, value(at)) / (variance(at) + added_variance);
      }
      return total;
    };
    LocalLine line{.weight = sum([](double, double) { return 1.0; })};
    line.centre = sum([](double x, double) { return x; }) / line.weight;
    line.height = sum([](double, double y) { return y; }) / line.weight;
    line.spread = sum([&](double x, double) { return std::pow(x - line.centre, 2); });
    line.slope = sum([&](double x, double y) { return (x - line.centre) * y; }) / line.spread;
    line.misfit = sum([&](double x, double y) {
      return std::pow(y - line.height - line.slope * (x - line.centre), 2);
    });
    return line;
  }

  /// The longest line about the gap after `gap` that fits within noise. None at a jump, as at a
  /// switch of path, which may lie anywhere between two sizes.
  std::optional<LocalLine> straight_part(std::size_t first, std::size_t gap,
                                         std::size_t last) const {
    std::optional<LocalLine> found;
    if (rows_.size() < 4) return found;
    const double bent = std::max(bend(gap), bend(gap + 1));
    if (bent < std::abs(value(gap + 1) - value(gap)) / 4) {
      found = line_through(gap, gap + 1, std::pow(bent / 4, 2));
    }
    for (std::size_t from = gap, to = gap + 1; from > first || to < last;) {
      if (from > first) --from;
      if (to < last) ++to;
      const LocalLine line = line_through(from, to);
      const auto spare = static_cast<double>(to - from - 1);
      if (line.misfit > spare + std::sqrt(2 * spare)) break;
      found = line;
    }
    return found;
  }

  std::vector<Level> rows_;
  LogNoise within_;
  LogNoise between_;
};

}  // namespace

std::vector<Crossover> find_crossovers(std::span<const double> sizes,
                                       std::span<const double> speedups, const LogNoise& repeated) {
  Levels levels = LogPoints(sizes, speedups).levels();
  if (levels.rows.size() < 2) return {};
  const SpeedupCurve curve(std::move(levels), repeated);
  std::vector<Lead> leads;
  for (const Lead& lead : curve.clear_leads()) {
    if (leads.empty() || (leads.back().farthest > 0) != (lead.farthest > 0)) {
      leads.push_back(lead);
      continue;
    }
    leads.back().last = lead.last;
    if (std::abs(lead.farthest) > std::abs(leads.back().farthest)) {
      leads.back().farthest = lead.farthest;
    }
  }
  std::vector<Crossover> found;
  for (std::size_t at = 1; at < leads.size(); ++at) {
    found.push_back(curve.crossover(leads[at - 1], leads[at]));
  }
  return found;
}

}  // namespace ndevm::analysis
