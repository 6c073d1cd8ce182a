// The figures and tables that a spec or a style file defines.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "documents/figure.hpp"
#include "documents/table.hpp"
#include "record/run.hpp"
#include "report/report_spec.hpp"
#include "report/sample_filter.hpp"

namespace ndevm::analysis {

/// How the tables' published facts fared. One that stands in several tables counts once.
struct PublishedChecks {
  std::set<std::string> matched;
  std::set<std::string> missed;      ///< Each says what differs.
  std::set<std::string> unmeasured;  ///< Published, on a row that ran, but not recorded.
  std::set<std::string> skipped_rows;
};

/// Both kinds throw InputError if the run lacks a name, and are empty if no sample is selected.
struct CustomViews {
  const Run& run;  ///< Whole, whatever the filter.
  ReportFilter filter;
  Published published;
  std::vector<std::string> warnings;
  PublishedChecks checks;

  Figure figure(const FigureSpec& spec);
  Figure profile(const FigureSpec& spec);  ///< What `figure` gives for a performance profile.
  Table table(const TableSpec& spec);
};

}  // namespace ndevm::analysis
