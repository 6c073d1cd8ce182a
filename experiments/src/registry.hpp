// The operations that a spec can name, and the variants registered for them.
#pragma once

#include <any>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "check/answer.hpp"
#include "ndevm/experiments/variant.hpp"

namespace ndevm::experiments {

/// What an operation starts from.
enum class Operands { shape, two_shapes, scene, boxes, grid };

struct Operation {
  std::string name;
  std::string summary;
  Operands operands;
  /// The keys that its `options` may have.
  std::vector<std::string> options;
  /// Both throw if the result is neither of the operation's type nor Facts.
  std::function<Answer(const std::any& result, Input& input)> answer;
  std::function<std::string(const std::any& result, Input& input, const Options& options)>
      violation;
};

const std::vector<Operation>& all_operations();
std::vector<std::string> operation_names();
/// Null if there is none.
const Operation* find_operation(std::string_view name);

/// The engine's variants, `fast` first.
std::vector<Variant> engine_variants();

/// The engine's, then the registered ones by name. Throws if a registration names no operation, or
/// a name that is taken.
const std::vector<Variant>& all_variants();
std::vector<std::string> variant_names(std::string_view operation);
/// Null if there is none.
const Variant* find_variant(std::string_view operation, std::string_view name);

}  // namespace ndevm::experiments
