#include <fmt/format.h>
#include <fmt/ranges.h>

#include <iostream>
#include <memory>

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

/// Returns whether any group has a fit.
bool add_group_fits(Outcome& outcome, const std::vector<analysis::TimeGroup>& groups,
                    const std::vector<std::string>& by, const std::string& columns) {
  bool any = false;
  for (const analysis::TimeGroup& group : groups) {
    const analysis::PowerFit fit = analysis::fit_power_law(group.x, group.t);
    any = any || fit.ok();
    nlohmann::ordered_json row = {{"group", group.name}};
    row.update(analysis::fit_json(fit));
    outcome.json["fits"].push_back(std::move(row));
    outcome.text += fmt::format("{}{}: {}\n{}\n", outcome.text.empty() ? "" : "\n",
                                fmt::join(by, ", "), group.name, fit_in_words(fit, columns));
  }
  return any;
}

Outcome fit_file(const std::string& file, const analysis::TimeOptions& given) {
  const analysis::TimeTable times = analysis::read_times(read_table(file), given);
  const std::string columns = fmt::format("x: {}, t: {}{}", times.x_name, times.t_name,
                                          times.unit.empty() ? "" : " in " + times.unit);
  const analysis::TimeGroup& first = times.groups[0];
  Outcome outcome;
  if (given.by.empty()) {
    const analysis::PowerFit fit = analysis::fit_power_law(first.x, first.t);
    if (!fit.ok()) throw InputError(fmt::format("{}: {}", file, fit_in_words(fit, columns)));
    outcome = {analysis::fit_json(fit), fit_in_words(fit, columns) + '\n'};
    if (!times.apart.empty()) outcome.text.insert(0, "All series pooled:\n");
    add_group_fits(outcome, times.apart, times.apart_by, columns);
  } else if (!add_group_fits(outcome, times.groups, given.by, columns)) {
    throw InputError(fmt::format("{}: no group has a fit; {}: {}", file, excerpt(first.name),
                                 fit_in_words(analysis::fit_power_law(first.x, first.t), columns)));
  }
  if (!times.unit.empty()) outcome.json["unit"] = times.unit;
  return outcome;
}

Action declare_fit(CLI::App& app) {
  auto given = std::make_shared<analysis::TimeOptions>();
  given->warn = [](const std::string& message) {
    std::cerr << "ndevm: warning: " << message << '\n';
  };
  auto file = std::make_shared<std::string>();
  app.add_option("FILE", *file, "A CSV or TSV file")->required();
  app.add_option("--x", given->x,
                 "Column of sizes or of names that hold them, by name or from 1 (default: "
                 "extreme_vertices, x, sweep, or the "
                 "first of two)");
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
  return [file, given] { return fit_file(*file, *given); };
}

const CommandRegistration fit_command(
    {"fit", "Fit t = a x^b to two columns of a table",
     "ndevm fit results/latest/samples.csv --where workload=3d --where variant=fast --where "
     "operation=boundary",
     declare_fit});

}  // namespace
}  // namespace ndevm::cli
