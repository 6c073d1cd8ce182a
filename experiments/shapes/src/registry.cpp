#include "registry.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "ndevm/support/error.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::experiments {
namespace {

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

void add_variant(const Variant& added, std::vector<Operation>& operations) {
  const auto operation = std::ranges::find(operations, added.operation, &Operation::name);
  if (operation == operations.end()) {
    std::vector<std::string> names(operations.size());
    std::ranges::transform(operations, names.begin(), &Operation::name);
    throw InputError(fmt::format("the registration of variant \"{}\": {}", added.name,
                                 unknown_name("operation", added.operation, names)));
  }
  operation->variants.push_back(
      {added.name, added.summary, added.prepare, added.face_only, added.knows_edge});
}

std::vector<Operation> gather_operations() {
  std::vector<Operation> operations = registered_operations();
  std::ranges::stable_sort(operations, {}, &Operation::name);
  std::ranges::stable_sort(registered_variants(), {}, &Variant::name);
  for (const Variant& added : registered_variants()) add_variant(added, operations);
  for (Operation& operation : operations) {
    if (const std::string fault = registration_fault(operation); !fault.empty()) {
      throw InputError(
          fmt::format("the registration of operation {}: {}", excerpt(operation.name), fault));
    }
    operation = taking_facts_too(operation);
  }
  return operations;
}

}  // namespace

std::vector<Operation>& registered_operations() {
  static std::vector<Operation> operations;
  return operations;
}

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

const Operation* find_operation(std::string_view name) {
  const auto found = std::ranges::find(all_operations(), name, &Operation::name);
  return found == all_operations().end() ? nullptr : &*found;
}

const OwnVariant* find_variant(std::string_view operation, std::string_view name) {
  const std::vector<OwnVariant>& variants = find_operation(operation)->variants;
  const auto found = std::ranges::find(variants, name, &OwnVariant::name);
  return found == variants.end() ? nullptr : &*found;
}

}  // namespace ndevm::experiments
