// `union`, `intersection`, `difference` and `xor`, and the same on masks.
#include "check/invariants.hpp"
#include "ndevm/experiments/operation.hpp"
#include "operations/own_form.hpp"
#include "operations/paper_counters.hpp"

namespace ndevm::experiments {
namespace {

std::string boolean_violation(const Shape& result, BooleanOperation operation, const Shape& left,
                              const Shape& right) {
  if (operation == BooleanOperation::exclusive_or) {
    return unless_restored(parity_of(result.vertices()) ^ parity_of(right.vertices()), left,
                           "result and the second operand");
  }
  std::vector<Point> probes;
  add_probes(left.vertices(), probes);
  add_probes(right.vertices(), probes);
  const CellOracle first(left);
  const CellOracle second(right);
  return probe_violation(result, probes, [&](const Point& cell) {
    if (operation == BooleanOperation::unite) return first.filled(cell) || second.filled(cell);
    return first.filled(cell) && second.filled(cell) == (operation == BooleanOperation::intersect);
  });
}

Prepare prepare_boolean(BooleanOperation operation, BooleanVariant variant) {
  return [=](Input& input, const Options& options) {
    return timed([=, threads = options.threads, &left = input.shape(0), &right = input.shape(1)] {
      return combine(left, operation, right, {variant, threads});
    });
  };
}

OperationOf<Shape> define_boolean(const char* name, const char* summary,
                                  BooleanOperation operation) {
  const auto violation = [=](const Shape& result, Input& input, const Options&) {
    return boolean_violation(result, operation, input.shape(0), input.shape(1));
  };
  const auto count = [=](Input& input, const Options&) {
    return merge_counters(combine_work(input.shape(0), operation, input.shape(1)));
  };
  return {
      .name = name,
      .summary = summary,
      .operands = Operands::two_shapes,
      .options = {threads_option()},
      .violation = violation,
      .variants = {{"fast", "The default", prepare_boolean(operation, BooleanVariant::fast)},
                   {"paper", "Recursion over sections",
                    counted(prepare_boolean(operation, BooleanVariant::paper), count)}},
  };
}

std::array<OperationRegistration, 2> register_boolean(const char* name, const char* summary,
                                                      BooleanOperation operation) {
  const auto prepare_masks = [=](Input& input, const Options& options) {
    return timed_on_masks(input.shapes().first(2), [=, &options](std::span<const Shape> masks) {
      return combine(masks[0], operation, masks[1], {.threads = options.threads});
    });
  };
  const OperationOf<Shape> on_shapes = define_boolean(name, summary, operation);
  return {OperationRegistration(on_shapes),
          OperationRegistration(on_masks(on_shapes, prepare_masks))};
}

[[maybe_unused]] const std::array boolean_operations{
    register_boolean("union", "The union of two shapes", BooleanOperation::unite),
    register_boolean("intersection", "What two shapes share", BooleanOperation::intersect),
    register_boolean("difference", "One shape without another", BooleanOperation::subtract),
    register_boolean("xor", "What lies in just one of two shapes", BooleanOperation::exclusive_or)};

}  // namespace
}  // namespace ndevm::experiments
