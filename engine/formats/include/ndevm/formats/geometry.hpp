// Where a scan's cells lie in the world.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "ndevm/shape.hpp"

namespace ndevm::formats {

/// In NIfTI's frame, RAS: x grows to the patient's right, y to the front and z to the head. Readers
/// of formats that use LPS negate x and y.
using WorldVector = std::array<double, 3>;

/// A NIfTI header may place its grid twice: by an sform, which is used, and by this.
struct Qform {
  int code = 1;
  WorldVector origin{};
  /// From one cell to the next, on each axis.
  std::array<WorldVector, 3> steps{};

  bool operator==(const Qform&) const = default;
};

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
  /// Of an axis outside space: "s", "ms" and so on, and where it starts.
  std::string time_unit;
  double time_origin = 0;
  /// What the header called its frame, so that a file written in the same format says the same:
  /// NIfTI's xform code, and NRRD's `space` or else its `space dimension`.
  int nifti_code = 1;
  std::string nrrd_space;
  /// NIfTI gives three axes a step even where the grid has fewer. These are the others.
  std::vector<WorldVector> unused_steps;
  std::optional<Qform> qform;
  /// The last axis is the cells' value. It may have a direction, but its steps are not lengths.
  bool has_value_axis = false;

  bool operator==(const Geometry&) const = default;
};

/// False if an axis is time or the like, so that `unit` does not describe every axis.
bool is_all_space(const Geometry& geometry);
/// False also if an axis is the cells' value. Facets across different axes then do not add up.
bool has_one_unit(const Geometry& geometry);

/// The geometry of a window whose low corner is `low`, in coordinates of `decimals` places.
Geometry window_geometry(const Geometry& geometry, const Point& low, int decimals);

/// For a section or a shadow across `axis`: the other axes' spacing, and no place in the world.
/// None if those are slanted to each other, since a spacing alone would misstate their measures.
std::optional<Geometry> without_axis(const Geometry& geometry, int axis);

struct PhysicalMeasures {
  double content = 0;
  /// NaN without `has_one_unit`: it would add square millimetres times seconds to cubic ones.
  double boundary_content = 0;
};

struct CellMeasures {
  double content = 0;
  /// Of the facet across each axis. Empty without `has_one_unit`.
  std::vector<double> facets;
};

/// Of one step in coordinates of `decimals` places.
CellMeasures cell_measures(const Geometry& geometry, int decimals = 0);

/// Of a shape in coordinates of `decimals` places. Slanted axes are allowed for.
PhysicalMeasures physical_measures(const Shape& shape, const Geometry& geometry, int decimals = 0);

}  // namespace ndevm::formats
