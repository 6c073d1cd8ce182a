// `scale`, `reflect`, `extrude` and `section`: each moves the vertices in a known way.
#include <numeric>

#include "check/invariants.hpp"
#include "ndevm/experiments/operation.hpp"
#include "operations/axis.hpp"

namespace ndevm::experiments {
namespace {

/// `images(vertex, add)` calls `add` with each point that a vertex of the input becomes.
template <class Images>
std::string images_violation(const Shape& result, const Shape& shape, int added_axes,
                             Images images) {
  const int dimension = shape.dimension() + added_axes;
  std::uint64_t parity = parity_of(result.vertices());
  for (const Point vertex : shape.vertices()) {
    images(vertex, [&](const Point& image) { parity ^= hash_point(image, dimension); });
  }
  if (parity == 0 && result.dimension() == dimension) return {};
  return "the vertices are not where those of the input go";
}

std::unique_ptr<Call> prepare_scale(Input& input, const Options& options) {
  return timed([&shape = input.shape(), factors = by_axis(options, input.dimension())] {
    return scale_axes(shape, factors);
  });
}

std::string scale_violation(const Shape& result, Input& input, const Options& options) {
  const Point factors = by_axis(options, input.dimension());
  return images_violation(result, input.shape(), 0, [&](Point vertex, auto add) {
    for (int axis = 0; axis < max_dimension; ++axis) vertex[axis] *= factors[axis];
    add(vertex);
  });
}

const OperationRegistration scale_operation(OperationOf<Shape>{
    .name = "scale",
    .summary = "Every coordinate multiplied",
    .options = {Parameter::integers("by", "the factor, for all axes or for each",
                                    {-(1 << 30), 1 << 30}, {3})},
    .violation = scale_violation,
    .variants = {{"fast", "The default", prepare_scale}},
    .added_axes = 0,
});

std::unique_ptr<Call> prepare_reflect(Input& input, const Options& options) {
  return timed([&shape = input.shape(), axis = chosen_axis(options, input.dimension(), 1)] {
    return reflect(shape, axis);
  });
}

std::string reflect_violation(const Shape& result, Input& input, const Options& options) {
  const int axis = chosen_axis(options, input.dimension(), 1);
  return images_violation(result, input.shape(), 0, [&](Point vertex, auto add) {
    vertex[axis] = -vertex[axis];
    add(vertex);
  });
}

const OperationRegistration reflect_operation(OperationOf<Shape>{
    .name = "reflect",
    .summary = "One axis negated",
    .options = {axis_option()},
    .violation = reflect_violation,
    .variants = {{"fast", "The default", prepare_reflect}},
    .added_axes = 0,
});

std::unique_ptr<Call> prepare_extrude(Input& input, const Options& /*options*/) {
  if (input.dimension() == max_dimension) throw Unsupported("a shape has at most 8 dimensions");
  return timed([&shape = input.shape()] { return extrude(shape, 0, 1); });
}

std::string extrude_violation(const Shape& result, Input& input, const Options& /*options*/) {
  return images_violation(result, input.shape(), 1,
                          [last = input.dimension()](Point vertex, auto add) {
                            add(vertex);
                            vertex[last] = 1;
                            add(vertex);
                          });
}

const OperationRegistration extrude_operation(OperationOf<Shape>{
    .name = "extrude",
    .summary = "The prism from 0 to 1 on a further axis",
    .violation = extrude_violation,
    .variants = {{"fast", "The default", prepare_extrude}},
    .added_axes = 1,
});

Coord middle_of(const Shape& shape, int axis) {
  const Box bounds = shape.bounds().value_or(Box{});
  return std::midpoint(bounds.low[axis], bounds.high[axis]);
}

std::unique_ptr<Call> prepare_section(Input& input, const Options& options) {
  const int axis = chosen_axis(options, input.dimension(), 2);
  return timed([&shape = input.shape(), axis, position = middle_of(input.shape(), axis)] {
    return section_at(shape, axis, position);
  });
}

/// A section is the XOR of the couplets up to it.
std::string section_violation(const Shape& result, Input& input, const Options& options) {
  const int axis = chosen_axis(options, input.dimension(), 2);
  const Coord position = middle_of(input.shape(), axis);
  return images_violation(result, input.shape(), -1, [&](const Point& vertex, auto add) {
    if (vertex[axis] <= position) add(without_coordinate(vertex, axis));
  });
}

const OperationRegistration section_operation(OperationOf<Shape>{
    .name = "section",
    .summary = "The section through the middle of the bounding box",
    .options = {axis_option()},
    .violation = section_violation,
    .variants = {{"fast", "The default", prepare_section}},
    .added_axes = -1,
});

}  // namespace
}  // namespace ndevm::experiments
