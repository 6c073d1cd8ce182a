#include "spec/sweep.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "ndevm/support/text.hpp"
#include "spec/value_lists.hpp"

namespace ndevm::experiments {
namespace {

constexpr std::uint64_t max_sweep_steps = 1000;

/// Samples store a swept value as a double, which is exact up to 2^53.
long double read_swept_value(const Field& value, bool is_share) {
  if (is_share) return value.number();
  const long double number = value.json().is_number() ? value.json().get<long double>() : 0.5L;
  if (number != std::floor(number) || std::abs(number) > 0x1p53L) {
    value.fail("must be a whole number, at most 2^53 either side of zero, not " +
               excerpt(value.display()));
  }
  return number;
}

/// Rounding keeps the last bits of pow, which differ between C libraries, out of the inputs.
double round_swept_value(long double value, bool is_share) {
  const long double unit = is_share ? 1e9L : 1;
  return static_cast<double>(std::round(value * unit)) / static_cast<double>(unit);
}

std::vector<double> values_in_range(const Field& sweep, const Field& range, bool is_share) {
  if (!range.json().is_array() || range.json().size() != 2) {
    range.fail(R"(must be [low, high], or a list as in {"values": [8, 16, 32]})");
  }
  const std::uint64_t steps = sweep.require("steps").whole(2, max_sweep_steps);
  const auto spacing = sweep.find("spacing");
  const bool linear = spacing && spacing->choice("spacing", {"log", "linear"}) == "linear";

  const std::vector<Field> ends = range.items();
  const long double low = read_swept_value(ends[0], is_share);
  const long double high = read_swept_value(ends[1], is_share);
  if (low > high) range.fail(fmt::format("the range {} is reversed", range.json().dump()));
  if (!linear && low <= 0) range.fail(R"(must start above 0, or have "spacing": "linear")");

  std::vector<double> values;
  for (std::uint64_t step = 0; step < steps; ++step) {
    const long double part = static_cast<long double>(step) / (steps - 1);
    const long double value = linear ? low + (high - low) * part : low * std::pow(high / low, part);
    values.push_back(round_swept_value(value, is_share));
  }
  return values;
}

std::vector<double> values_in_list(const Field& list, bool is_share) {
  std::vector<double> values;
  for (const Field& value : listed_values(list)) {
    values.push_back(round_swept_value(read_swept_value(value, is_share), is_share));
  }
  return values;
}

}  // namespace

std::vector<std::string> names_in(const SweepableParameters& parameters) {
  std::vector<std::string> names;
  for (const auto& [name, kind] : parameters) names.push_back(name);
  return names;
}

std::vector<SweepStep> parse_sweep(const Field& field, const SweepableParameters& parameters) {
  std::vector<std::string> names = names_in(parameters);
  if (const auto threads = field.find("threads"); threads && !contains(names, "threads")) {
    threads->fail(R"(belongs to an algorithm, as in "options": {"threads": {"values": [1, 2]}})");
  }
  std::vector<std::string> keys = names;
  keys.insert(keys.end(), {"steps", "spacing"});
  field.allow_keys(keys);
  std::erase_if(names, [&](const std::string& name) { return !field.json().contains(name); });
  if (names.empty()) {
    field.fail(R"(must name a parameter, as in {"count": [100, 100000], "steps": 10})");
  }

  std::vector<std::vector<double>> values;
  std::vector<std::size_t> sizes;
  bool has_range = false;
  for (const std::string& name : names) {
    const Field swept = field.require(name);
    const ParameterKind kind = parameters.at(name);
    const bool is_share = kind == ParameterKind::share;
    if (!is_share && kind != ParameterKind::integer && kind != ParameterKind::range) {
      swept.fail("is not one number, so it cannot be swept; give each value a workload of its own");
    }
    const bool is_list = swept.json().is_object();
    has_range = has_range || !is_list;
    values.push_back(is_list ? values_in_list(swept, is_share)
                             : values_in_range(field, swept, is_share));
    sizes.push_back(values.back().size());
  }
  for (const char* key : {"steps", "spacing"}) {
    const auto unused = field.find(key);
    if (unused && !has_range) unused->fail("is for a range [low, high], and this sweep has none");
  }

  std::vector<SweepStep> steps;
  for (const std::vector<std::size_t>& picks : combinations(field, sizes)) {
    SweepStep& step = steps.emplace_back();
    for (std::size_t list = 0; list < names.size(); ++list) {
      step[names[list]] = values[list][picks[list]];
    }
  }
  return steps;
}

}  // namespace ndevm::experiments
