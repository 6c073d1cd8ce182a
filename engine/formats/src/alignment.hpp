// Brings the shapes of several grids onto one grid.
#pragma once

#include "ndevm/formats/read.hpp"

namespace ndevm::formats {

/// Reverses the axes of arrays that meet an image, and moves each placed grid's shape onto the
/// first placed grid, whose sizes it then has. Throws for grids that do not fit. Returns the
/// geometry and the axis order of them all.
Units align_grids(const std::vector<Operand>& operands, std::vector<ShapeFile>& files);

}  // namespace ndevm::formats
