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
#include "ndevm/support/field.hpp"
#include "ndevm/support/files.hpp"
#include "ndevm/support/json.hpp"
#include "ndevm/support/text.hpp"
#include "record/completeness.hpp"
#include "record/measures.hpp"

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
  entry.subject = place.text_or("subject");
  for (const auto& [measure, text] : place.members_of("toolchains")) {
    entry.toolchains[measure] = text.text();
  }
  for (const auto& [name, values] : place.members_of("cases")) {
    HistoryCase& stored = entry.cases[name];
    stored.inputs = values.text_or("inputs");
    if (const auto shapes = values.find("shapes")) stored.shapes = shapes->whole(0, UINT64_MAX);
    for (const auto& [counter, value] : values.members_of("counters")) {
      if (const std::string problem = counter_name_problem(counter); !problem.empty()) {
        value.fail(problem);
      }
      if (value.number() < 0) value.fail("expected a number that is not negative");
      stored.values[counter_measure(counter).name] = value.number();
    }
    for (const MeasureRow& measure : measures()) {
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
      if (const MeasureRow row = measure_named(measure); row.is_counter) {
        counters[row.field] = value;
      } else {
        values[measure] = value;
      }
    }
    values["inputs"] = stored.inputs;
    if (stored.shapes > 0) values["shapes"] = stored.shapes;
    if (counters.empty()) continue;
    values["counters"] = counters;
    version = kHistoryFormatVersion;
  }
  nlohmann::ordered_json json;
  json["format_version"] = version;
  json["spec"] = entry.spec;
  json["commit"] = entry.commit;
  if (!entry.subject.empty()) json["subject"] = entry.subject;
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
  stored.shapes = series.count(Status::ok);
  for (const MeasureRow& measure : measures_of(series)) {
    if (const auto value = typical_value(series, measure)) stored.values[measure.name] = *value;
  }
  return stored;
}

HistoryEntry history_entry(const Run& run, const std::string& commit, const std::string& machine) {
  HistoryEntry entry{run.name, commit, machine, run.field("started")};
  // Filed under another name, it may be another commit.
  const std::string own = run.field("commit");
  if (own.starts_with(commit) || commit == own + '+') entry.subject = run.field("commit_subject");
  for (const Series& series : run.series) {
    if (series.machine != machine || series.count(Status::ok) == 0) continue;
    const HistoryCase& stored = entry.cases[case_name(series)] = history_case(series);
    for (const MeasureRow& measure : measures()) {
      const std::string tools = toolchain(run, measure);
      if (!tools.empty() && stored.values.contains(measure.name))
        entry.toolchains[measure.name] = tools;
    }
  }
  return entry;
}

/// What `entry` lacks of `kept`, in words; empty if nothing.
std::string loss_in_replacing(const HistoryEntry& kept, const HistoryEntry& entry) {
  for (const auto& [name, was] : kept.cases) {
    const auto found = entry.cases.find(name);
    if (found == entry.cases.end()) return "the case " + excerpt(name);
    const HistoryCase& is = found->second;
    if (is.shapes < was.shapes || (was.shapes == 0 && is.inputs != was.inputs)) {
      return "inputs of " + excerpt(name);
    }
    for (const auto& [measure, value] : was.values) {
      if (!is.values.contains(measure)) return fmt::format("{} of {}", measure, excerpt(name));
    }
  }
  return {};
}

void refuse_partial(const Run& run) {
  const std::string folder = run.folder.string();
  if (const std::string shortfall = shortfall_of(run); !shortfall.empty()) {
    throw InputError(
        fmt::format("{}: {}; run it again to resume, or give --force", folder, shortfall));
  }
  if (run.field("shard").empty()) return;
  throw InputError(fmt::format("{}: only shard {}; merge the shards, or give --force", folder,
                               one_line(run.field("shard"))));
}

/// Takes off a last line that starts an object and breaks off, and the zeros that a crash can leave
/// at a file's end. This comes before decoding: half a letter would have all of it refused.
bool remove_torn_line(std::string& bytes) {
  const bool is_utf16 = bytes.starts_with("\xff\xfe") || bytes.starts_with("\xfe\xff");
  if (is_utf16) return false;
  const std::size_t end = bytes.find_last_not_of(std::string_view("\0 \t\r\n", 5)) + 1;
  const bool had_zeros = bytes.find('\0', end) != std::string::npos;
  bytes.resize(end);
  const std::size_t start = bytes.find_last_of("\r\n") + 1;
  if (bytes[start] != '{') return had_zeros;
  try {
    [[maybe_unused]] const auto whole = nlohmann::json::parse(bytes.substr(start));
  } catch (const nlohmann::json::parse_error& error) {
    if (error.byte <= end - start) return had_zeros;
    bytes.resize(start);
    return true;
  } catch (const nlohmann::json::exception&) {
    // Not torn: the reader names the line.
  }
  return had_zeros;
}

}  // namespace

std::vector<HistoryEntry> read_history(const std::filesystem::path& path,
                                       std::vector<std::string>* warnings) {
  std::string bytes = read_file(path);
  if (remove_torn_line(bytes) && warnings != nullptr) {
    warnings->push_back(path.string() +
                        ": the last line is cut short and is left out; add that run again");
  }
  std::istringstream lines(decode_text(std::move(bytes), path.string()));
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
                              const std::filesystem::path& run, const std::string& commit,
                              PartialRun partial) {
  const Run loaded = load_run(run);
  if (partial == PartialRun::refuse) refuse_partial(loaded);
  std::string name = commit.empty() ? loaded.field("commit") : commit;
  if (name.empty() || name == "unknown") {
    throw InputError(run.string() + ": the manifest names no commit; give one with --commit");
  }
  if (commit.empty() && loaded.field("dirty") == "true") name += '+';

  const std::filesystem::path file = behind_links(history);
  const std::filesystem::path folder = absolute(file).parent_path();
  std::error_code reported_by_write_file;
  create_directories(folder, reported_by_write_file);
  const FolderLock lock(folder);
  HistoryOutcome outcome;
  std::vector<HistoryEntry> entries =
      exists(history) ? read_history(history, &outcome.warnings) : std::vector<HistoryEntry>();
  std::size_t cases = 0;
  for (const std::string& machine : loaded.machines) {
    HistoryEntry entry = history_entry(loaded, name, machine);
    if (entry.cases.empty()) continue;
    cases += entry.cases.size();
    const auto same = std::ranges::find_if(entries, [&](const HistoryEntry& other) {
      return other.spec == entry.spec && other.commit == name && other.machine == machine;
    });
    const std::string loss = same == entries.end() ? "" : loss_in_replacing(*same, entry);
    if (!loss.empty() && partial == PartialRun::refuse) {
      throw InputError(fmt::format(
          "{}: lacks {}, which {} holds for this commit; give --force to replace that entry",
          run.string(), loss, history.string()));
    }
    outcome.text +=
        one_line(fmt::format("{} {} at {} on {}: {}.", same == entries.end() ? "Added" : "Replaced",
                             entry.spec, name, machine, counted(entry.cases.size(), "case"))) +
        '\n';
    (same == entries.end() ? entries.emplace_back() : *same) = std::move(entry);
  }
  if (cases == 0)
    throw InputError(run.string() + ": no sample succeeded, so there is nothing to keep");
  update_file(file, [&](std::ostream& out) {
    for (const HistoryEntry& entry : entries) out << history_line(entry);
  });
  outcome.json = json_text({{"history", history.string()},
                            {"commit", name},
                            {"cases", cases},
                            {"entries", entries.size()}});
  return outcome;
}

}  // namespace ndevm::analysis
