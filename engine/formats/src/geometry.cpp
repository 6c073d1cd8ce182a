#include "ndevm/formats/geometry.hpp"

#include <algorithm>
#include <cmath>

#include "ndevm/measure.hpp"
#include "ndevm/slices.hpp"
#include "world.hpp"

namespace ndevm::formats {
namespace {

double approximate(const Measure& measure) {
  double value = 0;
  for (std::size_t limb = measure.limbs().size(); limb-- > 0;) {
    value = value * 0x1p64 + static_cast<double>(measure.limbs()[limb]);
  }
  return value;
}

/// The content of a cell, or of its facet across the axis `left_out`.
double cell_content(const Geometry& geometry, std::optional<std::size_t> left_out = {}) {
  Geometry sides{.directions = geometry.directions};
  if (left_out && !sides.directions.empty()) sides.directions[*left_out] = {};
  double product = std::abs(determinant_of(completed_basis(sides)));
  if (1 - product < squareness_tolerance * squareness_tolerance) product = 1;
  for (std::size_t axis = 0; axis < geometry.spacing.size(); ++axis) {
    if (axis != left_out) product *= geometry.spacing[axis];
  }
  return product;
}

}  // namespace

bool is_all_space(const Geometry& geometry) {
  return geometry.spacing.size() <= 3 && space_axes(geometry).size() == geometry.directions.size();
}

Geometry window_geometry(const Geometry& geometry, const Point& low, int decimals) {
  Geometry window = geometry;
  const double cell = std::pow(10.0, -decimals);
  for (double& spacing : window.spacing) spacing *= cell;
  for (std::size_t axis = 0; axis < geometry.directions.size(); ++axis) {
    if (geometry.directions[axis] != WorldVector{}) continue;
    window.time_origin += static_cast<double>(low[axis]) * window.spacing[axis];
    break;
  }
  if (!window.origin) return window;
  for (const std::size_t axis : space_axes(geometry)) {
    const double index = (static_cast<double>(low[axis]) + 0.5) * cell - 0.5;
    window.origin =
        moved_by(*window.origin, geometry.directions[axis], index * geometry.spacing[axis]);
    if (!window.qform) continue;
    WorldVector& step = window.qform->steps.at(axis);
    window.qform->origin = moved_by(window.qform->origin, step, index);
    step = scaled_by(step, cell);
  }
  return window;
}

std::optional<Geometry> without_axis(const Geometry& geometry, int axis) {
  Geometry whole = geometry;
  whole.spacing.erase(whole.spacing.begin() + axis);
  if (!whole.directions.empty()) whole.directions.erase(whole.directions.begin() + axis);
  Geometry rest{.spacing = whole.spacing, .unit = is_all_space(whole) ? whole.unit : ""};
  if (cell_content(rest) != cell_content(whole)) return std::nullopt;
  return rest;
}

CellMeasures cell_measures(const Geometry& geometry, int decimals) {
  const Geometry cell = window_geometry(geometry, {}, decimals);
  std::vector<double> facets(geometry.spacing.size());
  for (std::size_t axis = 0; axis < facets.size(); ++axis) facets[axis] = cell_content(cell, axis);
  return {cell_content(cell), std::move(facets)};
}

PhysicalMeasures physical_measures(const Shape& shape, const Geometry& geometry, int decimals) {
  const CellMeasures cell = cell_measures(geometry, decimals);
  const std::vector<double>& facets = cell.facets;

  // Every facet is counted at the commonest size, so only the other axes need a sweep of their own.
  const double usual =
      std::ranges::max(facets, {}, [&](double size) { return std::ranges::count(facets, size); });
  double usual_count = approximate(boundary_content(shape));
  double others = 0;
  for (int axis = 0; axis < shape.dimension(); ++axis) {
    if (facets[axis] == usual) continue;
    double count = 0;
    for (const Couplet& couplet : couplets(shape, {.axis = axis}))
      count += approximate(content(couplet.shape));
    usual_count -= count;
    others += count * facets[axis];
  }
  return {approximate(content(shape)) * cell.content, usual_count * usual + others};
}

}  // namespace ndevm::formats
