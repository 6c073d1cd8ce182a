// The figures and tables that a spec or a style file defines.
#pragma once

#include "documents/figure.hpp"
#include "documents/table.hpp"
#include "record/run.hpp"
#include "report/view_spec.hpp"

namespace ndevm::analysis {

/// Both throw InputError if the run lacks a name, and are empty if no sample is selected.
Figure custom_figure(const Run& run, const FigureSpec& spec, std::vector<std::string>& warnings);
Table series_table(const Run& run, const SeriesTableSpec& spec, std::vector<std::string>& warnings);

}  // namespace ndevm::analysis
