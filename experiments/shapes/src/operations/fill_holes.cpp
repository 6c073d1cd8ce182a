// `fill_holes`.
#include "check/holes.hpp"
#include "ndevm/experiments/operation.hpp"

namespace ndevm::experiments {
namespace {

const OperationRegistration fill_holes_operation(OperationOf<Shape>{
    .name = "fill_holes",
    .summary = "A shape with the bounded parts of its complement",
    .options = {threads_option()},
    .violation = [](const Shape& result, Input& input,
                    const Options&) { return filled_holes_violation(result, input.shape()); },
    .variants = {{"fast", "The default", on_shape([](const Shape& shape, const Options& options) {
                    return fill_holes(shape, options.running());
                  })}},
});

}  // namespace
}  // namespace ndevm::experiments
