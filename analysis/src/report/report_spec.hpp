// The "report" object of a spec; docs/reports.md describes its keys.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "record/run.hpp"
#include "report/view_spec.hpp"

namespace ndevm::analysis {

/// By workload, then by the name of the figure.
using PublishedRows = std::map<std::string, std::map<std::string, double>>;

struct Published {
  std::string source;
  std::size_t inputs = 0;         ///< How many each published row rests on; 0 if that is not known.
  std::string cardinality_table;  ///< What the source calls it, as in "Table 7".
  std::string fits_table;
  PublishedRows cardinality;
  double tolerance = 0.03;
  std::string cardinality_note;
  PublishedRows fits;
  std::string operation;
  std::string variant;
  std::string fits_note;
  double exponent_tolerance = 0.05;  ///< How far a b of the work may lie from the published one.
  std::string work_note;

  /// For a table whose rows rest on these `counts` of inputs: a note if any is under `inputs`.
  std::string shortfall(const Run& run, const std::vector<std::size_t>& counts) const;
};

/// One side of a ratio. What is empty ranges over every value, the same on both sides.
struct RatioSide {
  std::string workload;
  std::string label;
};

struct RatioSpec {
  std::string name;
  RatioSide baseline;
  RatioSide subject;
  std::vector<std::string> workloads;
};

struct ReportSpec {
  std::string title;
  std::string note;
  std::string font;                          ///< Of figures; empty for the usual one.
  std::map<std::string, std::string> terms;  ///< Meanings by word.
  SizeKind x = SizeKind::extreme_vertices;
  std::string x_label;  ///< In a spec for a run, never empty.
  std::map<std::string, std::string> names;
  Published published;
  std::vector<RatioSpec> ratios;
  std::vector<TableSpec> tables;
  std::vector<FigureSpec> figures;
  std::string main;  ///< The figure that the page opens with.

  /// The file name, without extension, of the table or figure with this default name.
  std::string file_name(const std::string& standard) const;
};

/// The run's own, with that of a `style` file laid over it. Throws InputError.
ReportSpec report_spec_of(const Run& run, const std::filesystem::path& style = {});

std::string size_name(SizeKind size, bool has_shapes);

}  // namespace ndevm::analysis
