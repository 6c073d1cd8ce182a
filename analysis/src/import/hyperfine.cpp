// Reads hyperfine's JSON and CSV.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <set>

#include "import/readings.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::analysis {
namespace {

constexpr double kNsPerSecond = 1e9;
constexpr std::size_t kMostPlacesTried = 10;

struct TimedCommand {
  Reading reading;
  std::map<std::string, std::string> parameters;
};

/// Each way in which `command` could have come from putting `value` for `mark`, with a score that
/// favours whole numbers over digits within one.
std::map<std::string, int> possible_patterns(const std::string& command, const std::string& value,
                                             const std::string& mark) {
  const auto is_digit = [&](std::size_t at) {
    return at < command.size() && std::isdigit(static_cast<unsigned char>(command[at])) != 0;
  };
  const auto is_whole = [&](std::size_t at) {
    return !is_digit(at - 1) && !is_digit(at + value.size());
  };
  std::vector<std::size_t> places;
  for (auto at = command.find(value); at != std::string::npos; at = command.find(value, at + 1)) {
    places.push_back(at);
  }
  if (places.size() > kMostPlacesTried) std::erase_if(places, std::not_fn(is_whole));
  std::map<std::string, int> patterns;
  // Bit i chooses place i, and the last bit all that remain.
  const std::size_t bits = std::min(places.size(), kMostPlacesTried);
  for (std::size_t chosen = 0; chosen < std::size_t{1} << bits; ++chosen) {
    std::string pattern;
    std::size_t copied = 0;
    int score = 0;
    for (std::size_t at = 0; at < places.size(); ++at) {
      if ((chosen >> std::min(at, bits - 1) & 1U) == 0 || places[at] < copied) continue;
      pattern.append(command, copied, places[at] - copied).append(mark);
      copied = places[at] + value.size();
      score += is_whole(places[at]) ? 1 : -1;
    }
    patterns[pattern + command.substr(copied)] = score;
  }
  return patterns;
}

// The files hold "sleep 0.011" where the user typed "sleep 0.01{n}". What was typed is the pattern
// that accounts for the most values of the parameter.
void restore_patterns(std::vector<TimedCommand>& commands, const std::string& size) {
  const auto patterns_of = [&](const TimedCommand& command) {
    const std::string& typed = command.reading.name;
    std::string value = command.parameters.at(size);
    // A spreadsheet may have turned 1 into 1.0.
    if (typed.find(value) == std::string::npos)
      value = fmt::to_string(spelled_number(value).value_or(0));
    return possible_patterns(typed, value, '{' + size + '}');
  };
  std::map<std::string, std::set<std::string>> values;
  for (const TimedCommand& command : commands) {
    for (const auto& [pattern, score] : patterns_of(command)) {
      values[pattern].insert(command.parameters.at(size));
    }
  }
  for (TimedCommand& command : commands) {
    const auto patterns = patterns_of(command);
    command.reading.workload = std::ranges::max_element(patterns, {}, [&](const auto& each) {
                                 return std::pair(values[each.first].size(), each.second);
                               })->first;
  }
  for (TimedCommand& command : commands) {
    command.reading.size_name = size;
    command.reading.size = spelled_number(command.parameters.at(size));
    command.parameters.erase(size);
  }
}

std::vector<std::string> numeric_parameters(const std::vector<TimedCommand>& commands) {
  std::vector<std::string> names;
  if (commands.empty()) return names;
  for (const auto& parameter : commands.front().parameters) {
    const auto is_number = [&](const TimedCommand& command) {
      const auto found = command.parameters.find(parameter.first);
      return found != command.parameters.end() &&
             std::isfinite(spelled_number(found->second).value_or(NAN));
    };
    if (std::ranges::all_of(commands, is_number)) names.push_back(parameter.first);
  }
  return names;
}

Readings hyperfine_readings(std::vector<TimedCommand> commands, const ImportOptions& options) {
  for (TimedCommand& command : commands) command.reading.workload = command.reading.name;
  if (const auto names = numeric_parameters(commands); !names.empty()) {
    restore_patterns(commands, names[size_argument(names, options)]);
  }
  Readings readings{.tool = "hyperfine", .rivals = true};
  std::map<std::pair<std::string, std::optional<double>>, int> seen;
  for (auto& [reading, parameters] : commands) {
    for (const auto& [name, value] : parameters) {
      reading.workload += fmt::format(" ({}={})", name, value);
    }
    // One command is timed twice to compare two values of --prepare, which the files leave out.
    const int turn = ++seen[{reading.workload, reading.size}];
    if (turn > 1) reading.workload += fmt::format(" #{}", turn);
    reading.full_workload = reading.workload;
    readings.benchmarks.push_back(std::move(reading));
  }
  return readings;
}

void read_exit_codes(const std::vector<Field>& codes, Reading& reading) {
  const auto failed = [](const Field& code) { return code.json().is_null() || code.number() != 0; };
  const auto first = std::ranges::find_if(codes, failed);
  if (first == codes.end()) return;
  reading.lower_status(
      Status::crash,
      fmt::format("{} of {} runs failed, the first {}", std::ranges::count_if(codes, failed),
                  codes.size(),
                  first->json().is_null() ? "by a signal" : "with status " + first->display()));
}

}  // namespace

