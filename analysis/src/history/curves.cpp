#include "history/curves.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "statistics/shifts.hpp"

namespace ndevm::analysis {
namespace {

constexpr std::size_t kTimeWindow = 3;

std::vector<LastingChange> lasting_changes(const std::vector<Stretch>& stretches,
                                           const MeasureRow& measure,
                                           const HistoryOptions& options) {
  const bool is_time = measure.is_time();
  std::vector<LastingChange> changes;
  for (const Stretch& stretch : stretches) {
    std::vector<double> values = stretch.values;
    std::ranges::replace(values, 0.0, measure.least);
    for (const Shift& shift : find_shifts(values, options.thresholds.*threshold_of(measure),
                                          is_time ? kTimeWindow : 1)) {
      const bool one_run = shift.to + 1 == values.size() || shift.from == 0;
      changes.push_back({.from = stretch.positions[shift.from],
                         .to = stretch.positions[shift.to],
                         .ratio = shift.ratio,
                         .creep = shift.creep,
                         .unconfirmed = is_time && one_run && !shift.creep});
    }
  }
  return changes;
}

/// Older lines name a vector path for memory too, on which it does not depend.
std::string toolchain_in(const HistoryEntry& entry, const std::string& measure) {
  const auto found = entry.toolchains.find(measure);
  if (found == entry.toolchains.end()) return {};
  const std::string& tools = found->second;
  for (const std::string_view path : {", portable", ", avx2", ", avx512"}) {
    if (measure_named(measure).depends_on == DependsOn::toolchain && tools.ends_with(path)) {
      return tools.substr(0, tools.size() - path.size());
    }
  }
  return tools;
}

std::vector<MeasureCurves> curves_of(const std::vector<const HistoryEntry*>& entries,
                                     const HistoryOptions& options) {
  std::map<std::string, std::map<std::string, std::vector<Stretch>>> by_measure;
  for (std::size_t at = 0; at < entries.size(); ++at) {
    for (const auto& [name, stored] : entries[at]->cases) {
      for (const auto& [measure, value] : stored.values) {
        const std::string conditions = stored.inputs + toolchain_in(*entries[at], measure);
        std::vector<Stretch>& stretches = by_measure[measure][name];
        if (stretches.empty() || stretches.back().conditions != conditions) {
          stretches.push_back({conditions});
        }
        stretches.back().positions.push_back(at);
        stretches.back().values.push_back(value);
      }
    }
  }
  std::vector<MeasureCurves> all;
  for (auto& [measure, cases] : by_measure) {
    MeasureCurves& curves = all.emplace_back(MeasureCurves{measure_named(measure)});
    for (auto& [name, stretches] : cases) {
      std::vector<LastingChange> changes = lasting_changes(stretches, curves.measure, options);
      curves.cases.push_back({name, std::move(stretches), std::move(changes)});
    }
  }
  std::ranges::stable_sort(all, {}, [](const MeasureCurves& of) {
    return std::ranges::find(measures(), of.measure.name, &MeasureRow::name);
  });
  return all;
}

}  // namespace

std::vector<Timeline> timelines_of(const std::vector<HistoryEntry>& entries,
                                   const HistoryOptions& options) {
  std::map<std::pair<std::string, std::string>, std::vector<const HistoryEntry*>> groups;
  for (const HistoryEntry& entry : entries) groups[{entry.spec, entry.machine}].push_back(&entry);
  std::vector<Timeline> timelines;
  timelines.reserve(groups.size());
  for (const auto& [key, group] : groups) timelines.push_back({group, curves_of(group, options)});
  return timelines;
}

bool Urgency::operator<(const Urgency& other) const {
  if (entry == other.entry) return size > other.size;
  // All entries lie in one vector, in the order in which they were added.
  return other.entry == nullptr || (entry != nullptr && entry > other.entry);
}

Urgency urgency_of(const Timeline& timeline, const LastingChange& change) {
  return {timeline.entries[change.to], std::abs(std::log(change.ratio))};
}

std::string short_commit(const std::string& commit) {
  const bool is_hash =
      commit.size() > 12 && commit.find_first_not_of("0123456789abcdef+") == std::string::npos;
  return is_hash ? commit.substr(0, 7) + (commit.ends_with('+') ? "+" : "") : commit;
}

}  // namespace ndevm::analysis
