// Arithmetic in the world frame, shared by the readers, the writers and the alignment of scans.
#pragma once

#include <string_view>

#include "ndevm/formats/geometry.hpp"

namespace ndevm::formats {

using WorldBasis = std::array<WorldVector, 3>;

/// Headers hold floats or a few digits, so directions this close to square are taken as square.
inline constexpr double squareness_tolerance = 1e-5;

double dot_product(const WorldVector& a, const WorldVector& b);
WorldVector cross_product(const WorldVector& a, const WorldVector& b);
double length_of(const WorldVector& vector);
WorldVector scaled_by(const WorldVector& vector, double factor);
/// a + factor * b.
WorldVector moved_by(const WorldVector& a, const WorldVector& b, double factor);
double determinant_of(const WorldBasis& basis);

/// The axes that have a direction.
std::vector<std::size_t> space_axes(const Geometry& geometry);

/// The directions of the axes in space, and then normals to them that make three.
WorldBasis completed_basis(const Geometry& geometry);

/// Whether every number is finite, every spacing positive, and the directions independent.
bool is_sound(const Geometry& geometry);

/// The usual short name of a unit such as "microns". Other text is left as it is.
std::string short_unit_name(std::string_view unit);

/// How many of `to` make one `from`; none unless they are the same or known units of one kind.
std::optional<double> unit_ratio(const std::string& from, const std::string& to);

}  // namespace ndevm::formats
