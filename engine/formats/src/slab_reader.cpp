#include "slab_reader.hpp"

#include <algorithm>
#include <bit>

#include "decimal.hpp"
#include "filling.hpp"
#include "grid_readers.hpp"
#include "text_readers.hpp"

namespace ndevm::formats {

bool SlabReader::read(const Grid& grid, const Bytes& bytes, std::uint64_t offset, bool big_endian) {
  constexpr std::uint64_t slab_bytes = std::uint64_t{4} << 20;
  const std::uint64_t size = count_cells(grid.sizes, options_.limits) * bytes_per_cell(grid.type);
  if (size <= slab_bytes || !options_.labels.empty() || options_.values_as_axis) return false;

  GridView slab = grid.view();
  slab.swapped_bytes = big_endian != (std::endian::native == std::endian::big);
  std::size_t& layers =
      grid.order == CellOrder::first_axis_fastest ? slab.sizes.back() : slab.sizes.front();
  const std::uint64_t layer_bytes = size / layers;
  const std::uint64_t piece = std::max<std::uint64_t>(slab_bytes / layer_bytes, 1) * layer_bytes;
  // The builder takes a bit for each point of the grid, with rows of whole bytes. The file must
  // hold as much as that and a slab, so that a header's promise costs no memory.
  const std::size_t row =
      grid.order == CellOrder::first_axis_fastest ? grid.sizes.front() : grid.sizes.back();
  double taken = static_cast<double>(row + 8) / static_cast<double>(8 * (row + 1));
  for (const std::size_t length : grid.sizes) taken *= static_cast<double>(length + 1);
  taken = std::min(taken + static_cast<double>(piece), static_cast<double>(size));
  bytes.check_holds(offset, size, static_cast<std::uint64_t>(taken));

  const auto timed = [&](const auto& work) {
    const auto start = std::chrono::steady_clock::now();
    work();
    conversion_time_ += std::chrono::steady_clock::now() - start;
  };
  timed([&] { builder_.emplace(grid.sizes, grid.order, RunOptions{options_.threads}); });
  const Threshold threshold = threshold_for(grid, options_.threshold);
  GreyScanCheck grey(threshold ? 0 : size / bytes_per_cell(grid.type));
  bytes.stream(offset, size, piece, [&](std::span<const std::byte> cells) {
    if (grey.is_open()) {
      Grid part = grid;
      part.cells.assign(cells.begin(), cells.end());
      to_native_order(part.cells, bytes_per_cell(grid.type), big_endian);
      grey.add(part);
    }
    layers = cells.size() / layer_bytes;
    slab.cells = cells;
    timed([&] { builder_->add(slab, threshold); });
  });
  grey.finish();
  timed([&] { builder_->vertex_count(); });
  // The warning that a threshold leaves nothing gives the range of the values, which needs them.
  if (builder_->vertex_count() == 0 && threshold && options_.warn) builder_.reset();
  return builder_.has_value();
}

ShapeFile SlabReader::shape_file(const Grid& grid) {
  check_vertex_count(builder_->vertex_count(), options_.limits);
  ShapeFile file = convert_to_shape(grid.units(), [&] { return builder_->shape(); });
  file.conversion_time += conversion_time_;
  return file;
}

}  // namespace ndevm::formats
