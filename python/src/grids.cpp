// From arrays to shapes and labels, and back.
#include "arguments.hpp"
#include "bindings.hpp"
#include "cells.hpp"
#include "columns.hpp"
#include "ndevm/grid.hpp"

namespace ndevm::python {
namespace {

ConnectivityOptions options_for(const Cells& cells, const std::string& connectivity, int threads) {
  return {connectivity_named(connectivity, static_cast<int>(cells.grid().sizes.size())), threads};
}

}  // namespace

void bind_grids(py::module_& module) {
  define(module, "from_grid", [](const Cells& cells, bool values_as_axis, int threads) {
    const GridView grid = cells.grid_as_stored();
    return values_as_axis ? shape_from_values(grid, cells.threshold(), {threads})
                          : shape_from_grid(grid, cells.threshold(), {threads});
  });
  define(module, "to_mask", [](const Shape& shape, const Corners& window) {
    return hand_over(
        to_mask(shape, box_of(window, shape.dimension()), CellOrder::last_axis_fastest));
  });
  define(module, "to_labels", [](const Components& parts, const Corners& window) {
    return hand_over(
        to_label_image(parts, box_of(window, parts.dimension()), CellOrder::last_axis_fastest));
  });

  define(module, "label",
         [](const Cells& cells, const std::string& connectivity, bool each_value, int threads) {
           const ConnectivityOptions options = options_for(cells, connectivity, threads);
           LabelImage image = each_value
                                  ? label_each_value(cells.grid(), cells.threshold(), options)
                                  : label_grid(cells.grid(), cells.threshold(), options);
           const std::size_t count = image.component_count();
           return std::pair(hand_over(std::move(image)), count);
         });
  define(module, "label_regions",
         [](const Cells& cells, const std::string& connectivity, int threads) {
           LabelledRegions found = label_regions(cells.grid(), cells.threshold(),
                                                 options_for(cells, connectivity, threads));
           Columns columns = place_columns(found.regions);
           columns["content"] =
               column_of(found.regions, [](const Region& row) { return row.content; });
           return std::pair(hand_over(std::move(found.image)), std::move(columns));
         });
  define(module, "components_of_each_value",
         [](const Cells& cells, const std::string& connectivity, int threads) {
           ValuedComponents found =
               components_of_each_value(cells.grid_as_stored(), cells.threshold(),
                                        options_for(cells, connectivity, threads));
           return std::pair(std::move(found.components), hand_over(std::move(found.values)));
         });
}

}  // namespace ndevm::python
