#include "gate/time_change.hpp"

#include <algorithm>
#include <cmath>

#include "ndevm/analysis/measures.hpp"
#include "statistics/statistics.hpp"

namespace ndevm::analysis {
namespace {

constexpr std::size_t kFewestToTrim = 5;
constexpr std::size_t kAdvisedRepetitions = 10;

// A coarse timer may read 0, which has no logarithm.
double log_of_time(double time) { return std::log(std::max(time, time_measure().least)); }

// An interruption only ever adds time, so only the slow end is trimmed.
Estimate level_of_heap(std::span<const double> times) {
  std::vector<double> logs;
  for (const double time : times) logs.push_back(log_of_time(time));
  const std::size_t slowest = logs.size() < kFewestToTrim ? 0 : 2 * logs.size() / 5;
  return trimmed_mean(std::move(logs), 0, slowest);
}

Estimate change_between_heaps(const std::vector<Timings>& inputs) {
  std::vector<Estimate> terms;
  for (const auto& [base, candidate] : inputs) {
    terms.push_back(level_of_heap(candidate));
    terms.push_back(level_of_heap(base));
    terms.back().value *= -1;
  }
  const Estimate half = mean_of_estimates(terms);
  return {2 * half.value, 2 * half.error, half.freedom};
}

Estimate change_within_pairs(const std::vector<Timings>& inputs) {
  std::vector<double> logs;
  for (const auto& [base, candidate] : inputs) {
    for (std::size_t at = 0; at < std::min(base.size(), candidate.size()); ++at) {
      logs.push_back(log_of_time(candidate[at]) - log_of_time(base[at]));
    }
  }
  const std::size_t ends = logs.size() < kFewestToTrim ? 0 : logs.size() / 4;
  return trimmed_mean(std::move(logs), ends, ends);
}

}  // namespace

Estimate time_change(const std::vector<Timings>& inputs, bool paired) {
  const bool has_heaps = inputs.size() == 1 || std::ranges::all_of(inputs, [](const Timings& of) {
                           return std::min(of.base.size(), of.candidate.size()) >= kFewestToTrim;
                         });
  return !paired && has_heaps ? change_between_heaps(inputs) : change_within_pairs(inputs);
}

std::size_t repetitions_to_narrow(const Estimate& change, std::size_t repetitions, double reach,
                                  double alpha) {
  if (change.freedom <= 0) return kAdvisedRepetitions;
  constexpr std::size_t kMost = 100'000;
  std::size_t wanted = std::max(kAdvisedRepetitions, 2 * repetitions);
  for (; wanted < kMost; wanted *= 2) {
    const double gain = static_cast<double>(wanted) / static_cast<double>(repetitions);
    const double quantile = student_quantile(1 - alpha / 2, change.freedom * gain);
    if (quantile * change.error / std::sqrt(gain) < reach) break;
  }
  return wanted;
}

}  // namespace ndevm::analysis
