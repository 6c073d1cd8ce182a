#include "units.hpp"

#include <stdexcept>

namespace ndevm::python {
namespace {

template <class Geometry>
auto tied(Geometry& of, std::optional<QformFields>& qform) {
  return std::tie(of.spacing, of.origin, of.directions, of.unit, of.time_unit, of.time_origin,
                  of.nifti_code, of.nrrd_space, of.unused_steps, of.has_value_axis, qform);
}

void check_axis_count(std::size_t count, int dimension) {
  if (count != static_cast<std::size_t>(dimension)) {
    throw std::invalid_argument("the grid and the shape differ in dimension");
  }
}

}  // namespace

std::optional<GeometryFields> fields_of(const std::optional<formats::Geometry>& geometry) {
  if (!geometry) return std::nullopt;
  std::optional<QformFields> qform;
  if (const auto& form = geometry->qform) qform.emplace(form->code, form->origin, form->steps);
  return GeometryFields(tied(*geometry, qform));
}

UnitsFields fields_of(const formats::Units& units) {
  return {units.decimals, units.grid_sizes, fields_of(units.geometry),
          static_cast<int>(units.axis_order), units.crs};
}

formats::Geometry geometry_of(const GeometryFields& fields, int dimension) {
  formats::Geometry geometry;
  std::optional<QformFields> qform;
  tied(geometry, qform) = fields;
  if (qform) geometry.qform = {std::get<0>(*qform), std::get<1>(*qform), std::get<2>(*qform)};
  check_axis_count(geometry.spacing.size(), dimension);
  if (!geometry.directions.empty()) check_axis_count(geometry.directions.size(), dimension);
  return geometry;
}

formats::Units units_of(const UnitsFields& fields, int dimension) {
  const auto& [decimals, sizes, geometry, axis_order, crs] = fields;
  if (!sizes.empty()) check_axis_count(sizes.size(), dimension);
  formats::Units units{.decimals = decimals, .grid_sizes = sizes, .crs = crs};
  units.axis_order = static_cast<formats::AxisOrder>(axis_order);
  if (geometry) units.geometry = geometry_of(*geometry, dimension);
  return units;
}

}  // namespace ndevm::python
