// The forms in which costs grow, as a table and in words.
#pragma once

#include <vector>

#include "documents/table.hpp"
#include "documents/words.hpp"
#include "report/summary.hpp"

namespace ndevm::analysis {

/// A row for each measure, series and range of sizes over which one form holds.
Table forms_table(const Summary& summary, const ReportSpec& spec);

/// On time, or on instructions where nothing was timed: a finding for each algorithm that has one
/// form, and one for all the others.
void judge_forms(const Summary& summary, std::vector<Finding>& found);

}  // namespace ndevm::analysis
