#include "units.hpp"

#include <stdexcept>

namespace ndevm::python {
namespace {

template <class Geometry>
auto tied(Geometry& of) {
  return std::tie(of.spacing, of.origin, of.directions, of.unit, of.time_unit, of.time_origin,
                  of.nifti_code, of.nrrd_space, of.unused_steps);
}

void check_axis_count(std::size_t count, int dimension) {
  if (count != static_cast<std::size_t>(dimension)) {
    throw std::invalid_argument("the grid and the shape differ in dimension");
  }
}

}  // namespace

std::optional<GeometryFields> fields_of(const std::optional<formats::Geometry>& geometry) {
  return geometry ? std::optional<GeometryFields>(tied(*geometry)) : std::nullopt;
}

UnitsFields fields_of(const formats::Units& units) {
  return {units.decimals, units.grid_sizes, fields_of(units.geometry)};
}

formats::Geometry geometry_of(const GeometryFields& fields, int dimension) {
  formats::Geometry geometry;
  tied(geometry) = fields;
  check_axis_count(geometry.spacing.size(), dimension);
  if (!geometry.directions.empty()) check_axis_count(geometry.directions.size(), dimension);
  return geometry;
}

formats::Units units_of(const UnitsFields& fields, int dimension) {
  const auto& [decimals, sizes, geometry] = fields;
  if (!sizes.empty()) check_axis_count(sizes.size(), dimension);
  formats::Units units{decimals, sizes};
  if (geometry) units.geometry = geometry_of(*geometry, dimension);
  return units;
}

}  // namespace ndevm::python
