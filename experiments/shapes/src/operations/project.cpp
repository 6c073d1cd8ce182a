// `project`.
#include <algorithm>
#include <set>

#include "check/invariants.hpp"
#include "ndevm/experiments/operation.hpp"
#include "operations/axis.hpp"

namespace ndevm::experiments {
namespace {

std::unique_ptr<Call> prepare_project(Input& input, const Options& options) {
  return timed([&shape = input.shape(), axis = chosen_axis(options, input.dimension(), 2),
                &options] { return project(shape, axis, options.running()); });
}

/// Whether the line over a cell of the shadow crosses a couplet.
bool casts_shadow(const Shape& shape, int axis, const Point& cell) {
  std::set<Coord> crossings;
  for (const Point vertex : shape.vertices()) {
    if (!std::ranges::equal(without_coordinate(vertex, axis), cell, std::less_equal<>())) continue;
    if (crossings.erase(vertex[axis]) == 0) crossings.insert(vertex[axis]);
  }
  return !crossings.empty();
}

std::string project_violation(const Shape& result, Input& input, const Options& options) {
  if (result.dimension() != input.dimension() - 1) return "the shadow does not have one axis less";
  const int axis = chosen_axis(options, input.dimension(), 2);
  std::vector<Point> probes;
  add_probes(input.shape().vertices(), probes);
  for (Point& probe : probes) probe = without_coordinate(probe, axis);
  return probe_violation(
      result, probes, [&](const Point& cell) { return casts_shadow(input.shape(), axis, cell); });
}

const OperationRegistration project_operation(OperationOf<Shape>{
    .name = "project",
    .summary = "The shadow along an axis",
    .options = {axis_option(), threads_option()},
    .violation = project_violation,
    .variants = {{"fast", "The default", prepare_project}},
    .added_axes = -1,
});

}  // namespace
}  // namespace ndevm::experiments
