// `label_grid`.
#include "check/grids.hpp"
#include "ndevm/experiments/operation.hpp"

namespace ndevm::experiments {
namespace {

LabelImage label_grid_fast(const GridView& grid, Threshold threshold, const Options& options) {
  return label_grid(grid, threshold, options.joining());
}

const OperationRegistration label_grid_operation(OperationOf<LabelImage>{
    .name = "label_grid",
    .summary = "From a grid to a label image",
    .operands = Operands::grid,
    .options = {connectivity_option(), threads_option()},
    .violation = image_violation,
    .variants = {edge_variant("fast", "The default", on_grid(label_grid_fast))},
});

}  // namespace
}  // namespace ndevm::experiments
