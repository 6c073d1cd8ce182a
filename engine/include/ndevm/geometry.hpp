// Points, boxes and axis orders. Axes count from 0 in the library: axis 0 is the papers' X1.
// Coordinates name the lines between cells, so the box from 0 to 3 is three cells wide.
//
//   BoxList boxes(2);
//   boxes.add(Box{{0, 0}, {3, 1}});
//   boxes[0].high;                      // {3, 1}
//   AxisOrder::starting_with(2, 3)[1];  // 0: the order is 2, 0, 1
//
// Throughout the engine, a bad argument throws std::invalid_argument, and a result too large to
// index or to fit in memory throws std::length_error.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <span>
#include <vector>

namespace ndevm {

namespace detail {
struct Access;
}

using Coord = std::int64_t;

inline constexpr int max_dimension = 8;

/// A point of up to eight dimensions. Coordinates past a shape's dimension are zero.
using Point = std::array<Coord, max_dimension>;

struct Box {
  Point low{};
  Point high{};

  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 misreads the defaulted comparison.
  friend auto operator<=>(const Box&, const Box&) = default;
};

/// `face` joins what shares an (n-1)-dimensional facet, and `full` whatever touches. `edge` lies
/// between: it joins what shares an (n-2)-dimensional element or more. A cell has 4, 8 and 8
/// neighbours in two dimensions, and 6, 26 and 18 in three.
enum class Connectivity { face, full, edge };

/// The connectivity that gives a cell so many neighbours. Throws if none does.
Connectivity connectivity_of(int neighbours, int dimension);

/// For operations with nothing else to choose. Wherever there is `threads`, it is an upper limit
/// that large inputs use, and the result does not depend on it.
struct RunOptions {
  int threads = 1;
};

struct ConnectivityOptions {
  Connectivity connectivity = Connectivity::face;
  int threads = 1;
};

/// Boxes of one dimension, stored flat. They may overlap or have no width, but are never reversed.
class BoxList {
 public:
  explicit BoxList(int dimension, std::initializer_list<Box> boxes = {});
  /// From each box's low corner and then its high corner. Throws, naming it, if a box is reversed.
  static BoxList from_coordinates(int dimension, std::span<const Coord> coordinates);

  /// Reads the first dimension() coordinates of each corner. Throws if low > high on an axis.
  void add(std::span<const Coord> low, std::span<const Coord> high);
  void add(const Box& box) { add(box.low, box.high); }
  void reserve(std::size_t boxes) { coordinates_.reserve(boxes * 2 * width()); }

  [[nodiscard]] int dimension() const { return dimension_; }
  [[nodiscard]] std::size_t size() const { return coordinates_.size() / (2 * width()); }
  [[nodiscard]] bool empty() const { return coordinates_.empty(); }
  [[nodiscard]] std::span<const Coord> low(std::size_t box) const {
    return {coordinates_.data() + box * 2 * width(), width()};
  }
  [[nodiscard]] std::span<const Coord> high(std::size_t box) const {
    return {coordinates_.data() + (box * 2 + 1) * width(), width()};
  }
  [[nodiscard]] Box operator[](std::size_t box) const;

  /// Each box's low corner and then its high corner.
  [[nodiscard]] std::span<const Coord> coordinates() const { return coordinates_; }

  friend bool operator==(const BoxList&, const BoxList&) = default;

 private:
  friend struct detail::Access;
  [[nodiscard]] std::size_t width() const { return static_cast<std::size_t>(dimension_); }

  int dimension_;
  std::vector<Coord> coordinates_;
};

/// A permutation of the axes 0..n-1: the axis that is swept first, second, and so on.
class AxisOrder {
 public:
  /// Throws unless `axes` holds each of 0..n-1 once, for an n from 1 to 8.
  explicit AxisOrder(std::vector<int> axes);

  static AxisOrder natural(int dimension);
  /// `axis`, and then the others in rising order.
  static AxisOrder starting_with(int axis, int dimension);
  /// The others in rising order, and then `axis`.
  static AxisOrder ending_with(int axis, int dimension);

  [[nodiscard]] int dimension() const { return static_cast<int>(axes_.size()); }
  [[nodiscard]] int operator[](int position) const { return axes_[position]; }
  [[nodiscard]] bool is_natural() const;
  [[nodiscard]] AxisOrder inverse() const;

  friend bool operator==(const AxisOrder&, const AxisOrder&) = default;

 private:
  std::vector<int> axes_;
};

}  // namespace ndevm
