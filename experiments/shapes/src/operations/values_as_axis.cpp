// `values_as_axis`.
#include <algorithm>
#include <set>

#include "check/invariants.hpp"
#include "ndevm/experiments/operation.hpp"

namespace ndevm::experiments {
namespace {

std::unique_ptr<Call> prepare_values(Input& input, const Options& options) {
  if (input.dimension() == max_dimension) throw Unsupported("a shape has at most 8 dimensions");
  return timed([&grid = input.grid(), limit = input.threshold(), &options] {
    return shape_from_values(grid, limit, options.running());
  });
}

// In a report's table, `extreme_vertices` is the input's.
Answer values_answer(const Shape& result, Input& /*input*/) {
  Answer answer = answer_of(result);
  answer.facts["result_vertices"] = std::to_string(result.vertex_count());
  return answer;
}

/// The section at height h is the grid at the threshold h + 1.
std::string values_violation(const Shape& result, Input& input, const Options& /*options*/) {
  const int last = input.dimension();
  if (result.dimension() != last + 1) return "the result does not have one more axis";
  const Box bounds = result.bounds().value_or(Box{});
  if (bounds.low[last] != 0) return "the columns do not start at 0";
  const Coord top = bounds.high[last];
  for (const Coord height :
       std::set<Coord>{0, top / 4, top / 2, std::max<Coord>(top - 1, 0), top}) {
    // Halfway, since scaled cells miss their whole values a little.
    const long double level = std::max(input.threshold().value_or(0), height + 0.5L);
    if (section_at(result, last, height) != shape_from_grid(input.grid(), level)) {
      return fmt::format("the section at {} is not the cells above that value", height);
    }
  }
  return {};
}

const OperationRegistration values_as_axis_operation(OperationOf<Shape>{
    .name = "values_as_axis",
    .summary = "From a grid to a shape with its values as a further axis",
    .operands = Operands::grid,
    .options = {threads_option()},
    .answer = values_answer,
    .violation = values_violation,
    .variants = {{"fast", "The default", prepare_values}},
    .added_axes = 1,
});

}  // namespace
}  // namespace ndevm::experiments
