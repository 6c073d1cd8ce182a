// NIfTI in one file, in this machine's byte order.
#include <cmath>
#include <cstring>
#include <ostream>

#include "ndevm/support/compression.hpp"
#include "ndevm/support/refuse.hpp"
#include "nifti_header.hpp"
#include "scan_writers.hpp"
#include "world.hpp"

namespace ndevm::formats {
namespace {

/// The parts b, c and d of the rotation's quaternion, whose part a is not negative. The largest
/// part is found first, and divides the others (Shepperd's method).
WorldVector quaternion_of(const WorldBasis& columns) {
  const auto entry = [&](int row, int column) { return columns[column][row]; };
  const double trace = entry(0, 0) + entry(1, 1) + entry(2, 2);
  // Four times the product of each two parts.
  std::array<std::array<double, 4>, 4> products{{{1 + trace}}};
  for (int axis = 0; axis < 3; ++axis) {
    const int next = (axis + 1) % 3;
    const int last = (axis + 2) % 3;
    products[axis + 1][axis + 1] = 1 + 2 * entry(axis, axis) - trace;
    products[0][axis + 1] = products[axis + 1][0] = entry(last, next) - entry(next, last);
    products[next + 1][last + 1] = products[last + 1][next + 1] =
        entry(last, next) + entry(next, last);
  }
  std::size_t largest = 0;
  for (std::size_t part = 1; part < 4; ++part) {
    if (products[part][part] > products[largest][largest]) largest = part;
  }
  const std::array<double, 4>& row = products[largest];
  return scaled_by({row[1], row[2], row[3]}, (row[0] < 0 ? -0.5 : 0.5) / std::sqrt(row[largest]));
}

/// In a unit that NIfTI can name, and with the three axes of space that it always has.
Geometry as_nifti_space(Geometry geometry) {
  const std::vector<std::size_t> axes = space_axes(geometry);
  const std::size_t wanted = std::min<std::size_t>(geometry.spacing.size(), 3);
  if (!geometry.directions.empty() && (axes.size() != wanted || axes.back() != wanted - 1)) {
    refuse("NIfTI has space on its first three axes, and this grid does not; write it as .nrrd");
  }
  const std::string unit = geometry.unit == "cm"   ? "mm"
                           : geometry.unit == "nm" ? "um"
                                                   : geometry.unit;
  const double ratio = unit_ratio(geometry.unit, unit).value_or(1);
  for (std::size_t axis = 0; axis < wanted; ++axis) geometry.spacing[axis] *= ratio;
  geometry.origin = scaled_by(geometry.origin.value_or(WorldVector{}), ratio);
  geometry.unit = unit;
  for (const WorldVector& step : geometry.unused_steps) {
    geometry.spacing.push_back(length_of(step));
    geometry.directions.push_back(scaled_by(step, 1 / length_of(step)));
  }
  geometry.spacing.resize(7, 1);
  return geometry;
}

template <class Version>
class NiftiHeaderWriter {
 public:
  using Real = typename Version::Real;

  NiftiHeaderWriter(const GridView& grid, const Geometry& geometry) {
    put<std::int32_t>(Version::size, 0);
    bytes_.replace(Version::magic, Version::attached_magic.size(), Version::attached_magic);
    put<std::int16_t>(nifti_datatypes[static_cast<int>(grid.type)], Version::datatype);
    put<std::int16_t>(8 * bytes_per_cell(grid.type), Version::bitpix);
    put<typename Version::Offset>(bytes_.size(), Version::vox_offset);
    put<Real>(grid.slope, Version::scl_slope);
    put<Real>(grid.intercept, Version::scl_slope, 1);
    put<typename Version::Size>(grid.sizes.size(), Version::dim);
    put<Real>(1, Version::pixdim);
    for (std::size_t axis = 0; axis < 7; ++axis) {
      const std::size_t size = axis < grid.sizes.size() ? grid.sizes[axis] : 1;
      put<typename Version::Size>(size, Version::dim, axis + 1);
      put<Real>(geometry.spacing[axis], Version::pixdim, axis + 1);
    }
    const auto code = [](const auto& names, const std::string& name) {
      return (std::ranges::find(names, name) - names.begin()) % 8;
    };
    put<typename Version::UnitCode>(
        code(nifti_space_units, geometry.unit) + 8 * code(nifti_time_units, geometry.time_unit),
        Version::xyzt_units);
    put<Real>(geometry.time_origin, Version::toffset);
    if (!geometry.directions.empty()) put_forms(geometry);
  }

