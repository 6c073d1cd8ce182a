// A grid's values as one further axis, as the EVM papers treat grey levels.
//
// The columns are disjoint, so the extreme vertices are the corners that an odd number of them
// share. Above a corner of the grid, those are the heights that an odd number of the 2^n cells
// around it have, where an empty cell has the height 0.
#include <atomic>
#include <cmath>
#include <numeric>
#include <sstream>

#include "core/access.hpp"
#include "core/checks.hpp"
#include "core/limits.hpp"
#include "core/parallel.hpp"
#include "core/sorter.hpp"
#include "grid/cell_reader.hpp"
#include "grid/threshold.hpp"
#include "ndevm/interrupt.hpp"

namespace ndevm {
namespace detail {
namespace {

[[noreturn]] void refuse_height(const CellBlock& block, PerAxisKeys at, Key along,
                                long double value) {
  at[block.dimension - 1] = along;
  PerAxisKeys cell{};
  for (int axis = 0; axis < block.dimension; ++axis) cell[block.grid_axes[axis]] = at[axis];
  std::ostringstream message;
  message << "cell (" << cell[0];
  for (int axis = 1; axis < block.dimension; ++axis) message << ", " << cell[axis];
  message << ") holds " << value << ", but a height must be a whole number below 2^63";
  throw std::invalid_argument(message.str());
}

/// The height of each cell, last axis fastest, with a zero on either side of each row.
class HeightField {
 public:
  HeightField(const GridView& grid, Threshold threshold)
      : sizes_(grid.sizes), last_(static_cast<int>(sizes_.size()) - 1) {
    Key count = 1;
    for (int axis = last_; axis >= 0; --axis) {
      strides_[axis] = count;
      count *= sizes_[axis] + (axis == last_ ? 1 : 0);
    }
    check_grid_room(count * sizeof(Coord));
    heights_.assign(count + 1, 0);
    const CellBlock block(grid, quicker_order(grid));
    with_cell_type(value_type(grid), [&]<class Value>(Value) { read<Value>(block, threshold); });
  }

  [[nodiscard]] Coord tallest() const { return tallest_; }
  /// Rows of corners are numbered in the order of their vertices.
  [[nodiscard]] Key corner_rows() const {
    Key count = 1;
    for (int axis = 0; axis < last_; ++axis) count *= sizes_[axis] + 1;
    return count;
  }

  /// Calls visit(corner, heights of its vertices, rising) for a row's corners that may have some.
  template <class Visit>
  void for_each_corner(Key row, const Visit& visit) const {
    poll_interrupt(sizes_[last_] + 1);
    Point corner{};
    std::array<const Coord*, 1 << (max_dimension - 2)> rows{heights_.data()};
    std::size_t count = 1;
    for (int axis = last_ - 1; axis >= 0; --axis) {
      const Key at = row % (sizes_[axis] + 1);
      row /= sizes_[axis] + 1;
      corner[axis] = static_cast<Coord>(at);
      // Rows outside the grid add zeros in pairs, which cancel.
      const bool has_both = at != 0 && at != sizes_[axis];
      for (std::size_t index = 0; index < count; ++index) {
        rows[index] += (at == 0 ? 0 : at - 1) * strides_[axis];
        if (has_both) rows[count + index] = rows[index] + strides_[axis];
      }
      if (has_both) count *= 2;
    }
    std::array<Coord, 1 << (max_dimension - 1)> around;
    for (Key along = 0; along <= sizes_[last_]; ++along) {
      Coord* end = around.data();
      for (const Coord* const heights : std::span(rows).first(count)) {
        end[0] = heights[along];
        end[1] = heights[along + 1];
        end += end[0] == end[1] ? 0 : 2;
      }
      if (end == around.data()) continue;
      std::sort(around.data(), end);
      corner[last_] = static_cast<Coord>(along);
      visit(corner, std::span<const Coord>(around.data(), cancel_pairs(around.data(), end)));
    }
  }

