// Shapes and labels from grids.
#include "bits/cells.hpp"
#include "bits/run_labeller.hpp"
#include "bits/transpose.hpp"
#include "core/access.hpp"
#include "core/dispatch.hpp"
#include "grid/threshold.hpp"

namespace ndevm {
namespace detail {
namespace {

void close_up_rows(std::span<Key> positions, Key pitch, Key row_length) {
  for (Key& position : positions) position -= position / pitch * (pitch - row_length);
}

void paint_runs(const Frame& lattice, const Key* lengths, const Key* ends,
                const std::uint32_t* labels, std::uint32_t* image) {
  for_each_row(lattice.dimension, lattice.stride.data(), lengths, 0, [&](Key start, Key length) {
    std::fill_n(image, length, 0);
    for (; ends[0] < start + length; ends += 2) {
      std::fill(image + (ends[0] - start), image + (ends[1] - start), *labels++ + 1);
    }
    image += length;
  });
}

}  // namespace
}  // namespace detail

Shape shape_from_grid(const GridView& grid, Threshold threshold) {
  const auto dimension = static_cast<int>(grid.sizes.size());
  if (detail::checked_cell_count(grid) == 0) return Shape(dimension);
  Point high{};
  std::ranges::copy(grid.sizes, high.begin());
  const detail::Frame frame(dimension, {}, high);

  // Rows follow the axis that is fastest in memory.
  const int last = dimension - 1;
  const int row_axis = grid.order == CellOrder::first_axis_fastest ? 0 : last;
  auto [lattice, cells] =
      detail::threshold_grid(grid, threshold, AxisOrder::ending_with(row_axis, dimension));
  if (row_axis == last) {
    detail::Buffer<detail::Key> keys = detail::vertices_of(std::move(cells), lattice);
    detail::close_up_rows(keys, lattice.extent(last), frame.extent(last));
    return detail::Access::shape(frame, std::move(keys));
  }
  detail::differentiate(cells, detail::strides_from(lattice, 0));
  return detail::Access::shape(
      frame,
      detail::positions_by_column(cells, frame.stride[0], frame.extent(0), lattice.extent(last)));
}

LabelImage label_grid(const GridView& grid, Threshold threshold, Connectivity connectivity) {
  detail::Buffer<std::uint32_t> image(detail::checked_cell_count(grid));
  if (image.empty()) return detail::Access::image({}, 0);
  const AxisOrder order = detail::memory_order(static_cast<int>(grid.sizes.size()), grid.order);
  const auto [lattice, cells] = detail::threshold_grid(grid, threshold, order);
  detail::RunLabeller runs;
  runs.label(cells, lattice, 0, connectivity);

  detail::Buffer<detail::Key> ends;
  ends.reserve(2 * runs.labels().size() + detail::position_slack);
  runs.append_run_ends(ends);
  ends.push_back(~detail::Key{0});
  std::array<detail::Key, max_dimension> lengths{};
  for (int axis = 0; axis < order.dimension(); ++axis) lengths[axis] = grid.sizes[order[axis]];
  detail::vectorised<detail::paint_runs>(lattice, lengths.data(), ends.data(), runs.labels().data(),
                                         image.data());
  return detail::Access::image(std::move(image), runs.component_count());
}

}  // namespace ndevm
