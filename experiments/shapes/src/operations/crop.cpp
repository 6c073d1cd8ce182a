// `crop`.
#include <algorithm>

#include "check/invariants.hpp"
#include "ndevm/experiments/operation.hpp"

namespace ndevm::experiments {
namespace {

/// The bounding box without a quarter of each side, rounded down, at either end.
Box central_window(const Shape& shape) {
  Box window = shape.bounds().value_or(Box{});
  for (int axis = 0; axis < shape.dimension(); ++axis) {
    const auto quarter = static_cast<Coord>((static_cast<std::uint64_t>(window.high[axis]) -
                                             static_cast<std::uint64_t>(window.low[axis])) /
                                            4);
    window.low[axis] += quarter;
    window.high[axis] -= quarter;
  }
  return window;
}

std::unique_ptr<Call> prepare_crop(Input& input, const Options& options) {
  return timed([&shape = input.shape(), window = central_window(input.shape()), &options] {
    return crop(shape, window, options.running());
  });
}

/// Moving each vertex to the nearest point of the window crops a shape: those that meet cancel.
std::string crop_violation(const Shape& result, Input& input, const Options& /*options*/) {
  const Box window = central_window(input.shape());
  std::uint64_t parity = parity_of(result.vertices());
  for (Point vertex : input.shape().vertices()) {
    for (int axis = 0; axis < max_dimension; ++axis) {
      vertex[axis] = std::clamp(vertex[axis], window.low[axis], window.high[axis]);
    }
    parity ^= hash_point(vertex, input.dimension());
  }
  return parity == 0 ? "" : "it is not the part of the input that lies in the window";
}

const OperationRegistration crop_operation(OperationOf<Shape>{
    .name = "crop",
    .summary = "The part in the middle half of the bounding box",
    .options = {threads_option()},
    .violation = crop_violation,
    .variants = {{"fast", "The default", prepare_crop}},
});

}  // namespace
}  // namespace ndevm::experiments
