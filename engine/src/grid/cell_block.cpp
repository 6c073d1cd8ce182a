#include "grid/cell_block.hpp"

#include <algorithm>
#include <cstdlib>
#include <numeric>

#include "core/checks.hpp"
#include "core/limits.hpp"

namespace ndevm::detail {
namespace {

bool strides_stay_inside(const GridView& grid) {
  // The room left on either side of the first cell shrinks with each axis.
  const std::size_t width = bytes_per_cell(grid.type);
  if (grid.cells.size() < width || grid.first_cell > grid.cells.size() - width) return false;
  std::size_t before = grid.first_cell;
  std::size_t after = grid.cells.size() - width - before;
  for (std::size_t axis = 0; axis < grid.sizes.size(); ++axis) {
    const auto stride = static_cast<std::size_t>(grid.strides[axis]);
    const bool falls = grid.strides[axis] < 0;
    std::size_t& room = falls ? before : after;
    std::size_t reach = 0;
    if (__builtin_mul_overflow(falls ? -stride : stride, grid.sizes[axis] - 1, &reach) ||
        reach > room) {
      return false;
    }
    room -= reach;
  }
  return true;
}

}  // namespace

std::size_t checked_cell_count(const GridView& grid) {
  check_dimension(static_cast<int>(grid.sizes.size()));
  const std::size_t width = bytes_per_cell(grid.type);
  std::size_t bytes = std::ranges::count(grid.sizes, 0) == 0 ? width : 0;
  bool overflow = false;
  for (const std::size_t size : grid.sizes) overflow |= __builtin_mul_overflow(bytes, size, &bytes);
  const auto held = [&] { return std::to_string(grid.cells.size()) + " bytes"; };
  if (grid.strides.empty()) {
    if (grid.first_cell != 0) throw std::invalid_argument("first_cell needs strides");
    if (overflow || bytes != grid.cells.size()) {
      throw std::invalid_argument("the grid's sizes and cell type do not match its " + held());
    }
    return bytes / width;
  }
  if (grid.strides.size() != grid.sizes.size()) {
    throw std::invalid_argument("the grid has " + std::to_string(grid.sizes.size()) +
                                " sizes but " + std::to_string(grid.strides.size()) + " strides");
  }
  if ((overflow || bytes != 0) && !strides_stay_inside(grid)) {
    throw std::invalid_argument("the grid's sizes and strides reach outside its " + held());
  }
  // Strides of zero let a few bytes stand for any number of cells.
  if (overflow || bytes >> 56 != 0) throw std::length_error("the grid has too many cells");
  return bytes / width;
}

void check_grid_room(std::uint64_t bytes) {
  if (bytes >> 30 != 0 && most_result_items(bytes) == 0) {
    throw std::length_error("the grid needs " + std::to_string(bytes >> 20) +
                            " MiB, which is past the limit of memory");
  }
}

CellOrder quicker_order(const GridView& grid) {
  if (grid.strides.empty() || grid.sizes.front() == 1 || grid.sizes.back() == 1) return grid.order;
  return std::abs(grid.strides.front()) < std::abs(grid.strides.back())
             ? CellOrder::first_axis_fastest
             : CellOrder::last_axis_fastest;
}

CellBlock::CellBlock(const GridView& view, CellOrder order)
    : grid(&view),
      dimension(static_cast<int>(view.sizes.size())),
      first(static_cast<std::ptrdiff_t>(view.first_cell)) {
  const auto position_of = [&](int axis, CellOrder in) {
    return in == CellOrder::first_axis_fastest ? dimension - 1 - axis : axis;
  };
  auto packed = static_cast<std::ptrdiff_t>(bytes_per_cell(view.type));
  for (int stored = dimension - 1; stored >= 0; --stored) {
    const int axis = position_of(stored, view.order);
    const int position = position_of(axis, order);
    grid_axes[position] = axis;
    lengths[position] = view.sizes[axis];
    steps[position] = view.strides.empty() ? packed : view.strides[axis];
    packed *= static_cast<std::ptrdiff_t>(view.sizes[axis]);
  }
}

CellBlock CellBlock::layers(Key begin, Key end) const {
  CellBlock part = *this;
  part.first += static_cast<std::ptrdiff_t>(begin) * steps[0];
  part.lengths[0] = end - begin;
  return part;
}

CellBlock CellBlock::squeezed() const {
  CellBlock kept = *this;
  kept.dimension = 0;
  for (int axis = 0; axis < dimension; ++axis) {
    if (lengths[axis] == 1) continue;
    kept.grid_axes[kept.dimension] = grid_axes[axis];
    kept.lengths[kept.dimension] = lengths[axis];
    kept.steps[kept.dimension++] = steps[axis];
  }
  kept.dimension = std::max(kept.dimension, 1);
  return kept;
}

Key CellBlock::cell_count() const {
  return std::accumulate(lengths.begin(), lengths.begin() + dimension, Key{1}, std::multiplies());
}

int CellBlock::useful_threads(int threads) const {
  constexpr Key cells_per_thread = Key{1} << 17;
  if (dimension == 1) return 1;
  return static_cast<int>(
      std::clamp<Key>(std::min(cell_count() / cells_per_thread, lengths[0] / 2), 1, threads));
}

Frame byte_row_lattice(int dimension, const PerAxisKeys& lengths) {
  Point high{};
  std::copy_n(lengths.begin(), dimension, high.begin());
  high[dimension - 1] |= 7;
  const Frame lattice(dimension, {}, high);
  if (!lattice.packed) throw std::length_error("the grid has too many cells");
  check_grid_room(lattice.points() / 8);
  return lattice;
}

}  // namespace ndevm::detail
