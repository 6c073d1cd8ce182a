// NRRD with its data attached and gzipped, as 3D Slicer saves it.
#include <bit>
#include <ostream>

#include "nrrd_space.hpp"
#include "refuse.hpp"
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

std::vector<std::string> quoted_units(std::string unit, std::size_t count) {
  std::erase_if(
      unit, [](unsigned char letter) { return letter < ' ' || letter == '"' || letter == '\\'; });
  return {count, '"' + unit + '"'};
}

void put_nrrd_spacings(std::ostream& out, const Geometry& geometry) {
  out << fmt::format("spacings: {}\n", fmt::join(geometry.spacing, " "));
  if (!geometry.unit.empty() && is_all_space(geometry)) {
    put_nrrd_field(out, "units", quoted_units(geometry.unit, geometry.spacing.size()));
  }
}

void put_nrrd_space(std::ostream& out, const Geometry& geometry) {
  const std::string space =
      geometry.nrrd_space.empty() ? "right-anterior-superior" : geometry.nrrd_space;
  const std::size_t dimension = space == "2" ? 2 : 3;
  const auto text_of = [&](WorldVector vector) {
    // Adding zero turns -0 into 0.
    for (std::size_t at = 0; at < 3; ++at)
      vector[at] = vector[at] * nrrd_space_signs(space)[at] + 0.0;
    return fmt::format("({:.15g})", fmt::join(std::span(vector).first(dimension), ","));
  };
  std::vector<std::string> steps;
  std::vector<std::string> kinds;
  std::vector<std::string> spacings;
  for (std::size_t axis = 0; axis < geometry.spacing.size(); ++axis) {
    const WorldVector step = scaled_by(geometry.directions[axis], geometry.spacing[axis]);
    const bool in_space = step != WorldVector{};
    steps.push_back(in_space ? text_of(step) : "none");
    kinds.emplace_back(in_space ? "domain" : "time");
    spacings.push_back(in_space ? "nan" : fmt::to_string(geometry.spacing[axis]));
  }
  put_nrrd_field(out, space.size() == 1 ? "space dimension" : "space", {space});
  put_nrrd_field(out, "space directions", steps);
  put_nrrd_field(out, "kinds", kinds);
  if (!is_all_space(geometry)) put_nrrd_field(out, "spacings", spacings);
  if (geometry.origin) put_nrrd_field(out, "space origin", {text_of(*geometry.origin)});
  if (!geometry.unit.empty()) {
    put_nrrd_field(out, "space units", quoted_units(geometry.unit, dimension));
  }
}

}  // namespace

void put_nrrd(std::ostream& out, const GridView& grid, const std::optional<Geometry>& geometry) {
  if (grid.cells.empty()) refuse("NRRD cannot hold a grid without cells");
  out << fmt::format("NRRD0004\ntype: {}\ndimension: {}\nsizes: {}\n",
                     nrrd_type_names[static_cast<int>(grid.type)], grid.sizes.size(),
                     fmt::join(grid.sizes, " "));
  if (geometry) (geometry->directions.empty() ? put_nrrd_spacings : put_nrrd_space)(out, *geometry);
  out << fmt::format("endian: {}\nencoding: gzip\n\n",
                     std::endian::native == std::endian::big ? "big" : "little");
  put_gzipped(out, {grid.cells});
}

}  // namespace ndevm::formats
