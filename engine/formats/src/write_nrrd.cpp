// NRRD with its data attached and gzipped, as 3D Slicer saves it.
#include <algorithm>
#include <bit>
#include <ostream>

#include "ndevm/support/compression.hpp"
#include "ndevm/support/refuse.hpp"
#include "nrrd_header.hpp"
#include "scan_writers.hpp"
#include "world.hpp"

namespace ndevm::formats {
namespace {

/// In the order of CellType.
constexpr std::array nrrd_type_names{"uint8", "int8",   "uint16", "int16", "uint32",
                                     "int32", "uint64", "int64",  "float", "double"};

void put_nrrd_field(std::ostream& out, const char* name, const std::vector<std::string>& words) {
  out << fmt::format("{}: {}\n", name, fmt::join(words, " "));
}

std::string quoted_unit(std::string unit) {
  std::erase_if(
      unit, [](unsigned char letter) { return letter < ' ' || letter == '"' || letter == '\\'; });
  return '"' + unit + '"';
}

void put_nrrd_spacings(std::ostream& out, const Geometry& geometry) {
  out << fmt::format("spacings: {}\n", fmt::join(geometry.spacing, " "));
  if (!geometry.unit.empty() && is_all_space(geometry)) {
    put_nrrd_field(out, "units", std::vector(geometry.spacing.size(), quoted_unit(geometry.unit)));
  }
}

/// Whether the axes in space run along the world's first coordinates alone, as an axial slice's do.
bool fits_own_space(const Geometry& geometry) {
  const std::size_t world = space_axes(geometry).size();
  return world > 0 && std::ranges::all_of(geometry.directions, [&](const WorldVector& direction) {
           return std::all_of(direction.begin() + world, direction.end(),
                              [](double part) { return std::abs(part) < squareness_tolerance; });
         });
}

/// ITK opens only files whose space has one coordinate for each axis. So that of a slice has two,
/// and an axis of time gets one after those of the world. Only a volume's space has a name.
void put_nrrd_space(std::ostream& out, const Geometry& geometry) {
  const std::size_t axes = geometry.spacing.size();
  const std::size_t world = space_axes(geometry).size();
  std::string space = geometry.nrrd_space.empty() ? "right-anterior-superior" : geometry.nrrd_space;
  if (axes != 3 || world != 3 || space.size() == 1) space = fmt::to_string(axes);
  const auto text_of = [&](const WorldVector& vector, std::size_t further, double value) {
    std::vector<double> numbers(axes);
    // Adding zero turns -0 into 0.
    for (std::size_t at = 0; at < world; ++at)
      numbers[at] = vector[at] * nrrd_space_signs(space)[at] + 0.0;
    if (further < axes) numbers[further] = value;
    return fmt::format("({:.15g})", fmt::join(numbers, ","));
  };
  std::vector<std::string> steps;
  std::vector<std::string> kinds;
  for (std::size_t axis = 0, further = world; axis < axes; ++axis) {
    const WorldVector step = scaled_by(geometry.directions[axis], geometry.spacing[axis]);
    const bool in_space = step != WorldVector{};
    steps.push_back(text_of(step, in_space ? axes : further++, geometry.spacing[axis]));
    kinds.emplace_back(in_space ? "domain" : "time");
  }
  put_nrrd_field(out, space.size() == 1 ? "space dimension" : "space", {space});
  put_nrrd_field(out, "space directions", steps);
  put_nrrd_field(out, "kinds", kinds);
  if (geometry.origin) {
    put_nrrd_field(out, "space origin", {text_of(*geometry.origin, world, geometry.time_origin)});
  }
  std::vector<std::string> units(world, quoted_unit(geometry.unit));
  units.resize(axes, quoted_unit(geometry.time_unit));
  if (!geometry.unit.empty()) put_nrrd_field(out, "space units", units);
}

}  // namespace

void put_nrrd(std::ostream& out, const GridView& grid, const std::optional<Geometry>& geometry,
              std::span<const std::string> notes) {
  if (grid.cells.empty()) refuse("NRRD cannot hold a grid without cells");
  out << fmt::format("NRRD0004\ntype: {}\ndimension: {}\nsizes: {}\n",
                     nrrd_type_names[static_cast<int>(grid.type)], grid.sizes.size(),
                     fmt::join(grid.sizes, " "));
  if (geometry) (fits_own_space(*geometry) ? put_nrrd_space : put_nrrd_spacings)(out, *geometry);
  out << fmt::format("endian: {}\nencoding: gzip\n",
                     std::endian::native == std::endian::big ? "big" : "little");
  for (const std::string& note : notes) out << note << '\n';
  out << '\n';
  // Masks and labels are long runs of one value, which the fastest level finds too.
  write_gzip(out, std::array{cell_bytes(grid)}, Effort::fastest);
}

}  // namespace ndevm::formats
