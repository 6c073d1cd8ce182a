#include "world.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "ndevm/support/text.hpp"

namespace ndevm::formats {

double dot_product(const WorldVector& a, const WorldVector& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

WorldVector cross_product(const WorldVector& a, const WorldVector& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

double length_of(const WorldVector& vector) { return std::sqrt(dot_product(vector, vector)); }

WorldVector scaled_by(const WorldVector& vector, double factor) {
  return moved_by({}, vector, factor);
}

WorldVector moved_by(const WorldVector& a, const WorldVector& b, double factor) {
  return {a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]};
}

double determinant_of(const WorldBasis& basis) {
  return dot_product(cross_product(basis[0], basis[1]), basis[2]);
}

std::vector<std::size_t> space_axes(const Geometry& geometry) {
  std::vector<std::size_t> axes;
  for (std::size_t axis = 0; axis < geometry.directions.size(); ++axis) {
    if (geometry.directions[axis] != WorldVector{}) axes.push_back(axis);
  }
  return axes;
}

WorldBasis completed_basis(const Geometry& geometry) {
  const std::vector<std::size_t> axes = space_axes(geometry);
  WorldBasis basis{{{1, 0, 0}}};
  for (std::size_t at = 0; at < std::min(axes.size(), basis.size()); ++at) {
    basis[at] = geometry.directions[axes[at]];
  }
  const auto normal = [](const WorldVector& a, const WorldVector& b) {
    const WorldVector product = cross_product(a, b);
    return scaled_by(product, 1 / length_of(product));
  };
  if (axes.size() < 2) {
    basis[1] =
        normal(std::abs(basis[0][2]) < 0.5 ? WorldVector{0, 0, 1} : WorldVector{1, 0, 0}, basis[0]);
  }
  if (axes.size() < 3) basis[2] = normal(basis[0], basis[1]);
  return basis;
}

bool is_sound(const Geometry& geometry) {
  // The bounds keep the products of eight spacings within a double.
  const auto is_spacing = [](double value) { return value > 1e-30 && value < 1e30; };
  return std::ranges::all_of(geometry.spacing, is_spacing) &&
         length_of(geometry.origin.value_or(WorldVector{})) < 1e30 &&
         space_axes(geometry).size() <= 3 &&
         std::abs(determinant_of(completed_basis(geometry))) > 1e-3;
}

std::string short_unit_name(std::string_view unit) {
  static const std::map<std::string, std::string> names{
      {"meter", "m"},         {"metre", "m"},         {"centimeter", "cm"}, {"centimetre", "cm"},
      {"millimeter", "mm"},   {"millimetre", "mm"},   {"micrometer", "um"}, {"micrometre", "um"},
      {"micron", "um"},       {"\u00B5m", "um"},      {"\u03BCm", "um"},    {"nanometer", "nm"},
      {"nanometre", "nm"},    {"sec", "s"},           {"second", "s"},      {"msec", "ms"},
      {"\u00C5", "angstrom"}, {"\u212B", "angstrom"}, {"in", "inch"}};
  std::string name = lower_case(unit);
  if (name.ends_with('s')) name.pop_back();
  return names.contains(name) ? names.at(name) : std::string(unit);
}

std::optional<double> unit_ratio(const std::string& from, const std::string& to) {
  using Sizes = std::map<std::string, double>;
  static const Sizes nanometres{{"m", 1e9}, {"cm", 1e7},      {"mm", 1e6},      {"um", 1e3},
                                {"nm", 1},  {"inch", 2.54e7}, {"angstrom", 0.1}};
  static const Sizes microseconds{{"s", 1e6}, {"ms", 1e3}, {"us", 1}};
  if (from == to) return 1;
  const Sizes& sizes = nanometres.contains(from) ? nanometres : microseconds;
  if (!sizes.contains(from) || !sizes.contains(to)) return std::nullopt;
  return sizes.at(from) / sizes.at(to);
}

}  // namespace ndevm::formats
