#include <fmt/format.h>
#include <fmt/ranges.h>

#include <memory>
#include <optional>

#include "command.hpp"
#include "ndevm/analysis/fit.hpp"
#include "ndevm/analysis/time_table.hpp"
#include "ndevm/support/error.hpp"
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

Outcome fit_times(const std::string& file, const analysis::TimeTable& times) {
  const std::string columns = fmt::format("x: {}, t: {}{}", times.x_name, times.t_name,
                                          times.unit.empty() ? "" : " in " + times.unit);
  Outcome outcome;
  std::string failure;
  bool has_fit = false;
  for (const analysis::TimeGroup& group : times.groups) {
    const analysis::PowerFit fit = analysis::fit_power_law(group.x, group.t);
    const std::string words = fit_in_words(fit, columns);
    has_fit = has_fit || fit.ok();
    if (times.by.empty()) {
      outcome = {analysis::fit_json(fit), words + '\n'};
      failure = words;
      continue;
    }
    if (failure.empty()) {
      failure = fmt::format("no group has a fit (--by {}); {}: {}", fmt::join(times.by, " --by "),
                            excerpt(group.name), words);
    }
    nlohmann::ordered_json row = {{"group", group.name}};
    row.update(analysis::fit_json(fit));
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
  return [file, header, given] {
    const auto has_header = header->empty() ? std::nullopt : std::optional(*header == "yes");
    return fit_times(*file, analysis::read_times(read_table(*file, has_header), *given));
  };
}

const CommandRegistration fit_command(
    {"fit", "Fit t = a x^b to two columns of a table",
     "ndevm fit results/latest/samples.csv --where workload=3d --where variant=fast --where "
     "operation=boundary",
     declare_fit});

}  // namespace
}  // namespace ndevm::cli
