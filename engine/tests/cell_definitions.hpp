// Morphology, topology and measures of a set of cells, straight from their definitions.
#pragma once

#include "oracle.hpp"

namespace ndevm::testing {

/// In the order of their first cells. Compares every pair, so it suits any connectivity.
std::vector<Cells> pieces_of(const Cells& cells, int dimension, Connectivity connectivity);
Box bounds_of_cells(const Cells& cells, int dimension);
Cells complement_of_cells(const Cells& cells, int dimension);
/// The pieces of the complement that the outside does not reach.
std::vector<Cells> holes_of(const Cells& cells, int dimension, Connectivity empty_space);

Cells dilated_cells(const Cells& cells, int dimension, const Point& radius);
Cells eroded_cells(const Cells& cells, int dimension, const Point& radius);

std::int64_t euler_of(const Cells& cells, int dimension, Connectivity connectivity);
Centroid centroid_of(const Cells& cells, int dimension);

}  // namespace ndevm::testing
