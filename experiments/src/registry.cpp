#include "registry.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "ndevm/support/error.hpp"
#include "ndevm/support/text.hpp"

namespace ndevm::experiments {
namespace {

// Registration happens before main, where nothing can be reported, so it is checked on first use.
std::vector<Variant>& registered_variants() {
  static std::vector<Variant> variants;
  return variants;
}

std::vector<Variant> gather_variants() {
  std::vector<Variant> variants = engine_variants();
  std::ranges::stable_sort(registered_variants(), {}, &Variant::name);
  for (const Variant& added : registered_variants()) {
    const std::string place = fmt::format("the registration of variant \"{}\"", added.name);
    if (find_operation(added.operation) == nullptr) {
      throw InputError(place + ": " +
                       unknown_name("operation", added.operation, operation_names()));
    }
    if (std::ranges::any_of(variants, [&](const Variant& other) {
          return other.operation == added.operation && other.name == added.name;
        })) {
      throw InputError(fmt::format("{}: {} already has one of that name", place, added.operation));
    }
    variants.push_back(added);
  }
  return variants;
}

}  // namespace

VariantRegistration::VariantRegistration(Variant variant) {
  registered_variants().push_back(std::move(variant));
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
