// `convert`.
#include <benchmark/benchmark.h>

#include <cstring>

#include "check/invariants.hpp"
#include "ndevm/experiments/operation.hpp"

namespace ndevm::experiments {
namespace {

std::string conversion_violation(const Shape& result, Input& input, const Options& /*options*/) {
  return cell_count_violation(label_grid(input.grid(), input.threshold()), result);
}

Shape convert_fast(const GridView& grid, Threshold threshold, const Options& options) {
  return shape_from_grid(grid, threshold, options.running());
}

std::unique_ptr<Call> prepare_memcpy(Input& input, const Options& /*options*/) {
  const std::span<const std::byte> cells = input.grid().cells;
  // Filling the target here brings its pages in.
  return timed([cells, target = std::vector<std::byte>(cells.size(), std::byte{1})]() mutable {
    if (!cells.empty()) std::memcpy(target.data(), cells.data(), cells.size());
    benchmark::DoNotOptimize(target.data());
    return Facts{};
  });
}

const OperationRegistration convert_operation(OperationOf<Shape>{
    .name = "convert",
    .summary = "From a grid to a shape",
    .operands = Operands::grid,
    .options = {threads_option()},
    .violation = conversion_violation,
    .variants = {{"fast", "The default", on_grid(convert_fast)},
                 {"memcpy", "A baseline: copies the grid into warm memory", prepare_memcpy}},
});

}  // namespace
}  // namespace ndevm::experiments
