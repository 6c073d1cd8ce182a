// Reads hyperfine's JSON and CSV.
#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <functional>
#include <map>
#include <set>

#include "import/importers.hpp"
#include "import/names.hpp"
#include "ndevm/support/number.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::analysis {
namespace {

constexpr double kNsPerSecond = 1e9;
constexpr std::size_t kMostPlacesTried = 10;

struct TimedCommand {
  Reading reading;
  std::map<std::string, std::string> parameters;

  /// As in "sort {n} (keys=text)".
  [[nodiscard]] CaseName case_name(std::string pattern, const std::string& size) const {
    for (const auto& [name, value] : parameters) {
      if (name != size) pattern += fmt::format(" ({}={})", name, value);
    }
    return {pattern, pattern};
  }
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
void add_candidates(std::vector<TimedCommand>& commands, const std::string& size) {
  std::vector<std::pair<TimedCommand*, std::map<std::string, int>>> possible;
  std::map<std::string, std::set<std::string>> values;
  for (TimedCommand& command : commands) {
    if (!command.parameters.contains(size)) continue;
    const std::string& given = command.parameters.at(size);
    if (!spelled_size(given)) return;
    // A spreadsheet may have turned 1 into 1.0.
    const std::string& typed = command.reading.name;
    const std::string value = typed.find(given) != std::string::npos
                                  ? given
                                  : fmt::to_string(parse_number<double>(given).value_or(0));
    possible.emplace_back(&command, possible_patterns(typed, value, '{' + size + '}'));
    for (const auto& [pattern, score] : possible.back().second) values[pattern].insert(given);
  }
  for (const auto& [command, patterns] : possible) {
    const auto best = std::ranges::max_element(patterns, {}, [&](const auto& each) {
      return std::pair(values[each.first].size(), each.second);
    });
    auto candidate = spelled_size(command->parameters.at(size), size).value_or(SizeCandidate());
    candidate.case_name = command->case_name(best->first, size);
    command->reading.candidates.push_back(std::move(candidate));
    command->reading.family += size + '\n';
  }
}

Readings hyperfine_readings(std::vector<TimedCommand> commands) {
  std::set<std::string> names;
  for (const TimedCommand& command : commands) {
    for (const auto& [name, value] : command.parameters) names.insert(name);
  }
  for (const std::string& name : names) add_candidates(commands, name);
  Readings readings{.rivals = true};
  for (TimedCommand& command : commands) {
    command.reading.case_name = command.case_name(command.reading.name, "");
    readings.benchmarks.push_back(std::move(command.reading));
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

TimedCommand timed_command(const Field& result) {
  TimedCommand command;
  auto& [reading, parameters] = command;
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
  for (const Field& bytes : result.items_of("memory_usage_byte")) {
    reading.numbers["memory_usage_byte"].push_back(bytes.number());
  }
  for (const auto& [name, value] : result.members_of("parameters"))
    parameters[name] = value.display();
  // Early versions have one parameter, without a name.
  if (const auto only = result.find("parameter")) parameters["parameter"] = only->display();
  read_exit_codes(result.items_of("exit_codes"), reading);
  return command;
}

Readings hyperfine_readings(const PrintedTable& table) {
  constexpr std::string_view prefix = "parameter_";
  std::vector<TimedCommand> commands;
  for (const PrintedRow& row : table.rows) {
    // A spreadsheet's total has a sum under each heading, or under none.
    if (&row == &table.rows.back() && !commands.empty() &&
        row.field().text_or("command") == "Total")
      break;
    TimedCommand& command = commands.emplace_back(timed_command(row.field()));
    for (const auto& [column, cell] : row.cells.items()) {
      const std::string start = lower_case(column.substr(0, prefix.size()));
      if (start != prefix && start != "parameter ") continue;
      std::string value = cell;
      std::ranges::replace(value, ',', '.');
      const bool is_decimal = table.decimal_comma && parse_number<double>(value);
      command.parameters[column.substr(prefix.size())] =
          is_decimal ? value : cell.get<std::string>();
    }
  }
  const bool has_total = commands.size() < table.rows.size();
  Readings readings = hyperfine_readings(std::move(commands));
  if (has_total) readings.notes.emplace_back("A last row named Total is left out.");
  readings.notes.emplace_back("hyperfine's CSV has no exit codes, so a failure would not show.");
  return readings;
}

}  // namespace

std::vector<Readings> read_hyperfine(const PrintedOutput& output,
                                     const ImportOptions& /*options*/) {
  std::vector<Readings> all;
  for (const Field& document : output.documents()) {
    if (!lists_items_with(document, "results", {"command"})) continue;
    std::vector<TimedCommand> commands;
    for (const Field& result : document.items_of("results"))
      commands.push_back(timed_command(result));
    all.push_back(hyperfine_readings(std::move(commands)));
  }
  if (const auto table = output.table({"command", "median"}, {"command", "parameter"})) {
    all.push_back(hyperfine_readings(*table));
  }
  return all;
}

}  // namespace ndevm::analysis
