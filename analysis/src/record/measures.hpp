// Time, instructions, memory and counters, as the gate, the history and the exports see them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "record/run.hpp"

namespace ndevm::analysis {

struct Measure {
  /// In the order in which they are presented.
  enum class Kind : std::uint8_t { instructions, memory, time, counter };

  Kind kind;
  std::string name;  ///< No counter may take the name of another kind.
  std::string unit;
  /// In a ratio, smaller values count as this one: 16 bytes in place of none is no regression.
  double least;

  /// None if it was not taken. `point` is one of `series.points`.
  std::optional<double> of(const Series& series, const Point& point) const;
};

inline const Measure kInstructions{Measure::Kind::instructions, "instructions", "instructions", 1};
inline const Measure kMemory{Measure::Kind::memory, "memory", "bytes", 1024};
inline const Measure kTime{Measure::Kind::time, "time", "ns", 1e-3};

/// One of the three above, or else a counter.
Measure measure_named(const std::string& name);
/// The three above, then the series' counters.
std::vector<Measure> measures_of(const Series& series);

std::string case_name(const Series& series);

/// The compiler and C library under which a measure repeats, and for instructions the vector path.
/// Empty for time, which never repeats, and for a counter, which does under any.
std::string toolchain(const Run& run, const Measure& measure);

/// The geometric mean over the shapes that succeeded; none if it was not measured. It is 0 only for
/// a counter that is 0 on all of them.
std::optional<double> typical_value(const Series& series, const Measure& measure);

/// As in "+2.0%", from a ratio.
std::string percent_change(double ratio);

}  // namespace ndevm::analysis
