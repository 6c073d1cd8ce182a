// `label_runs`.
#include <limits>

#include "check/invariants.hpp"
#include "hash.hpp"
#include "ndevm/experiments/operation.hpp"

namespace ndevm::experiments {
namespace {

// Variants may cut a component into different boxes, so it is known by its first cell and content.
Answer runs_answer(const LabelledRuns& runs, Input& input) {
  const int dimension = input.dimension();
  Point last;
  last.fill(std::numeric_limits<Coord>::max());
  std::vector<std::pair<Point, std::uint64_t>> components(runs.component_count(), {last, 0});
  for (std::size_t run = 0; run < runs.size(); ++run) {
    const Box box = runs.box(run);
    auto& [first_cell, cells] = components.at(runs.labels()[run]);
    first_cell = std::min(first_cell, box.low);
    cells += box_content(box, dimension);
  }
  std::uint64_t sum = 0;
  for (const auto& [first_cell, cells] : components) {
    sum += chain(hash_point(first_cell, dimension), cells);
  }
  Answer answer = counted_answer(runs.size() << dimension, sum, "components", components.size());
  answer.facts["content"] = content(input.shape()).to_string();
  return answer;
}

std::string runs_violation(const LabelledRuns& runs, Input& input, const Options& options) {
  std::string tiling = tiling_violation(
      runs.size(), [&](std::size_t run) { return runs.box(run); }, input.shape());
  if (!tiling.empty()) return tiling;
  return count_violation(runs.component_count(), input.shape(), options.connectivity);
}

LabelledRuns label_runs_fast(const Shape& shape, const Options& options) {
  return label_runs(shape, options.joining());
}

const OperationRegistration label_runs_operation(OperationOf<LabelledRuns>{
    .name = "label_runs",
    .summary = "A component number for each run of cells",
    .options = {connectivity_option(), threads_option()},
    .answer = runs_answer,
    .violation = runs_violation,
    .variants = {edge_variant("fast", "The default", on_shape(label_runs_fast))},
    // How many runs a shape is cut into is the variant's choice, and may change between releases.
    .size_may_vary = true,
});

}  // namespace
}  // namespace ndevm::experiments
