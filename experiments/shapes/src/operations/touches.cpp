// `touches`.
#include "ndevm/experiments/operation.hpp"

namespace ndevm::experiments {
namespace {

std::unique_ptr<Call> prepare_touches(Input& input, const Options& options) {
  return timed([&left = input.shape(0), &right = input.shape(1), &options] {
    return touches(left, right, options.running());
  });
}

std::string touches_violation(bool found, Input& input, const Options& /*options*/) {
  const bool expected = !collisions(input.shapes(), {.variant = CollisionVariant::cudb}).empty();
  return found == expected ? "" : "the shapes' boxes say otherwise";
}

const OperationRegistration touches_operation(OperationOf<bool>{
    .name = "touches",
    .summary = "Whether two shapes overlap or touch",
    .operands = Operands::two_shapes,
    .options = {threads_option()},
    .answer =
        [](bool found, Input&) {
          return answer_of_facts(1, {{"touches", found ? "1" : "0"}});
        },
    .violation = touches_violation,
    .variants = {{"fast", "The default", prepare_touches}},
});

}  // namespace
}  // namespace ndevm::experiments
