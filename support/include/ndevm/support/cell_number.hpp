// Numbers as spreadsheets and people write them: 1,5  1.234,5  1 234  1'234  +2e3.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace ndevm {

/// `text` as C spells it, if it is a number with this decimal mark ('.' or ',').
std::optional<std::string> plain_number(std::string_view text, char decimal_mark);

/// With either mark.
bool looks_numeric(std::string_view text);

/// The nanoseconds in a unit such as "ms", "µs" or "ns/op".
std::optional<double> time_unit(std::string_view name);
/// The factor of "k", "M", "kB" or "MiB". Only those with an i are powers of 1024.
std::optional<double> size_unit(std::string_view name);

/// Something for each unit of time: "Kops/s", "MB/s".
struct RateUnit {
  std::string_view time;
  /// How many calls a rate of 1 stands for: 1000 for "Kops/s". None if it counts something else.
  std::optional<double> calls;
};
std::optional<RateUnit> rate_unit(std::string_view name);

struct NumberAndUnit {
  std::string_view number;
  std::string_view unit;
};

/// Splits "1.5 ms" or "4KiB", and drops an error after ± and a remark in brackets, as in
/// "7.2 (1.0)". Any other text comes back as `number`.
NumberAndUnit split_unit(std::string_view text);

/// A number, with or without a unit of time, size or rate.
bool looks_measured(std::string_view text);

/// Empty, or a usual word for no value: NA, N/A, NaN, null, None, #N/A or a dash.
bool is_missing_value(std::string_view text);

}  // namespace ndevm
