// Adding an algorithm to the harness: one file that defines a VariantRegistration, compiled into
// the program. docs/extending.md has an example and each operation's result type.
#pragma once

#include <concepts>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <type_traits>
#include <utility>

#include "ndevm/decomposition.hpp"
#include "ndevm/detail/forms.hpp"
#include "ndevm/experiments/call.hpp"
#include "ndevm/grid.hpp"
#include "ndevm/shape.hpp"
#include "ndevm/support/parameters.hpp"

namespace ndevm::experiments {

/// A result that is measured in whatever form the engine left it, which may be a grid's bits.
struct AnyForm {
  Shape shape;
};

/// `timed` for a call that returns a Shape. One that came from a grid may not have found its
/// vertices yet, so that is measured too: work on shapes starts and ends with vertices alone.
template <class Run, class Convert = std::identity>
requires std::same_as<std::invoke_result_t<Run&>, Shape> std::unique_ptr<Call> timed(
    Run run, Convert convert = {}) {
  return timed(
      [work = std::move(run)]() mutable {
        AnyForm result{work()};
        if (detail::keeps_bits(result.shape)) {
          result.shape = detail::vertices_alone(std::move(result.shape));
        }
        return result;
      },
      [conversion = std::move(convert)](AnyForm result) mutable {
        return conversion(std::move(result.shape));
      });
}

/// One case's input. Each form is built when first asked for, and outlives the Call.
class Input {
 public:
  virtual ~Input() = default;

  /// The operands: one shape for most operations, two for Booleans, a scene for `collide`. Wherever
  /// they came from, they are held as their vertices alone.
  virtual std::span<const Shape> shapes() = 0;
  /// The boxes whose union is the first shape: as drawn where the workload draws boxes, and else
  /// the shape's compact decomposition.
  virtual const BoxList& boxes() = 0;
  /// The first shape as cells: a file's own grid, or else one byte a cell, first axis fastest.
  virtual const GridView& grid() = 0;
  /// Which of the grid's cells are filled.
  virtual Threshold threshold() = 0;

  const Shape& shape(std::size_t operand = 0) { return shapes()[operand]; }
  int dimension() { return shape().dimension(); }
};

/// An algorithm's `options` in a spec.
struct Options {
  Connectivity connectivity = Connectivity::face;
  std::optional<AxisOrder> order;
  BoxModel model = BoxModel::cudb;
  int threads = 1;
  /// Every option that the operation declares, by name, with its default where the spec gives none.
  ParameterValues parameters{};
  /// The one dimension that a connectivity is for, if the spec gives it as a number such as 26.
  std::optional<int> connectivity_dimension{};

  [[nodiscard]] RunOptions running() const { return {threads}; }
  [[nodiscard]] ConnectivityOptions joining() const { return {connectivity, threads}; }
};

/// The option `by` on each axis. Throws Unsupported if it lists those of another dimension.
inline Point by_axis(const Options& options, int dimension) {
  const std::vector<std::int64_t>& listed = options.parameters.integers("by");
  if (listed.size() != 1 && std::ssize(listed) != dimension) {
    throw Unsupported("`by` is for another dimension");
  }
  Point values{};
  for (int axis = 0; axis < dimension; ++axis) values[axis] = listed[listed.size() == 1 ? 0 : axis];
  return values;
}

struct Variant {
  std::string operation;
  std::string name;
  /// One line for `ndevm list`.
  std::string summary;
  /// Not measured: builds the variant's own form of the input, if any, and returns `timed(...)`.
  /// `options` outlives the Call.
  std::function<std::unique_ptr<Call>(Input& input, const Options& options)> prepare;
  /// A spec that asks such a variant for `full` connectivity is refused.
  bool face_only = false;
  /// One that asks any other variant for `edge` is refused, lest it take that for one of the two.
  bool knows_edge = false;
};

struct VariantRegistration {
  explicit VariantRegistration(Variant variant);
};

}  // namespace ndevm::experiments
