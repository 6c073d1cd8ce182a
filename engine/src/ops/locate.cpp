// Locating many points: by looking up cells where the shape is dense, and else by halving them.
#include <algorithm>
#include <bit>
#include <numeric>

#include "bits/cells.hpp"
#include "core/cells_around.hpp"
#include "core/checks.hpp"
#include "core/id_table.hpp"
#include "core/parallel.hpp"
#include "ndevm/interrupt.hpp"
#include "ndevm/modelling.hpp"
#include "plan/plan.hpp"

namespace ndevm {
namespace detail {
namespace {

Location locate_among_cells(const Word* cells, const Frame& lattice, const Coord* point) {
  Key above = 0;
  bool on_rim = false;
  // The strides of the axes where the point has one cell on either side.
  std::array<Key, max_dimension> between{};
  int count = 0;
  for (int axis = 0; axis < lattice.dimension; ++axis) {
    if (point[axis] < lattice.low[axis] || point[axis] > lattice.high[axis]) {
      return Location::outside;
    }
    const Key distance = static_cast<Key>(point[axis]) - static_cast<Key>(lattice.low[axis]);
    const Key step = lattice.spacing[axis].step();
    above += distance / step * lattice.stride[axis];
    on_rim = on_rim || distance == 0;
    if (distance != 0 && distance % step == 0) between[count++] = lattice.stride[axis];
  }
  const auto filled = [&](Key cell) { return (cells[cell / 64] & bit(cell)) != 0; };
  const bool first = filled(above);
  // A Gray code visits every cell around the point by crossing one axis a step.
  Key cell = above;
  for (unsigned step = 1; step < 1U << count; ++step) {
    Key& stride = between[std::countr_zero(step)];
    cell -= std::exchange(stride, -stride);
    if (filled(cell) != first) return Location::boundary;
  }
  if (!first) return Location::outside;
  return on_rim ? Location::boundary : Location::inside;
}

/// To the points in a box, a vertex above it on any axis does not matter, and one below it matters
/// only as "below". Moved to just under the box, most of those cancel. So each half of the points
/// goes on with little more than the vertices in its own box.
class PointHalver {
 public:
  PointHalver(int dimension, const Coord* points, Location* found)
      : axes_(dimension), points_(points), found_(found) {}

  /// `chosen` lists some of the points by position, and is not empty.
  void locate(std::span<std::size_t> chosen, std::span<const Coord> vertices, int last_cut) {
    const Box box = box_around(chosen);
    Buffer<Coord> near;
    const std::array<std::size_t, max_dimension> inside = narrow(vertices, box, near);
    const int axis = axis_to_cut(box, inside, last_cut);
    if (axis < 0 || chosen.size() <= few || near.size() <= few * axes_) {
      return locate_each(chosen, near);
    }
    const auto place = [&](std::size_t index) { return point(index)[axis]; };
    const auto middle = chosen.begin() + std::ssize(chosen) / 2;
    std::ranges::nth_element(chosen, middle, {}, place);
    const Coord cut = std::max(place(*middle), box.low[axis] + 1);
    const auto upper = std::partition(chosen.begin(), chosen.end(),
                                      [&](std::size_t index) { return place(index) < cut; });
    locate({chosen.begin(), upper}, near, axis);
    locate({upper, chosen.end()}, near, axis);
  }

 private:
  static constexpr std::size_t few = 12;

  [[nodiscard]] const Coord* point(std::size_t index) const { return points_ + index * axes_; }

  [[nodiscard]] Box box_around(std::span<const std::size_t> chosen) const {
    Box box;
    std::copy_n(point(chosen[0]), axes_, box.low.begin());
    box.high = box.low;
    for (const std::size_t index : chosen) {
      for (int axis = 0; axis < axes_; ++axis) {
        box.low[axis] = std::min(box.low[axis], point(index)[axis]);
        box.high[axis] = std::max(box.high[axis], point(index)[axis]);
      }
    }
    return box;
  }

  /// Writes the vertices that matter to a box. Returns how many lie within it on each axis.
  std::array<std::size_t, max_dimension> narrow(std::span<const Coord> vertices, const Box& box,
                                                Buffer<Coord>& near) {
    Coord* out = near.room(vertices.size());
    moved_.clear();
    Coord* moved = moved_.room(vertices.size());
    for (std::size_t first = 0; first < vertices.size(); first += axes_) {
      bool above = false;
      bool below = false;
      for (int axis = 0; axis < axes_; ++axis) {
        const Coord value = vertices[first + axis];
        above |= value > box.high[axis];
        below |= value < box.low[axis];
        out[axis] = moved[axis] = value < box.low[axis] ? box.low[axis] - 1 : value;
      }
      out += above || below ? 0 : axes_;
      moved += !above && below ? axes_ : 0;
    }
    moved_.end_at(moved);
    near.end_at(out);
    append_odd_moved(near);
    std::array<std::size_t, max_dimension> inside{};
    for (std::size_t first = 0; first < near.size(); first += axes_) {
      for (int axis = 0; axis < axes_; ++axis) {
        inside[axis] += near[first + axis] >= box.low[axis] ? 1 : 0;
      }
    }
    return inside;
  }

