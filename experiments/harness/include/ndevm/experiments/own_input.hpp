// Operations on an input type of your own: one file that defines an InputRegistration, compiled
// into the program. examples/own_input has one.
#pragma once

#include <any>
#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "ndevm/experiments/call.hpp"
#include "ndevm/experiments/digest.hpp"
#include "ndevm/experiments/option.hpp"

namespace ndevm::experiments {

/// `Data` is one input: any type that can be copied.
template <class Data>
struct InputsOf {
  /// What a report calls them, as in "list" and "lists".
  std::string one = "input";
  std::string many = "inputs";
  /// The keys of a workload. Those that are numbers can be swept.
  std::vector<Parameter> parameters;
  /// The name of the integer parameter that is x in fits and figures.
  std::string size;
  /// The same values and seed must give the same input, on any machine.
  std::function<Data(const ParameterValues& values, std::uint64_t seed)> make;
  /// By this, `verify` and `compare` know that two runs had the same inputs.
  std::function<Digest(const Data& input)> digest;
};

/// `Result` is what its variants return: any type that can be copied.
template <class Data, class Result>
struct OperationOn {
  struct Variant {
    std::string name;
    std::string summary;
    /// Not measured. It returns `timed(...)`, and both arguments outlive that.
    std::function<std::unique_ptr<Call>(const Data& input, const ParameterValues& options)> prepare;
  };

  std::string name;
  /// One line for `ndevm list`.
  std::string summary;
  std::vector<Option> options{};
  std::function<Answer(const Result& result)> answer;
  /// Optional: what is wrong with a result, or empty text. It is the only check of a result that no
  /// other variant's is compared with.
  std::function<std::string(const Result& result, const Data& input,
                            const ParameterValues& options)>
      violation{};
  /// The first is the default.
  std::vector<Variant> variants;
};

/// Times `function(input)`.
template <class Function>
auto on_input(Function function) {
  return [function](const auto& input, const ParameterValues& /*options*/) {
    return timed([function, &input] { return function(input); });
  };
}

/// For an algorithm that works in place: times `function(copy)`, and the copy is the result. Each
/// call gets a fresh one, which is made outside its time.
template <class Function>
auto on_copy(Function function) {
  return [function]<class Data>(const Data& input,
                                const ParameterValues& /*options*/) -> std::unique_ptr<Call> {
    class CallOnCopy final : public Call {
     public:
      CallOnCopy(Function work, const Data& original)
          : work_(std::move(work)), original_(original), copy_(original) {}

      void run() override { work_(copy_); }
      std::any take_result() override { return std::exchange(copy_, original_); }
      void drop_result() override { copy_ = original_; }

     private:
      Function work_;
      const Data& original_;
      Data copy_;
    };
    return std::make_unique<CallOnCopy>(function, input);
  };
}

/// An input type, and the operations on it. A fault is reported when the program first reads a
/// spec.
class InputRegistration {
 public:
  template <class Data, class... Results>
  explicit InputRegistration(const InputsOf<Data>& inputs,
                             const OperationOn<Data, Results>&... operations) {
    InputsOf<std::any> any{inputs.one,  inputs.many, inputs.parameters,
                           inputs.size, inputs.make, taking_any(inputs.digest)};
    add(std::move(any), {on_any(operations)...});
  }

 private:
  using AnyOperation = OperationOn<std::any, std::any>;

  template <class Returned, class First, class... Rest>
  static std::function<Returned(const std::any&, Rest...)> taking_any(
      const std::function<Returned(const First&, Rest...)>& function) {
    if (!function) return {};
    return [function](const std::any& first, Rest... rest) {
      return function(std::any_cast<const First&>(first), rest...);
    };
  }

  template <class Data, class Result>
  static AnyOperation on_any(const OperationOn<Data, Result>& operation) {
    AnyOperation any{
        operation.name, operation.summary, operation.options, taking_any(operation.answer), {}, {}};
    if (const auto violation = taking_any(operation.violation)) {
      any.violation = [violation](const std::any& result, const std::any& input,
                                  const ParameterValues& options) {
        return violation(result, std::any_cast<const Data&>(input), options);
      };
    }
    for (const auto& [name, summary, prepare] : operation.variants)
      any.variants.push_back({name, summary, taking_any(prepare)});
    return any;
  }

  static void add(InputsOf<std::any> inputs, std::vector<AnyOperation> operations);
};

}  // namespace ndevm::experiments
