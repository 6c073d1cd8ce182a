// Exact content and boundary content.
#pragma once

#include <array>
#include <cstdint>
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

  friend bool operator==(const Measure&, const Measure&) = default;

 private:
  Limbs limbs_;
};

/// Length, area, volume and so on.
Measure content(const Shape& shape);

/// The (n-1)-dimensional content of the boundary. In one dimension, the number of end points.
Measure boundary_content(const Shape& shape);

}  // namespace ndevm
