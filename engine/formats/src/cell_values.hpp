// A grid's cells as numbers, whatever their type.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstring>

#include "ndevm/detail/cell_types.hpp"
#include "ndevm/formats/read.hpp"

namespace ndevm::formats {

template <class Stored>
Stored stored_cell(const Grid& grid, std::size_t index) {
  Stored stored;
  std::memcpy(&stored, grid.cells.data() + index * sizeof stored, sizeof stored);
  return stored;
}

inline std::size_t cell_count(const Grid& grid) {
  return grid.cells.size() / bytes_per_cell(grid.type);
}

inline bool is_scaled(const Grid& grid) { return grid.slope != 1 || grid.intercept != 0; }

/// How far slope and intercept may leave a value from the one that was saved. Writers squeeze
/// floats into integers with a small slope, which costs up to half a step.
inline double scaling_error(const Grid& grid) {
  if (!is_scaled(grid)) return 0;
  const bool squeezed = grid.type < CellType::float32 && std::abs(grid.slope) < 0.1;
  return squeezed ? std::abs(grid.slope) / 2 : 1e-4 * std::min(std::abs(grid.slope), 1.0);
}

/// Calls `task` with a function from a cell's index to its value, after slope and intercept.
template <class Task>
auto with_cell_values(const Grid& grid, const Task& task) {
  return ndevm::detail::with_cell_type(grid.type, [&]<class Stored>(Stored) {
    return task([&grid, scaled = is_scaled(grid)](std::size_t index) -> long double {
      const auto stored = stored_cell<Stored>(grid, index);
      if (scaled) return grid.slope * static_cast<double>(stored) + grid.intercept;
      return stored;
    });
  });
}

}  // namespace ndevm::formats
