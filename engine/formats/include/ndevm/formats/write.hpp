// Writing shapes and results, in the user's units. A file's ending names its format. A file is
// written whole or not at all; what cannot be written throws InputError.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <string>

#include "ndevm/boundary.hpp"
#include "ndevm/components.hpp"
#include "ndevm/decomposition.hpp"
#include "ndevm/formats/read.hpp"
#include "ndevm/measure.hpp"

namespace ndevm::formats {

struct WriteOptions {
  Units units;
  Limits limits;
  /// Gives an .obj the coordinates of `units.geometry`, which .stl and .ply always have.
  bool physical = false;
  /// Called with each warning, which names the file. Null drops them.
  std::function<void(const std::string&)> warn = print_warning;
  /// For the components of a label map: each one's label, as a number in text. It is written
  /// wherever a component's number is: in OBJ, PLY, JSON, GeoJSON and tables.
  std::optional<std::span<const std::string>> labels{};
};

/// `shapes` stands for a shape, its components or its boxes, which have the same formats.
/// `values` are those of a grid.
enum class Written { shapes, boundary, values };

/// Refuses, before any work is done, a file that could not be written: for its ending, its folder,
/// or the dimension if that is known.
void check_output(const std::filesystem::path& path, Written written,
                  std::optional<int> dimension = {}, const WriteOptions& options = {});

/// The cells that a grid file covers, in the engine's coordinates; none for other formats.
using Window = std::optional<Box>;

/// .json (vertices), .csv or .tsv (boxes), a mask as .npy, .nii, .nii.gz, .nrrd, .png (2D) or .tif
/// (2D or 3D), .svg (2D) or a closed mesh as .obj, .stl or .ply (3D).
Window write_shape(const std::filesystem::path& path, const Shape& shape,
                   const WriteOptions& options = {});

/// The same formats, with the components numbered from 1 in the order given.
Window write_components(const std::filesystem::path& path, const Components& components,
                        const WriteOptions& options = {});

/// Whether the name is that of a format of cells.
bool holds_values(const std::filesystem::path& path);

/// A grid's own values, in its type and with its scaling and geometry, as .npy, .nii, .nii.gz,
/// .nrrd, .png or .tif. Nothing is rounded: only NIfTI takes a scaled grid, and PNG takes whole
/// numbers from 0 to 65535, which it stores without a sign. Of its legend, PNG and TIFF keep the
/// palette if the cells index it, and NRRD keeps the segments.
Window write_grid(const std::filesystem::path& path, const Grid& grid,
                  const WriteOptions& options = {});

/// The formats of `write_shape`, box by box.
Window write_boxes(const std::filesystem::path& path, const BoxGraph& graph,
                   const WriteOptions& options = {});

/// .json, or the vertices and edges as .svg (2D) or .obj (3D).
void write_boundary(const std::filesystem::path& path, const BoundaryTree& tree,
                    const WriteOptions& options = {});

/// Exactly `value` / 10^decimals, without trailing zeros.
std::string to_decimal(const Measure& value, int decimals);
std::string to_decimal(Coord value, int decimals);

}  // namespace ndevm::formats
