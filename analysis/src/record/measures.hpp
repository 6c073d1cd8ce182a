// What the gate, the history and the exports all ask of a measure.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ndevm/analysis/measures.hpp"
#include "record/run.hpp"

namespace ndevm::analysis {

/// The table's rows, then the series' counters.
std::vector<MeasureRow> measures_of(const Series& series);

/// The row whose values `Series::functions` splits by function.
const MeasureRow& instructions_measure();

void copy_counts(const Sample& sample, Point& point);

std::string case_name(const Series& series);

/// The run's tools, as far as the measure depends on them; empty if it does not.
std::string toolchain(const Run& run, const MeasureRow& measure);

/// The geometric mean over the inputs that succeeded; none if it was not measured, or is simulated
/// and too rare to cost anything. It is 0 only for a counter that is 0 on all of them.
std::optional<double> typical_value(const Series& series, const MeasureRow& measure);

/// As in "+2.0%", from a ratio.
std::string percent_change(double ratio);

}  // namespace ndevm::analysis
