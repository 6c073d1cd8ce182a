// Content, boundary content, compactness and centroid. The first two are exact however large they
// are, and are zero for the empty shape.
//
//   const Shape plate = Shape::box(2, {{0, 0}, {4, 3}});
//   content(plate).to_string();           // "12"
//   boundary_content(plate).to_string();  // "14"
//   *centroid(plate);                     // {2, 1.5}
#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <iosfwd>
#include <optional>
#include <string>

#include "ndevm/shape.hpp"

namespace ndevm {

/// A whole number wide enough for any shape's content: eight sides of 64 bits.
class Measure {
 public:
  /// Least significant first.
  using Limbs = std::array<std::uint64_t, max_dimension>;

  explicit Measure(std::uint64_t value = 0) : limbs_{value} {}
  explicit Measure(const Limbs& limbs) : limbs_(limbs) {}

  [[nodiscard]] const Limbs& limbs() const { return limbs_; }
  [[nodiscard]] std::string to_string() const;
  /// None if the value needs more than 64 bits.
  [[nodiscard]] std::optional<std::uint64_t> to_uint64() const;
  /// The nearest double.
  [[nodiscard]] double to_double() const;

  /// These throw std::overflow_error for a result below 0 or past 512 bits.
  Measure& operator+=(const Measure& other);
  Measure& operator-=(const Measure& other);
  Measure& operator*=(const Measure& other);
  /// Division rounds down. Both throw std::invalid_argument for zero.
  Measure& operator/=(const Measure& other);
  Measure& operator%=(const Measure& other);
  friend Measure operator+(Measure left, const Measure& right) { return left += right; }
  friend Measure operator-(Measure left, const Measure& right) { return left -= right; }
  friend Measure operator*(Measure left, const Measure& right) { return left *= right; }
  friend Measure operator/(Measure left, const Measure& right) { return left /= right; }
  friend Measure operator%(Measure left, const Measure& right) { return left %= right; }

  friend bool operator==(const Measure&, const Measure&) = default;
  friend std::strong_ordering operator<=>(const Measure& left, const Measure& right);
  friend std::ostream& operator<<(std::ostream& out, const Measure& measure);

 private:
  Limbs limbs_;
};

/// Length, area, volume and so on. Memory is linear in the vertices. So, nearly, is the time in two
/// dimensions; in more, bars that cross make it quadratic.
Measure content(const Shape& shape, const RunOptions& options = {});

/// The (n-1)-dimensional content of the boundary. In one dimension, the number of end points.
Measure boundary_content(const Shape& shape, const RunOptions& options = {});

/// Discrete compactness (Bribiesca 2008): (V - A/2n) / (V - V^((n-1)/n)), for content V and
/// boundary content A. It is 1 for a cube, 0 for cells that share no facet, and none if V is at
/// most 1.
std::optional<double> compactness(const Shape& shape, const RunOptions& options = {});
std::optional<double> compactness(const Measure& content, const Measure& boundary_content,
                                  int dimension);

using Centroid = std::array<double, max_dimension>;

/// The centre of mass; none for the empty shape. That of the cell at (0, 0) is (0.5, 0.5). Sums are
/// exact, and only the quotient is rounded.
std::optional<Centroid> centroid(const Shape& shape, const RunOptions& options = {});

}  // namespace ndevm
