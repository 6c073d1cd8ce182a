// Masks (uint8), labels (uint32) and values as files of cells. But for .npy, the first axis is
// fastest.
#pragma once

#include <iosfwd>

#include "ndevm/formats/read.hpp"

namespace ndevm::formats {

/// NIfTI-1, or NIfTI-2 if a size is past 32767 or the scaling needs doubles.
void put_nifti(std::ostream& out, const GridView& grid, const std::optional<Geometry>& geometry,
               bool gzipped);

void put_nrrd(std::ostream& out, const GridView& grid, const std::optional<Geometry>& geometry,
              std::span<const std::string> notes);

/// With `half_precision`, the cells are the bits of float16.
void put_npy(std::ostream& out, const GridView& grid, bool half_precision = false);

/// A mask has one bit a pixel, so that filled cells show white. Labels have 8 or 16.
void put_png(std::ostream& out, const GridView& grid);
/// With 8 bits for cells of one byte, and else 16. Throws if a value does not fit. A palette, if
/// there is one, is for cells of one byte.
void put_png_values(std::ostream& out, const GridView& grid, Legend::Palette palette);
/// Throws if a side is past the limit.
void check_png_sides(const std::vector<std::size_t>& sizes);

/// With the fewest of 8, 16 and 32 bits, and the geometry's spacing and unit as ImageJ keeps them.
void put_tiff(std::ostream& out, const GridView& grid, const std::optional<Geometry>& geometry);
/// In the cells' own type. A palette, if there is one, is for uint8 and uint16.
void put_tiff_values(std::ostream& out, const GridView& grid,
                     const std::optional<Geometry>& geometry, const Legend::Palette& palette);

/// The geometry of the window with this low corner: that of the grid that the shape came from, or
/// else one in which the world's coordinates are the user's.
std::optional<Geometry> written_geometry(const Units& units, const Point& low, int dimension);

/// The cells of `window`, which must contain the boxes: i + 1 in box i, and else 0.
std::vector<std::uint32_t> box_labels(const BoxList& boxes, const Box& window, CellOrder order);

template <class Cell>
std::span<const Cell> cells_as(const GridView& grid) {
  return {reinterpret_cast<const Cell*>(grid.cells.data()), grid.cells.size() / sizeof(Cell)};
}

inline std::string_view cell_bytes(const GridView& grid) {
  return {reinterpret_cast<const char*>(grid.cells.data()), grid.cells.size()};
}

}  // namespace ndevm::formats
