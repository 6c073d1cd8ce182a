// Adding an operation to the harness: one file that defines an OperationRegistration, compiled into
// the program. examples/own_operation has one.
#pragma once

#include <any>
#include <functional>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <typeinfo>
#include <utility>
#include <vector>

#include "ndevm/experiments/answer.hpp"
#include "ndevm/experiments/option.hpp"
#include "ndevm/experiments/variant.hpp"
#include "ndevm/support/error.hpp"
#include "ndevm/support/parameters.hpp"

namespace ndevm::experiments {

/// What an operation starts from. That form of the input gives a sample its size and input digest.
enum class Operands { shape, two_shapes, scene, boxes, grid };

/// With `threads_option`, the options that have a field of their own in Options.
Option connectivity_option();
Option model_option();
Option order_option();

using Prepare = decltype(Variant::prepare);

/// Times `function(shape, options)`, for a variant that needs nothing but the first shape.
template <class Function>
Prepare on_shape(Function function) {
  return [function](Input& input, const Options& options) {
    return timed([function, &shape = input.shape(), &options] { return function(shape, options); });
  };
}

/// Times `function(grid, threshold, options)`.
template <class Function>
Prepare on_grid(Function function) {
  return [function](Input& input, const Options& options) {
    return timed([function, &grid = input.grid(), limit = input.threshold(), &options] {
      return function(grid, limit, options);
    });
  };
}

/// A Variant that comes with its operation.
struct OwnVariant {
  std::string name;
  std::string summary;
  Prepare prepare;
  bool face_only = false;
  bool knows_edge = false;

  [[nodiscard]] bool knows(Connectivity connectivity) const {
    if (connectivity == Connectivity::edge) return knows_edge;
    return connectivity == Connectivity::face || !face_only;
  }
};

/// One that knows all three connectivities.
inline OwnVariant edge_variant(std::string name, std::string summary, Prepare prepare) {
  return {std::move(name), std::move(summary), std::move(prepare), false, true};
}

/// `Result` is what its variants return: any type that can be copied.
template <class Result>
struct OperationOf {
  std::string name;
  /// One line for `ndevm list`.
  std::string summary;
  Operands operands = Operands::shape;
  std::vector<Option> options{};
  /// Optional. Checks the options against each other, and throws InputError with a message that
  /// starts with the key at fault.
  std::function<void(const Options& options)> check_options{};
  /// May be left out for a type that `answer_of` takes.
  std::function<Answer(const Result& result, Input& input)> answer{};
  /// The invariant: what is wrong with a result, or empty text. It is the only check of a result
  /// that no other variant's is compared with.
  std::function<std::string(const Result& result, Input& input, const Options& options)>
      violation{};
  /// The first is the default. A VariantRegistration in any file adds more.
  std::vector<OwnVariant> variants{};
  /// Whether right answers may differ in `output_size`, so that `verify` must not compare it.
  bool size_may_vary = false;
  /// Set for a Shape that need not lie on the input's grid: how many axes it has more than the
  /// input. An outside program writes it as JSON, and gets no mask in place of a shape.
  std::optional<int> added_axes{};
};

/// A fault in the operation is reported when the program first needs an operation.
class OperationRegistration {
 public:
  template <class Result>
  explicit OperationRegistration(OperationOf<Result> operation) {
    static_assert(!std::is_same_v<Result, Facts>,
                  "Facts stand in for a result; see answer_of_facts");
    if constexpr (requires(const Result& result) { answer_of(result); }) {
      if (!operation.answer) {
        operation.answer = [](const Result& result, Input&) { return answer_of(result); };
      }
    }
    add(typeid(Result),
        {operation.name, operation.summary, operation.operands, operation.options,
         operation.check_options, taking_any(operation.answer), taking_any(operation.violation),
         operation.variants, operation.size_may_vary, operation.added_axes});
  }

 private:
  template <class Returned, class Result, class... Rest>
  static std::function<Returned(const std::any&, Rest...)> taking_any(
      const std::function<Returned(const Result&, Rest...)>& function) {
    if (!function) return {};
    return [function](const std::any& result, Rest... rest) {
      return function(std::any_cast<const Result&>(result), rest...);
    };
  }

  static void add(const std::type_info& result_type, OperationOf<std::any> operation);
};

}  // namespace ndevm::experiments
