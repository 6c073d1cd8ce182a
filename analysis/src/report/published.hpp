// A run's sizes and trendlines beside the published ones that its spec holds.
#pragma once

#include <vector>

#include "documents/table.hpp"
#include "documents/words.hpp"
#include "report/summary.hpp"

namespace ndevm::analysis {

/// Any run with shapes has this one, with or without published rows.
Table cardinality_table(const Summary& summary, const ReportSpec& spec);
/// The published variant's fits of time, each over the published one.
Table trendlines_table(const Summary& summary, const ReportSpec& spec);
/// The published fits beside those of every algorithm and measure.
Table work_table(const Summary& summary, const ReportSpec& spec);

/// What agrees and what does not: a sentence each on the sizes, on the growth of time, and on the
/// growth of the output, as far as those were published and measured.
std::vector<Finding> agreement(const Summary& summary, const ReportSpec& spec);

}  // namespace ndevm::analysis
