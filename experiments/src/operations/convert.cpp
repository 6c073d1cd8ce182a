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

std::unique_ptr<Call> prepare_conversion(Input& input, const Options& /*options*/) {
  return timed(
      [&grid = input.grid(), limit = input.threshold()] { return shape_from_grid(grid, limit); });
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
    .violation = conversion_violation,
    .variants = {{"fast", "The default", prepare_conversion},
                 {"memcpy", "A baseline: copies the grid into warm memory", prepare_memcpy}},
});

}  // namespace
}  // namespace ndevm::experiments
