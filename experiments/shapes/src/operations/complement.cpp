// `complement`.
#include "check/invariants.hpp"
#include "ndevm/experiments/operation.hpp"

namespace ndevm::experiments {
namespace {

std::string complement_violation(const Shape& result, Input& input, const Options& /*options*/) {
  const Shape room = Shape::box(input.dimension(), input.shape().bounds().value_or(Box{}));
  return unless_restored(parity_of(result.vertices()) ^ parity_of(room.vertices()), input.shape(),
                         "result and the bounding box");
}

Shape complement_fast(const Shape& shape, const Options& options) {
  return complement(shape, options.running());
}

const OperationRegistration complement_operation(OperationOf<Shape>{
    .name = "complement",
    .summary = "What a shape leaves of its bounding box",
    .options = {threads_option()},
    .violation = complement_violation,
    .variants = {{"fast", "The default", on_shape(complement_fast)}},
});

}  // namespace
}  // namespace ndevm::experiments
