// Adding an algorithm to the harness: one file that defines a VariantRegistration, compiled into
// the program. docs/variants.md has an example and each operation's result type.
#pragma once

#include <any>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>

#include "ndevm/decomposition.hpp"
#include "ndevm/grid.hpp"
#include "ndevm/shape.hpp"
#include "ndevm/support/parameters.hpp"

namespace ndevm::experiments {

/// One case's input. Each form is built when first asked for, and outlives the Call.
class Input {
 public:
  virtual ~Input() = default;

  /// The operands: one shape for most operations, two for Booleans, a scene for `collide`.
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

/// Stands in for a result of another kind than the operation's, such as a label image. It is
/// compared on the values that it names, such as {"components", "62"}. Without values it is a
/// baseline, which is timed but not checked.
struct Facts {
  std::uint64_t output_size = 0;
  std::map<std::string, std::string> values;
};

/// Thrown while preparing an input that a variant does not handle. The sample is `skipped`.
class Unsupported : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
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

/// Counts of work by name, such as {"comparisons", 913}. A name is 1 to 40 letters, digits and
/// underscores, starts with a letter, and is not that of a sample's own field.
using CounterValues = std::map<std::string, std::uint64_t>;

/// A variant ready to run on one input, any number of times. `timed` makes one.
class Call {
 public:
  virtual ~Call() = default;

  /// All that is measured. It keeps the result.
  virtual void run() = 0;
  /// Hands over the kept result, as the operation's result type or as Facts.
  virtual std::any take_result() = 0;
  virtual void drop_result() = 0;

  /// Empty unless `with_counters` set it.
  std::function<CounterValues()> take_counters;
};

/// `run()` is measured. `convert(result)` is not: it gives the operation's result type, or Facts.
template <class Run, class Convert = std::identity>
std::unique_ptr<Call> timed(Run run, Convert convert = {}) {
  class TimedCall final : public Call {
   public:
    TimedCall(Run work, Convert conversion)
        : run_(std::move(work)), convert_(std::move(conversion)) {}

    void run() override { result_.emplace(run_()); }
    std::any take_result() override {
      if (!result_) return {};
      std::any converted = convert_(std::move(*result_));
      result_.reset();
      return converted;
    }
    void drop_result() override { result_.reset(); }

   private:
    Run run_;
    Convert convert_;
    std::optional<std::invoke_result_t<Run&>> result_;
  };
  return std::make_unique<TimedCall>(std::move(run), std::move(convert));
}

/// `count()` is called once for each input, apart from the measured calls, so it may be slow. Its
/// values are stored and fitted, and take no part in checking the result.
inline std::unique_ptr<Call> with_counters(std::unique_ptr<Call> call,
                                           std::function<CounterValues()> count) {
  call->take_counters = std::move(count);
  return call;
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

  [[nodiscard]] bool knows(Connectivity connectivity) const {
    if (connectivity == Connectivity::edge) return knows_edge;
    return connectivity == Connectivity::face || !face_only;
  }
};

struct VariantRegistration {
  explicit VariantRegistration(Variant variant);
};

}  // namespace ndevm::experiments
