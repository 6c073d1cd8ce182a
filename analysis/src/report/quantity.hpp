// Anything about a sample that can go on an axis or into a column.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "record/run.hpp"

namespace ndevm::analysis {

struct Quantity {
  struct Factor;
  enum class Kind : std::uint8_t { size, measure, fact, parameter, option, workload, algorithm };

  Kind kind = Kind::size;
  std::string name;
  std::string title = name;                ///< For an axis or a column, without a unit.
  double (*read)(const Point&) = nullptr;  ///< Of a point's own field; negative for no value.
  std::optional<MeasureRow> measure;
  /// If there are any, it is their product, as in "time / (size * log(size))".
  std::vector<Factor> factors;

  /// For the point at position `at`. None if it has no value, or one that is no finite number.
  /// `time` stands in for the point's own, so that a caller can choose its unit and repetitions.
  [[nodiscard]] std::optional<double> number(const Run& run, const Series& series, std::size_t at,
                                             std::optional<double> time = {}) const;
  /// Empty if it has no value.
  [[nodiscard]] std::string text(const Run& run, const Series& series, std::size_t at) const;

  [[nodiscard]] bool is_time() const { return measure && measure->is_time(); }
  [[nodiscard]] bool uses_time() const;
  /// Chosen in the spec, so that it takes few values.
  [[nodiscard]] bool is_setting() const { return kind >= Kind::parameter; }
  /// The same for every algorithm.
  [[nodiscard]] bool is_of_input() const;

  bool operator==(const Quantity& other) const { return kind == other.kind && name == other.name; }
};

struct Quantity::Factor {
  Quantity of;
  bool is_log = false;  ///< The natural logarithm, taken before the power.
  double power = 1;
};

/// A name, or a formula of names. Where two kinds share a name, it needs a prefix, as in
/// "fact:boxes". Throws InputError.
Quantity find_quantity(const Run& run, const std::string& name);

/// One of a workload's swept parameters.
Quantity parameter_quantity(const Run& run, const std::string& name);

/// Output size, a measure or a counter, by the name that it has in a MeasureFit.
Quantity measure_quantity(const std::string& name);

/// Output size, every measure but time, and the series' counters.
std::vector<Quantity> work_quantities(const Series& series);

}  // namespace ndevm::analysis
