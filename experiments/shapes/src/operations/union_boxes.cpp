// `union_boxes`.
#include "check/invariants.hpp"
#include "hash.hpp"
#include "ndevm/experiments/operation.hpp"

namespace ndevm::experiments {
namespace {

std::string union_violation(const Shape& result, Input& input, const Options& /*options*/) {
  const BoxList& boxes = input.boxes();
  std::vector<Point> probes;
  for (std::size_t probe = 0; probe < std::min(probes_per_source, boxes.size()); ++probe) {
    probes.push_back(boxes[scramble(probe) % boxes.size()].low);
  }
  return probe_violation(result, probes, [&](const Point& cell) {
    for (std::size_t box = 0; box < boxes.size(); ++box) {
      const auto low = boxes.low(box);
      const auto high = boxes.high(box);
      if (std::equal(low.begin(), low.end(), cell.begin(), std::less_equal<>()) &&
          std::equal(high.begin(), high.end(), cell.begin(), std::greater<>())) {
        return true;
      }
    }
    return false;
  });
}

std::unique_ptr<Call> prepare_union_boxes(Input& input, const Options& options) {
  return timed(
      [&boxes = input.boxes(), &options] { return Shape::from_boxes(boxes, options.running()); });
}

const OperationRegistration union_boxes_operation(OperationOf<Shape>{
    .name = "union_boxes",
    .summary = "From boxes that may overlap to a shape",
    .operands = Operands::boxes,
    .options = {threads_option()},
    .violation = union_violation,
    .variants = {{"fast", "The default", prepare_union_boxes}},
});

}  // namespace
}  // namespace ndevm::experiments
