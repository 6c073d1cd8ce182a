#include "mesh_placement.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <limits>

#include "ndevm/support/refuse.hpp"
#include "world.hpp"

namespace ndevm::formats {
namespace {

constexpr WorldBasis plain_mesh_axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

/// None unless the geometry has three axes that span space.
std::optional<WorldBasis> mesh_axes(const Geometry& geometry) {
  if (geometry.spacing.size() != 3) return std::nullopt;
  if (geometry.directions.empty()) return plain_mesh_axes;
  const WorldBasis axes{geometry.directions.at(0), geometry.directions.at(1),
                        geometry.directions.at(2)};
  return std::abs(determinant_of(axes)) > 1e-9 ? std::optional(axes) : std::nullopt;
}

}  // namespace

MeshPlacement::MeshPlacement(const Levels& levels, const Units& units)
    : levels_(levels), decimals_(units.decimals) {
  WorldBasis axes = plain_mesh_axes;
  std::vector<double> spacing{1, 1, 1};
  WorldVector origin{};
  if (units.geometry) {
    const Geometry& geometry = *units.geometry;
    if (const std::optional<WorldBasis> given = mesh_axes(geometry)) {
      physical_ = true;
      axes = *given;
      spacing = geometry.spacing;
      origin = geometry.origin.value_or(origin);
      if (!geometry.directions.empty()) description_ += " SPACE=RAS";
      if (!geometry.unit.empty()) description_ += " unit=";
      for (const char letter : geometry.unit.substr(0, 40)) {
        description_ += std::isgraph(static_cast<unsigned char>(letter)) != 0 ? letter : '_';
      }
    }
  }
  mirrored_ = determinant_of(axes) < 0;

  const double unit = std::pow(10.0, decimals_);
  for (int axis = 0; axis < 3; ++axis) {
    const WorldVector across = cross_product(axes[(axis + 1) % 3], axes[(axis + 2) % 3]);
    const double length = std::hypot(across[0], across[1], across[2]);
    for (int world = 0; world < 3; ++world) {
      normals_[axis][world] = across[world] / (mirrored_ ? -length : length);
      steps_[axis][world] = spacing[axis] * axes[axis][world] / unit;
    }
    for (const Coord level : levels[axis]) {
      const double index = static_cast<double>(level) / unit - (physical_ ? 0.5 : 0);
      WorldVector& share = shares_[axis].emplace_back(axis == 0 ? origin : WorldVector{});
      for (int world = 0; world < 3; ++world) {
        share[world] += index * spacing[axis] * axes[axis][world];
      }
    }
  }
}

template <class Real>
void MeshPlacement::check_precision() const {
  constexpr bool is_single = std::is_same_v<Real, float>;
  constexpr int bits = 8 * sizeof(Real);
  const char* remedy = is_single ? ".ply has 64 bits, and .obj is exact"
                                 : ".obj is exact, unless it is given physical coordinates";
  std::string distortion;
  for (int axis = 0; axis < 3; ++axis) {
    const std::vector<Coord>& levels = levels_[axis];
    for (std::uint32_t level = 1; level < levels.size(); ++level) {
      const auto pair = [&] {
        return fmt::format("{} and {} on axis {}{}", to_decimal(levels[level - 1], decimals_),
                           to_decimal(levels[level], decimals_), axis + 1,
                           physical_ ? " of the grid" : "");
      };
      const double gap = static_cast<double>(static_cast<std::uint64_t>(levels[level]) -
                                             static_cast<std::uint64_t>(levels[level - 1])) *
                         std::hypot(steps_[axis][0], steps_[axis][1], steps_[axis][2]);
      // Rounding is coarsest on an edge of the bounding box.
      for (int edge = 0; edge < 4; ++edge) {
        MeshPoint point{};
        if (edge / 2 == 1) point[(axis + 1) % 3] = levels_[(axis + 1) % 3].size() - 1;
        if (edge % 2 == 1) point[(axis + 2) % 3] = levels_[(axis + 2) % 3].size() - 1;
        WorldVector rounded_gap{};
        for (const int sign : {-1, 1}) {
          point[axis] = sign < 0 ? level - 1 : level;
          const WorldVector placed = (*this)(point);
          for (int world = 0; world < 3; ++world) {
            if (!(std::abs(placed[world]) <= std::numeric_limits<Real>::max())) {
              refuse("{}-bit coordinates cannot reach {}; {}", bits, pair(), remedy);
            }
            rounded_gap[world] += sign * static_cast<double>(static_cast<Real>(placed[world]));
          }
        }
        const double rounded = std::hypot(rounded_gap[0], rounded_gap[1], rounded_gap[2]);
        if (rounded == 0) {
          refuse("{}-bit coordinates cannot tell apart {}; {}", bits, pair(), remedy);
        }
        if (distortion.empty() && std::abs(rounded - gap) > gap / 100) {
          distortion =
              fmt::format("{}-bit coordinates change the distance between {} by {:.0f}%; {}", bits,
                          pair(), 100 * std::abs(rounded - gap) / gap, remedy);
        }
      }
    }
  }
  if (!distortion.empty()) throw InputError(distortion);
}

template void MeshPlacement::check_precision<float>() const;
template void MeshPlacement::check_precision<double>() const;

}  // namespace ndevm::formats
