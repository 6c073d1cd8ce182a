// The registered generators.
#pragma once

#include "ndevm/generators/recipe.hpp"

namespace ndevm::generators {

struct RegisteredGenerator {
  /// With `scale` among its parameters, if it takes that.
  Recipe recipe;
  GeneratorInfo info;
};

/// Throws InputError for an unknown name, and if any registration has a fault.
const RegisteredGenerator& find_generator(std::string_view name);

/// What keeps a recipe from being registered; empty if nothing does.
std::string registration_fault(const Recipe& recipe);

}  // namespace ndevm::generators
