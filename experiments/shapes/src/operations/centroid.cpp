// `centroid`.
#include "check/invariants.hpp"
#include "ndevm/experiments/operation.hpp"

namespace ndevm::experiments {
namespace {

Answer centroid_answer(const std::optional<Centroid>& centre, Input& input) {
  Digest digest;
  for (int axis = 0; centre && axis < input.dimension(); ++axis) {
    digest.add(rounded_bits((*centre)[axis]));
  }
  return {1, digest.hex()};
}

std::string centroid_violation(const std::optional<Centroid>& centre, Input& input,
                               const Options& /*options*/) {
  const std::optional<Box> bounds = input.shape().bounds();
  if (!bounds || !centre) return !bounds && !centre ? "" : "just the empty shape has no centroid";
  const BoxList boxes = decompose(input.shape());
  long double total = 0;
  std::array<long double, max_dimension> moments{};
  for (std::size_t index = 0; index < boxes.size(); ++index) {
    const Box box = boxes[index];
    long double weight = 1;
    for (int axis = 0; axis < boxes.dimension(); ++axis) {
      weight *= static_cast<long double>(box.high[axis]) - box.low[axis];
    }
    total += weight;
    for (int axis = 0; axis < boxes.dimension(); ++axis) {
      moments[axis] += weight * (static_cast<long double>(box.high[axis]) + box.low[axis]) / 2;
    }
  }
  Centroid expected{};
  for (int axis = 0; axis < boxes.dimension(); ++axis) {
    expected[axis] = static_cast<double>(moments[axis] / total);
  }
  return are_close(*centre, expected, *bounds) ? ""
                                               : "the centroid is not that of the shape's boxes";
}

std::optional<Centroid> centroid_fast(const Shape& shape, const Options& options) {
  return centroid(shape, options.running());
}

const OperationRegistration centroid_operation(OperationOf<std::optional<Centroid>>{
    .name = "centroid",
    .summary = "The centre of mass",
    .options = {threads_option()},
    .answer = centroid_answer,
    .violation = centroid_violation,
    .variants = {{"fast", "The default", on_shape(centroid_fast)}},
});

}  // namespace
}  // namespace ndevm::experiments
