#pragma once

#include <set>
#include <string_view>

namespace ndevm::analysis {

/// Whether Google Benchmark gives this key of a row a meaning. Any other is a user's counter.
inline bool is_google_benchmark_field(std::string_view key) {
  static const std::set<std::string_view> fields = {"name",
                                                    "family_index",
                                                    "per_family_instance_index",
                                                    "run_name",
                                                    "run_type",
                                                    "repetitions",
                                                    "repetition_index",
                                                    "threads",
                                                    "iterations",
                                                    "real_time",
                                                    "cpu_time",
                                                    "time_unit",
                                                    "aggregate_name",
                                                    "aggregate_unit",
                                                    "error_occurred",
                                                    "error_message",
                                                    "skipped",
                                                    "skip_message",
                                                    "big_o",
                                                    "rms",
                                                    "cpu_coefficient",
                                                    "real_coefficient"};
  return fields.contains(key);
}

}  // namespace ndevm::analysis
