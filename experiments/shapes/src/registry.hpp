// The operations that a spec can name, and the variants registered for them.
#pragma once

#include <string_view>

#include "check/answer.hpp"
#include "ndevm/experiments/operation.hpp"
#include "spec/algorithm.hpp"

namespace ndevm::experiments {

/// Here `answer` and `violation` are always set. They take Facts too, and throw for a result that
/// is neither Facts nor of `result_type`.
struct Operation : OperationOf<std::any> {
  const std::type_info* result_type = nullptr;
};

/// What keeps an operation from being registered; empty if nothing does.
std::string registration_fault(const OperationOf<std::any>& operation);

/// As they come before main, where nothing can be reported.
std::vector<Operation>& registered_operations();
/// Sorted by name, each with its own variants and then the further ones by name. The first call
/// throws InputError if a registration has a fault.
const std::vector<Operation>& all_operations();
/// Null if there is none.
const Operation* find_operation(std::string_view name);
/// What the algorithm's variant is given.
Options options_of(const Algorithm& algorithm);

/// Null if there is none.
const OwnVariant* find_variant(std::string_view operation, std::string_view name);

}  // namespace ndevm::experiments
