// What a report says differently when another tool took the times: there are sizes but no shapes,
// a label names a clock, and no result was checked.
#pragma once

#include <vector>

#include "documents/figure.hpp"
#include "documents/table.hpp"
#include "documents/words.hpp"
#include "report/report_spec.hpp"

namespace ndevm::analysis {

/// False for a benchmark without an argument, which no figure or fit can place.
inline bool has_sizes(const Run& run, const Series& series) {
  return !run.imported() || !series.parameters.empty();
}

/// A row for each benchmark, in place of the costs by the vertex.
Table benchmarks_table(const Run& run, const ReportSpec& spec);

Finding unchecked_caution(const Run& run);

/// For the standard tables, figures and cautions only: a user's own keep their words.
void reword_as_imported(Table& table);
void reword_as_imported(Figure& figure);
void reword_as_imported(Finding& caution);

}  // namespace ndevm::analysis
