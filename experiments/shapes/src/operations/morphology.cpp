// `dilate`, `erode`, `open` and `close`, and the first two on masks.
#include <algorithm>

#include "check/invariants.hpp"
#include "ndevm/experiments/operation.hpp"
#include "operations/own_form.hpp"
#include "operations/radius.hpp"

namespace ndevm::experiments {
namespace {

using Morphology = Shape (*)(const Shape&, const Radius&, const RunOptions&);

Radius radius_of(const Point& half_widths, int dimension) {
  return Radius(std::span(half_widths).first(dimension));
}

/// The union, or the intersection, of all the shape's shifts within the box, by doubling.
Shape combined_shifts(Shape shape, BooleanOperation operation, const Point& radius) {
  for (int axis = 0; axis < shape.dimension(); ++axis) {
    Point step{};
    step[axis] = -radius[axis];
    shape = shape.translated(step);
    for (Coord reach = 0; reach < 2 * radius[axis]; reach += step[axis]) {
      step[axis] = std::min(reach + 1, 2 * radius[axis] - reach);
      shape = combine(shape, operation, shape.translated(step));
    }
  }
  return shape;
}

/// Of one dilation or erosion: in full where that is cheap, and else at some cells.
std::string step_violation(const Shape& result, const Shape& shape, bool grows,
                           const Point& radius) {
  const int dimension = shape.dimension();
  if (shape.vertex_count() <= 4000) {
    const auto operation = grows ? BooleanOperation::unite : BooleanOperation::intersect;
    if (result == combined_shifts(shape, operation, radius)) return {};
    return fmt::format("it is not the {} of the shape's shifts", grows ? "union" : "intersection");
  }
  std::vector<Point> probes;
  add_probes(shape.vertices(), probes);
  const auto moved = [&](Point point, Coord sign, Coord further) {
    for (int axis = 0; axis < dimension; ++axis) point[axis] += sign * radius[axis] + further;
    return point;
  };
  // The result changes a radius away from the shape's vertices.
  for (Point& probe : probes) probe = moved(probe, grows ? -1 : 1, 0);
  return probe_violation(result, probes, [&](const Point& cell) {
    const Box around{moved(cell, -1, 0), moved(cell, 1, 1)};
    const Shape met = crop(shape, around);
    return grows ? !met.empty() : met == Shape::box(dimension, around);
  });
}

/// `first` is the step before the last, if there are two.
OperationOf<Shape> define_morphology(const char* name, const char* summary, Morphology whole,
                                     Morphology first, bool last_grows) {
  const auto prepare = [whole](Input& input, const Options& options) {
    const int dimension = input.dimension();
    return timed([whole, &shape = input.shape(), &options,
                  radius = radius_of(by_axis(options, dimension), dimension)] {
      return whole(shape, radius, options.running());
    });
  };
  const auto violation = [=](const Shape& result, Input& input, const Options& options) {
    const Point radius = by_axis(options, input.dimension());
    if (first == nullptr) return step_violation(result, input.shape(), last_grows, radius);
    return step_violation(result, first(input.shape(), radius_of(radius, input.dimension()), {}),
                          last_grows, radius);
  };
  // An opening or a closing stays within the shape's bounds, and so does an erosion.
  const bool leaves_bounds = first == nullptr && last_grows;
  return {.name = name,
          .summary = summary,
          .options = {radius_option(), threads_option()},
          .violation = violation,
          .variants = {{"fast", "The default", prepare}},
          .added_axes = leaves_bounds ? std::optional(0) : std::nullopt};
}

std::array<OperationRegistration, 2> register_step(const char* name, const char* summary,
                                                   Morphology step, bool grows) {
  const auto prepare_mask = [step](Input& input, const Options& options) {
    const int dimension = input.dimension();
    const Radius radius = radius_of(by_axis(options, dimension), dimension);
    return timed_on_masks(input.shapes().first(1), [=, &options](std::span<const Shape> masks) {
      return step(masks[0], radius, options.running());
    });
  };
  const OperationOf<Shape> on_shapes = define_morphology(name, summary, step, nullptr, grows);
  return {OperationRegistration(on_shapes),
          OperationRegistration(on_masks(on_shapes, prepare_mask))};
}

const auto dilate_operations = register_step("dilate", "A shape grown by a box", dilate, true);
const auto erode_operations = register_step("erode", "A shape shrunk by a box", erode, false);
const OperationRegistration open_operation(define_morphology("open", "Erosion, and then dilation",
                                                             opening, erode, true));
const OperationRegistration close_operation(define_morphology("close", "Dilation, and then erosion",
                                                              closing, dilate, false));

}  // namespace
}  // namespace ndevm::experiments
