#include "report/fact_tables.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cstdlib>

namespace ndevm::analysis {
namespace {

struct FactCell {
  std::string text;
  std::optional<double> value;
};

using RowSeries = std::vector<const Series*>;

// Where labels disagree, the cell shows each value, and so cannot equal a published one.
FactCell fact_cell(const RowSeries& row, const ColumnSpec& column) {
  std::vector<std::string> values;
  for (const Series* series : row) {
    if (!column.label.empty() && series->label != column.label) continue;
    if (column.fact == "extreme_vertices") {
      rank_in(values, fixed(series->points.front().extreme_vertices, 0));
    } else if (const auto fact = series->facts.find(column.fact); fact != series->facts.end()) {
      rank_in(values, fact->second);
    }
  }
  if (values.empty()) return {};
  return {fmt::to_string(fmt::join(values, " or ")), std::strtod(values[0].c_str(), nullptr)};
}

// Over the passes that all of the row's algorithms have, since its cells are set side by side.
FactCell time_cell(const RowSeries& row, const ColumnSpec& column) {
  std::size_t passes = SIZE_MAX;
  for (const Series* series : row) {
    const Point& point = series->points.front();
    if (point.timed()) passes = std::min<std::size_t>(passes, point.repetitions);
  }
  double total = 0;
  for (const std::string& label : column.time) {
    const auto found = std::ranges::find_if(row, [&](const Series* series) {
      return series->label == label && series->machine == row.front()->machine;
    });
    if (found == row.end() || !(*found)->points.front().timed()) return {};
    total += (*found)->time_over((*found)->points.front(), passes) / column.unit_ns;
  }
  return {significant(total), total};
}

FactCell quotient_cell(const std::vector<FactCell>& earlier, const ColumnSpec& column) {
  const auto& top = earlier[column.divide[0]].value;
  const auto& bottom = earlier[column.divide[1]].value;
  if (!top || !bottom || *bottom == 0) return {};
  const double quotient = column.scale * *top / *bottom;
  return {fixed(quotient, 2), quotient};
}

// Why a row has no sample that succeeded.
std::string absence(const Run& run, const std::string& workload) {
  std::string reason = "skipped: not in this run";
  for (const Series& series : run.series) {
    if (series.workload != workload) continue;
    if (series.points.front().failed()) return "failed";
    reason = series.message.empty() ? "skipped" : "skipped: " + series.message;
  }
  return reason;
}

// Our row, and under it the published one where there is any.
void add_fact_rows(const Run& run, const TableSpec& spec, const std::string& workload, Table& table,
                   FactTables& result) {
  RowSeries row;
  for (const Series& series : run.series) {
    if (series.workload == workload && series.points.front().ok()) row.push_back(&series);
  }
  std::vector<FactCell> cells;
  std::vector<std::string> texts = {workload, "ours"};
  std::vector<std::string> published = {workload, "published"};
  std::vector<std::string> misses;
  bool checked = false;
  for (const ColumnSpec& column : spec.columns) {
    if (!column.fact.empty()) {
      cells.push_back(fact_cell(row, column));
    } else {
      cells.push_back(column.time.empty() ? quotient_cell(cells, column) : time_cell(row, column));
    }
    const std::string& ours = texts.emplace_back(cells.back().text);
    const auto found = column.published.find(workload);
    const std::string theirs = found == column.published.end() ? "" : found->second;
    if (!column.fact.empty() && !theirs.empty() && !row.empty()) {
      const std::string figure = fmt::format("{} of {}", column.title, workload);
      if (ours.empty()) {
        result.unmeasured.insert(figure);
      } else if (ours == theirs) {
        result.matched.insert(figure);
        checked = true;
      } else {
        result.missed.insert(fmt::format("{} is {}, published as {}", figure, ours, theirs));
        misses.push_back(column.title);
      }
    }
    published.push_back(theirs);
  }
  if (row.empty()) {
    texts.push_back(absence(run, workload));
    if (texts.back() != "failed") result.skipped_rows.insert(workload);
  } else if (!misses.empty()) {
    texts.push_back(fmt::format("MISSED: {}", fmt::join(misses, ", ")));
  } else {
    texts.emplace_back(checked ? "matches" : "");
  }
  table.rows.push_back(std::move(texts));
  published.emplace_back();
  if (std::ranges::any_of(spec.columns, [&](const ColumnSpec& column) {
        return column.published.contains(workload);
      })) {
    table.rows.push_back(std::move(published));
  }
}

}  // namespace

FactTables fact_tables(const Run& run, const ReportSpec& report) {
  FactTables result;
  for (const TableSpec& spec : report.tables) {
    Table table{spec.name,
                spec.title,
                spec.note,
                {{"Workload", CellKind::text}, {"Source", CellKind::text}}};
    table.headline = true;
    for (const ColumnSpec& column : spec.columns) table.columns.push_back({column.title});
    table.columns.push_back({"Check", CellKind::text});
    for (const std::string& workload : spec.rows) add_fact_rows(run, spec, workload, table, result);
    result.tables.push_back(std::move(table));
  }
  return result;
}

}  // namespace ndevm::analysis
