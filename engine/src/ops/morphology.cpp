// Dense shapes are folded along each axis. sparse_morphology.cpp has the ways for the others.
#include "ndevm/morphology.hpp"

#include <numeric>

#include "bits/cells.hpp"
#include "bits/folds.hpp"
#include "core/checks.hpp"
#include "core/storage.hpp"
#include "masks/operations.hpp"
#include "ndevm/boolean.hpp"
#include "ops/cellwise.hpp"
#include "ops/holes.hpp"
#include "ops/sparse_morphology.hpp"

namespace ndevm {
namespace detail {
namespace {

__extension__ using WideCoord = __int128;

bool fits_a_coord(WideCoord value) { return value == static_cast<Coord>(value); }

/// The lattice with room over it for the shape to grow by twice the radius, in steps that divide
/// that. None if it, or the result, would leave 64-bit coordinates.
std::optional<Frame> lattice_to_fold(const Frame& frame, Fold fold, const Point& radius) {
  Point high{};
  Spacings steps{};
  for (int axis = 0; axis < frame.dimension; ++axis) {
    const WideCoord top =
        frame.high[axis] + (fold == Fold::either ? 2 * WideCoord{radius[axis]} : 0);
    if (!fits_a_coord(top) || !fits_a_coord(WideCoord{frame.low[axis]} - radius[axis])) {
      return std::nullopt;
    }
    high[axis] = static_cast<Coord>(top);
    steps[axis] = Spacing(std::gcd(frame.spacing[axis].step(), 2 * static_cast<Key>(radius[axis])));
  }
  return Frame(frame.dimension, frame.low, high, steps);
}

/// How many cells under itself each one takes in. A window that runs off its row meets the empty
/// last layer of the row before, so it need be no longer than a row.
Key fold_reach(const Frame& lattice, const Point& radius, int axis) {
  return std::min(2 * static_cast<Key>(radius[axis]) / lattice.spacing[axis].step(),
                  lattice.extent(axis));
}

/// Each cell takes in the window under it, and the result then moves down by the radius.
Shape folded_densely(const VertexView& vertices, const Frame& lattice, Fold fold,
                     const Point& radius) {
  BitArray cells = cells_of(vertices, lattice);
  Frame moved = lattice;
  for (int axis = 0; axis < lattice.dimension; ++axis) {
    fold_window(cells, fold, lattice.stride[axis], fold_reach(lattice, radius, axis) + 1);
    moved.low[axis] -= radius[axis];
    moved.high[axis] -= radius[axis];
  }
  return Access::shape(moved, vertices_of(std::move(cells), lattice));
}

Shape morphed(const Shape& shape, Fold fold, const Radius& half_widths, int threads) {
  const Point radius = half_widths.on_axes(shape.dimension());
  check_threads(threads);
  if (shape.empty() || radius == Point{}) return shape;
  if (const Mask* mask = mask_of(shape)) {
    if (std::optional<Shape> result = morph_mask(*mask, fold, radius, threads)) {
      return *std::move(result);
    }
  }
  const VertexView vertices = shape.vertices();
  Job job({&vertices, 1}, threads);
  const std::optional<Frame> lattice = lattice_to_fold(job.frame, fold, radius);
  job.frame = lattice.value_or(job.frame);
  for (int axis = 0; axis < shape.dimension() && job.frame.packed; ++axis) {
    job.steps += std::bit_width(fold_reach(job.frame, radius, axis));
  }
  const auto sparsely = [&] { return morphed_sparsely(shape, fold, radius, threads); };
  return take_path(
      Work::morphology, job,
      [&](const Lattice&) {
        return lattice ? std::optional(folded_densely(vertices, *lattice, fold, radius))
                       : std::nullopt;
      },
      [&] { return std::optional(sparsely()); }, sparsely);
}

}  // namespace
}  // namespace detail

Radius::Radius(std::span<const Coord> each) : half_widths_(each.begin(), each.end()) {
  for (const Coord half_width : each) {
    if (half_width >= 0) continue;
    throw std::invalid_argument("a radius cannot be negative: " + std::to_string(half_width));
  }
}

Point Radius::on_axes(int dimension) const {
  detail::check_dimension(dimension);
  const bool is_shared = half_widths_.size() == 1;
  if (!is_shared && std::ssize(half_widths_) != dimension) {
    throw std::invalid_argument("give one radius, or one for each of the " +
                                std::to_string(dimension) + " axes, not " +
                                std::to_string(half_widths_.size()));
  }
  Point radius{};
  for (int axis = 0; axis < dimension; ++axis) radius[axis] = half_widths_[is_shared ? 0 : axis];
  return radius;
}

Shape dilate(const Shape& shape, const Radius& radius, const RunOptions& options) {
  return detail::morphed(shape, detail::Fold::either, radius, options.threads);
}

Shape erode(const Shape& shape, const Radius& radius, const RunOptions& options) {
  return detail::morphed(shape, detail::Fold::both, radius, options.threads);
}

Shape opening(const Shape& shape, const Radius& radius, const RunOptions& options) {
  return dilate(erode(shape, radius, options), radius, options);
}

Shape closing(const Shape& shape, const Radius& radius, const RunOptions& options) {
  return erode(dilate(shape, radius, options), radius, options);
}

Shape fill_holes(const Shape& shape, const RunOptions& options) {
  detail::check_threads(options.threads);
  return shape.empty() ? shape : detail::with_holes_filled(shape, options.threads);
}

Shape complement(const Shape& shape, const RunOptions& options) {
  detail::check_threads(options.threads);
  const std::optional<Box> bounds = shape.bounds();
  if (!bounds) return shape;
  if (detail::mask_of(shape) != nullptr) return complement_in(shape, *bounds, options);
  // In the shape's own frame, the XOR is one merge.
  const detail::Frame& frame = detail::Access::frame(shape.vertices());
  detail::Buffer<detail::Key> corners;
  detail::append_corners(frame, bounds->low.data(), bounds->high.data(), corners);
  return shape ^ detail::Access::shape(frame, std::move(corners));
}

Shape complement_in(const Shape& shape, const Box& window, const RunOptions& options) {
  return combine(Shape::box(shape.dimension(), window), BooleanOperation::subtract, shape,
                 {.threads = options.threads});
}

}  // namespace ndevm
