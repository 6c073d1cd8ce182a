#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include "documents/words.hpp"
#include "ndevm/support/number.hpp"
#include "ndevm/support/text.hpp"
#include "record/name_order.hpp"
#include "report/cells.hpp"
#include "report/custom_views.hpp"
#include "report/panels.hpp"
#include "report/selection.hpp"
#include "statistics/statistics.hpp"

namespace ndevm::analysis {
namespace {

struct TableCell {
  std::string text;
  std::optional<double> value;  ///< Unrounded, for a later column to divide.
};

bool counts_inputs(const ColumnSpec& column) {
  return column.value.text == "inputs" || column.value.text == "shapes";
}

std::optional<Column> fit_heading(const ColumnSpec& column) {
  const std::map<std::string, Column> columns = {{"a", {"a"}},
                                                 {"b", {"b"}},
                                                 {"interval", interval_column()},
                                                 {"r2", {"R²"}},
                                                 {"equation", {"Trendline", CellKind::equation}}};
  const auto found = columns.find(column.value.text);
  return found == columns.end() ? std::nullopt : std::optional(found->second);
}

std::string fit_cell(const ColumnSpec& column, const PowerFit& fit, const Quantity& y) {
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

bool is_plain_setting(const ColumnSpec& column, const Quantity& quantity) {
  return quantity.is_setting() && column.statistic.empty();
}

TableCell number_cell(const ColumnSpec& column, double value, bool is_time) {
  // From 2^53 up, a double no longer holds every digit of a whole number.
  if (std::abs(value) >= 0x1p53) return {fmt::format("{:.13e}", value), value};
  if (column.digits) return {fixed(value, *column.digits), value};
  const bool is_exact = !is_time && std::floor(2 * value) == 2 * value;
  return {is_exact ? fixed(value, std::floor(value) == value ? 0 : 1) : significant(value), value};
}

// Where labels disagree, the cell shows each value, and so cannot equal a published one.
TableCell fact_cell(const ColumnSpec& column, const Group& group) {
  NameOrder texts;
  for (const auto& [series, at, passes] : group.members) {
    if (at > 0 || (column.label && series->label != column.label->text)) continue;
    if (column.fact == "extreme_vertices") {
      texts.rank(fixed(series->points.front().extreme_vertices, 0));
    } else if (const auto fact = series->facts.find(column.fact); fact != series->facts.end()) {
      texts.rank(fact->second);
    }
  }
  if (texts.names().empty()) return {};
  return {listed(texts.names(), " or "), parse_number<double>(texts.names().front())};
}

TableCell quotient_cell(const ColumnSpec& column, const std::vector<TableCell>& earlier) {
  const auto& top = earlier[column.divide[0]].value;
  const auto& bottom = earlier[column.divide[1]].value;
  if (!top || !bottom || *bottom == 0) return {};
  const double quotient = column.scale * *top / *bottom;
  return {fixed(quotient, column.digits.value_or(2)), quotient};
}

// A workload's first input, under every algorithm that succeeded on it, over the passes that all
// have.
Group workload_row(const Run& run, const std::string& workload) {
  Group row{workload, workload, {workload}};
  std::size_t passes = SIZE_MAX;
  for (const Series& series : run.series) {
    const Point& first = series.points.front();
    if (series.workload != workload || !first.ok()) continue;
    if (!row.members.empty() && series.machine != row.members.front().series->machine) continue;
    row.members.push_back({&series, 0});
    if (first.timed()) passes = std::min<std::size_t>(passes, first.repetitions);
  }
  for (Member& member : row.members) member.passes = passes;
  return row;
}

// Why a workload has no sample that succeeded.
std::string absence(const Run& run, const std::string& workload) {
  std::string reason = "skipped: not in this run";
  for (const Series& series : run.series) {
    if (series.workload != workload) continue;
    if (series.points.front().failed()) return "failed";
    reason = series.message.empty() ? "skipped" : "skipped: " + series.message;
  }
  return reason;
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

class TableMaker {
 public:
  TableMaker(CustomViews& views, const TableSpec& spec)
      : views_(views),
        run_(views.run),
        spec_(spec),
        table_{spec.name, spec.title.empty() ? spec.name : spec.title, spec.note} {
    table_.one_column = spec.one_column;
    table_.headline = spec.is_checked();
    request_.side_by_side = spec.rows.has_value();
    for (const ColumnSpec& column : spec.columns) add_column(column);
    if (std::ranges::any_of(spec.columns,
                            [](const ColumnSpec& of) { return fit_heading(of).has_value(); })) {
      request_.x = placed_quantity(run_, spec.x);
      y_ = request_.shown.emplace_back(placed_quantity(run_, spec.y));
    }
  }

  Table make() && {
    const Grouping grouping = chosen_rows();
    for (const Group& group : grouping.groups) table_.rows.push_back(row_of(group));
    for (std::size_t at = 0; at < spec_.columns.size() && !table_.rows.empty() && !spec_.rows;
         ++at) {
      if (std::ranges::all_of(table_.rows, [&](const auto& row) { return row[at].empty(); })) {
        views_.warnings.push_back(
            fmt::format("{}: the column \"{}\" has no values, and is left out", spec_.name,
                        table_.columns[at].title));
      }
    }
    if (spec_.is_checked() || !rows_are_told_apart(table_, naming_)) {
      table_.columns.insert(table_.columns.begin(),
                            text_column(spec_.rows ? "Workload" : "Series"));
      for (std::size_t at = 0; at < table_.rows.size(); ++at) {
        table_.rows[at].insert(table_.rows[at].begin(), grouping.groups[at].shown);
      }
    }
    if (spec_.is_checked()) add_published(grouping.groups);
    if (request_.x) {
      add_note(fmt::format("The fit is of {} against {}.",
                           lower_case(quantity_title(y_, spec_.unit)),
                           lower_case(quantity_title(*request_.x, spec_.unit))));
    }
    if (!grouping.note.empty()) add_note(grouping.note);
    if (!request_.side_by_side) {
      std::vector<std::size_t> counts;
      for (const Group& group : grouping.groups) counts.push_back(group.members.size());
      if (const std::string fewer = views_.published.shortfall(run_, counts); !fewer.empty())
        add_note(fewer);
    }
    if (!unfitted_.names().empty())
      add_note(fmt::format("No fit: {}.", listed(unfitted_.names(), ", ")));
    return std::move(table_);
  }

 private:
  void add_note(const std::string& text) { table_.note += (table_.note.empty() ? "" : " ") + text; }

  void add_column(const ColumnSpec& column) {
    const std::string& name = column.value.text;
    std::optional<Column> heading = fit_heading(column);
    if (counts_inputs(column)) heading = inputs_column(run_);
    if (name == "series") heading = text_column("Series");
    if (heading && !column.statistic.empty())
      refuse_at(column.value.place, fmt::format("\"{}\" takes no statistic", name));
    std::optional<Quantity>& quantity = quantities_.emplace_back();
    if (!heading && !name.empty()) {
      quantity = request_.shown.emplace_back(placed_quantity(run_, column.value));
      heading = {quantity_title(*quantity, column.unit)};
      if (!is_plain_setting(column, *quantity)) {
        heading->title += ", " + (column.statistic.empty() ? "median" : column.statistic);
      } else if (quantity->kind >= Quantity::Kind::workload) {
        heading->kind = CellKind::text;
      }
    }
    if (!column.time.empty()) quantity = request_.shown.emplace_back(measure_quantity("time"));
    if (column.label || !column.time.empty() || !column.fact.empty()) request_.side_by_side = true;
    if (quantity ? is_plain_setting(column, *quantity) : name == "series")
      naming_.push_back(table_.columns.size());
    Column& added = table_.columns.emplace_back(heading.value_or(Column{}));
    if (column.label) added.title += " of " + column.label->text;
    added.title = column.title.value_or(added.title);
  }

  [[nodiscard]] Grouping chosen_rows() const {
    if (!spec_.rows) return select_groups(run_, spec_.selection, request_, views_.filter);
    Grouping grouping;
    for (const PlacedName& row : *spec_.rows) {
      if (views_.filter.keeps_workload(row.text))
        grouping.groups.push_back(workload_row(run_, row.text));
    }
    return grouping;
  }

  /// One member for each input: `label`'s, or else the only one, or any if `of_input`.
  [[nodiscard]] std::vector<Member> members_of(const Group& group, const ColumnSpec& column,
                                               const std::optional<PlacedName>& label,
                                               bool of_input) const {
    if (!request_.side_by_side) return group.members;
    std::vector<Member> members;
    std::set<std::pair<std::size_t, std::uint64_t>> inputs;
    for (const Member& member : group.members) {
      const Series& series = *member.series;
      if (label && series.label != label->text) continue;
      if (inputs.emplace(series.workload_rank, series.points[member.at].index).second) {
        members.push_back(member);
      } else if (!of_input) {
        refuse_at(column.value.place,
                  R"(a cell would mix the results of several algorithms; choose one with "label")");
      }
    }
    return members;
  }

  [[nodiscard]] std::optional<double> statistic(const Group& group, const ColumnSpec& column,
                                                const std::optional<PlacedName>& label,
                                                const Quantity& quantity) const {
    std::vector<double> values;
    for (const Member& member : members_of(group, column, label, quantity.is_of_input())) {
      if (const auto value = value_of(run_, member, quantity, column.unit))
        values.push_back(*value);
    }
    if (values.empty() || (values.size() == 1 && column.statistic == "sd")) return std::nullopt;
    return statistic_of(values, column.statistic);
  }

  [[nodiscard]] TableCell quantity_cell(const Group& group, const ColumnSpec& column,
                                        const Quantity& quantity) const {
    if (is_plain_setting(column, quantity)) {
      NameOrder texts;
      for (const Member& member : members_of(group, column, column.label, true)) {
        const std::string text = quantity.text(run_, *member.series, member.at);
        const auto renamed = spec_.selection.legend.find(text);
        texts.rank(renamed == spec_.selection.legend.end() ? text : renamed->second.text);
      }
      const std::string text = listed(texts.names(), ", ");
      return {text, parse_number<double>(text)};
    }
    std::vector<std::optional<PlacedName>> labels(column.time.begin(), column.time.end());
    if (labels.empty()) labels.push_back(column.label);
    double sum = 0;
    for (const auto& label : labels) {
      const auto value = statistic(group, column, label, quantity);
      if (!value) return {};
      sum += *value;
    }
    return number_cell(column, sum, quantity.uses_time());
  }

  // A fit is slow, and several columns show parts of one.
  const PowerFit& fit_of(const Group& group, const ColumnSpec& column, const Quantity& x) {
    const auto [found, is_new] =
        fits_.try_emplace({&group, column.label ? column.label->text : ""});
    if (!is_new) return found->second;
    std::vector<Spot> dots;
    for (const Member& member : members_of(group, column, column.label, false)) {
      const auto across = value_of(run_, member, x, spec_.unit);
      const auto up = value_of(run_, member, y_, spec_.unit);
      if (across && up) dots.push_back({*across, *up});
    }
    const PowerFit& fit = found->second = fit_dots(dots);
    if (!fit.ok()) unfitted_.rank(fmt::format("{} ({})", group.shown, fit.reason));
    return fit;
  }

  std::vector<std::string> row_of(const Group& group) {
    std::vector<TableCell> cells;
    for (const ColumnSpec& column : spec_.columns) {
      TableCell cell{group.shown};
      if (const auto& quantity = quantities_[cells.size()]) {
        cell = quantity_cell(group, column, *quantity);
      } else if (request_.x && fit_heading(column)) {
        cell.text = fit_cell(column, fit_of(group, column, *request_.x), y_);
        cell.value = parse_number<double>(cell.text);
      } else if (counts_inputs(column)) {
        const std::size_t count = members_of(group, column, column.label, true).size();
        cell = {std::to_string(count), count};
      } else if (!column.fact.empty()) {
        cell = fact_cell(column, group);
      } else if (!column.divide.empty()) {
        cell = quotient_cell(column, cells);
      }
      cells.push_back(std::move(cell));
    }
    std::vector<std::string> row(cells.size());
    std::ranges::transform(cells, row.begin(), &TableCell::text);
    return row;
  }

  // Only facts are exact, so only they must equal the published ones.
  std::string check(const Group& group, const std::vector<std::string>& ours,
                    const std::vector<std::string>& theirs) {
    PublishedChecks& checks = views_.checks;
    if (group.members.empty()) {
      std::string reason = absence(run_, group.name);
      if (reason != "failed") checks.skipped_rows.insert(group.name);
      return reason;
    }
    std::vector<std::string> misses;
    bool matched = false;
    for (std::size_t at = 1; at < ours.size(); ++at) {
      if (spec_.columns[at - 1].fact.empty() || theirs[at].empty()) continue;
      const std::string figure = fmt::format("{} of {}", table_.columns[at].title, group.name);
      if (ours[at].empty()) {
        checks.unmeasured.insert(figure);
      } else if (ours[at] == theirs[at]) {
        checks.matched.insert(figure);
        matched = true;
      } else {
        checks.missed.insert(
            fmt::format("{} is {}, published as {}", figure, ours[at], theirs[at]));
        misses.push_back(table_.columns[at].title);
      }
    }
    if (!misses.empty()) return "MISSED: " + listed(misses, ", ");
    return matched ? "matches" : "";
  }

  // Under each of our rows, the published one where there is any.
  void add_published(const std::vector<Group>& groups) {
    std::vector<std::vector<std::string>> rows;
    const auto add = [&](std::vector<std::string> row, const char* source, std::string verdict) {
      row.insert(row.begin() + 1, source);
      row.push_back(std::move(verdict));
      rows.push_back(std::move(row));
    };
    std::vector<std::string> names;
    for (const Group& group : groups) {
      const std::vector<std::string>& ours = table_.rows[names.size()];
      names.push_back(group.name);
      std::vector<std::string> theirs = {group.shown};
      for (const ColumnSpec& column : spec_.columns) {
        const auto found = column.published.find(group.name);
        theirs.push_back(found == column.published.end() ? "" : found->second.text);
      }
      add(ours, "ours", check(group, ours, theirs));
      if (std::ranges::count(theirs, "") < std::ssize(spec_.columns)) add(theirs, "published", "");
    }
    for (const ColumnSpec& column : spec_.columns) {
      for (const auto& [row, figure] : column.published) {
        if (spec_.rows || !views_.filter.keeps_all() || contains(names, row)) continue;
        refuse_at(figure.place, unknown_name("row", row, names));
      }
    }
    table_.rows = std::move(rows);
    table_.columns.insert(table_.columns.begin() + 1, text_column("Source"));
    table_.columns.push_back(text_column("Check"));
  }

  CustomViews& views_;
  const Run& run_;
  const TableSpec& spec_;
  Table table_;
  Grouped request_;
  Quantity y_;                                       ///< Of the fit.
  std::vector<std::optional<Quantity>> quantities_;  ///< By column.
  std::vector<std::size_t> naming_;                  ///< The columns that say which row it is.
  std::map<std::pair<const Group*, std::string>, PowerFit> fits_;  ///< By row and label.
  NameOrder unfitted_;
};

}  // namespace

Table CustomViews::table(const TableSpec& spec) { return TableMaker(*this, spec).make(); }

}  // namespace ndevm::analysis
