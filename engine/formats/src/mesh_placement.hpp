// From a mesh's levels to floating-point coordinates: the user's, or the physical ones of a scan.
#pragma once

#include <string>

#include "mesh.hpp"
#include "ndevm/formats/write.hpp"

namespace ndevm::formats {

class MeshPlacement {
 public:
  /// Follows the geometry, if there is one and it spans space.
  MeshPlacement(const Levels& levels, const Units& units);

  [[nodiscard]] WorldVector operator()(const MeshPoint& point) const {
    WorldVector sum{};
    for (int axis = 0; axis < 3; ++axis) {
      for (int world = 0; world < 3; ++world) sum[world] += shares_[axis][point[axis]][world];
    }
    return sum;
  }

  /// The triangle, still anticlockwise from outside if the geometry is a mirror image.
  [[nodiscard]] Triangle turned(const Triangle& triangle) const {
    return mirrored_ ? Triangle{triangle[0], triangle[2], triangle[1]} : triangle;
  }

  /// Of a face that looks up `axis`; of length 1.
  [[nodiscard]] const WorldVector& normal(int axis) const { return normals_[axis]; }

  [[nodiscard]] bool is_physical() const { return physical_; }
  /// For a file's header, such as "ndevm SPACE=RAS unit=mm".
  [[nodiscard]] const std::string& description() const { return description_; }

  /// Refuses levels that fall together as Real, which is float or double, and a distance
  /// between two that is more than 1% off.
  template <class Real>
  void check_precision() const;

 private:
  const Levels& levels_;
  int decimals_;
  /// What one step of the engine's coordinates adds, on each axis.
  std::array<WorldVector, 3> steps_{};
  /// What each level of each axis adds to a point.
  std::array<std::vector<WorldVector>, 3> shares_;
  std::array<WorldVector, 3> normals_{};
  bool mirrored_ = false;
  bool physical_ = false;
  std::string description_ = "ndevm";
};

}  // namespace ndevm::formats
