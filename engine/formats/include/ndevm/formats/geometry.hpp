// Where a scan's cells lie in the world.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace ndevm::formats {

/// In NIfTI's frame, RAS: x grows to the patient's right, y to the front and z to the head. Readers
/// of formats that use LPS negate x and y.
using WorldVector = std::array<double, 3>;

/// The centre of cell (i, j, ...) is origin + i * spacing[0] * directions[0] + ..., so the engine's
/// coordinate c, which is a cell's corner, stands for the index c - 0.5.
struct Geometry {
  /// Positive, one for each axis.
  std::vector<double> spacing;
  /// The centre of the first cell. None if the header does not place the grid.
  std::optional<WorldVector> origin;
  /// A vector of length 1 for each axis, or of zeros for an axis outside space, such as time. Empty
  /// if the header gives no orientation.
  std::vector<WorldVector> directions;
  /// Of spacing and origin, such as "mm", "um" or "m"; empty if unknown.
  std::string unit;

  bool operator==(const Geometry&) const = default;
};

}  // namespace ndevm::formats
