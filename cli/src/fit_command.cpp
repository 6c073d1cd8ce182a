#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <memory>
#include <optional>

#include "command.hpp"
#include "ndevm/analysis/fit.hpp"
#include "ndevm/analysis/growth_form.hpp"
#include "ndevm/analysis/time_table.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/number.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::cli {
namespace {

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

std::string growth_in_words(const analysis::GrowthFit& growth) {
  if (!growth.ok()) return fmt::format("\nGrowth is not named: {}", growth.reason);
  std::string text =
      fmt::format("\nGrowth: {}, with t = {}", growth.model().form(), growth.model().equation());
  std::vector<std::string> rivals;
  for (const analysis::GrowthModel& rival : growth.rivals()) rivals.push_back(rival.form());
  if (!rivals.empty()) text += fmt::format("\nNot ruled out: {}", fmt::join(rivals, ", "));
  for (std::size_t at = growth.changes.size(); at-- > 0;) {
    text += fmt::format("\nGrowth changes between x = {:.7g} and {:.7g}. Below that, t = {}",
                        growth.changes[at].low, growth.changes[at].high,
                        growth.pieces[at].model().equation());
  }
  if (growth.outliers.empty()) return text;
  return text + fmt::format("\nLeft out of the growth as far too slow: x = {:.7g}",
                            fmt::join(growth.outliers, ", "));
}

std::string prediction_in_words(const analysis::GrowthFit& growth, double x) {
  const auto found = growth.predict(x);
  if (!found) return fmt::format("\nNo prediction for x = {:.7g}", x);
  return fmt::format("\nAt x = {:.7g}: t = {:.6g}, 95% interval {:.6g} to {:.6g}", x, found->t,
                     found->interval.low, found->interval.high);
}

std::optional<double> size_to_predict(const std::optional<std::string>& typed) {
  if (!typed) return std::nullopt;
  const auto size = parse_number<double>(*typed);
  if (!size || !std::isfinite(*size) || *size <= 0) {
    throw InputError(fmt::format("--predict: {} is not a size above 0, such as 1000000 or 1e6",
                                 excerpt(*typed)));
  }
  return size;
}

Outcome fit_times(const std::string& file, const analysis::TimeTable& times,
                  std::optional<double> predict_at) {
  const std::string columns = fmt::format("x: {}, t: {}{}", times.x_name, times.t_name,
                                          times.unit.empty() ? "" : " in " + times.unit);
  Outcome outcome;
  std::string failure;
  bool has_fit = false;
  for (const analysis::TimeGroup& group : times.groups) {
    const analysis::PowerFit fit = analysis::fit_power_law(group.x, group.t);
    const analysis::GrowthFit growth = analysis::fit_growth(group.x, group.t);
    std::string words = fit_in_words(fit, columns);
    if (fit.ok()) words += growth_in_words(growth);
    if (fit.ok() && predict_at) words += prediction_in_words(growth, *predict_at);
    nlohmann::ordered_json fields = analysis::fit_json(fit);
    fields.update(analysis::growth_json(growth, predict_at));
    has_fit = has_fit || fit.ok();
    if (times.by.empty()) {
      outcome = {fields, words + '\n'};
      failure = words;
      continue;
    }
    if (failure.empty()) {
      failure = fmt::format("no group has a fit (--by {}); {}: {}", fmt::join(times.by, " --by "),
                            excerpt(group.name), words);
    }
    nlohmann::ordered_json row = {{"group", group.name}};
    row.update(fields);
    // Several series have no exponent in common.
    outcome.json["b"] = nullptr;
    outcome.json["fits"].push_back(std::move(row));
    outcome.text += fmt::format("{}{}: {}\n{}\n", outcome.text.empty() ? "" : "\n",
                                fmt::join(times.by, ", "), group.name, words);
  }
  if (!has_fit) throw InputError(fmt::format("{}: {}", file, failure));
  if (!times.unit.empty()) outcome.json["unit"] = times.unit;
  return outcome;
}

Action declare_fit(CLI::App& app) {
  auto given = std::make_shared<analysis::TimeOptions>();
  auto file = std::make_shared<std::string>();
  auto header = std::make_shared<std::string>();
  auto predict = std::make_shared<std::optional<std::string>>();
  app.add_option("FILE", *file, "A CSV or TSV file")->required();
  app.add_option("--x", given->x,
                 "Column of sizes or of names that hold them, by name or from 1 (default: "
                 "extreme_vertices, x, sweep, size, or the first of two)");
  app.add_option("--t", given->t,
                 "Column of times (default: time_ns, t, time, or the second of two)");
  app.add_option("--where", given->where, "Only rows with COLUMN=VALUE; may be repeated")
      ->allow_extra_args(false);
  app.add_option("--by", given->by, "A fit for each value of this column; may be repeated")
      ->allow_extra_args(false);
  app.add_option("--unit", given->unit,
                 "Column of the times' units, or none (default: by its name)");
  app.add_option("--per", given->per,
                 "Column that counts the calls in a batch whose total is the time, or none");
  app.add_flag("--all-rows", given->all_rows, "Pool the rows, though they are of several series");
  app.add_option("--header", *header, "Whether the first row is the header")
      ->check(CLI::IsMember({"yes", "no"}));
  // Bound to the optional itself, an empty value would be no value in newer versions of CLI11.
  app.add_option_function<std::string>(
         "--predict", [predict](const std::string& text) { *predict = text; },
         "Predict t at this size, with a 95% interval")
      ->type_name("X");
  return [file, header, predict, given] {
    const auto predict_at = size_to_predict(*predict);
    const auto has_header = header->empty() ? std::nullopt : std::optional(*header == "yes");
    return fit_times(*file, analysis::read_times(read_table(*file, has_header), *given),
                     predict_at);
  };
}

const CommandRegistration fit_command(
    {"fit", "Fit t = a x^b to two columns of a table, and name the form of growth",
     "ndevm fit results/latest/samples.csv --where workload=3d --where variant=fast --where "
     "operation=boundary",
     declare_fit});

}  // namespace
}  // namespace ndevm::cli
