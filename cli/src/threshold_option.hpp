#pragma once

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <string>

#include "ndevm/analysis/gate.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::cli {

/// An option for a share, typed as "5%" or "0.05".
inline void add_threshold_option(CLI::App& app, const std::string& name, double& share,
                                 const std::string& description) {
  const auto parse = [&share, name](const std::string& text) {
    const std::optional<double> value = analysis::parse_share(text);
    if (!value) {
      throw InputError(
          fmt::format("{}: expected a percentage such as 5%, or a share under 1 such "
                      "as 0.05, not {}",
                      name, excerpt(text)));
    }
    share = *value;
  };
  app.add_option_function<std::string>(name, parse, description)
      ->type_name("SHARE")
      ->default_str(fmt::format("{:g}%", 100 * share));
}

/// --time-threshold, and its like for every other measure.
inline void add_measure_thresholds(CLI::App& app, analysis::GateOptions& options) {
  for (const analysis::MeasureRow& measure : analysis::measures()) {
    std::string flag = "--" + measure.name + "-threshold";
    std::ranges::replace(flag, '_', '-');
    const auto member = analysis::threshold_of(measure);
    const bool for_counters = member == analysis::threshold_of({.is_counter = true});
    add_threshold_option(app, flag, options.*member,
                         fmt::format("Least change in {}{} that counts", measure.words(),
                                     for_counters ? " or a counter" : ""));
  }
}

}  // namespace ndevm::cli
