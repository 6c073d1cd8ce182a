// Booleans by a sweep that holds each operand's whole section as a row of bits, and at each column
// visits only the words that its brinks span. The brinks need no merging, ranking or search.
#pragma once

#include "drivers/planar/planar.hpp"

namespace ndevm::detail::planar {

/// As `map_cells`. None if there are too many rows, or the brinks are too long.
std::optional<VertexList> map_cells_by_bits(const VertexView& left, const CellRule& rule,
                                            const VertexView& right, const SizeWatch& watch);

}  // namespace ndevm::detail::planar
