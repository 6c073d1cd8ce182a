// `union_content`: from boxes to the content of their union, which optimisers call the hypervolume.
#include <fmt/format.h>

#include "ndevm/experiments/operation.hpp"

namespace ndevm::experiments {
namespace {

/// The rounded content is for programs that work in floating point.
Answer union_content_answer(const Measure& result, Input& /*input*/) {
  return answer_of_facts(1, {{"content", result.to_string()},
                             {"rounded_content", fmt::format("{:.8e}", result.to_double())}});
}

std::string union_content_violation(const Measure& result, Input& input,
                                    const Options& /*options*/) {
  const AxisOrder turned = AxisOrder::starting_with(input.dimension() - 1, input.dimension());
  if (result == content(input.shape().reordered(turned))) return {};
  return "the content depends on the order of the axes";
}

std::unique_ptr<Call> prepare_union_content(Input& input, const Options& options) {
  return timed([&boxes = input.boxes(), running = options.running()] {
    const Shape united = Shape::from_boxes(boxes, running);
    static_cast<void>(united.vertices());
    return content(united, running);
  });
}

const OperationRegistration union_content_operation(OperationOf<Measure>{
    .name = "union_content",
    .summary = "From boxes that may overlap to the content of their union",
    .operands = Operands::boxes,
    .options = {threads_option()},
    .answer = union_content_answer,
    .violation = union_content_violation,
    .variants = {{"fast", "Builds the whole shape, and measures it", prepare_union_content}},
});

}  // namespace
}  // namespace ndevm::experiments
