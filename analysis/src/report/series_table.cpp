#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "documents/words.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/text.hpp"
#include "record/name_order.hpp"
#include "report/custom_views.hpp"
#include "report/panels.hpp"
#include "report/selection.hpp"
#include "statistics/statistics.hpp"

namespace ndevm::analysis {
namespace {

/// The columns that show no quantity.
std::optional<Column> own_column(const std::string& name) {
  const std::map<std::string, Column> columns = {{"series", {"Series", CellKind::text}},
                                                 {"shapes", {"Shapes"}},
                                                 {"a", {"a"}},
                                                 {"b", {"b"}},
                                                 {"interval", {"95% interval", CellKind::interval}},
                                                 {"r2", {"R²"}},
                                                 {"equation", {"Trendline", CellKind::equation}}};
  const auto found = columns.find(name);
  return found == columns.end() ? std::nullopt : std::optional(found->second);
}

bool shows_fit(const SeriesColumn& column) {
  const std::string& name = column.value.text;
  return own_column(name) && name != "series" && name != "shapes";
}

std::string fit_cell(const SeriesColumn& column, const PowerFit& fit, const Quantity& y) {
  const std::string& name = column.value.text;
  const int digits = column.digits.value_or(4);
  if (!fit.ok()) return "";
  if (name == "a") return column.digits ? fixed(fit.a, digits) : significant(fit.a, 4);
  if (name == "b") return fixed(fit.b, digits);
  if (name == "r2") return fixed(fit.r2, digits);
  if (name == "interval") return interval_cell(fixed(fit.b_low, digits), fixed(fit.b_high, digits));
  return equation_cell(y.is_time() ? "t" : "y", fit.a, fit.b);
}

double statistic_of(const std::vector<double>& values, const std::string& statistic) {
  const Description all = describe(values);
  if (statistic == "mean") return all.mean;
  if (statistic == "min") return all.min;
  if (statistic == "max") return all.max;
  if (statistic == "sd") return all.sd;
  return statistic == "sum" ? std::accumulate(values.begin(), values.end(), 0.0) : all.median;
}

bool is_plain_setting(const SeriesColumn& column, const Quantity& quantity) {
  return quantity.is_setting() && column.statistic.empty();
}

std::string quantity_cell(const Run& run, const SeriesTableSpec& spec, const SeriesColumn& column,
                          const Quantity& quantity, const Group& group) {
  if (is_plain_setting(column, quantity)) {
    NameOrder texts;
    for (const Member& member : group.members) {
      const std::string text = quantity.text(run, *member.series, member.at);
      const auto renamed = spec.selection.legend.find(text);
      texts.rank(renamed == spec.selection.legend.end() ? text : renamed->second.text);
    }
    return listed(texts.names(), ", ");
  }
  std::vector<double> values;
  for (const Member& member : group.members) {
    if (const auto value = value_of(run, member, quantity, spec.unit)) values.push_back(*value);
  }
  if (values.empty() || (values.size() == 1 && column.statistic == "sd")) return "";
  const double value = statistic_of(values, column.statistic);
  // From 2^53 up, a double no longer holds every digit of a whole number.
  if (std::abs(value) >= 0x1p53) return fmt::format("{:.13e}", value);
  if (column.digits) return fixed(value, *column.digits);
  const bool is_exact = !quantity.is_time() && std::floor(2 * value) == 2 * value;
  return is_exact ? fixed(value, std::floor(value) == value ? 0 : 1) : significant(value);
}

Column quantity_column(const Run& run, const SeriesTableSpec& spec, const SeriesColumn& column,
                       const Quantity& quantity) {
  const std::string title = quantity_title(run, quantity, spec.unit);
  if (!is_plain_setting(column, quantity)) {
    return {fmt::format("{}, {}", title, column.statistic.empty() ? "median" : column.statistic)};
  }
  const bool is_name =
      quantity.kind == Quantity::Kind::workload || quantity.kind == Quantity::Kind::algorithm;
  return {title, is_name ? CellKind::text : CellKind::number};
}

// Rows of numbers that nothing tells apart would be read as whichever series the reader expects.
bool rows_are_told_apart(const Table& table, const std::vector<std::size_t>& naming) {
  std::set<std::vector<std::string>> seen;
  return std::ranges::all_of(table.rows, [&](const std::vector<std::string>& row) {
    std::vector<std::string> name;
    name.reserve(naming.size());
    for (const std::size_t at : naming) name.push_back(row[at]);
    return seen.insert(std::move(name)).second;
  });
}

}  // namespace

Table series_table(const Run& run, const SeriesTableSpec& spec,
                   std::vector<std::string>& warnings) {
  Table table{spec.name, spec.title.empty() ? spec.name : spec.title, spec.note};
  table.one_column = spec.one_column;
  Grouped request;
  std::vector<std::optional<Quantity>> quantities;
  std::vector<std::size_t> naming;
  for (const SeriesColumn& column : spec.columns) {
    std::optional<Column> heading = own_column(column.value.text);
    std::optional<Quantity>& quantity = quantities.emplace_back();
    if (!heading) {
      quantity = placed_quantity(run, column.value);
      request.shown.push_back(*quantity);
      heading = quantity_column(run, spec, column, *quantity);
    } else if (!column.statistic.empty()) {
      throw InputError(
          fmt::format("{}: \"{}\" takes no statistic", column.value.place, column.value.text));
    }
    if (quantity ? is_plain_setting(column, *quantity) : column.value.text == "series") {
      naming.push_back(table.columns.size());
    }
    table.columns.push_back({column.title.value_or(heading->title), heading->kind});
  }
  const bool fitted = std::ranges::any_of(spec.columns, shows_fit);
  const Quantity y = fitted ? placed_quantity(run, spec.y) : Quantity{};
  if (fitted) {
    request.x = placed_quantity(run, spec.x);
    request.shown.push_back(y);
  }
  const Grouping grouping = select_groups(run, spec.selection, request);
  std::vector<std::string> unfitted;
  for (const Group& group : grouping.groups) {
    std::vector<Spot> dots;
    for (const Member& member : group.members) {
      if (!request.x) break;
      const auto across = value_of(run, member, *request.x, spec.unit);
      const auto up = value_of(run, member, y, spec.unit);
      if (across && up) dots.push_back({*across, *up});
    }
    const PowerFit fit = fit_dots(dots);
    if (fitted && !fit.ok()) unfitted.push_back(fmt::format("{} ({})", group.shown, fit.reason));
    std::vector<std::string>& row = table.rows.emplace_back();
    for (std::size_t at = 0; at < spec.columns.size(); ++at) {
      const SeriesColumn& column = spec.columns[at];
      if (const auto& quantity = quantities[at]) {
        row.push_back(quantity_cell(run, spec, column, *quantity, group));
      } else if (shows_fit(column)) {
        row.push_back(fit_cell(column, fit, y));
      } else {
        row.push_back(column.value.text == "series" ? group.shown
                                                    : std::to_string(group.members.size()));
      }
    }
  }
  for (std::size_t at = 0; at < spec.columns.size() && !table.rows.empty(); ++at) {
    if (std::ranges::all_of(table.rows, [&](const auto& row) { return row[at].empty(); })) {
      warnings.push_back(fmt::format("{}: the column \"{}\" has no values, and is left out",
                                     spec.name, table.columns[at].title));
    }
  }
  if (!rows_are_told_apart(table, naming)) {
    table.columns.insert(table.columns.begin(), {"Series", CellKind::text});
    for (std::size_t at = 0; at < table.rows.size(); ++at) {
      table.rows[at].insert(table.rows[at].begin(), grouping.groups[at].shown);
    }
  }
  const auto add_note = [&](const std::string& text) {
    table.note += (table.note.empty() ? "" : " ") + text;
  };
  if (request.x) {
    add_note(fmt::format("The fit is of {} against {}.",
                         lower_case(quantity_title(run, y, spec.unit)),
                         lower_case(quantity_title(run, *request.x, spec.unit))));
  }
  if (!grouping.note.empty()) add_note(grouping.note);
  if (!unfitted.empty()) add_note(fmt::format("No fit: {}.", listed(unfitted, ", ")));
  return table;
}

}  // namespace ndevm::analysis
