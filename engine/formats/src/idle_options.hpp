// An option that acts on no file is refused: whoever gave it expects another result.
#pragma once

#include <set>
#include <span>
#include <string_view>

#include "ndevm/formats/read.hpp"

namespace ndevm::formats {

/// The options that acted on one file, under the names of their flags.
using ActedFlags = std::set<std::string_view>;

/// Throws unless each option acted on one of the operands that were given it with the same value.
void refuse_idle_options(std::span<const Operand> operands, std::span<const ActedFlags> acted);

}  // namespace ndevm::formats
