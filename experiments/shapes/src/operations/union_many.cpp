// `union_many`.
#include <algorithm>

#include "check/invariants.hpp"
#include "ndevm/experiments/operation.hpp"

namespace ndevm::experiments {
namespace {

std::unique_ptr<Call> prepare_union_many(Input& input, const Options& options) {
  if (input.shapes().empty()) throw Unsupported("the scene has no shapes");
  return timed([shapes = input.shapes(), &options] { return unite(shapes, options.running()); });
}

std::string union_many_violation(const Shape& result, Input& input, const Options& /*options*/) {
  const std::span<const Shape> shapes = input.shapes();
  const std::vector<CellOracle> oracles(shapes.begin(), shapes.end());
  std::vector<Point> probes;
  add_probes(shapes.front().vertices(), probes);
  add_probes(shapes.back().vertices(), probes);
  return probe_violation(result, probes, [&](const Point& cell) {
    return std::ranges::any_of(oracles, [&](const CellOracle& one) { return one.filled(cell); });
  });
}

const OperationRegistration union_many_operation(OperationOf<Shape>{
    .name = "union_many",
    .summary = "The union of a scene",
    .operands = Operands::scene,
    .options = {threads_option()},
    .violation = union_many_violation,
    .variants = {{"fast", "The default", prepare_union_many}},
});

}  // namespace
}  // namespace ndevm::experiments
