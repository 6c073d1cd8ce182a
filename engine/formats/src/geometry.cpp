#include "ndevm/formats/geometry.hpp"

#include <algorithm>
#include <cmath>

#include "ndevm/measure.hpp"
#include "ndevm/slices.hpp"
#include "world.hpp"

namespace ndevm::formats {
namespace {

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

bool has_one_unit(const Geometry& geometry) {
  return is_all_space(geometry) && !geometry.has_value_axis;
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
  Geometry rest{.spacing = whole.spacing, .unit = geometry.unit};
  if (cell_content(rest) != cell_content(whole)) return std::nullopt;
  rest.has_value_axis = geometry.has_value_axis && axis != std::ssize(rest.spacing);
  // Without directions, the first three axes are those in space.
  std::vector<WorldVector> directions;
  std::size_t in_space = 0;
  for (int kept = 0; kept < std::ssize(geometry.spacing); ++kept) {
    if (kept == axis) continue;
    WorldVector& direction = directions.emplace_back();
    if (geometry.directions.empty() ? kept < 3 : geometry.directions[kept] != WorldVector{}) {
      direction.at(in_space++) = 1;
    }
  }
  if (in_space == 0) rest.unit.clear();
  if (in_space == 0 || in_space == directions.size()) return rest;
  // Only a direction of zeros can mark an axis as time, so the others need one too.
  rest.directions = std::move(directions);
  rest.time_unit = geometry.time_unit;
  return rest;
}

CellMeasures cell_measures(const Geometry& geometry, int decimals) {
  const Geometry cell = window_geometry(geometry, {}, decimals);
  std::vector<double> facets(has_one_unit(geometry) ? geometry.spacing.size() : 0);
  for (std::size_t axis = 0; axis < facets.size(); ++axis) facets[axis] = cell_content(cell, axis);
  return {cell_content(cell), std::move(facets)};
}

PhysicalMeasures physical_measures(const Shape& shape, const Geometry& geometry, int decimals) {
  const CellMeasures cell = cell_measures(geometry, decimals);
  const std::vector<double>& facets = cell.facets;
  const double inside = content(shape).to_double() * cell.content;
  if (facets.empty()) return {inside, std::nan("")};

  // Every facet is counted at the commonest size, so only the other axes need a sweep of their own.
  const double usual =
      std::ranges::max(facets, {}, [&](double size) { return std::ranges::count(facets, size); });
  double usual_count = boundary_content(shape).to_double();
  double others = 0;
  for (int axis = 0; axis < shape.dimension(); ++axis) {
    if (facets[axis] == usual) continue;
    double count = 0;
    for (const Couplet& couplet : couplets(shape, {.axis = axis}))
      count += content(couplet.shape).to_double();
    usual_count -= count;
    others += count * facets[axis];
  }
  return {inside, usual_count * usual + others};
}

}  // namespace ndevm::formats
