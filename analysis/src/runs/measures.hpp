// The three measures, as the gate, the history and the exports see them.
#pragma once

#include <array>
#include <optional>
#include <string>

#include "runs/run.hpp"

namespace ndevm::analysis {

struct Measure {
  const char* name;
  const char* unit;
  double Point::*value;
  /// Smaller values count as this one: 16 bytes in place of none is no regression.
  double least;
  /// The manifest's field for the vector path that a count depends on; null for time.
  const char* vector_path;

  bool is_time() const { return vector_path == nullptr; }
};

inline constexpr Measure kTime{"time", "ns", &Point::time, 1e-3, nullptr};
inline constexpr Measure kInstructions{"instructions", "instructions", &Point::instructions, 1,
                                       "counted_vector_path"};
inline constexpr Measure kMemory{"memory", "bytes", &Point::peak_bytes, 1024, "vector_path"};
inline constexpr std::array kMeasures = {kInstructions, kMemory, kTime};

std::string case_name(const Series& series);

/// The compiler, C library and vector path, under which a count repeats; empty for time.
std::string toolchain(const Run& run, const Measure& measure);

/// The geometric mean over the shapes that succeeded; none if it was not measured.
std::optional<double> typical_value(const Series& series, const Measure& measure);

/// As in "+2.0%", from a ratio.
std::string percent_change(double ratio);

}  // namespace ndevm::analysis
