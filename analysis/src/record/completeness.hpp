#pragma once

#include <string>

#include "ndevm/analysis/run.hpp"

namespace ndevm::analysis {

/// As in "unfinished, with 3 of 8 samples"; empty if the run holds all that its manifest plans.
inline std::string shortfall_of(const Run& run) {
  const std::size_t held = run.samples + run.samples_left_out;
  if (static_cast<double>(held) >= run.number("planned_samples")) return {};
  return "unfinished, with " + std::to_string(held) + " of " + run.field("planned_samples") +
         " samples";
}

}  // namespace ndevm::analysis