Readings read_hyperfine(const Field& document, const ImportOptions& options) {
  std::vector<TimedCommand> commands;
  for (const Field& result : document.items_of("results")) {
    auto& [reading, parameters] = commands.emplace_back();
    reading.name = result.require("command").text();
    if (reading.name.empty()) reading.name = "(no command)";
    for (const Field& time : result.items_of("times")) {
      reading.times_ns.push_back(kNsPerSecond * time.number());
    }
    reading.summary_only = reading.times_ns.empty();
    if (reading.summary_only) {
      reading.times_ns = {kNsPerSecond *
                          result.require(result.find("median") ? "median" : "mean").number()};
    }
    for (const std::string key : {"user", "system"}) {
      const auto seconds = result.find(key);
      if (seconds) reading.numbers[key + "_ns"] = {kNsPerSecond * seconds->number()};
    }
    for (const auto& [name, value] : result.members_of("parameters")) {
      parameters[name] = value.display();
    }
    // Early versions have one parameter, without a name.
    if (const auto only = result.find("parameter")) parameters["parameter"] = only->display();
    read_exit_codes(result.items_of("exit_codes"), reading);
  }
  return hyperfine_readings(std::move(commands), options);
}

Readings read_hyperfine(const CsvRows& table, const ImportOptions& options) {
  constexpr std::string_view prefix = "parameter_";
  std::vector<TimedCommand> commands;
  for (const CsvRow& row : table.rows) {
    auto& [reading, parameters] = commands.emplace_back();
    reading.name = row.text("command");
    if (reading.name.empty()) throw InputError(row.place + ": the command is empty");
    reading.times_ns = {kNsPerSecond * row.number("median")};
    reading.summary_only = true;
    for (const std::string key : {"user", "system"}) {
      const auto seconds = row.number_if_any(key);
      if (seconds) reading.numbers[key + "_ns"] = {kNsPerSecond * *seconds};
    }
    for (const auto& [column, text] : row.cells) {
      const std::string start = lower_case(column.substr(0, prefix.size()));
      if (start != prefix && start != "parameter ") continue;
      std::string& value = parameters[column.substr(prefix.size())] = text;
      if (row.number_if_any(column)) std::ranges::replace(value, ',', '.');
    }
  }
  const bool has_total = commands.size() > 1 && commands.back().reading.name == "Total";
  if (has_total) commands.pop_back();
  Readings readings = hyperfine_readings(std::move(commands), options);
  if (has_total) readings.notes.emplace_back("A last row named Total is left out.");
  readings.notes.emplace_back("hyperfine's CSV has no exit codes, so a failure would not show.");
  return readings;
}

}  // namespace ndevm::analysis
