// `content`, `content_mask`, `boundary_content`, and `measure`, which is both.
#include "check/answer.hpp"
#include "check/swept_area.hpp"
#include "ndevm/experiments/operation.hpp"
#include "operations/own_form.hpp"

namespace ndevm::experiments {
namespace {

std::string content_violation(const Measure& measure, Input& input, const Options& /*options*/) {
  // Crossing bars have quadratically many boxes.
  if (input.dimension() == 2) {
    return swept_area(input.shape()) == measure.limbs()[0] ? "" : "a sweep finds another content";
  }
  const BoxList boxes = decompose(input.shape());
  std::uint64_t cells = 0;
  for (std::size_t box = 0; box < boxes.size(); ++box) {
    cells += box_content(boxes[box], boxes.dimension());
  }
  return cells == measure.limbs()[0] ? "" : "the content is not that of the shape's boxes";
}

std::string boundary_content_violation(const Measure& measure, Input& input,
                                       const Options& /*options*/) {
  const Shape& shape = input.shape();
  const AxisOrder turned = AxisOrder::starting_with(shape.dimension() - 1, shape.dimension());
  if (measure == boundary_content(shape.reordered(turned))) return {};
  return "the boundary content depends on the order of the axes";
}

OperationOf<Measure> define_measure(const char* name, const char* summary,
                                    Measure (*measure)(const Shape&, const RunOptions&),
                                    decltype(&content_violation) violation) {
  const auto run = [measure](const Shape& shape, const Options& options) {
    return measure(shape, options.running());
  };
  return {
      .name = name,
      .summary = summary,
      .options = {threads_option()},
      .answer =
          [name](const Measure& result, Input&) {
            return answer_of_facts(1, {{name, result.to_string()}});
          },
      .violation = violation,
      .variants = {{"fast", "The default", on_shape(run)}},
  };
}

OperationOf<Measure> define_content() {
  return define_measure("content", "Area, volume and so on", content, content_violation);
}

std::unique_ptr<Call> prepare_mask_content(Input& input, const Options& options) {
  return timed_on_masks(input.shapes().first(1), [&options](std::span<const Shape> masks) {
    return content(masks[0], options.running());
  });
}

const OperationRegistration content_operation(define_content());
const OperationRegistration content_mask_operation(on_masks(define_content(),
                                                            prepare_mask_content));
const OperationRegistration boundary_content_operation(
    define_measure("boundary_content", "Perimeter, surface area and so on", boundary_content,
                   boundary_content_violation));

Answer measures_answer(const Measures& both, Input& /*input*/) {
  return answer_of_facts(
      2, {{"content", both[0].to_string()}, {"boundary_content", both[1].to_string()}});
}

std::string measures_violation(const Measures& both, Input& input, const Options& options) {
  const std::string first = content_violation(both[0], input, options);
  return !first.empty() ? first : boundary_content_violation(both[1], input, options);
}

Measures measure_both(const Shape& shape, const Options& options) {
  return {content(shape, options.running()), boundary_content(shape, options.running())};
}

const OperationRegistration measure_operation(OperationOf<Measures>{
    .name = "measure",
    .summary = "Content and boundary content",
    .options = {threads_option()},
    .answer = measures_answer,
    .violation = measures_violation,
    .variants = {{"fast", "The default", on_shape(measure_both)}},
});

}  // namespace
}  // namespace ndevm::experiments