  [[nodiscard]] const std::string& bytes() const { return bytes_; }

 private:
  template <class Field>
  void put(auto value, std::size_t offset, std::size_t element = 0) {
    const auto field = static_cast<Field>(value);
    std::memcpy(&bytes_[offset + element * sizeof field], &field, sizeof field);
  }

  /// Some programs read the sform and others the qform. Where the input had only one, it is written
  /// as both, unless the axes are slanted, which a qform cannot hold.
  void put_forms(const Geometry& geometry) {
    Qform form{geometry.nifti_code, geometry.origin.value_or(WorldVector{}),
               completed_basis(geometry)};
    put<typename Version::Code>(form.code, Version::qform_code, 1);
    for (std::size_t axis = 0; axis < 3; ++axis) {
      form.steps[axis] = scaled_by(form.steps[axis], geometry.spacing[axis]);
      for (std::size_t row = 0; row < 3; ++row) {
        put<Real>(form.steps[axis][row], Version::srow, 4 * row + axis);
      }
      put<Real>(form.origin[axis], Version::srow, 4 * axis + 3);
    }
    put_qform(geometry.qform.value_or(form));
  }

  void put_qform(const Qform& form) {
    WorldBasis basis = form.steps;
    for (WorldVector& step : basis) step = scaled_by(step, 1 / length_of(step));
    for (std::size_t axis = 0; axis < 3; ++axis) {
      if (std::abs(dot_product(basis[axis], basis[(axis + 1) % 3])) > squareness_tolerance) return;
    }
    if (determinant_of(basis) < 0) {
      put<Real>(-1, Version::pixdim);
      basis[2] = scaled_by(basis[2], -1);
    }
    put<typename Version::Code>(form.code, Version::qform_code);
    const WorldVector turn = quaternion_of(basis);
    for (std::size_t at = 0; at < 3; ++at) {
      put<Real>(length_of(form.steps[at]), Version::pixdim, at + 1);
      put<Real>(turn[at], Version::quatern, at);
      put<Real>(form.origin[at], Version::quatern, 3 + at);
    }
  }

  /// The four last bytes say that no extension follows.
  std::string bytes_ = std::string(Version::size + 4, '\0');
};

}  // namespace

void put_nifti(std::ostream& out, const GridView& grid, const std::optional<Geometry>& geometry,
               bool gzipped) {
  if (grid.sizes.size() > 7) refuse("NIfTI holds up to 7 axes; write it as .nrrd or .npy");
  if (grid.cells.empty()) refuse("NIfTI cannot hold a grid without cells");
  const Geometry space =
      as_nifti_space(geometry.value_or(Geometry{.spacing = std::vector(grid.sizes.size(), 1.0)}));
  const bool needs_doubles = static_cast<float>(grid.slope) != grid.slope ||
                             static_cast<float>(grid.intercept) != grid.intercept;
  const std::string header = needs_doubles || std::ranges::max(grid.sizes) > INT16_MAX
                                 ? NiftiHeaderWriter<Nifti2>(grid, space).bytes()
                                 : NiftiHeaderWriter<Nifti1>(grid, space).bytes();
  const std::array<std::string_view, 2> pieces{header, cell_bytes(grid)};
  if (gzipped) return write_gzip(out, pieces, Effort::fastest);
  out << pieces[0] << pieces[1];
}

}  // namespace ndevm::formats
