// `label_each_value`.
#include <algorithm>

#include "check/grids.hpp"
#include "ndevm/experiments/operation.hpp"

namespace ndevm::experiments {
namespace {

std::string each_value_violation(const LabelImage& image, Input& input, const Options& options) {
  std::string cells = labelled_cells_violation(image, input);
  if (!cells.empty()) return cells;
  const GridView& grid = input.grid();
  const Components parts =
      components_of_each_value(grid, input.threshold(), options.joining()).components;
  // Building it again numbers the components as they first appear.
  const LabelImage expected(to_label_image(parts, window_of(grid), grid.order).labels());
  if (std::ranges::equal(image.labels(), expected.labels())) return {};
  return "the labels are not the components of each value";
}

LabelImage each_value_fast(const GridView& grid, Threshold threshold, const Options& options) {
  return label_each_value(grid, threshold, options.joining());
}

const OperationRegistration label_each_value_operation(OperationOf<LabelImage>{
    .name = "label_each_value",
    .summary = "From a label map to a label image that keeps touching values apart",
    .operands = Operands::grid,
    .options = {connectivity_option(), threads_option()},
    .violation = each_value_violation,
    .variants = {edge_variant("fast", "The default", on_grid(each_value_fast))},
});

}  // namespace
}  // namespace ndevm::experiments
