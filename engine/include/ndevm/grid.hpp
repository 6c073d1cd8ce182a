// Between shapes and grids of cells. Cell (i, j, ...) is the unit box with that low corner.
//
//   const std::vector<std::uint8_t> cells{9, 0, 7,
//                                         9, 2, 7};
//   const GridView image{.sizes = {3, 2}, .cells = std::as_bytes(std::span(cells))};
//   shape_from_grid(image, 8) == Shape::box(2, {{0, 0}, {1, 2}});  // true
//   label_grid(image).component_count();                           // 1
//   label_grid(image, 5).component_count();                        // 2
//   label_each_value(image).component_count();                     // 3
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "ndevm/components.hpp"
#include "ndevm/measure.hpp"
#include "ndevm/shape.hpp"

namespace ndevm {

enum class CellType { uint8, int8, uint16, int16, uint32, int32, uint64, int64, float32, float64 };

std::size_t bytes_per_cell(CellType type);

/// Raw volumes and images have the first axis fastest; NumPy's C order has the last.
enum class CellOrder { first_axis_fastest, last_axis_fastest };

/// Cells in memory that someone else owns, at any alignment.
struct GridView {
  std::vector<std::size_t> sizes;
  CellType type = CellType::uint8;
  CellOrder order = CellOrder::first_axis_fastest;
  std::span<const std::byte> cells;
  /// A cell's value is slope * stored + intercept, in double precision unless these are 1 and 0.
  double slope = 1;
  double intercept = 0;
  /// For cells that are not packed: the bytes from a cell to the next on each axis, of any sign.
  /// `cells` then spans every cell, the first is `first_cell` bytes in, and `order` is only that of
  /// results.
  std::vector<std::ptrdiff_t> strides{};
  std::size_t first_cell = 0;
  /// Each cell's bytes are in the other order than this machine's.
  bool swapped_bytes = false;
};

/// Cells whose value is at least the threshold are filled; without one, those that are not zero.
/// NaN is always empty. For floating-point cells the threshold is first rounded to their type, so
/// that 0.7 reaches a cell that was stored as 0.7.
using Threshold = std::optional<long double>;

/// Takes time linear in the cells. A size of zero gives the empty shape. The shape keeps a bit for
/// each cell (see shape.hpp), unless its vertices would take far less memory, as they do in a
/// nearly empty grid. It never refers to the grid's own memory.
Shape shape_from_grid(const GridView& grid, Threshold threshold = {},
                      const RunOptions& options = {});

/// A label for each cell: 0 where it is empty, and else its component's number, from 1.
class LabelImage {
 public:
  /// Copies labels, for algorithms written outside the engine. They may have any numbering, and are
  /// numbered anew as they first appear. Throws for a negative one.
  explicit LabelImage(std::span<const std::uint32_t> labels);
  explicit LabelImage(std::span<const std::int32_t> labels);

  [[nodiscard]] std::size_t component_count() const { return component_count_; }
  [[nodiscard]] std::span<const std::uint32_t> labels() const { return labels_; }

 private:
  friend struct detail::Access;
  LabelImage(detail::Buffer<std::uint32_t> labels, std::size_t count)
      : labels_(std::move(labels)), component_count_(count) {}

  detail::Buffer<std::uint32_t> labels_;
  std::size_t component_count_ = 0;
};

/// Labels a grid without building a shape. The image has the grid's cell order, and components are
/// numbered as they first appear in it. It takes four bytes a cell.
LabelImage label_grid(const GridView& grid, Threshold threshold = {},
                      const ConnectivityOptions& options = {});

/// A component of a label image. Its bounds and centroid are in the grid's axes.
struct Region {
  std::uint64_t content = 0;
  Box bounds;
  Centroid centroid{};
};

struct LabelledRegions {
  LabelImage image;
  /// That of label i is at i - 1.
  std::vector<Region> regions;
};

/// `label_grid`, measuring each component on the way.
LabelledRegions label_regions(const GridView& grid, Threshold threshold = {},
                              const ConnectivityOptions& options = {});

/// For a label map: neighbours are joined only if their values are equal, so touching labels stay
/// apart. The cost does not depend on how many values there are. Numbered as by `label_grid`.
LabelImage label_each_value(const GridView& grid, Threshold threshold = {},
                            const ConnectivityOptions& options = {});

struct ValuedComponents {
  /// Sorted by their first vertex.
  Components components;
  /// The value of each one's cells. A long double holds every stored value exactly.
  std::vector<long double> values;
};

/// The same components as shapes.
ValuedComponents components_of_each_value(const GridView& grid, Threshold threshold = {},
                                          const ConnectivityOptions& options = {});

/// The grid as a shape of one more dimension: a filled cell of value v > 0 is the column from 0 to
/// v on the last axis. Throws, naming the cell, if such a value is not a whole number.
Shape shape_from_values(const GridView& grid, Threshold threshold = {},
                        const RunOptions& options = {});

/// The same, or none if it has more than `most_vertices`. That is found before any is listed.
std::optional<Shape> shape_from_values_within(std::uint64_t most_vertices, const GridView& grid,
                                              Threshold threshold = {},
                                              const RunOptions& options = {});

/// The cells of `window`, which must contain the shape: 1 where filled, and else 0.
std::vector<std::uint8_t> to_mask(const Shape& shape, const Box& window, CellOrder order);

/// The cells of `window`, which must contain the components: i + 1 in component i, and else 0.
LabelImage to_label_image(const Components& components, const Box& window, CellOrder order);

}  // namespace ndevm
