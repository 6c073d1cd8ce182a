// Sums a run up as entries, and files them in a history.
#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <ostream>

#include "documents/escape.hpp"
#include "documents/table.hpp"
#include "history/git_order.hpp"
#include "history/history_file.hpp"
#include "ndevm/analysis/history.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/files.hpp"
#include "ndevm/support/json.hpp"
#include "ndevm/support/text.hpp"
#include "record/completeness.hpp"
#include "record/measures.hpp"

namespace ndevm::analysis {
namespace {

// Without a sweep, more sizes than this are those of random shapes, and mean little one by one.
constexpr std::size_t kMostUnsweptSizes = 16;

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

// The quartiles of each input's repetitions, as geometric means over the inputs.
std::optional<Interval> quartiles_of(const Series& series, const std::vector<double>& all_times) {
  Interval logs;
  double inputs = 0;
  for (const Point& point : series.points) {
    if (!point.timed()) continue;
    if (point.repetitions < 2) return std::nullopt;
    const auto own = std::span(all_times).subspan(point.first_time, point.repetitions);
    std::vector<double> times(own.begin(), own.end());
    std::ranges::sort(times);
    logs.low += std::log(std::max(quantile(times, 0.25), time_measure().least));
    logs.high += std::log(std::max(quantile(times, 0.75), time_measure().least));
    ++inputs;
  }
  if (inputs == 0) return std::nullopt;
  return Interval{std::exp(logs.low / inputs), std::exp(logs.high / inputs)};
}

HistoryCosts costs_of(const Series& series, const std::vector<double>& all_times) {
  std::uint64_t inputs = 0;
  for (const Point& point : series.points) {
    if (point.ok()) inputs = stable_hash(fmt::format("{} {}", inputs, point.input_digest));
  }
  HistoryCosts costs{fmt::format("{:016x}", inputs)};
  for (const MeasureRow& measure : measures_of(series)) {
    if (const auto value = typical_value(series, measure)) costs.values[measure.name] = *value;
  }
  costs.quartiles = quartiles_of(series, all_times);
  return costs;
}

HistoryCase history_case(const Series& series) {
  HistoryCase stored{.whole = costs_of(series, series.all_times),
                     .shapes = series.count(Status::ok)};
  const bool swept = series.points.front().sweep >= 0;
  std::map<double, Series> by_size;
  for (std::size_t at = 0; at < series.points.size(); ++at) {
    const Point& point = series.points[at];
    if (!point.ok()) continue;
    Series& part = by_size[point.size(swept ? SizeKind::sweep : SizeKind::extreme_vertices)];
    part.points.push_back(point);
    for (const auto& [name, column] : series.counters) part.counters[name].push_back(column[at]);
  }
  if (!swept && (by_size.size() == 1 || by_size.size() > kMostUnsweptSizes)) return stored;
  for (const auto& [size, part] : by_size) stored.sizes[size] = costs_of(part, series.all_times);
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
      const std::string tools = measure.is_time() ? run.field("compiler") : toolchain(run, measure);
      if (!tools.empty() && stored.whole.values.contains(measure.name))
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
    if (is.shapes < was.shapes || (was.shapes == 0 && is.whole.inputs != was.whole.inputs)) {
      return "inputs of " + excerpt(name);
    }
    for (const auto& [measure, value] : was.whole.values) {
      if (!is.whole.values.contains(measure))
        return fmt::format("{} of {}", measure, excerpt(name));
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

// A shallow clone does not know the other commits, so there the dates have to place the last entry.
void place_last_by_date(std::vector<HistoryEntry>& entries) {
  const std::string date = entries.back().date;
  auto place = entries.end() - 1;
  for (auto before = place; !date.empty() && before != entries.begin();) {
    if ((--before)->date.empty()) continue;
    if (before->date <= date) break;
    place = before;
  }
  std::rotate(place, entries.end() - 1, entries.end());
}

std::string name_in_history(const Run& run) {
  const std::string name = run.field("commit");
  if (name.empty() || name == "unknown") {
    throw InputError(run.folder.string() +
                     ": the manifest names no commit; give one with --commit");
  }
  return run.field("dirty") == "true" ? name + '+' : name;
}

}  // namespace

HistoryOutcome add_to_history(const std::filesystem::path& history,
                              const std::filesystem::path& run, const std::string& commit,
                              PartialRun partial, const RunOrigin& origin) {
  Run loaded = load_run(run);
  if (partial == PartialRun::refuse) refuse_partial(loaded);
  const std::string name = commit.empty() ? name_in_history(loaded) : commit;

  const std::filesystem::path file = behind_links(history);
  const std::filesystem::path folder = absolute(file).parent_path();
  std::error_code reported_by_write_file;
  create_directories(folder, reported_by_write_file);
  const FolderLock lock(folder);
  HistoryOutcome outcome;
  std::vector<HistoryEntry> entries =
      exists(history) ? read_history(history, &outcome.warnings) : std::vector<HistoryEntry>();
  for (Series& series : loaded.series) {
    if (!series.is_disturbed()) continue;
    for (Point& point : series.points) point.time = -1;
    outcome.warnings.push_back(
        fmt::format("the times of {} are left out: other processes disturbed them",
                    excerpt(case_name(series))));
  }
  entries.push_back({.commit = name});
  const KnownCommits known(entries, origin.repository, history);
  entries.pop_back();

  std::size_t cases = 0;
  for (const std::string& machine : loaded.machines) {
    HistoryEntry entry = history_entry(loaded, name, machine);
    if (entry.cases.empty()) continue;
    cases += entry.cases.size();
    known.describe(entry);
    entry.recipe = origin.recipe;
    entry.line = history_line(entry);
    const auto same = std::ranges::find_if(entries, [&](const HistoryEntry& other) {
      return other.spec == entry.spec && other.machine == machine &&
             known.identity(other.commit) == known.identity(name);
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
    if (same == entries.end()) {
      entries.push_back(std::move(entry));
      place_last_by_date(entries);
    } else {
      *same = std::move(entry);
    }
  }
  if (cases == 0)
    throw InputError(run.string() + ": no sample succeeded, so there is nothing to keep");
  known.put_in_order(entries);
  update_file(file, [&](std::ostream& out) {
    for (const HistoryEntry& entry : entries) out << entry.line << '\n';
  });
  outcome.json = json_text({{"history", history.string()},
                            {"commit", name},
                            {"cases", cases},
                            {"entries", entries.size()}});
  return outcome;
}

std::vector<KeptRun> runs_in_history(const std::filesystem::path& history,
                                     const std::filesystem::path& repository) {
  if (!exists(history)) return {};
  const std::vector<HistoryEntry> entries = read_history(history);
  const KnownCommits known(entries, repository, history);
  std::vector<KeptRun> runs;
  runs.reserve(entries.size());
  for (const HistoryEntry& entry : entries) {
    runs.push_back({entry.spec, entry.machine, known.identity(entry.commit), entry.recipe});
  }
  return runs;
}

}  // namespace ndevm::analysis
