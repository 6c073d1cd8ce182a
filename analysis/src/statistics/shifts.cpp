#include "statistics/shifts.hpp"

#include <algorithm>
#include <cmath>

#include "statistics/statistics.hpp"

namespace ndevm::analysis {
namespace {

// Where two values disagree, the one nearer to `other` stands for them: one alone proves nothing.
double level_of(std::span<const double> values, double other) {
  if (values.size() != 2) return median({values.begin(), values.end()});
  return std::clamp(other, std::min(values[0], values[1]), std::max(values[0], values[1]));
}

double level_change(std::span<const double> before, std::span<const double> after) {
  const double was = level_of(before, median({after.begin(), after.end()}));
  return std::log(level_of(after, was) / was);
}

void add_creep(std::span<const double> values, std::size_t first, std::size_t last, double limit,
               std::size_t window, std::vector<Shift>& shifts) {
  const auto level = values.subspan(first, last - first + 1);
  if (level.size() < 2 * window) return;
  const double change = level_change(level.first(window), level.last(window));
  if (std::abs(change) <= limit) return;
  // Values that repeat at either end are no part of the creep.
  while (values[first + 1] == values[first]) ++first;
  while (values[last - 1] == values[last]) --last;
  shifts.push_back({true, first, last, std::exp(change)});
}

}  // namespace

std::vector<Shift> find_shifts(std::span<const double> values, double threshold,
                               std::size_t window) {
  const double limit = std::log1p(threshold);
  std::vector<Shift> shifts;
  std::size_t start = 0;
  for (std::size_t at = 1; at < values.size(); ++at) {
    const double move = std::log(values[at] / values[at - 1]);
    const std::size_t behind = std::min(window, at - start);
    const double lasting = level_change(values.subspan(at - behind, behind),
                                        values.subspan(at, std::min(window, values.size() - at)));
    if (std::abs(move) <= limit || std::abs(lasting) <= limit || move * lasting < 0) continue;
    add_creep(values, start, at - 1, limit, window, shifts);
    shifts.push_back({false, at - 1, at, std::exp(lasting)});
    start = at;
  }
  if (!values.empty()) add_creep(values, start, values.size() - 1, limit, window, shifts);
  return shifts;
}

}  // namespace ndevm::analysis
