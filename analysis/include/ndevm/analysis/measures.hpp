// The table of measures. Samples, reports, the gate, the history and the exports all go by it, so
// a new measure is a row here and the code that takes it.
//
//   for (const MeasureRow& measure : measures()) use(measure.title, series.value(point, measure));
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace ndevm::analysis {

enum class MeasureNoise : std::uint8_t {
  none,    ///< It repeats exactly.
  slight,  ///< It varies by far less than its threshold, so one reading is enough.
  much     ///< Every repetition is kept, and a change needs an interval.
};

/// What two runs must share for their values to be compared.
enum class DependsOn : std::uint8_t {
  nothing,
  toolchain,    ///< The compiler and the C library.
  vector_path,  ///< The toolchain, and the vector instructions that were counted.
  machine       ///< The kind of CPU.
};

struct MeasureRow {
  std::string name;   ///< In flags, verdicts, accept files and histories.
  std::string field;  ///< In samples, and in a report's tables and figures.
  std::string title;
  std::string unit;
  MeasureNoise noise = MeasureNoise::none;
  DependsOn depends_on = DependsOn::nothing;
  /// In a ratio, smaller values count as this one: 16 bytes in place of none is no regression.
  double least = 1;
  /// Callgrind's model of a processor gives it, whenever instructions are counted. Fewer than one
  /// in 2,000 instructions cost little, so that is its `least`, and a smaller change is none.
  bool is_simulated = false;
  bool growth_is_gated = false;
  bool never_zero = false;  ///< So a stored 0 means that it was switched off.
  bool is_counter = false;  ///< A variant's own, which has no row: see `counter_measure`.
  double threshold = 0;     ///< The least change that counts by default, as a share.

  /// The name with spaces, as in "resident memory".
  std::string words() const;
  /// `least`, for a sample with so many instructions; 0 or less if they were not counted.
  double least_beside(double instructions) const;
  /// New over base, as a logarithm. `instructions` are the base's.
  double log_change(double base, double candidate, double instructions) const;
  bool is_time() const { return noise == MeasureNoise::much; }
};

// ROW(name, field, default threshold, the rest of its MeasureRow), for each measure that is one
// number a sample. The list is a macro so that a row also declares its members: the first
// gives `Sample::instructions`, `Point::instructions` and `GateOptions::instructions_threshold`.
// clang-format off
#define NDEVM_COUNTED_MEASURES(ROW)                                                      \
  ROW(instructions, instructions, 0.01, .title = "Instructions", .unit = "instructions", \
      .depends_on = DependsOn::vector_path, .growth_is_gated = true, .never_zero = true) \
  ROW(memory, peak_bytes, 0.05, .title = "Peak bytes", .unit = "bytes",                  \
      .depends_on = DependsOn::toolchain, .least = 1024)                                 \
  ROW(resident_memory, resident_bytes, 0.1, .title = "Resident bytes", .unit = "bytes",  \
      .noise = MeasureNoise::slight, .depends_on = DependsOn::toolchain,                 \
      .least = 4 << 20, .never_zero = true)                                              \
  ROW(cache_misses, cache_misses, 0.1, .title = "Cache misses", .unit = "misses",        \
      .depends_on = DependsOn::vector_path, .is_simulated = true)                        \
  ROW(branch_mispredictions, branch_mispredictions, 0.1,                                 \
      .title = "Branch mispredictions", .unit = "mispredictions",                        \
      .depends_on = DependsOn::vector_path, .is_simulated = true)
// clang-format on

/// The rows above and then time, which is the order in which they are presented.
std::span<const MeasureRow> measures();
/// All but time.
std::span<const MeasureRow> counted_measures();
const MeasureRow& time_measure();
/// By name; null if there is no such row.
const MeasureRow* find_measure(std::string_view name);

/// A counter as an exact measure. Stored runs may have a counter with the name of a later row. It
/// is then called "counters.NAME".
MeasureRow counter_measure(const std::string& counter);
/// A row or else a counter, by its `name`.
MeasureRow measure_named(const std::string& name);

}  // namespace ndevm::analysis