  void append_odd_moved(Buffer<Coord>& near) {
    const std::uint32_t count = checked_index(moved_.size() / axes_);
    const auto vertex = [&](std::size_t index) {
      return std::span<const Coord>(moved_).subspan(index * axes_, axes_);
    };
    IdTable table;
    odd_.assign(count, 0);
    for (std::uint32_t index = 0; index < count; ++index) {
      odd_[table.find_or_add(hash_of(vertex(index)), index, [&](std::uint32_t known) {
        return std::ranges::equal(vertex(known), vertex(index));
      })] ^= 1;
    }
    for (std::uint32_t index = 0; index < count; ++index) {
      if (odd_[index] != 0) near.append(vertex(index));
    }
  }

  /// Axes take turns, but for those where most vertices would go to both halves. Gives -1 if no cut
  /// would part any.
  [[nodiscard]] int axis_to_cut(const Box& box, std::array<std::size_t, max_dimension> inside,
                                int last_cut) const {
    for (int axis = 0; axis < axes_; ++axis) {
      if (box.low[axis] == box.high[axis]) inside[axis] = 0;
    }
    const std::size_t most = std::ranges::max(inside);
    if (most == 0) return -1;
    int axis = (last_cut + 1) % axes_;
    while (2 * inside[axis] < most) axis = (axis + 1) % axes_;
    return axis;
  }

  void locate_each(std::span<const std::size_t> chosen, std::span<const Coord> vertices) const {
    for (const std::size_t index : chosen) {
      poll_interrupt(vertices.size());
      CellsAround cells(point(index), axes_);
      for (std::size_t first = 0; first < vertices.size(); first += axes_) {
        cells.add(&vertices[first]);
      }
      found_[index] = cells.location();
    }
  }

  int axes_;
  const Coord* points_;
  Location* found_;
  Buffer<Coord> moved_;
  Buffer<std::uint8_t> odd_;
};

void locate_by_halving(const VertexView& vertices, const Coord* points, std::span<Location> found,
                       const Split& split) {
  const int dimension = vertices.dimension();
  std::vector<std::size_t> order(found.size());
  std::iota(order.begin(), order.end(), 0);
  for (std::size_t share = 1; share < split.size(); ++share) {
    std::ranges::nth_element(order.data() + split.start(share - 1),
                             order.data() + split.start(share), order.data() + order.size(), {},
                             [&](std::size_t index) { return points[index * dimension]; });
  }
  const std::vector<Coord> coordinates = vertices.coordinates();
  split.run([&](Share share) {
    PointHalver(dimension, points, found.data()).locate(share.of(order), coordinates, 0);
  });
}

void locate_all(const VertexView& vertices, const Coord* points, std::span<Location> found,
                int most_threads) {
  const int threads = useful_threads(most_threads, found.size());
  const Split split(threads, found.size());
  Job job({&vertices, 1});
  job.steps = found.size();
  take_path(
      Work::locate, job,
      [&](const Lattice& lattice) {
        const BitArray cells = cells_of(vertices, threads);
        split.for_each([&](std::size_t at) {
          poll_interrupt(1);
          found[at] =
              locate_among_cells(cells.data(), lattice.frame, points + at * vertices.dimension());
        });
        return std::optional(true);
      },
      no_driver,
      [&] {
        locate_by_halving(vertices, points, found, split);
        return true;
      });
}

}  // namespace
}  // namespace detail

std::vector<Location> locate(const Shape& shape, std::span<const Coord> points,
                             const RunOptions& options) {
  detail::check_threads(options.threads);
  const int dimension = shape.dimension();
  if (points.size() % dimension != 0) {
    throw std::invalid_argument(std::to_string(points.size()) +
                                " coordinates do not make whole points of " +
                                std::to_string(dimension) + " dimensions");
  }
  std::vector<Location> found(points.size() / dimension, Location::outside);
  if (shape.empty() || found.empty()) return found;
  detail::locate_all(shape.vertices(), points.data(), found, options.threads);
  return found;
}

}  // namespace ndevm
