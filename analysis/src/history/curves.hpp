// A history as a curve for each case, measure and size, with the lasting changes found in it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "history/changes.hpp"
#include "history/history_file.hpp"
#include "ndevm/analysis/history.hpp"
#include "record/measures.hpp"

namespace ndevm::analysis {

struct CurvePoint {
  std::size_t run = 0;  ///< In the timeline.
  const HistoryCosts* costs = nullptr;
  double value = 0;
  /// Why it cannot be compared with the point before, as in "other inputs"; empty if it can.
  std::string break_reason;
};

/// Its positions are those of the curve's points.
struct CurveChange : SeriesChange {
  bool open = false;  ///< A rise that later falls have not undone.
  /// False where a change in another curve of the case tells it better: all sizes changed alike, or
  /// the whole changed only because one size did.
  bool listed = true;
};

struct Curve {
  std::string name;  ///< Of the case.
  MeasureRow measure;
  std::optional<double> size;  ///< None for all of the case's inputs together.
  std::vector<CurvePoint> points;
  std::vector<CurveChange> changes;  ///< Oldest first.
};

/// The entries of one spec on one machine.
struct Timeline {
  std::vector<const HistoryEntry*> entries;
  /// By case and measure. The curves of a case's sizes follow that of the whole.
  std::vector<Curve> curves;
};

/// The result points into `entries`, which are in order.
std::vector<Timeline> timelines_of(const std::vector<HistoryEntry>& entries,
                                   const HistoryOptions& options);

struct ListedChange {
  const Timeline* timeline;
  const Curve* curve;
  const CurveChange* change;

  const HistoryEntry& entry_at(std::size_t point) const {
    return *timeline->entries[curve->points[point].run];
  }
  bool is_creep() const { return change->kind == ChangeKind::creep; }
  const HistoryEntry& entry() const { return entry_at(change->to); }
};

/// In the order of the curves.
std::vector<ListedChange> listed_changes(const std::vector<Timeline>& timelines);

}  // namespace ndevm::analysis
