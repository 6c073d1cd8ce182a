#include "registry.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "ndevm/support/error.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::experiments {
namespace {

// Registration happens before main, where nothing can be reported, so it is checked on first use.
std::vector<Operation>& registered_operations() {
  static std::vector<Operation> operations;
  return operations;
}

std::vector<Variant>& registered_variants() {
  static std::vector<Variant> variants;
  return variants;
}

bool stands_in(const std::any& result, const std::type_info& result_type) {
  if (result.type() == result_type) return false;
  if (result.type() == typeid(Facts)) return true;
  throw std::logic_error("the result is not of the operation's type");
}

Operation taking_facts_too(Operation operation) {
  const std::type_info& type = *operation.result_type;
  operation.answer = [&type, own = operation.answer](const std::any& result, Input& input) {
    if (stands_in(result, type)) return answer_of(std::any_cast<const Facts&>(result));
    Answer answer = own(result, input);
    // All results would agree.
    if (answer.digest.empty()) throw std::logic_error("the operation's answer has no digest");
    return answer;
  };
  operation.violation = [&type, own = operation.violation](const std::any& result, Input& input,
                                                           const Options& options) {
    return stands_in(result, type) || !own ? std::string() : own(result, input, options);
  };
  return operation;
}

std::vector<Operation> gather_operations() {
  std::vector<Operation> operations;
  std::ranges::stable_sort(registered_operations(), {}, &Operation::name);
  for (const Operation& added : registered_operations()) {
    const bool is_taken = !operations.empty() && operations.back().name == added.name;
    const std::string fault = is_taken ? "the name is taken" : registration_fault(added);
    if (!fault.empty()) {
      throw InputError(
          fmt::format("the registration of operation {}: {}", excerpt(added.name), fault));
    }
    operations.push_back(taking_facts_too(added));
  }
  return operations;
}

void add_variant(const Variant& added, std::vector<Variant>& variants) {
  const std::string place = fmt::format("the registration of variant \"{}\"", added.name);
  if (find_operation(added.operation) == nullptr) {
    throw InputError(place + ": " + unknown_name("operation", added.operation, operation_names()));
  }
  if (std::ranges::any_of(variants, [&](const Variant& other) {
        return other.operation == added.operation && other.name == added.name;
      })) {
    throw InputError(fmt::format("{}: {} already has one of that name", place, added.operation));
  }
  variants.push_back(added);
}

std::vector<Variant> gather_variants() {
  std::vector<Variant> variants;
  for (const Operation& operation : all_operations()) {
    for (const OwnVariant& own : operation.variants) {
      add_variant(
          {operation.name, own.name, own.summary, own.prepare, own.face_only, own.knows_edge},
          variants);
    }
  }
  std::ranges::stable_sort(registered_variants(), {}, &Variant::name);
  for (const Variant& added : registered_variants()) add_variant(added, variants);
  return variants;
}

}  // namespace

void OperationRegistration::add(const std::type_info& result_type,
                                OperationOf<std::any> operation) {
  registered_operations().push_back({std::move(operation), &result_type});
}

VariantRegistration::VariantRegistration(Variant variant) {
  registered_variants().push_back(std::move(variant));
}

std::string registration_fault(const OperationOf<std::any>& operation) {
  if (!operation.answer) return "it needs an `answer`, which digests a result";
  std::vector<Parameter> parameters;
  for (const Option& option : operation.options) {
    const std::string& name = option.parameter.name;
    if (!option.spell && contains({"connectivity", "model", "order", "threads"}, name)) {
      return fmt::format("parameter \"{0}\": declare it with {0}_option(), or rename it", name);
    }
    parameters.push_back(option.parameter);
  }
  return declaration_fault(operation.name, parameters);
}

const std::vector<Operation>& all_operations() {
  static const std::vector<Operation> operations = gather_operations();
  return operations;
}

std::vector<std::string> operation_names() {
  std::vector<std::string> names;
  for (const Operation& operation : all_operations()) names.push_back(operation.name);
  return names;
}

const Operation* find_operation(std::string_view name) {
  const auto found = std::ranges::find(all_operations(), name, &Operation::name);
  return found == all_operations().end() ? nullptr : &*found;
}

const std::vector<Variant>& all_variants() {
  static const std::vector<Variant> variants = gather_variants();
  return variants;
}

std::vector<std::string> variant_names(std::string_view operation) {
  std::vector<std::string> names;
  for (const Variant& variant : all_variants()) {
    if (variant.operation == operation) names.push_back(variant.name);
  }
  return names;
}

const Variant* find_variant(std::string_view operation, std::string_view name) {
  for (const Variant& variant : all_variants()) {
    if (variant.operation == operation && variant.name == name) return &variant;
  }
  return nullptr;
}

}  // namespace ndevm::experiments
