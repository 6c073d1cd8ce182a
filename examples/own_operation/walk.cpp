// A generator: the cells that a random walk from the origin visits.
#include <ndevm/generators/recipe.hpp>

namespace {

using namespace ndevm;
using namespace ndevm::generators;

BoxList draw_walk(const ParameterValues& values, Random& random) {
  const int dimension = dimension_of(values);
  BoxList cells(dimension);
  Box cell;
  for (std::int64_t left = random.in(values.range("length")); left > 0; --left) {
    for (int axis = 0; axis < dimension; ++axis) cell.high[axis] = cell.low[axis] + 1;
    cells.add(cell);
    const std::uint64_t axis = random.below(dimension);
    cell.low[axis] += random.below(2) == 0 ? -1 : 1;
  }
  return cells;
}

const GeneratorRegistration registration({
    .name = "walk",
    .description = "the cells that a random walk visits",
    .form = Form::boxes,
    .parameters = {dimension_parameter(),
                   Parameter::range("length", "the number of steps", {1, 10'000'000})},
    .draw = draw_walk,
});

}  // namespace
