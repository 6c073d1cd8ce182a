// The choice of a way to the boxes.
#include "boxes/linked_boxes.hpp"

#include "boxes/decompose.hpp"
#include "boxes/merging.hpp"
#include "boxes/seams.hpp"
#include "core/access.hpp"
#include "core/checks.hpp"
#include "ops/cellwise.hpp"

namespace ndevm {
namespace detail {
namespace {

LinkedBoxes linked_boxes_on_threads(const VertexView& vertices, const BoxJob& job, int threads) {
  const int parts = useful_threads(threads, vertices.size(), 8192);
  if (parts > 1 && vertices.dimension() > 1) {
    try {
      return linked_boxes_in_parts(vertices, job, parts);
    } catch (const std::length_error&) {
      // Parts take more memory than the whole, which may yet fit.
    }
  }
  return linked_boxes(vertices, job);
}

/// Boxes depend on the order of coordinates alone, and vertices of one word are much quicker to
/// sweep. None if the ranks do not fit a word either.
std::optional<LinkedBoxes> linked_boxes_on_ranks(const VertexView& vertices, const BoxJob& job) {
  const RankSpace space(vertices);
  if (!space.lattice().packed) return std::nullopt;
  LinkedBoxes result = linked_boxes(space.on_lattice(0).view(), job);
  const int dimension = space.dimension();
  std::vector<Coord>& corners = Access::coordinates(result.boxes);
  for (auto corner = corners.begin(); corner != corners.end(); corner += dimension) {
    for (int axis = 0; axis < dimension; ++axis) {
      const Key offset = space.offset(axis, static_cast<Rank>(corner[axis]));
      corner[axis] = space.frame().coordinate(axis, offset);
    }
  }
  return result;
}

}  // namespace

LinkedBoxes linked_boxes(const VertexView& vertices, const BoxJob& job) {
  if (!Access::frame(vertices).packed && vertices.dimension() > 3 &&
      vertices.size() > std::size_t{2} << vertices.dimension()) {
    if (std::optional<LinkedBoxes> ranked = linked_boxes_on_ranks(vertices, job))
      return *std::move(ranked);
  }
  // Merging has more to set up than a few boxes repay.
  const bool merges = job.model == BoxModel::cudb && vertices.size() > 32 &&
                      corners_fit_words(Access::frame(vertices));
  if (merges) {
    if (std::optional<LinkedBoxes> merged = cudb_by_merging(vertices, job))
      return *std::move(merged);
  }
  LinkedBoxes result{
      merges ? cudb_by_changes(vertices, job) : decompose_in_natural_order(vertices, job), {}};
  if (job.connectivity) result.links = links_by_planes(result.boxes, *job.connectivity);
  return result;
}

std::optional<LinkedBoxes> few_boxes(const VertexView& vertices, std::size_t most,
                                     std::optional<Connectivity> connectivity, int threads) {
  try {
    const BoxJob job{.model = BoxModel::cudb, .connectivity = connectivity, .most_boxes = most};
    return linked_boxes_on_threads(vertices, job, threads);
  } catch (const TooManyBoxes&) {
    return std::nullopt;
  }
}

LinkedBoxes linked_boxes(const Shape& shape, const DecompositionOptions& options,
                         std::optional<Connectivity> connectivity) {
  check_threads(options.threads);
  const VertexView vertices = shape.vertices();
  const Job whole({&vertices, 1});
  const SizeWatch watch = watch_boxes(whole);
  const BoxJob job{.model = options.model, .connectivity = connectivity, .watch = &watch};
  if (!options.order) return linked_boxes_on_threads(vertices, job, options.threads);
  const AxisOrder& order = *options.order;
  LinkedBoxes result =
      linked_boxes_on_threads(shape.reordered(order).vertices(), job, options.threads);
  std::vector<Coord>& coordinates = Access::coordinates(result.boxes);
  for (auto corner = coordinates.begin(); corner != coordinates.end();
       corner += order.dimension()) {
    Point swept{};
    std::copy_n(corner, order.dimension(), swept.begin());
    for (int axis = 0; axis < order.dimension(); ++axis) corner[order[axis]] = swept[axis];
  }
  return result;
}

}  // namespace detail

BoxList decompose(const Shape& shape, const DecompositionOptions& options) {
  return detail::linked_boxes(shape, options, std::nullopt).boxes;
}

}  // namespace ndevm
