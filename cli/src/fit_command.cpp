#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <iostream>
#include <map>
#include <memory>
#include <set>

#include "command.hpp"
#include "ndevm/analysis/fit.hpp"
#include "ndevm/formats/table.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::cli {
namespace {

struct FitArguments {
  std::string file;
  std::string x;
  std::string t;
  std::vector<std::string> conditions;
  std::vector<std::string> by;
};

std::optional<std::size_t> fit_column(const formats::Table& table, const std::string& given,
                                      std::initializer_list<const char*> usual) {
  if (!given.empty()) return table.column(given);
  std::optional<std::size_t> empty_column;
  for (const char* name : usual) {
    const auto column = table.find_column(name);
    for (std::size_t row = 0; column && row < table.rows(); ++row) {
      if (!table.cell(row, *column).empty()) return column;
    }
    if (!empty_column) empty_column = column;
  }
  return empty_column;
}

std::pair<std::size_t, std::size_t> fit_columns(const formats::Table& table,
                                                const FitArguments& given) {
  auto x = fit_column(table, given.x, {"extreme_vertices", "x", "sweep"});
  auto t = fit_column(table, given.t, {"time_ns", "t", "time"});
  if (table.columns() == 2) {
    if (!x) x = t ? 1 - *t : 0;
    if (!t) t = 1 - *x;
  }
  if (!x || !t) {
    throw InputError(fmt::format(
        "{}: name the columns of size and time with --x and --t (columns: {})", given.file,
        table.header().empty() ? fmt::format("1 to {}", table.columns())
                               : fmt::to_string(fmt::join(table.header(), ", "))));
  }
  return {*x, *t};
}

std::vector<std::size_t> fit_rows(const formats::Table& table, const FitArguments& given) {
  std::vector<std::size_t> rows(table.rows());
  for (std::size_t row = 0; row < rows.size(); ++row) rows[row] = row;
  for (const std::string& condition : given.conditions) {
    const std::size_t equals = condition.find('=');
    if (equals == std::string::npos) {
      throw InputError(fmt::format("--where: {} is not COLUMN=VALUE", excerpt(condition)));
    }
    const std::size_t column = table.column(condition.substr(0, equals));
    const std::string value = condition.substr(equals + 1);
    std::erase_if(rows, [&](std::size_t row) { return table.cell(row, column) != value; });
    if (rows.empty()) throw InputError(fmt::format("{}: no row has {}", given.file, condition));
  }
  return rows;
}

struct RowGroup {
  std::string name;
  std::vector<std::size_t> rows;
};

/// In the order of their first rows. Without --by, all rows are one group.
std::vector<RowGroup> fit_groups(const formats::Table& table, const FitArguments& given) {
  std::vector<std::size_t> columns;
  columns.reserve(given.by.size());
  for (const std::string& name : given.by) columns.push_back(table.column(name));
  std::vector<RowGroup> groups;
  std::map<std::vector<std::string_view>, std::size_t> places;
  for (const std::size_t row : fit_rows(table, given)) {
    std::vector<std::string_view> values;
    values.reserve(columns.size());
    for (const std::size_t column : columns) values.push_back(table.cell(row, column));
    const auto [place, is_new] = places.try_emplace(values, groups.size());
    if (is_new) groups.push_back({fmt::to_string(fmt::join(values, ", "))});
    groups[place->second].rows.push_back(row);
  }
  if (groups.empty()) groups.emplace_back();
  return groups;
}

// A run's samples.csv holds many series, and one line through all of them means little.
void check_pooling(const formats::Table& table, const std::vector<RowGroup>& groups,
                   const std::string& file) {
  for (const std::string name : {"machine", "workload", "label"}) {
    const auto column = table.find_column(name);
    if (!column) continue;
    for (const RowGroup& group : groups) {
      std::set<std::string_view> values;
      for (const std::size_t row : group.rows) values.insert(table.cell(row, *column));
      if (values.size() < 2) continue;
      const std::string message = fmt::format(
          "{0}: the rows{1} are of {2} {3}s; choose one with --where {3}={4}, or give --by {3}",
          file, group.name.empty() ? "" : " of " + excerpt(group.name), values.size(), name,
          excerpt(*values.begin()));
      if (name == "machine") throw InputError(message);
      std::cerr << "ndevm: warning: " << message << '\n';
      break;
    }
  }
}

analysis::PowerFit fit_group(const formats::Table& table, const RowGroup& group,
                             std::size_t x_column, std::size_t t_column) {
  const auto status = table.find_column("status");
  const std::set<std::string_view> failures = {"wrong", "timeout", "crash", "skipped"};
  std::vector<double> x;
  std::vector<double> t;
  for (const std::size_t row : group.rows) {
    // The fit drops and counts whatever is not positive.
    const bool failed = status && failures.contains(table.cell(row, *status));
    x.push_back(table.number(row, x_column).value_or(0));
    t.push_back(failed ? 0 : table.number(row, t_column).value_or(0));
  }
  return analysis::fit_power_law(x, t);
}

std::string fit_in_words(const analysis::PowerFit& fit, const std::string& columns) {
  if (!fit.ok()) {
    return fmt::format(
        "no fit: {} ({} usable, {} dropped; a fit needs 3 positive points of at least 2 sizes)",
        fit.reason, fit.points, fit.dropped);
  }
  std::string text =
      fmt::format("t = {:.6g} x^{:.4f}   ({})\n95% interval for b: {:.4f} to {:.4f}\nR²: {:.4f}\n",
                  fit.a, fit.b, columns, fit.b_low, fit.b_high, fit.r2);
  if (fit.b_upper) text += fmt::format("b from the median x up: {:.4f}\n", *fit.b_upper);
  return text + fmt::format("{} points, {} dropped", fit.points, fit.dropped);
}

Outcome fit_file(const FitArguments& given) {
  const formats::Table table = formats::read_table(given.file);
  const auto [x_column, t_column] = fit_columns(table, given);
  const std::string columns =
      fmt::format("x: {}, t: {}", table.column_name(x_column), table.column_name(t_column));
  const std::vector<RowGroup> groups = fit_groups(table, given);
  check_pooling(table, groups, given.file);
  std::vector<analysis::PowerFit> fits;
  fits.reserve(groups.size());
  for (const RowGroup& group : groups) fits.push_back(fit_group(table, group, x_column, t_column));
  if (std::ranges::none_of(fits, &analysis::PowerFit::ok)) {
    throw InputError(fmt::format(
        "{}: {}{}", given.file,
        given.by.empty() ? "" : fmt::format("no group has a fit; {}: ", excerpt(groups[0].name)),
        fit_in_words(fits[0], columns)));
  }
  if (given.by.empty()) return {analysis::fit_json(fits[0]), fit_in_words(fits[0], columns)};
  Outcome outcome;
  for (std::size_t at = 0; at < groups.size(); ++at) {
    nlohmann::ordered_json row = {{"group", groups[at].name}};
    row.update(analysis::fit_json(fits[at]));
    outcome.json["fits"].push_back(std::move(row));
    outcome.text += fmt::format("{}{}: {}\n{}\n", at == 0 ? "" : "\n", fmt::join(given.by, ", "),
                                groups[at].name, fit_in_words(fits[at], columns));
  }
  return outcome;
}

Action declare_fit(CLI::App& app) {
  auto given = std::make_shared<FitArguments>();
  app.add_option("FILE", given->file, "A CSV or TSV file")->required();
  app.add_option("--x", given->x,
                 "Column of sizes, by name or from 1 (default: extreme_vertices, x, sweep, or the "
                 "first of two)");
  app.add_option("--t", given->t,
                 "Column of times (default: time_ns, t, time, or the second of two)");
  app.add_option("--where", given->conditions, "Only rows with COLUMN=VALUE; may be repeated")
      ->allow_extra_args(false);
  app.add_option("--by", given->by, "A fit for each value of this column; may be repeated")
      ->allow_extra_args(false);
  return [given] { return fit_file(*given); };
}

const CommandRegistration fit_command(
    {"fit", "Fit t = a x^b to two columns of a table",
     "ndevm fit results/latest/samples.csv --where workload=3d --where variant=fast --where "
     "operation=boundary",
     declare_fit});

}  // namespace
}  // namespace ndevm::cli
