#include "documents/axis_range.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace ndevm::analysis {
namespace {

AxisRange linear_range(double low, double high, int most_tics) {
  low = std::min(low, 0.0);
  if (high <= low) high = low + 1;
  const double rough = 0.8 * (high - low) / most_tics;
  double step = std::pow(10, std::floor(std::log10(rough)));
  step *= rough <= step ? 1 : rough <= 2 * step ? 2 : rough <= 5 * step ? 5 : 10;
  AxisRange range{low, high + 0.03 * (high - low)};
  for (int tic = static_cast<int>(std::ceil(low / step)); tic * step <= range.high; ++tic) {
    range.tics.push_back(tic * step);
  }
  return range;
}

// The densest of several patterns that fits: gnuplot's own leave a narrow range without a label.
AxisRange log_range(double low, double high, int most_tics) {
  const double padding = std::max(1.08, std::pow(high / low, 0.04));
  AxisRange range{low / padding, high * padding};
  const auto tics_of = [&](const std::vector<double>& multiples, int stride) {
    std::vector<double> tics;
    for (auto power = static_cast<int>(std::floor(std::log10(range.low)));
         power <= std::log10(range.high); ++power) {
      for (const double multiple : multiples) {
        const double tic = multiple * std::pow(10, power);
        if (power % stride == 0 && tic >= range.low && tic <= range.high) tics.push_back(tic);
      }
    }
    return tics;
  };
  if (range.high < 3 * range.low) {
    range.tics = linear_range(0, range.high - range.low, most_tics).tics;
    const double step = range.tics[1];
    for (double& tic : range.tics) tic += std::ceil(range.low / step) * step;
    return range;
  }
  range.tics = tics_of({1, 2, 5}, 1);
  if (std::ssize(range.tics) > most_tics + 1) range.tics = tics_of({1, 3}, 1);
  for (int stride = 1; std::ssize(range.tics) > most_tics + 1; ++stride) {
    range.tics = tics_of({1}, stride);
  }
  return range;
}

// Names are about twice as wide as numbers.
AxisRange named_range(std::size_t names, int most_tics) {
  const auto room = static_cast<std::size_t>(std::max(2, most_tics / 2));
  AxisRange range{-0.5, static_cast<double>(names) - 0.5};
  for (std::size_t at = 0; at < names; at += (names + room - 1) / room) {
    range.tics.push_back(static_cast<double>(at));
  }
  return range;
}

}  // namespace

AxisRange axis_range(const Axis& axis, double low, double high, int most_tics) {
  if (!axis.names.empty()) return named_range(axis.names.size(), most_tics);
  return axis.log ? log_range(low, high, most_tics) : linear_range(low, high, most_tics);
}

std::string tic_text(double value) {
  for (const auto& [unit, suffix] : {std::pair(1e9, "G"), {1e6, "M"}, {1e3, "k"}}) {
    if (value >= unit) return fmt::format("{:.4g}{}", value / unit, suffix);
  }
  return fmt::format("{:.4g}", value);
}

}  // namespace ndevm::analysis
