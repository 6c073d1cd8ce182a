// The figures and tables that a spec or a style file defines; docs/reports.md describes their keys.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "ndevm/support/field.hpp"

namespace ndevm::analysis {

/// A name that only the run can tell to be right, with the place to blame if it is not.
struct PlacedName {
  std::string text;
  std::string place;
};

struct Condition {
  PlacedName quantity;
  std::vector<nlohmann::json> values;
};

/// Which samples, and how they are split into series. An empty list keeps everything.
struct Selection {
  std::string place;
  std::vector<PlacedName> workloads;
  std::vector<PlacedName> algorithms;  ///< Labels, variants or operations.
  std::vector<Condition> where;
  std::optional<std::vector<PlacedName>> by;
  /// Text to show in place of a series' name, or of a part of it.
  std::map<std::string, PlacedName> legend;
  std::vector<PlacedName> named_series;  ///< The keys of `legend` and `colours`.
  bool common_shapes = false;            ///< Keep only the shapes that all algorithms have.
};

struct TimeUnit {
  std::string name = "ms";
  double ns = 1e6;
};

struct AxisSpec {
  PlacedName value;
  std::optional<std::string> title;
  bool log = false;
  std::optional<double> low;
  std::optional<double> high;
  TimeUnit unit;
  bool has_unit = false;
};

struct FigureSpec {
  std::string name;
  std::string title;
  std::string caption;
  Selection selection;
  AxisSpec x;
  AxisSpec y;
  bool fit = false;
  bool equations = false;
  bool medians = false;
  std::optional<PlacedName> panels;
  std::map<std::string, std::uint32_t> colours;
  std::optional<double> width_cm;
  std::optional<double> font_size;
  bool from_style = false;
};

struct SeriesColumn {
  PlacedName value;  ///< A quantity, "series", "shapes", or a part of the fit.
  std::string statistic;
  std::optional<std::string> title;
  std::optional<int> digits;
};

/// A table with a row for each series of a selection.
struct SeriesTableSpec {
  std::string name;
  std::string title;
  std::string note;
  Selection selection;
  PlacedName x;  ///< Of the fit.
  PlacedName y;
  TimeUnit unit;
  std::vector<SeriesColumn> columns;
  bool one_column = false;
  bool from_style = false;
};

TimeUnit parse_time_unit(const Field& holder);
/// Both leave the name to the caller. `x` is the report's, for a view that names none.
FigureSpec parse_figure_spec(const Field& place, const std::string& x);
SeriesTableSpec parse_series_table_spec(const Field& place, const std::string& x);

/// Why a figure cannot be drawn at this size; empty if it can.
std::string figure_size_problem(double width_cm, double font_size);

}  // namespace ndevm::analysis
