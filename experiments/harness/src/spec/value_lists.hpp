// {"values": [...]}, in a sweep or as an option, and the combinations of several such lists.
#pragma once

#include "ndevm/support/field.hpp"

namespace ndevm::experiments {

inline constexpr std::size_t max_combinations = 10'000;

/// The items of {"values": [...]}. Refuses an empty list and a repeated value.
std::vector<Field> listed_values(const Field& field);

/// Every way to pick a position in each of lists of these sizes, the last list varying fastest.
/// Refuses `field` if there are too many.
std::vector<std::vector<std::size_t>> combinations(const Field& field,
                                                   const std::vector<std::size_t>& sizes);

}  // namespace ndevm::experiments