 private:
  template <class Value>
  void read(const CellBlock& block, Threshold threshold) {
    const GridBits filled(block, threshold);
    CellReader reader(block, Reading::values);
    const Key step = strides_[block.grid_axes[last_]];
    RowCursor row(block, filled.lattice.stride);
    do {
      Coord* heights = heights_.data() + 1;
      for (int axis = 0; axis < last_; ++axis) {
        heights += row.at()[axis] * strides_[block.grid_axes[axis]];
      }
      for (Key first = 0; first < block.row_length(); first += CellReader::piece) {
        const Key end = std::min(first + CellReader::piece, block.row_length());
        poll_interrupt(end - first);
        const std::byte* const cells = reader.read(row.place(), first, end - first);
        for (Key along = first; along < end; ++along) {
          const auto value = cell_at<Value>(cells, along - first);
          const Key position = row.start() + along;
          if ((filled.cells.data()[position / 64] & bit(position)) == 0 || value <= 0) continue;
          bool is_height = static_cast<long double>(value) < 0x1p63L;
          if constexpr (std::is_floating_point_v<Value>) is_height &= std::floor(value) == value;
          if (!is_height) refuse_height(block, row.at(), along, value);
          // NOLINTNEXTLINE(bugprone-signed-char-misuse): these are numbers, and positive.
          tallest_ = std::max(tallest_, heights[along * step] = static_cast<Coord>(value));
        }
      }
    } while (row.advance());
  }

  std::span<const std::size_t> sizes_;
  int last_;
  PerAxisKeys strides_{};
  Buffer<Coord> heights_;
  Coord tallest_ = 0;
};

std::optional<Shape> columns_of(const GridView& grid, Threshold threshold, int threads,
                                std::uint64_t most_vertices) {
  const HeightField field(grid, threshold);
  const auto axes = static_cast<int>(grid.sizes.size());
  Point high{};
  std::ranges::copy(grid.sizes, high.begin());
  high[axes] = field.tallest();
  const Frame frame(axes + 1, {}, high);
  const std::size_t width = frame.words_per_vertex();

  const Key rows = field.corner_rows();
  const Split split(threads, rows, Load::uneven);
  // Counting comes first, and stops as soon as there are too many.
  const std::uint64_t most_possible = rows * (grid.sizes.back() + 1) << axes;
  const std::uint64_t limit = most_possible >> 22 == 0
                                  ? most_vertices
                                  : std::min(most_vertices, most_result_items(width * sizeof(Key)));
  std::vector<std::size_t> before(split.size() + 1);
  std::atomic<std::uint64_t> total = 0;
  split.run([&](Share share) {
    for (Key row = share.first; row < share.end && total <= limit; ++row) {
      std::size_t count = 0;
      field.for_each_corner(row, [&](const Point&, auto heights) { count += heights.size(); });
      before[share.index + 1] += count;
      total += count;
    }
  });
  if (total > limit && limit == most_vertices) return std::nullopt;
  if (total > limit)
    check_result_size(std::max<std::uint64_t>(total, 1 << 22), width * sizeof(Key));

  std::partial_sum(before.begin(), before.end(), before.begin());
  Buffer<Key> words(total * width);
  split.run([&](Share share) {
    Key* out = words.data() + before[share.index] * width;
    for (Key row = share.first; row < share.end; ++row) {
      field.for_each_corner(row, [&](const Point& corner, std::span<const Coord> heights) {
        // The height is the last word's lowest part, whether or not the frame is packed.
        std::array<Key, max_dimension> foot;
        frame.store(corner.data(), foot.data());
        for (const Coord height : heights) {
          for (std::size_t word = 0; word + 1 < width; ++word) *out++ = foot[word];
          *out++ = foot[width - 1] + height;
        }
      });
    }
  });
  return Access::shape(frame, std::move(words));
}

}  // namespace
}  // namespace detail

std::optional<Shape> shape_from_values_within(std::uint64_t most_vertices, const GridView& grid,
                                              Threshold threshold, const RunOptions& options) {
  detail::check_threads(options.threads);
  const std::size_t cells = detail::checked_cell_count(grid);
  const int dimension = static_cast<int>(grid.sizes.size()) + 1;
  detail::check_dimension(dimension);
  if (cells == 0) return Shape(dimension);
  const int threads =
      detail::CellBlock(grid, CellOrder::last_axis_fastest).useful_threads(options.threads);
  return detail::columns_of(grid, threshold, threads, most_vertices);
}

Shape shape_from_values(const GridView& grid, Threshold threshold, const RunOptions& options) {
  return shape_from_values_within(UINT64_MAX, grid, threshold, options).value();
}

}  // namespace ndevm
