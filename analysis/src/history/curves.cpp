#include "history/curves.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <span>
#include <tuple>

namespace ndevm::analysis {
namespace {

// A run that does not name its tools joins any other.
void mark_breaks(Curve& curve, const Timeline& timeline) {
  const std::string* tools = nullptr;
  for (std::size_t at = 0; at < curve.points.size(); ++at) {
    CurvePoint& point = curve.points[at];
    if (at > 0 && point.costs->inputs != curve.points[at - 1].costs->inputs) {
      point.break_reason = "other inputs";
    }
    const auto& toolchains = timeline.entries[point.run]->toolchains;
    const auto named = toolchains.find(curve.measure.name);
    if (named == toolchains.end()) continue;
    if (tools != nullptr && *tools != named->second) {
      point.break_reason = fmt::format("other tools ({})", named->second);
    }
    tools = &named->second;
  }
}

void add_curves(Timeline& timeline, const HistoryOptions& options) {
  using BySize = std::map<std::optional<double>, std::vector<CurvePoint>>;
  std::map<std::string, std::map<std::string, BySize>> by_case;
  for (std::size_t run = 0; run < timeline.entries.size(); ++run) {
    for (const auto& [name, stored] : timeline.entries[run]->cases) {
      if (name.find(options.cases) == std::string::npos) continue;
      auto& by_measure = by_case[name];
      const auto add = [&](std::optional<double> size, const HistoryCosts& costs) {
        for (const auto& [measure, value] : costs.values) {
          by_measure[measure][size].push_back({run, &costs, value});
        }
      };
      add(std::nullopt, stored.whole);
      for (const auto& [size, costs] : stored.sizes) add(size, costs);
    }
  }
  for (auto& [name, by_measure] : by_case) {
    for (auto& [measure, by_size] : by_measure) {
      // The curve of a case's only size would repeat that of the whole.
      if (by_size.size() == 2) by_size.erase(std::prev(by_size.end()));
      for (auto& [size, points] : by_size) {
        timeline.curves.push_back({name, measure_named(measure), size, std::move(points)});
        mark_breaks(timeline.curves.back(), timeline);
      }
    }
  }
}

// The values of a curve from one break to the next.
struct CurveStretch {
  Curve* curve;
  std::size_t first;
  std::vector<double> values;
};

std::vector<CurveStretch> stretches_of(Timeline& timeline) {
  std::vector<CurveStretch> stretches;
  for (Curve& curve : timeline.curves) {
    for (std::size_t at = 0; at < curve.points.size(); ++at) {
      const CurvePoint& point = curve.points[at];
      if (at == 0 || !point.break_reason.empty()) stretches.push_back({&curve, at});
      stretches.back().values.push_back(point.value == 0 ? curve.measure.least : point.value);
    }
  }
  return stretches;
}

void find_changes(Timeline& timeline, const HistoryOptions& options) {
  const std::vector<CurveStretch> stretches = stretches_of(timeline);
  std::vector<std::span<const double>> times;
  for (const CurveStretch& stretch : stretches) {
    if (stretch.curve->measure.is_time()) times.emplace_back(stretch.values);
  }
  const NoiseShares noise = noise_among(times);
  for (const auto& [curve, first, values] : stretches) {
    const double threshold = options.thresholds.*threshold_of(curve->measure);
    for (SeriesChange change : curve->measure.is_time() ? noisy_changes(values, threshold, noise)
                                                        : exact_changes(values, threshold)) {
      for (std::size_t* at : {&change.from, &change.to, &change.earliest, &change.latest})
        *at += first;
      curve->changes.push_back({change});
    }
  }
}

// A rise is undone once the level is back where it was, to within the threshold or the doubt.
void mark_open_rises(Curve& curve, double threshold) {
  for (auto rise = curve.changes.begin(); rise != curve.changes.end(); ++rise) {
    double above = 0;
    double doubt = 0;
    rise->open = rise->ratio > 1;
    for (auto later = rise; later != curve.changes.end() && rise->open; ++later) {
      above += std::log(later->ratio);
      doubt = std::hypot(doubt, std::log(later->interval.high / later->ratio));
      // One fast run does not show that it is mended.
      const bool falls = later->ratio < 1 && later->kind != ChangeKind::unconfirmed_step;
      if (falls && above <= std::max(std::log1p(threshold), 1.5 * doubt)) rise->open = false;
    }
  }
}

bool coincide(const Curve& one, const CurveChange& its, const Curve& other,
              const CurveChange& theirs) {
  const std::size_t slack = one.measure.is_time() ? 1 : 0;
  const auto runs_of = [&](const Curve& curve, const CurveChange& change) {
    const std::size_t first = change.kind == ChangeKind::creep ? change.from + 1 : change.earliest;
    return std::pair(curve.points[first].run, curve.points[change.latest].run + slack);
  };
  const auto [first, last] = runs_of(one, its);
  const auto [their_first, their_last] = runs_of(other, theirs);
  return first <= their_last && their_first <= last;
}

// A change of the whole is the mean of its sizes' changes, in logarithms. So it shows how much the
// other sizes moved, even those in whose own curves nothing stands out. If they moved much as the
// striking ones did, it is a change of the case. If not, it is a change of those sizes.
void choose_whole_or_sizes(Curve& whole, std::span<Curve> sizes) {
  for (CurveChange& change : whole.changes) {
    std::vector<CurveChange*> parts;
    double present = 0;
    for (Curve& size : sizes) {
      present +=
          std::ranges::binary_search(size.points, whole.points[change.to].run, {}, &CurvePoint::run)
              ? 1
              : 0;
      const auto part = std::ranges::find_if(size.changes, [&](const CurveChange& each) {
        return coincide(whole, change, size, each);
      });
      if (part != size.changes.end()) parts.push_back(&*part);
    }
    std::ranges::sort(parts, std::greater(),
                      [](const CurveChange* of) { return std::abs(std::log(of->ratio)); });
    const double total = present * std::log(change.ratio);
    double striking = 0;
    for (std::size_t at = 0; at < parts.size(); ++at) {
      const auto count = static_cast<double>(at + 1);
      striking += std::log(parts[at]->ratio);
      if (count < present && (total - striking) / (present - count) / (striking / count) < 0.25) {
        change.listed = false;
      }
    }
    for (CurveChange* part : parts) part->listed = part->listed && !change.listed;
  }
}

}  // namespace

std::vector<Timeline> timelines_of(const std::vector<HistoryEntry>& entries,
                                   const HistoryOptions& options) {
  std::map<std::pair<std::string, std::string>, std::vector<const HistoryEntry*>> groups;
  for (const HistoryEntry& entry : entries) groups[{entry.spec, entry.machine}].push_back(&entry);
  std::vector<Timeline> timelines;
  for (const auto& [key, group] : groups) {
    Timeline& timeline = timelines.emplace_back(Timeline{group});
    add_curves(timeline, options);
    find_changes(timeline, options);
    for (auto curve = timeline.curves.begin(); curve != timeline.curves.end(); ++curve) {
      mark_open_rises(*curve, options.thresholds.*threshold_of(curve->measure));
      if (curve->size) continue;
      const auto next_whole = std::find_if(curve + 1, timeline.curves.end(),
                                           [](const Curve& each) { return !each.size; });
      choose_whole_or_sizes(*curve, {curve + 1, next_whole});
    }
  }
  return timelines;
}

std::vector<ListedChange> listed_changes(const std::vector<Timeline>& timelines) {
  std::vector<ListedChange> changes;
  for (const Timeline& timeline : timelines) {
    for (const Curve& curve : timeline.curves) {
      for (const CurveChange& change : curve.changes) {
        if (change.listed) changes.push_back({&timeline, &curve, &change});
      }
    }
  }
  return changes;
}

}  // namespace ndevm::analysis
