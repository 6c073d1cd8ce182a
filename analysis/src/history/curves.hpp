// A history as a curve for each case and measure, with the lasting changes found in it.
#pragma once

#include <string>
#include <vector>

#include "history/history_file.hpp"
#include "ndevm/analysis/history.hpp"
#include "record/measures.hpp"

namespace ndevm::analysis {

/// Neighbouring values that can be compared: they have the same inputs and toolchain.
struct Stretch {
  std::string conditions;
  std::vector<std::size_t> positions;  ///< In the timeline.
  std::vector<double> values;
};

struct LastingChange {
  std::size_t from = 0;  ///< Positions in the timeline.
  std::size_t to = 0;
  double ratio = 1;
  bool creep = false;
  bool unconfirmed = false;  ///< A step in time with only one run on one side of it.
};

struct CaseCurve {
  std::string name;
  std::vector<Stretch> stretches;
  std::vector<LastingChange> changes;  ///< Oldest first.
};

struct MeasureCurves {
  MeasureRow measure;
  std::vector<CaseCurve> cases;  ///< By name.
};

/// The entries of one spec on one machine.
struct Timeline {
  std::vector<const HistoryEntry*> entries;
  std::vector<MeasureCurves> measures;
};

/// The result points into `entries`.
std::vector<Timeline> timelines_of(const std::vector<HistoryEntry>& entries,
                                   const HistoryOptions& options);

/// Sorts before another if it is newer, or as new and larger. This order decides what a page shows.
struct Urgency {
  const HistoryEntry* entry = nullptr;  ///< Null for no change, which comes last.
  double size = 0;

  bool operator<(const Urgency& other) const;
};

Urgency urgency_of(const Timeline& timeline, const LastingChange& change);

/// A hash is cut to seven digits. Any other name stays whole.
std::string short_commit(const std::string& commit);

}  // namespace ndevm::analysis
