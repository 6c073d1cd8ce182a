// The surface of 3D shapes as closed triangle meshes.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "ndevm/detail/signed_corners.hpp"
#include "ndevm/geometry.hpp"

namespace ndevm::formats {

/// For each axis, the coordinates in use, rising.
using Levels = std::array<std::vector<Coord>, 3>;
/// For each axis, an index into its levels.
using MeshPoint = std::array<std::uint32_t, 3>;
/// Indices of points, anticlockwise when seen from outside. No triangle is flat.
using Triangle = std::array<std::uint32_t, 3>;

/// Each part has its own points, and is closed by itself: every side is matched by its reverse,
/// and no point lies within a side.
struct Mesh {
  struct PartEnd {
    std::size_t points;
    std::size_t triangles;
  };

  Levels levels;
  std::vector<MeshPoint> points;
  std::vector<Triangle> triangles;
  std::vector<PartEnd> part_ends;
};

/// Part i has the corners before `part_ends[i]` that no earlier part has. A part with just two is
/// the box between them, whatever their weights.
Mesh surface_mesh(const detail::SignedCorners& corners, std::span<const std::size_t> part_ends);

/// A mesh of points alone. `coordinates` lists point after point.
Mesh point_mesh(std::span<const Coord> coordinates);

}  // namespace ndevm::formats
