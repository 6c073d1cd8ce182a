#include "import/benchmark_name.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "ndevm/support/text.hpp"

namespace ndevm::analysis {
namespace {

std::vector<std::string> name_parts(const std::string& name) {
  std::vector<std::string> parts(1);
  for (const char letter : name) {
    if (letter == '/') {
      parts.emplace_back();
    } else {
      parts.back() += letter;
    }
  }
  return parts;
}

std::string key_of_part(const std::string& part) {
  const std::size_t colon = part.rfind(':');
  return colon == std::string::npos ? "" : part.substr(0, colon);
}

std::optional<double> value_of_part(const std::string& part) {
  const auto value = spelled_number(std::string_view(part).substr(part.rfind(':') + 1));
  return value && std::isfinite(*value) ? value : std::nullopt;
}

// These say how long to measure and by which clock, not what is measured.
bool is_timing_setting(const std::string& part) {
  return contains({"real_time", "manual_time", "process_time"}, part) ||
         contains({"min_time", "min_warmup_time", "iterations", "repeats"}, key_of_part(part));
}

std::string clock_of(const std::vector<std::string>& parts, const ImportOptions& options) {
  if (contains(parts, "manual_time")) return "manual_time";
  if (!options.cpu_time || contains(parts, "real_time")) return "real_time";
  return contains(parts, "process_time") ? "process_time" : "cpu_time";
}

}  // namespace

Reading reading_named(const std::string& name, const ImportOptions& options) {
  std::vector<std::string> parts = name_parts(name);
  Reading reading{.name = name, .clock = clock_of(parts, options)};
  std::vector<std::size_t> places;
  std::vector<std::string> keys;
  for (std::size_t at = 1; at < parts.size(); ++at) {
    const std::string key = key_of_part(parts[at]);
    if (!value_of_part(parts[at]) || is_timing_setting(parts[at])) continue;
    if (key == "threads" && options.size != key) continue;
    places.push_back(at);
    keys.push_back(key);
  }
  if (!places.empty()) {
    const std::size_t chosen = size_argument(keys, options);
    reading.size = value_of_part(parts[places[chosen]]);
    if (!keys[chosen].empty()) reading.size_name = keys[chosen];
    parts.erase(parts.begin() + static_cast<std::ptrdiff_t>(places[chosen]));
  }
  reading.full_workload = fmt::to_string(fmt::join(parts, "/"));
  parts.erase(std::remove_if(parts.begin() + 1, parts.end(), is_timing_setting), parts.end());
  reading.workload = fmt::to_string(fmt::join(parts, "/"));
  return reading;
}

}  // namespace ndevm::analysis
