// `locate`.
#include <algorithm>
#include <limits>

#include "check/invariants.hpp"
#include "ndevm/experiments/operation.hpp"

namespace ndevm::experiments {
namespace {

/// A point for each extreme vertex, so that any variant can make the same ones.
Point point_to_locate(Point vertex, int dimension) {
  for (int axis = 0; axis < dimension; ++axis) {
    if (vertex[axis] < std::numeric_limits<Coord>::max()) ++vertex[axis];
  }
  return vertex;
}

std::unique_ptr<Call> prepare_locate(Input& input, const Options& options) {
  std::vector<Coord> points;
  for (const Point vertex : input.shape().vertices()) {
    const Point point = point_to_locate(vertex, input.dimension());
    points.insert(points.end(), point.begin(), point.begin() + input.dimension());
  }
  return timed([&shape = input.shape(), points = std::move(points), &options] {
    return locate(shape, points, options.running());
  });
}

Answer locations_answer(const std::vector<Location>& found, Input& /*input*/) {
  std::uint64_t hash = 0;
  for (const Location location : found) hash = chain(hash, static_cast<std::uint64_t>(location));
  return counted_answer(found.size(), hash, "inside", std::ranges::count(found, Location::inside));
}

std::string locations_violation(const std::vector<Location>& found, Input& input,
                                const Options& /*options*/) {
  const Shape& shape = input.shape();
  if (found.size() != shape.vertex_count()) return "there is not a location for each point";
  for (std::size_t probe = 0; probe < std::min(2 * probes_per_source, found.size()); ++probe) {
    const std::size_t index = scramble(probe) % found.size();
    if (found[index] != shape.locate(point_to_locate(shape.vertices()[index], shape.dimension()))) {
      return fmt::format("point {} alone is located otherwise", index);
    }
  }
  return {};
}

const OperationRegistration locate_operation(OperationOf<std::vector<Location>>{
    .name = "locate",
    .summary = "Where many points lie: each extreme vertex, plus 1 on every axis",
    .options = {threads_option()},
    .answer = locations_answer,
    .violation = locations_violation,
    .variants = {{"fast", "The default", prepare_locate}},
});

}  // namespace
}  // namespace ndevm::experiments
