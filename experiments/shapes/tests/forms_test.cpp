// Which form of a shape a measured call starts from and ends with.
#include <gtest/gtest.h>

#include "inputs/case_input.hpp"
#include "operations/own_form.hpp"
#include "spec/spec.hpp"

namespace ndevm::experiments {
namespace {

Spec noise_spec(const std::string& operation) {
  return parse_spec(nlohmann::json::parse(
      R"({"workloads": [{"name": "w", "generator": "noise", "dimension": 2, "extent": 90,
          "density": 0.8}], "algorithms": [{"operation": ")" +
      operation + R"("}]})"));
}

/// The result of the default variant, as the measured call left it unless that converts it.
std::any result_on_noise(const std::string& operation, CaseInput& input) {
  const Options options = options_of(noise_spec(operation).algorithms[0]);
  const auto call = find_variant(operation, "fast")->prepare(input, options);
  call->run();
  return call->take_result();
}

TEST(Forms, WorkOnShapesStartsAndEndsWithVerticesAlone) {
  const Spec spec = noise_spec("union");
  CaseInput input({spec.workloads[0]}, 0, Operands::two_shapes);
  ASSERT_TRUE(detail::keeps_bits(shape_from_grid(input.grid())));
  for (const Shape& operand : input.shapes()) EXPECT_FALSE(detail::keeps_bits(operand));
  for (const char* operation : {"convert", "union", "dilate", "fill_holes", "complement"}) {
    EXPECT_FALSE(detail::keeps_bits(std::any_cast<Shape>(result_on_noise(operation, input))))
        << operation;
  }
}

TEST(Forms, VerticesAreFoundBeforeTheMeasuredCallReturns) {
  const Spec spec = noise_spec("convert");
  CaseInput input({spec.workloads[0]}, 0, Operands::shape);
  const auto call = timed([&] { return shape_from_grid(input.grid()); },
                          [](const Shape& result) { return detail::keeps_bits(result); });
  call->run();
  EXPECT_FALSE(std::any_cast<bool>(call->take_result()));
}

TEST(Forms, WorkOnMasksHasBitsAndGivesTheSameAnswers) {
  const Spec spec = noise_spec("union");
  CaseInput input({spec.workloads[0]}, 0, Operands::two_shapes);
  const Shape moved = input.shape().translated({-7, 100});
  EXPECT_TRUE(detail::keeps_bits(as_from_grid(moved)));
  EXPECT_EQ(as_from_grid(moved), moved);
  const auto digest = [&](const std::string& operation) {
    return find_operation(operation)->answer(result_on_noise(operation, input), input).digest;
  };
  for (const std::string operation :
       {"union", "intersection", "difference", "xor", "dilate", "erode"}) {
    EXPECT_EQ(digest(operation + "_mask"), digest(operation)) << operation;
  }
  EXPECT_EQ(std::any_cast<Measure>(result_on_noise("content_mask", input)), content(input.shape()));
}

}  // namespace
}  // namespace ndevm::experiments
