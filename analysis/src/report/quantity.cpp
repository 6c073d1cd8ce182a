#include "report/quantity.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <set>

#include "ndevm/support/error.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::analysis {
namespace {

struct BuiltInQuantity {
  Quantity::Kind kind;
  std::string_view name;
  std::string_view title;
  double (*read)(const Point&);  ///< Negative for no value; null for text.
};

const BuiltInQuantity* built_in_quantity(std::string_view name,
                                         std::vector<std::string>* all_names = nullptr) {
  using enum Quantity::Kind;
  static constexpr std::array<BuiltInQuantity, 14> all = {{
      {measure, "time", "Time", [](const Point& of) { return of.time; }},
      {size, "extreme_vertices", "Extreme vertices",
       [](const Point& of) { return of.extreme_vertices; }},
      {measure, "output_size", "Output size", [](const Point& of) { return of.output; }},
      {measure, "instructions", "Instructions", [](const Point& of) { return of.instructions; }},
      {measure, "peak_bytes", "Peak bytes", [](const Point& of) { return of.peak_bytes; }},
      {size, "input_size", "Input vertices", [](const Point& of) { return of.input; }},
      {size, "input_plus_output", "Input plus output vertices",
       [](const Point& of) { return of.size(SizeKind::input_plus_output); }},
      {size, "index", "Shape", [](const Point& of) { return static_cast<double>(of.index); }},
      {parameter, "dimension", "n",
       [](const Point& of) { return static_cast<double>(of.dimension); }},
      {workload, "workload", "Workload", nullptr},
      {algorithm, "algorithm", "Algorithm", nullptr},
      {parameter, "sweep", "sweep", [](const Point& of) { return of.sweep; }},
      {algorithm, "variant", "Variant", nullptr},
      {algorithm, "operation", "Operation", nullptr},
  }};
  if (all_names != nullptr) {
    for (const BuiltInQuantity& one : all) all_names->emplace_back(one.name);
  }
  const auto* found = std::ranges::find(all, name, &BuiltInQuantity::name);
  return found == all.end() ? nullptr : found;
}

const BuiltInQuantity* built_in_quantity(const Quantity& quantity) {
  const BuiltInQuantity* found = built_in_quantity(quantity.name);
  return found != nullptr && found->kind == quantity.kind ? found : nullptr;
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
    if (quantity.kind == counter) add(series.counters);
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

}  // namespace

std::optional<double> Quantity::number(const Run& run, const Series& series, std::size_t at) const {
  if (const BuiltInQuantity* field = built_in_quantity(*this)) {
    const double value = field->read == nullptr ? -1 : field->read(series.points[at]);
    return value < 0 ? std::nullopt : std::optional(value);
  }
  if (kind == Kind::counter) return in_column(series.counters, name, at);
  if (kind == Kind::fact) return in_column(series.numeric_facts, name, at);
  if (kind == Kind::parameter) {
    if (const auto swept = in_column(series.parameters, name, at)) return swept;
    const auto& settings = run.workloads[series.workload_rank].settings;
    const auto found = settings.find(name);
    return found == settings.end() ? std::nullopt : std::optional(found->second);
  }
  const auto option = series.options.find(name);
  if (option == series.options.end()) return std::nullopt;
  const char* const end = option->second.data() + option->second.size();
  double value = 0;
  const auto parsed = std::from_chars(option->second.data(), end, value);
  return parsed.ec == std::errc() && parsed.ptr == end ? std::optional(value) : std::nullopt;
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

std::string Quantity::title() const {
  const BuiltInQuantity* field = built_in_quantity(*this);
  return field == nullptr ? name : std::string(field->title);
}

bool Quantity::is_of_shape() const {
  return kind == Kind::parameter || kind == Kind::workload || name == "extreme_vertices" ||
         name == "index";
}

Quantity find_quantity(const Run& run, const std::string& name) {
  std::vector<std::string> valid;
  if (const BuiltInQuantity* field = built_in_quantity(name == "time_ns" ? "time" : name, &valid)) {
    return {field->kind, std::string(field->name)};
  }
  using enum Quantity::Kind;
  std::set<std::string> known;
  std::vector<std::pair<std::string, Quantity>> matches;
  for (const auto& [kind, prefix] : {std::pair<Quantity::Kind, std::string>{counter, "counter:"},
                                     {fact, "fact:"},
                                     {parameter, "parameter:"},
                                     {option, "option:"}}) {
    const Quantity candidate{kind, name.starts_with(prefix) ? name.substr(prefix.size()) : name};
    if (run_has(run, candidate, known)) matches.emplace_back(prefix + name, candidate);
  }
  if (matches.size() == 1) return matches.front().second;
  if (matches.size() > 1) {
    throw InputError(fmt::format(R"({} is ambiguous: write "{}" or "{}")", excerpt(name),
                                 matches[0].first, matches[1].first));
  }
  for (const std::string& other : known) rank_in(valid, other);
  const bool no_facts = std::ranges::all_of(
      run.series, [](const Series& series) { return series.numeric_facts.empty(); });
  throw InputError(unknown_name("value", name, valid) +
                   (no_facts ? R"(; a workload keeps facts only with "facts": true)" : ""));
}

Quantity measure_quantity(const std::string& name) {
  const BuiltInQuantity* field = built_in_quantity(name);
  const bool measured = field != nullptr && field->kind == Quantity::Kind::measure;
  return {measured ? Quantity::Kind::measure : Quantity::Kind::counter, name};
}

std::vector<Quantity> work_quantities(const Series& series) {
  std::vector<Quantity> measures = {measure_quantity("output_size"),
                                    measure_quantity("instructions"),
                                    measure_quantity("peak_bytes")};
  for (const auto& [name, column] : series.counters) {
    measures.push_back({Quantity::Kind::counter, name});
  }
  return measures;
}

}  // namespace ndevm::analysis
