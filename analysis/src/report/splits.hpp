// What divides the selected samples into series.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "report/quantity.hpp"

namespace ndevm::analysis {

/// One of the things that tell groups apart.
struct Split {
  enum class Of : std::uint8_t { workload, algorithm, value, machine };
  Of of = Of::value;
  std::function<std::string(const Series&, std::size_t)> text;
};

Split split_by(const Run& run, const Quantity& quantity);

/// For a selection without `by`. `of_inputs` if nothing that is shown depends on the algorithm.
std::vector<Split> usual_splits(const Run& run, const std::vector<const Series*>& chosen,
                                const std::optional<Quantity>& x, bool of_inputs);

}  // namespace ndevm::analysis
