// `compactness`.
#include <cmath>

#include "check/invariants.hpp"
#include "ndevm/experiments/operation.hpp"

namespace ndevm::experiments {
namespace {

Answer compactness_answer(const std::optional<double>& value, Input& /*input*/) {
  Digest digest;
  if (value) digest.add(rounded_bits(*value));
  return {1, digest.hex()};
}

std::string compactness_violation(const std::optional<double>& value, Input& input,
                                  const Options& /*options*/) {
  const double n = input.dimension();
  const double inside = content(input.shape()).to_double();
  if (inside <= 1 || !value) return inside <= 1 && !value ? "" : "it is none just up to one cell";
  const double around = boundary_content(input.shape()).to_double();
  const double expected = (inside - around / (2 * n)) / (inside - std::pow(inside, (n - 1) / n));
  if (std::abs(*value - expected) <= 1e-9) return {};
  return fmt::format("the compactness is {}, but the measures give {}", *value, expected);
}

std::optional<double> compactness_fast(const Shape& shape, const Options& options) {
  return compactness(shape, options.running());
}

const OperationRegistration compactness_operation(OperationOf<std::optional<double>>{
    .name = "compactness",
    .summary = "Discrete compactness",
    .options = {threads_option()},
    .answer = compactness_answer,
    .violation = compactness_violation,
    .variants = {{"fast", "The default", on_shape(compactness_fast)}},
});

}  // namespace
}  // namespace ndevm::experiments
