#pragma once

#include <fmt/format.h>

#include <CLI/CLI.hpp>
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

}  // namespace ndevm::cli
