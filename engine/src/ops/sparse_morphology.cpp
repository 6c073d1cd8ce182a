// A box is the sum of its sides, so each axis can be done alone. There are three ways:
//
//   moving    Where no facet would meet one that faces it, the planes just move by the radius.
//   boxes     The shape is cut into boxes, which are grown and united. Erosion grows the
//             complement. The radius costs nothing, but the boxes can be quadratically many, as
//             they are for a cube swept along its diagonal.
//   shifting  The shape is united or intersected with a shifted copy, which doubles its reach each
//             time. That takes a few Booleans for each axis, but no boxes.
#include "ops/sparse_morphology.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <numeric>

#include "boxes/linked_boxes.hpp"
#include "core/sorter.hpp"
#include "core/storage.hpp"
#include "drivers/planar/planar.hpp"
#include "drivers/slabs.hpp"
#include "drivers/sparse/sparse.hpp"
#include "ndevm/boolean.hpp"
#include "ndevm/modelling.hpp"
#include "ndevm/morphology.hpp"
#include "ops/cellwise.hpp"

namespace ndevm::detail {
namespace {

/// In fewer dimensions, boxes are about as quick as finding out which planes can move.
constexpr int least_dimension_to_move = 5;
/// Planes that face both ways cannot move. Once more axes than this have some, the search stops.
constexpr int most_mixed_axes = 2;

/// Uniting boxes takes time for each of their 2^n corners, and about half as much as a Boolean of
/// the shape takes for each vertex.
std::size_t boxes_worth(std::size_t booleans, const Shape& shape) {
  if (forced.as_if_large) return 1;
  return (2 * booleans * shape.vertex_count() >> shape.dimension()) + 64;
}

/// How many Booleans the shifts may take, up to a number that keeps the boxes' memory linear.
std::size_t booleans_to_shift(const Point& radius) {
  std::size_t count = 0;
  for (const Coord half_width : radius) count += std::bit_width(2 * static_cast<Key>(half_width));
  return std::min<std::size_t>(count, 16);
}

Key distance_between(Coord low, Coord high) {
  return static_cast<Key>(high) - static_cast<Key>(low);
}

/// The bounds that hold the result. None if an erosion leaves nothing.
std::optional<Box> morphed_bounds(const Shape& shape, Fold fold, const Point& radius) {
  const Frame bounds = tight_frame(shape.vertices());
  Box box;
  for (int axis = 0; axis < shape.dimension(); ++axis) {
    const Key length = distance_between(bounds.low[axis], bounds.high[axis]);
    if (fold == Fold::both && length <= 2 * static_cast<Key>(radius[axis])) return std::nullopt;
    const Coord outwards = fold == Fold::either ? radius[axis] : -radius[axis];
    if (__builtin_sub_overflow(bounds.low[axis], outwards, &box.low[axis]) ||
        __builtin_add_overflow(bounds.high[axis], outwards, &box.high[axis])) {
      throw std::invalid_argument("growing the shape by " + std::to_string(radius[axis]) +
                                  " along X" + std::to_string(axis + 1) +
                                  " takes it past 64-bit coordinates");
    }
  }
  return box;
}

/// The least distance from a plane with a facet of one side up to a plane with one of the other.
/// A plane that has both is at no distance from itself.
Key least_distance(const RankSpace& space, int axis, std::span<const std::uint8_t> sides,
                   std::uint8_t from) {
  Key least = ~Key{0};
  Rank last = 0;
  for (Rank rank = 1; rank < sides.size(); ++rank) {
    if ((sides[rank] & from) != 0) last = rank;
    if (last == 0 || (sides[rank] & ~from) == 0) continue;
    const Key steps = space.offset(axis, rank) - space.offset(axis, last);
    least = std::min(least, steps * space.frame().spacing[axis].step());
  }
  return least;
}

/// Does the axes on which planes keep their order, and sets their radius to 0.
Shape with_planes_moved(const Shape& shape, Fold fold, Point& radius) {
  const RankSpace space(shape.vertices());
  const std::optional<sparse::PlaneSides> sides = sparse::plane_sides(space, most_mixed_axes);
  if (!sides) return shape;
  const std::uint8_t rising = fold == Fold::either ? sparse::faces_up : sparse::faces_down;
  const int dimension = shape.dimension();
  std::array<std::vector<Coord>, max_dimension> planes;
  Box bounds;
  Spacings steps{};
  for (int axis = 0; axis < dimension; ++axis) {
    const std::span<const std::uint8_t> own = (*sides)[axis];
    const bool moves =
        least_distance(space, axis, own, rising) > 2 * static_cast<Key>(radius[axis]);
    const Coord by = moves ? std::exchange(radius[axis], 0) : 0;
    for (Rank rank = 1; rank < own.size(); ++rank) {
      const Coord place = space.frame().coordinate(axis, space.offset(axis, rank));
      planes[axis].push_back(own[rank] == rising ? place + by : place - by);
    }
    bounds.low[axis] = planes[axis].front();
    bounds.high[axis] = planes[axis].back();
    steps[axis] = Spacing(std::gcd(space.frame().spacing[axis].step(), 2 * static_cast<Key>(by)));
  }
  const Frame frame(dimension, bounds.low, bounds.high, steps);
  Buffer<Key> words(space.size() * frame.words_per_vertex());
  Key* out = words.data();
  for (std::size_t index = 0; index < space.size(); ++index) {
    Point vertex{};
    for (int axis = 0; axis < dimension; ++axis) {
      vertex[axis] = planes[axis][space.ranks(axis)[index] - 1];
    }
    out = frame.store(vertex.data(), out);
  }
  return Access::shape(frame, std::move(words));
}

/// A plane shape has fewer rectangles than corners.
BoxList rectangles_by_slabs(const VertexView& vertices, int threads) {
  const Job job({&vertices, 1}, threads);
  const SizeWatch watch = watch_corners(job);
  std::vector<BoxList> slabs(job.threads, BoxList(2));
  for_each_slab(job.operands, job.frame, job.threads, [&](std::size_t slab, Operands own) {
    slabs[slab] = planar::rectangles(own[0], watch);
  });
  std::vector<Coord>& corners = Access::coordinates(slabs[0]);
  for (const BoxList& slab : std::span(slabs).subspan(1)) {
    corners.insert(corners.end(), slab.coordinates().begin(), slab.coordinates().end());
  }
  return std::move(slabs[0]);
}

/// The union of the shape's boxes, each grown and then clipped to `limit`. None if that would
/// take longer than so many Booleans.
std::optional<Shape> grown_within(const Shape& shape, const Point& radius, const Box& limit,
                                  std::size_t booleans, int threads) {
  if (shape.empty()) return shape;
  const int dimension = shape.dimension();
  std::optional<LinkedBoxes> cut =
      dimension == 2
          ? LinkedBoxes{rectangles_by_slabs(shape.vertices(), threads), {}}
          : few_boxes(shape.vertices(), boxes_worth(booleans, shape), std::nullopt, threads);
  if (!cut) return std::nullopt;
  std::vector<Coord>& corners = Access::coordinates(cut->boxes);
  for (auto low = corners.begin(); low != corners.end(); low += 2 * dimension) {
    for (int axis = 0; axis < dimension; ++axis) {
      __extension__ using Sum = __int128;
      const auto clipped = [&](Sum value) {
        return static_cast<Coord>(std::clamp<Sum>(value, limit.low[axis], limit.high[axis]));
      };
      low[axis] = clipped(Sum{low[axis]} - radius[axis]);
      low[dimension + axis] = clipped(Sum{low[dimension + axis]} + radius[axis]);
    }
  }
  return Shape::from_boxes(cut->boxes, {threads});
}

std::optional<Shape> morphed_by_boxes(const Shape& shape, Fold fold, const Point& radius,
                                      const Box& limit, std::size_t booleans, int threads) {
  if (fold == Fold::either) return grown_within(shape, radius, limit, booleans, threads);
  const std::optional<Shape> lost =
      grown_within(complement(shape), radius, limit, booleans, threads);
  if (!lost) return std::nullopt;
  return Shape::box(shape.dimension(), limit) ^ *lost;
}

/// No run of filled or of empty cells along the axis is shorter.
Key shortest_run(const VertexView& vertices, int axis) {
  std::vector<Coord> planes = with_axes(vertices, std::array{axis}).view().coordinates();
  Sorter<Coord>().sort_by(planes,
                          [](Coord plane) { return static_cast<Key>(plane) ^ Key { 1 } << 63; });
  Key least = ~Key{0};
  for (std::size_t at = 1; at < planes.size(); ++at) {
    const Key gap = distance_between(planes[at - 1], planes[at]);
    if (gap != 0) least = std::min(least, gap);
  }
  return least;
}

/// Each cell takes in those up to `reach` under it. A copy may be shifted by as much as the
/// shortest run, and the runs that matter grow by each step.
Shape morphed_by_shifts(Shape shape, Fold fold, int axis, Coord radius, int threads) {
  const auto moved = [axis](const Shape& own, Coord by) {
    Point offset{};
    offset[axis] = by;
    return own.translated(offset);
  };
  const Key shortest = shortest_run(shape.vertices(), axis);
  const Key width = 2 * static_cast<Key>(radius);
  if (fold == Fold::either) shape = moved(shape, -radius);
  for (Key reach = 0; reach < width && !shape.empty();) {
    const auto step =
        static_cast<Coord>(std::min<Key>({width - reach, reach + std::min(shortest, width - reach),
                                          std::numeric_limits<Coord>::max()}));
    reach += step;
    if (fold == Fold::either) {
      shape = combine(shape, BooleanOperation::unite, moved(shape, step), {.threads = threads});
      continue;
    }
    // What would be shifted past the shape is cut off first, so that no coordinate overflows.
    Box kept = shape.bounds().value_or(Box{});
    if (distance_between(kept.low[axis], kept.high[axis]) <= static_cast<Key>(step)) {
      return Shape(shape.dimension());
    }
    kept.high[axis] -= step;
    shape = combine(shape, BooleanOperation::intersect, moved(crop(shape, kept, {threads}), step),
                    {.threads = threads});
  }
  return fold == Fold::either ? shape : moved(shape, -radius);
}

}  // namespace

Shape morphed_sparsely(const Shape& shape, Fold fold, const Point& radius, int threads) {
  const int dimension = shape.dimension();
  const std::optional<Box> limit = morphed_bounds(shape, fold, radius);
  if (!limit) return Shape(dimension);
  Point left = radius;
  Shape result = shape;
  const auto by_boxes = [&](std::size_t booleans) {
    return morphed_by_boxes(result, fold, left, *limit, booleans, threads);
  };
  if (dimension >= least_dimension_to_move) {
    // Finding the planes that can move takes about as long as one Boolean.
    if (std::optional<Shape> boxed = by_boxes(1)) return *std::move(boxed);
    result = with_planes_moved(shape, fold, left);
  }
  // The boxes of a shape that has come so far are seldom few enough to beat two axes' shifts.
  if (const std::size_t booleans = booleans_to_shift(left);
      dimension < least_dimension_to_move || booleans > 4) {
    if (std::optional<Shape> boxed = by_boxes(booleans)) return *std::move(boxed);
  }
  for (int axis = 0; axis < dimension && !result.empty(); ++axis) {
    if (left[axis] == 0) continue;
    result = morphed_by_shifts(std::move(result), fold, axis, left[axis], threads);
  }
  return result;
}

}  // namespace ndevm::detail
