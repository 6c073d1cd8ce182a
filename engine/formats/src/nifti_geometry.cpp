// Where a NIfTI or Analyze header puts its grid.
#include <cmath>

#include "ndevm/support/refuse.hpp"
#include "nifti_header.hpp"
#include "world.hpp"

namespace ndevm::formats {
namespace {

/// A float stands for its shortest decimal, so that a spacing saved as 0.1 is 0.1.
template <class Version>
double real_field(const NiftiHeader& header, std::size_t offset, std::size_t element = 0) {
  const auto stored = header.field<typename Version::Real>(offset, element);
  return parse_number<double>(fmt::to_string(stored)).value_or(stored);
}

/// Ones stand in for the steps that are missing; none if all those in space are.
template <class Version>
std::optional<Geometry> spacing_in(const NiftiHeader& header, std::size_t axes) {
  Geometry geometry;
  bool given = false;
  for (std::size_t axis = 0; axis < axes; ++axis) {
    const double step = std::abs(real_field<Version>(header, Version::pixdim, axis + 1));
    const bool usable = is_sound({.spacing = {step}});
    given |= usable && axis < 3;
    geometry.spacing.push_back(usable ? step : 1);
  }
  return given ? std::optional(geometry) : std::nullopt;
}

template <class Version>
Geometry with_sform(Geometry geometry, const NiftiHeader& header) {
  const auto column = [&](std::size_t at) {
    WorldVector vector;
    for (std::size_t row = 0; row < 3; ++row) {
      vector[row] = real_field<Version>(header, Version::srow, 4 * row + at);
    }
    return vector;
  };
  geometry.origin = column(3);
  geometry.directions.resize(geometry.spacing.size());
  for (std::size_t axis = 0; axis < std::min<std::size_t>(geometry.spacing.size(), 3); ++axis) {
    const double length = length_of(column(axis));
    // pixdim holds the same length without the rounding of three products.
    if (!(std::abs(length / geometry.spacing[axis] - 1) < 1e-6)) geometry.spacing[axis] = length;
    geometry.directions[axis] = scaled_by(column(axis), 1 / length);
  }
  return geometry;
}

template <class Version>
Geometry with_qform(Geometry geometry, const NiftiHeader& header) {
  const auto number = [&](std::size_t at) {
    return real_field<Version>(header, Version::quatern, at);
  };
  WorldVector turn{number(0), number(1), number(2)};
  // As in nifticlib, what rounding leaves of a half turn's scalar part is dropped.
  const double rest = 1 - dot_product(turn, turn);
  const double scalar = rest < 1e-7 ? 0 : std::sqrt(rest);
  if (scalar == 0) turn = scaled_by(turn, 1 / length_of(turn));
  geometry.origin = {number(3), number(4), number(5)};
  geometry.directions.resize(geometry.spacing.size());
  for (std::size_t axis = 0; axis < std::min<std::size_t>(geometry.spacing.size(), 3); ++axis) {
    WorldVector unit{};
    unit[axis] = axis == 2 && real_field<Version>(header, Version::pixdim) < 0 ? -1 : 1;
    const WorldVector across = cross_product(turn, unit);
    geometry.directions[axis] =
        moved_by(moved_by(unit, across, 2 * scalar), cross_product(turn, across), 2);
  }
  return geometry;
}

}  // namespace

template <class Version>
std::optional<Geometry> nifti_geometry(const Source& source, const NiftiHeader& header,
                                       std::size_t axes) {
  const std::optional<Geometry> spaced = spacing_in<Version>(header, axes);
  Geometry plain = spaced.value_or(Geometry{.spacing = std::vector(axes, 1.0)});
  const auto units = header.field<typename Version::UnitCode>(Version::xyzt_units);
  plain.unit = nifti_space_units[units & 7];
  plain.time_unit = nifti_time_units[units >> 3 & 7];
  const double start = real_field<Version>(header, Version::toffset);
  plain.time_origin = std::isfinite(start) ? start : 0;

  const auto code_at = [&](std::size_t at) -> int {
    return header.field<typename Version::Code>(Version::qform_code, at);
  };
  const int qform_code = code_at(0);
  const int sform_code = code_at(1);
  if (qform_code <= 0 && sform_code <= 0) return spaced ? std::optional(plain) : std::nullopt;
  // Both forms have three steps, however many axes the grid has.
  const Geometry cube = spacing_in<Version>(header, 3).value_or(Geometry{.spacing = {1, 1, 1}});
  const auto steps_of = [](const Geometry& volume) {
    WorldBasis steps;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      steps[axis] = scaled_by(volume.directions[axis], volume.spacing[axis]);
    }
    return steps;
  };
  const Geometry by_qform = with_qform<Version>(cube, header);
  const bool has_qform = qform_code > 0 && is_sound(by_qform);
  const bool has_sform = sform_code > 0 && is_sound(with_sform<Version>(plain, header));
  if (!has_sform && !has_qform) return source.no_geometry("its sform or qform describes no grid");
  if (!has_sform && sform_code > 0)
    source.warn("its sform describes no grid, so its qform is used");

  const auto place = has_sform ? with_sform<Version> : with_qform<Version>;
  Geometry placed = place(plain, header);
  placed.nifti_code = has_sform ? sform_code : qform_code;
  if (const Geometry volume = place(cube, header); axes < 3 && is_sound(volume)) {
    const WorldBasis steps = steps_of(volume);
    placed.unused_steps.assign(steps.begin() + axes, steps.end());
  }
  if (has_sform && has_qform) {
    placed.qform = {qform_code, by_qform.origin.value_or(WorldVector{}), steps_of(by_qform)};
  }
  return placed;
}

template std::optional<Geometry> nifti_geometry<Nifti1>(const Source&, const NiftiHeader&,
                                                        std::size_t);
template std::optional<Geometry> nifti_geometry<Nifti2>(const Source&, const NiftiHeader&,
                                                        std::size_t);

std::optional<Geometry> analyze_geometry(const NiftiHeader& header, std::size_t axes) {
  constexpr std::size_t vox_units = 56;
  constexpr std::size_t originator = 253;
  std::optional<Geometry> geometry = spacing_in<Nifti1>(header, axes);
  if (!geometry) return geometry;
  for (const char* unit : {"mm", "cm", "um"}) {
    if (header.bytes.compare(vox_units, 2, unit) == 0) geometry->unit = unit;
  }
  // SPM keeps there the cell at the world's origin, counted from 1, and has X1 run to the left.
  const auto centre = [&](std::size_t axis) {
    return header.field<std::int16_t>(originator, axis);
  };
  if (axes < 3 || (centre(0) == 0 && centre(1) == 0 && centre(2) == 0)) return geometry;
  WorldVector origin{};
  std::vector<WorldVector> directions(axes);
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const int size = header.field<std::int16_t>(Nifti1::dim, axis + 1);
    if (centre(axis) <= -size || centre(axis) >= 2 * size) return geometry;
    directions[axis][axis] = axis == 0 ? -1 : 1;
    origin = moved_by(origin, directions[axis], (1 - centre(axis)) * geometry->spacing[axis]);
  }
  geometry->origin = origin;
  geometry->directions = directions;
  return geometry;
}

}  // namespace ndevm::formats
