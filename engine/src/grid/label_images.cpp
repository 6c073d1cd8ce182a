// Label images from grids.
#include "core/access.hpp"
#include "core/checks.hpp"
#include "core/parallel.hpp"
#include "grid/large_pages.hpp"
#include "grid/paint.hpp"
#include "grid/region_sums.hpp"
#include "grid/small_plane.hpp"

namespace ndevm {
namespace detail {
namespace {

LabelImage image_of_grid(const GridView& grid, Threshold threshold,
                         const ConnectivityOptions& options, Joining joining,
                         std::vector<Region>* regions = nullptr) {
  check_threads(options.threads);
  const std::size_t cells = checked_cell_count(grid);
  if (cells == 0) return Access::image({}, 0);
  check_grid_room(cells * sizeof(std::uint32_t));
  Buffer<std::uint32_t> image(cells);
  ask_for_large_pages(image.data(), cells * sizeof(std::uint32_t));
  const CellBlock block = CellBlock(grid, grid.order).squeezed();
  if (joining == Joining::filled && regions == nullptr &&
      is_small_plane(block, options.connectivity)) {
    const std::size_t count = label_small_plane(block, threshold, options.connectivity, image);
    return Access::image(std::move(image), count);
  }
  const LabelledGrid labelled(block, threshold, options, joining);
  if (regions != nullptr) *regions = measure_regions(block, labelled);
  parallel_for(options.threads, labelled.slabs.size(), [&](std::size_t part) {
    const GridSlab& slab = *labelled.slabs[part];
    if (!slab.components.empty()) {
      for (std::uint32_t& label : slab.map.labels) label = slab.components[label];
    }
    paint_slab(slab, image);
  });
  return Access::image(std::move(image), labelled.component_count);
}

}  // namespace
}  // namespace detail

LabelImage label_grid(const GridView& grid, Threshold threshold,
                      const ConnectivityOptions& options) {
  return detail::image_of_grid(grid, threshold, options, detail::Joining::filled);
}

LabelledRegions label_regions(const GridView& grid, Threshold threshold,
                              const ConnectivityOptions& options) {
  std::vector<Region> regions;
  LabelImage image =
      detail::image_of_grid(grid, threshold, options, detail::Joining::filled, &regions);
  return {std::move(image), std::move(regions)};
}

LabelImage label_each_value(const GridView& grid, Threshold threshold,
                            const ConnectivityOptions& options) {
  return detail::image_of_grid(grid, threshold, options, detail::Joining::equal_values);
}

}  // namespace ndevm
