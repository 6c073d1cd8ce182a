// `label_grid`.
#include "check/invariants.hpp"
#include "ndevm/experiments/operation.hpp"

namespace ndevm::experiments {
namespace {

/// The image labels just the filled cells, in as many components as the shape has.
std::string image_violation(const LabelImage& image, Input& input, const Options& options) {
  const GridView& grid = input.grid();
  if (image.labels().size() != grid.cells.size() / bytes_per_cell(grid.type)) {
    return "the image does not have a label for each cell of the grid";
  }
  const GridView labels{grid.sizes, CellType::uint32, grid.order, std::as_bytes(image.labels())};
  if (shape_from_grid(labels) != shape_from_grid(grid, input.threshold())) {
    return "the labelled cells are not the grid's filled cells";
  }
  std::string cells = cell_count_violation(image, input.shape());
  if (!cells.empty()) return cells;
  return count_violation(image.component_count(), input.shape(), options.connectivity);
}

std::unique_ptr<Call> prepare_label_grid(Input& input, const Options& options) {
  return timed([&grid = input.grid(), limit = input.threshold(), &options] {
    return label_grid(grid, limit, options.connectivity);
  });
}

const OperationRegistration label_grid_operation(OperationOf<LabelImage>{
    .name = "label_grid",
    .summary = "From a grid to a label image",
    .operands = Operands::grid,
    .options = {connectivity_option()},
    .violation = image_violation,
    .variants = {{"fast", "The default", prepare_label_grid}},
});

}  // namespace
}  // namespace ndevm::experiments
