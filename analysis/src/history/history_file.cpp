#include "history/history_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <sstream>

#include "documents/escape.hpp"
#include "documents/table.hpp"
#include "ndevm/analysis/history.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/files.hpp"
#include "ndevm/support/json.hpp"
#include "ndevm/support/text.hpp"
#include "runs/measures.hpp"

namespace ndevm::analysis {
namespace {

// Version 2 adds counters. Only a line that has some claims it: an older ndevm can still open a
// history without any, and refuses one from which it would drop them.
constexpr int kHistoryFormatVersion = 2;
constexpr int kHistoryFormatWithoutCounters = 1;

// The file is replaced by a rename, so two writers can only queue on its folder.
class FolderLock {
 public:
  explicit FolderLock(const std::filesystem::path& folder)
      : descriptor_(open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)) {
    if (descriptor_ >= 0) flock(descriptor_, LOCK_EX);
  }
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock() {
    if (descriptor_ >= 0) close(descriptor_);
  }

 private:
  int descriptor_;
};

HistoryEntry parse_history_entry(const Field& place) {
  place.check_format_version(kHistoryFormatVersion);
  HistoryEntry entry{place.text_or("spec"), place.require("commit").text(),
                     place.text_or("machine"), place.text_or("started")};
  for (const auto& [measure, text] : place.members_of("toolchains")) {
    entry.toolchains[measure] = text.text();
  }
  for (const auto& [name, values] : place.members_of("cases")) {
    HistoryCase& stored = entry.cases[name];
    stored.inputs = values.text_or("inputs");
    for (const auto& [counter, value] : values.members_of("counters")) {
      if (const std::string problem = counter_name_problem(counter); !problem.empty()) {
        value.fail(problem);
      }
      if (value.number() < 0) value.fail("expected a number that is not negative");
      stored.values[counter] = value.number();
    }
    for (const Measure& measure : {kInstructions, kMemory, kTime}) {
      const auto value = values.find(measure.name);
      if (!value) continue;
      if (value->number() <= 0) value->fail("expected a positive number");
      stored.values[measure.name] = value->number();
    }
  }
  return entry;
}

std::string history_line(const HistoryEntry& entry) {
  // An ordered_json would search all its keys for each new one.
  std::map<std::string, nlohmann::ordered_json> cases;
  int version = kHistoryFormatWithoutCounters;
  for (const auto& [name, stored] : entry.cases) {
    nlohmann::ordered_json& values = cases[name];
    std::map<std::string, double> counters;
    for (const auto& [measure, value] : stored.values) {
      if (measure_named(measure).kind == Measure::Kind::counter) {
        counters[measure] = value;
      } else {
        values[measure] = value;
      }
    }
    values["inputs"] = stored.inputs;
    if (counters.empty()) continue;
    values["counters"] = counters;
    version = kHistoryFormatVersion;
  }
  nlohmann::ordered_json json;
  json["format_version"] = version;
  json["spec"] = entry.spec;
  json["commit"] = entry.commit;
  json["machine"] = entry.machine;
  json["started"] = entry.started;
  json["toolchains"] = entry.toolchains;
  json["cases"] = cases;
  return json.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace) + '\n';
}

HistoryCase history_case(const Series& series) {
  std::uint64_t inputs = 0;
  for (const Point& point : series.points) {
    if (point.ok()) inputs = stable_hash(fmt::format("{} {}", inputs, point.input_digest));
  }
  HistoryCase stored{fmt::format("{:016x}", inputs)};
  for (const Measure& measure : measures_of(series)) {
    if (const auto value = typical_value(series, measure)) stored.values[measure.name] = *value;
  }
  return stored;
}

HistoryEntry history_entry(const Run& run, const std::string& commit, const std::string& machine) {
  HistoryEntry entry{run.name, commit, machine, run.field("started")};
  for (const Measure& measure : {kInstructions, kMemory}) {
    entry.toolchains[measure.name] = toolchain(run, measure);
  }
  for (const Series& series : run.series) {
    if (series.machine != machine || series.count(Status::ok) == 0) continue;
    entry.cases[case_name(series)] = history_case(series);
  }
  return entry;
}

}  // namespace

std::vector<HistoryEntry> read_history(const std::filesystem::path& path) {
  std::istringstream lines(read_text_file(path));
  std::vector<HistoryEntry> entries;
  std::size_t number = 0;
  for (std::string line; std::getline(lines, line);) {
    ++number;
    if (trim(line).empty()) continue;
    const auto json = nlohmann::json::parse(line, nullptr, false);
    entries.push_back(
        parse_history_entry(Field(json, fmt::format("{}: line {}:", path.string(), number))));
  }
  return entries;
}

HistoryOutcome add_to_history(const std::filesystem::path& history,
                              const std::filesystem::path& run, const std::string& commit) {
  const Run loaded = load_run(run);
  std::string name = commit.empty() ? loaded.field("commit") : commit;
  if (name.empty() || name == "unknown") {
    throw InputError(run.string() + ": the manifest names no commit; give one with --commit");
  }
  if (commit.empty() && loaded.field("dirty") == "true") name += '+';

  const std::filesystem::path folder = absolute(history).parent_path();
  std::error_code reported_by_write_file;
  create_directories(folder, reported_by_write_file);
  const FolderLock lock(folder);
  std::vector<HistoryEntry> entries =
      exists(history) ? read_history(history) : std::vector<HistoryEntry>();
  HistoryOutcome outcome;
  std::size_t cases = 0;
  for (const std::string& machine : loaded.machines) {
    HistoryEntry entry = history_entry(loaded, name, machine);
    if (entry.cases.empty()) continue;
    cases += entry.cases.size();
    const auto same = std::ranges::find_if(entries, [&](const HistoryEntry& other) {
      return other.spec == entry.spec && other.commit == name && other.machine == machine;
    });
    outcome.text +=
        one_line(fmt::format("{} {} at {} on {}: {}.", same == entries.end() ? "Added" : "Replaced",
                             entry.spec, name, machine, counted(entry.cases.size(), "case"))) +
        '\n';
    (same == entries.end() ? entries.emplace_back() : *same) = std::move(entry);
  }
  if (cases == 0)
    throw InputError(run.string() + ": no sample succeeded, so there is nothing to keep");
  write_file(history, [&](std::ostream& out) {
    for (const HistoryEntry& entry : entries) out << history_line(entry);
  });
  outcome.json = json_text({{"history", history.string()},
                            {"commit", name},
                            {"cases", cases},
                            {"entries", entries.size()}});
  return outcome;
}

}  // namespace ndevm::analysis
