#include "report/quantity.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "documents/words.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/number.hpp"
#include "ndevm/support/text.hpp"
#include "record/measures.hpp"
#include "statistics/formula.hpp"

namespace ndevm::analysis {
namespace {

Quantity quantity_of(const MeasureRow& row) {
  return {Quantity::Kind::measure, row.is_counter ? row.name : row.field, row.title, nullptr, row};
}

std::vector<Quantity> built_in_quantities(const Run& run) {
  using enum Quantity::Kind;
  const InputWords& inputs = run.inputs;
  const auto own_size = [](const Point& of) { return of.size(SizeKind::extreme_vertices); };
  std::vector<Quantity> all = {
      {size, "size", inputs.size, own_size},
      {size, "input_size", run.has_shapes ? "Input vertices" : inputs.size,
       [](const Point& of) { return of.input; }},
      {size, "input_plus_output",
       run.has_shapes ? "Input plus output vertices" : "Input plus output size",
       [](const Point& of) { return of.size(SizeKind::input_plus_output); }},
      {size, "index", capitalised(inputs.one),
       [](const Point& of) { return static_cast<double>(of.index); }},
      {parameter, "sweep", sweep_title(run), [](const Point& of) { return of.sweep; }},
      measure_quantity("output_size"),
      {workload, "workload", "Workload"},
      {algorithm, "algorithm", "Algorithm"},
      {algorithm, "variant", "Variant"},
      {algorithm, "operation", "Operation"}};
  for (const MeasureRow& row : measures()) all.push_back(quantity_of(row));
  if (run.has_shapes) {
    all.push_back({size, "extreme_vertices", inputs.size, own_size});
    all.push_back({parameter, "dimension", "n",
                   [](const Point& of) { return static_cast<double>(of.dimension); }});
  }
  return all;
}

// A stored spec may mean a counter, fact or parameter by a name that became built in only later.
bool yields_to_the_run(const Quantity& built_in) {
  return built_in.kind <= Quantity::Kind::measure && counter_name_problem(built_in.name).empty();
}

std::optional<double> in_column(const Columns& columns, const std::string& name, std::size_t at) {
  const auto found = columns.find(name);
  if (found == columns.end() || std::isnan(found->second[at])) return std::nullopt;
  return found->second[at];
}

bool run_has(const Run& run, const Quantity& quantity, std::set<std::string>& known) {
  std::set<std::string> names;
  const auto add = [&](const auto& map) {
    for (const auto& entry : map) names.insert(entry.first);
  };
  using enum Quantity::Kind;
  for (const Series& series : run.series) {
    if (quantity.kind == measure) add(series.counters);
    if (quantity.kind == fact) add(series.numeric_facts);
    if (quantity.kind == option) add(series.options);
    if (quantity.kind == parameter) {
      add(series.parameters);
      add(run.workloads[series.workload_rank].settings);
    }
  }
  names.erase("samples");
  known.insert(names.begin(), names.end());
  return names.contains(quantity.name);
}

Quantity derived_quantity(const Run& run, const std::string& formula) {
  Quantity derived{Quantity::Kind::measure, formula};
  for (const auto& [name, is_log, power] : parse_formula(formula)) {
    const Quantity of = find_quantity(run, name);
    if (of.kind >= Quantity::Kind::workload) throw InputError(excerpt(name) + " is no number");
    derived.factors.push_back({of, is_log, power});
  }
  return derived;
}

}  // namespace

std::optional<double> Quantity::number(const Run& run, const Series& series, std::size_t at,
                                       std::optional<double> time) const {
  if (!factors.empty()) {
    double product = 1;
    for (const auto& [of, is_log, power] : factors) {
      const auto value = of.number(run, series, at, time);
      if (!value || (is_log && *value <= 0)) return std::nullopt;
      product *= std::pow(is_log ? std::log(*value) : *value, power);
    }
    return std::isfinite(product) ? std::optional(product) : std::nullopt;
  }
  if (time && is_time()) return time;
  if (measure) return series.value(series.points[at], *measure);
  if (read != nullptr) {
    const double value = read(series.points[at]);
    return value < 0 ? std::nullopt : std::optional(value);
  }
  if (kind == Kind::fact) return in_column(series.numeric_facts, name, at);
  if (kind == Kind::parameter) {
    if (const auto swept = in_column(series.parameters, name, at)) return swept;
    const auto& settings = run.workloads[series.workload_rank].settings;
    const auto found = settings.find(name);
    return found == settings.end() ? std::nullopt : std::optional(found->second);
  }
  return kind == Kind::option ? parse_number<double>(text(run, series, at)) : std::nullopt;
}

std::string Quantity::text(const Run& run, const Series& series, std::size_t at) const {
  if (kind == Kind::workload) return series.workload;
  if (kind == Kind::algorithm) {
    if (name == "algorithm") return series.label;
    return name == "variant" ? series.variant : series.operation;
  }
  if (kind == Kind::option) {
    const auto found = series.options.find(name);
    return found == series.options.end() ? "" : found->second;
  }
  const auto value = number(run, series, at);
  return value ? fmt::format("{:.12g}", *value) : "";
}

bool Quantity::uses_time() const {
  return is_time() || std::ranges::any_of(factors, &Quantity::is_time, &Factor::of);
}

bool Quantity::is_of_input() const {
  if (!factors.empty()) return std::ranges::all_of(factors, &Quantity::is_of_input, &Factor::of);
  return kind == Kind::parameter || kind == Kind::workload ||
         (kind == Kind::size && !name.starts_with("input_"));
}

Quantity find_quantity(const Run& run, const std::string& name) {
  const std::vector<Quantity> all = built_in_quantities(run);
  const auto built_in = std::ranges::find(all, name == "time_ns" ? "time" : name, &Quantity::name);
  if (built_in != all.end() && !yields_to_the_run(*built_in)) return *built_in;
  using enum Quantity::Kind;
  std::set<std::string> known;
  std::vector<std::pair<std::string, Quantity>> matches;
  for (const auto& [kind, prefix] : {std::pair<Quantity::Kind, std::string>{measure, "counter:"},
                                     {fact, "fact:"},
                                     {parameter, "parameter:"},
                                     {option, "option:"}}) {
    const Quantity candidate{kind, name.starts_with(prefix) ? name.substr(prefix.size()) : name};
    if (!run_has(run, candidate, known)) continue;
    matches.emplace_back(
        prefix + name, kind == measure ? quantity_of(counter_measure(candidate.name)) : candidate);
  }
  if (matches.size() == 1) return matches.front().second;
  if (matches.size() > 1) {
    throw InputError(fmt::format(R"({} is ambiguous: write "{}" or "{}")", excerpt(name),
                                 matches[0].first, matches[1].first));
  }
  if (built_in != all.end()) return *built_in;
  if (is_formula(name)) return derived_quantity(run, name);
  std::vector<std::string> valid(all.size());
  std::ranges::transform(all, valid.begin(), &Quantity::name);
  for (const std::string& other : known) rank_in(valid, other);
  const bool no_facts = std::ranges::all_of(
      run.series, [](const Series& series) { return series.numeric_facts.empty(); });
  throw InputError(unknown_name("value", name, valid) +
                   (no_facts ? R"(; a workload keeps facts only with "facts": true)" : ""));
}

Quantity parameter_quantity(const Run& run, const std::string& name) {
  if (run.has_shapes && name == "dimension") return find_quantity(run, name);
  return {Quantity::Kind::parameter, name};
}

Quantity measure_quantity(const std::string& name) {
  if (name == "output_size") {
    return {Quantity::Kind::measure, name, "Output size",
            [](const Point& of) { return of.output; }};
  }
  const auto row = std::ranges::find(measures(), name, &MeasureRow::field);
  return quantity_of(row == measures().end() ? measure_named(name) : *row);
}

std::vector<Quantity> work_quantities(const Series& series) {
  std::vector<Quantity> all = {measure_quantity("output_size")};
  for (const MeasureRow& row : measures_of(series)) {
    if (!row.is_time()) all.push_back(quantity_of(row));
  }
  return all;
}

}  // namespace ndevm::analysis
