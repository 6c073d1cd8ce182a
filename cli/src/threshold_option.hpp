#pragma once

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <charconv>
#include <cmath>
#include <string>

#include "ndevm/support/error.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::cli {

/// An option for a share, typed as "5%" or "0.05". A bare "5" could mean either, and is refused.
inline void add_threshold_option(CLI::App& app, const std::string& name, double& share,
                                 const std::string& description) {
  const auto parse = [&share, name](const std::string& text) {
    double value = -1;
    const char* end = text.data() + text.size();
    const std::string_view unit = trim({std::from_chars(text.data(), end, value).ptr, end});
    if (!std::isfinite(value) || value < 0 || !(unit == "%" || (unit.empty() && value < 1))) {
      throw InputError(
          fmt::format("{}: expected a percentage such as 5%, or a share under 1 such "
                      "as 0.05, not {}",
                      name, excerpt(text)));
    }
    share = unit.empty() ? value : value / 100;
  };
  app.add_option_function<std::string>(name, parse, description)
      ->type_name("SHARE")
      ->default_str(fmt::format("{:g}%", 100 * share));
}

}  // namespace ndevm::cli
