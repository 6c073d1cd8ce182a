// Settles each benchmark's size, and gives different benchmarks different names.
#pragma once

#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "ndevm/analysis/readings.hpp"

namespace ndevm::analysis {

struct PlacedReading {
  const Readings* source;
  const Reading* reading;
  CaseName case_name;
  std::string size_name = "size";
  std::optional<double> size;

  /// Readings with one key are repetitions of one benchmark.
  using Key = std::tuple<std::string, std::string, double>;
  [[nodiscard]] Key key() const { return {case_name.workload, reading->clock, size.value_or(0)}; }
};

/// One for each reading, in order. Throws InputError if a size is ambiguous.
std::vector<PlacedReading> place_readings(const std::vector<Readings>& sources,
                                          const ImportOptions& options);

}  // namespace ndevm::analysis
