// Reading shapes and grids. A file's ending names its format. Bad input throws InputError.
#pragma once

#include <array>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "ndevm/formats/geometry.hpp"
#include "ndevm/grid.hpp"
#include "ndevm/shape.hpp"

namespace ndevm::formats {

/// To standard error.
void print_warning(const std::string& message);

struct Limits {
  /// Of a grid that is read or written.
  std::uint64_t max_cells = std::uint64_t{1} << 32;
  /// Listed in a file. A box counts as its 2^n corners.
  std::uint64_t max_vertices = std::uint64_t{1} << 28;
};

/// What a raw file's name does not say, or says wrongly.
struct RawLayout {
  std::vector<std::size_t> sizes;
  std::optional<CellType> type;
  bool big_endian = false;
  std::uint64_t header_bytes = 0;
};

/// What the two halves of a table's columns are: the low and the high corner, the low corner and
/// the size, the centre and the size, or the first and the last cell.
enum class BoxConvention { corners, size, centre, inclusive };

/// What a grid's values are read for: only to say which cells are filled, to be written again as
/// well, or as labels that keep touching cells apart.
enum class ValueUse { filling, kept, labels };

/// An option that acts on none of the files that it is given for is refused.
struct ReadOptions {
  Threshold threshold;
  /// Rounds coordinates in text to this many decimal places. Without it they are exact.
  std::optional<int> decimals;
  RawLayout raw;
  Limits limits;
  /// Called with each warning, which names the file. Null drops them.
  std::function<void(const std::string&)> warn = print_warning;
  /// Fills the cells with these values, or these palette indices, in place of a threshold.
  std::vector<long double> labels;
  /// The columns of a table of boxes, by name or by position from 1. Empty to go by its header.
  std::vector<std::string> columns;
  std::optional<BoxConvention> boxes;
  /// The one channel, colour or layer to read, counted from 1.
  std::optional<std::size_t> channel;
  /// The one point in time to read, counted from 1.
  std::optional<std::size_t> frame;
  /// The name of the array in an .npz that has several.
  std::string array;
  /// Combines grids by index, whatever their headers and sizes say, and reads a grid whose
  /// geometry cannot be used.
  bool ignore_geometry = false;
  /// Keeps the axes that a header marks as time, channels, layers, colours or padding.
  bool all_axes = false;
  /// A filled cell of whole value v > 0 becomes the column from 0 to v on one further, last axis.
  bool values_as_axis = false;
  /// An upper limit, for turning cells or boxes into the shape.
  int threads = 1;
  /// Set by LabelMap.
  ValueUse value_use = ValueUse::filling;
  /// Conditions COLUMN=VALUE: only the rows of a table of boxes that meet them are read.
  std::vector<std::string> where;
  /// Unites the rows of a table of boxes, though they belong to several images or levels.
  bool all_rows = false;
  /// Whether a table's first row is its header. Unset to go by what it holds.
  std::optional<bool> header;
};

/// An image's coordinates are x, y and then the page, and the array that Pillow or tifffile makes
/// of it has them in reverse. So axes are reversed wherever an `image` meets an `array` or is
/// written as one, and the other way round. A `plain` file meets either kind as it is.
enum class AxisOrder { plain, image, array };

inline bool are_reversed(AxisOrder a, AxisOrder b) {
  return a != b && a != AxisOrder::plain && b != AxisOrder::plain;
}

/// What it takes to give results back in a file's own terms.
struct Units {
  /// The engine's coordinates are the user's times 10^decimals.
  int decimals = 0;
  /// The sizes of the grid that the shape came from, in the engine's coordinates; empty if none.
  std::vector<std::size_t> grid_sizes;
  /// Of that grid, for one step of the user's coordinates.
  std::optional<Geometry> geometry;
  AxisOrder axis_order = AxisOrder::plain;
  /// The name of a GeoJSON file's coordinate system; empty if it has none.
  std::string crs;
};

/// How a file shows and names its labels.
struct Legend {
  /// Red, green, blue and opacity, for each index.
  using Palette = std::vector<std::array<std::uint8_t, 4>>;
  Palette palette;
  /// What 3D Slicer says of its segments, as the "key:=value" lines of a NRRD header.
  std::vector<std::string> segment_notes;
};

struct Grid {
  std::vector<std::size_t> sizes;
  CellType type = CellType::uint8;
  CellOrder order = CellOrder::first_axis_fastest;
  /// In this machine's byte order.
  std::vector<std::byte> cells;
  double slope = 1;
  double intercept = 0;
  std::optional<Geometry> geometry;
  /// Of a palette image, in the order of `cells`, which hold its brightness. Otherwise empty.
  std::vector<std::uint16_t> palette_indices;
  /// The cells are float32, but were saved as float16.
  bool half_precision = false;
  AxisOrder axis_order = AxisOrder::plain;
  /// Why "not zero" does not say which cells are filled, as under JPEG's noise. Empty if it does.
  std::string needs_choice;
  Legend legend;

  [[nodiscard]] GridView view() const { return {sizes, type, order, cells, slope, intercept}; }
  [[nodiscard]] Units units() const { return {0, sizes, geometry, axis_order}; }
};

struct ShapeFile {
  Shape shape;
  Units units;
  /// What the engine took to turn the cells, boxes or vertices into the shape.
  std::chrono::nanoseconds conversion_time{};
};

bool is_grid_file(const std::filesystem::path& path);
/// Whether the name is that of a list of boxes or vertices.
bool is_list_file(const std::filesystem::path& path);

/// The values of a scan, an image, an array or a folder of slices.
Grid read_grid(const std::filesystem::path& path, const ReadOptions& options = {});

/// JSON, a CSV or TSV of boxes, or any grid.
ShapeFile read_shape(const std::filesystem::path& path, const ReadOptions& options = {});

/// Several files of one dimension, brought to the same units, which each of them then holds. Grids
/// that are placed in the world are brought onto the first such grid, or refused if they do not
/// fit.
std::vector<ShapeFile> read_shapes(const std::vector<std::filesystem::path>& paths,
                                   const ReadOptions& options = {});

/// The same, with options of its own for each file.
struct Operand {
  std::filesystem::path path;
  ReadOptions options;
  /// Only its sizes and geometry are wanted, as for --like. Its shape is left empty.
  bool grid_only = false;
};
std::vector<ShapeFile> read_operands(const std::vector<Operand>& operands);

/// Throws, naming `file`, where the options leave in doubt which cells are filled, as for a grey
/// scan without a threshold. read_shape does this itself.
void check_filling(const Grid& grid, const std::string& file, const ReadOptions& options);

/// The threshold to give the engine with this grid's view: rounded as the cells were when saved.
Threshold threshold_for(const Grid& grid, Threshold threshold);

/// From a name such as "uint8" or "float32".
CellType parse_cell_type(const std::string& name);

}  // namespace ndevm::formats
