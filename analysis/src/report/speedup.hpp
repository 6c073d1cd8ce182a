// Two algorithms side by side on the same shapes.
#pragma once

#include <optional>
#include <vector>

#include "report/summary.hpp"

namespace ndevm::analysis {

/// None if no shape was timed by both.
std::optional<Speedup> measure_speedup(const Series& baseline, const Series& subject, SizeKind x);

/// Fills the summary's contests and count ratios.
void add_contests(const std::vector<RatioSpec>& ratios, Summary& summary);

}  // namespace ndevm::analysis
