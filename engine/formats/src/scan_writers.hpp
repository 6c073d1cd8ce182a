// Grids as NIfTI and NRRD, with their geometry. The cells have the first axis fastest.
#pragma once

#include <iosfwd>

#include "ndevm/formats/read.hpp"

namespace ndevm::formats {

/// NIfTI-1, or NIfTI-2 if a size is past 32767.
void put_nifti(std::ostream& out, const GridView& grid, const std::optional<Geometry>& geometry,
               bool gzipped);

void put_nrrd(std::ostream& out, const GridView& grid, const std::optional<Geometry>& geometry);

/// The geometry of the window with this low corner: that of the grid that the shape came from, or
/// else one in which the world's coordinates are the user's.
std::optional<Geometry> written_geometry(const Units& units, const Point& low, int dimension);

/// The cells of `window`, which must contain the boxes: i + 1 in box i, and else 0.
std::vector<std::uint32_t> box_labels(const BoxList& boxes, const Box& window, CellOrder order);

inline std::string_view cell_bytes(const GridView& grid) {
  return {reinterpret_cast<const char*>(grid.cells.data()), grid.cells.size()};
}

}  // namespace ndevm::formats
