// Brings the shapes of several grids onto one grid.
#pragma once

#include "ndevm/formats/read.hpp"

namespace ndevm::formats {

/// Moves each placed grid's shape onto the first placed grid, whose sizes it then has. The others
/// stay as they are, with a warning where that is in doubt. Returns the geometry of them all.
std::optional<Geometry> align_grids(const std::vector<Operand>& operands,
                                    std::vector<ShapeFile>& files);

}  // namespace ndevm::formats
