// Adding a generator to the harness: one file that defines a GeneratorRegistration, compiled into
// the program. examples/own_operation/walk.cpp has one.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "ndevm/generators/generator.hpp"
#include "ndevm/generators/random.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/parameters.hpp"

namespace ndevm::generators {

/// Each object as boxes.
using Scene = std::vector<BoxList>;
/// In the order of Form.
using Drawing = std::variant<BoxList, CellGrid, Scene>;

struct Recipe {
  std::string name;
  /// One line for `ndevm list`.
  std::string description;
  /// What `draw` returns.
  Form form;
  /// `dimension_parameter()` must be among them.
  std::vector<Parameter> parameters;
  /// Must depend on its two arguments alone. The stream is another for each seed, index and
  /// operand, and for each value of a parameter that is not its default.
  std::function<Drawing(const ParameterValues& values, Random& random)> draw;
  /// Optional. Checks the parameters against each other, and throws InputError with a message that
  /// starts with the key at fault, as in "side: does not fit".
  std::function<void(const ParameterValues& values)> check{};
  /// Optional, for boxes and scenes: a bound on the coordinates' magnitude. With it the generator
  /// also takes `scale`, which multiplies every coordinate of the same shapes.
  std::function<Coord(const ParameterValues& values)> reach{};
  /// For boxes: the shape is their XOR, and not their union.
  bool exclusive_or = false;
  /// Parameters that stay out of the stream, as `scale` does, because they only redraw a shape.
  std::vector<std::string> unseeded{};
};

/// A fault in the recipe is reported when the program first needs a generator.
struct GeneratorRegistration {
  explicit GeneratorRegistration(Recipe recipe);
};

Parameter dimension_parameter(Range allowed = {1, max_dimension},
                              std::optional<std::int64_t> fallback = {});
int dimension_of(const ParameterValues& values);

}  // namespace ndevm::generators
