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
struct ViewSelection {
  std::string place;
  std::vector<PlacedName> workloads;
  std::vector<PlacedName> algorithms;  ///< Labels, variants or operations.
  std::vector<Condition> where;
  std::optional<std::vector<PlacedName>> by;
  /// Text to show in place of a series' name, or of a part of it.
  std::map<std::string, PlacedName> legend;
  std::vector<PlacedName> named_series;  ///< The keys of `legend` and `colours`.
  bool common_inputs = false;            ///< Keep only the inputs that all algorithms have.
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
  ViewSelection selection;
  AxisSpec x;
  AxisSpec y;
  bool fit = false;
  bool equations = false;
  bool medians = false;
  bool profile = false;  ///< A performance profile of `y`.
  /// The share of the values that lies beyond each edge of the band, if there is one.
  std::optional<double> band_tail;
  std::optional<PlacedName> panels;
  std::map<std::string, std::uint32_t> colours;
  std::optional<double> width_cm;
  std::optional<double> font_size;
  bool from_style = false;
};

/// Exactly one of `value`, `fact`, `time` and `divide` is set.
struct ColumnSpec {
  PlacedName value;                 ///< A quantity, "series", "inputs", or a part of the fit.
  std::string fact;                 ///< Shown as its exact text.
  std::vector<PlacedName> time;     ///< Labels whose times are added.
  std::vector<std::size_t> divide;  ///< Two earlier columns.
  double scale = 1;                 ///< Of the quotient.
  std::optional<PlacedName> label;  ///< Whose value or fact.
  std::string statistic;
  TimeUnit unit;
  std::optional<std::string> title;
  std::optional<int> digits;
  std::map<std::string, PlacedName> published;  ///< By the row's name.
};

/// A table with a row for each series of a selection, or for each workload that `rows` names.
struct TableSpec {
  std::string name;
  std::string title;
  std::string note;
  ViewSelection selection;
  std::optional<std::vector<PlacedName>> rows;
  PlacedName x;  ///< Of the fit.
  PlacedName y;
  TimeUnit unit;
  std::vector<ColumnSpec> columns;
  bool one_column = false;
  bool from_style = false;

  /// It says of each row whose it is, and how it fared against the published one.
  [[nodiscard]] bool is_checked() const;
};

/// Both leave the name to the caller. `x` is the report's, for a view that names none.
FigureSpec parse_figure_spec(const Field& place, const std::string& x);
TableSpec parse_table_spec(const Field& place, const std::string& x);

/// Why a figure cannot be drawn at this size; empty if it can.
std::string figure_size_problem(double width_cm, double font_size);

}  // namespace ndevm::analysis
