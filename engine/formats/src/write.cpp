#include "ndevm/formats/write.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>

#include "cell_values.hpp"
#include "geojson.hpp"
#include "grid_readers.hpp"
#include "ndevm/support/files.hpp"
#include "ndevm/support/refuse.hpp"
#include "ndevm/support/text.hpp"
#include "scan_writers.hpp"
#include "writers.hpp"

namespace ndevm::formats {
namespace {

const std::vector<std::string> grid_endings{".npy", ".nii", ".nii.gz", ".nrrd",
                                            ".png", ".tif", ".tiff"};
const std::vector<std::string> mesh_endings{".obj", ".stl", ".ply"};

std::vector<std::string> endings_for(Written written) {
  if (written == Written::boundary) return {".json", ".svg", ".obj"};
  if (written == Written::values) return grid_endings;
  std::vector<std::string> endings{".json", ".geojson", ".csv", ".tsv", ".svg"};
  endings.insert(endings.end(), grid_endings.begin(), grid_endings.end());
  endings.insert(endings.end(), mesh_endings.begin(), mesh_endings.end());
  return endings;
}

/// The lowest and the highest that a format holds.
std::pair<int, int> dimensions_of(const std::string& format) {
  if (format == ".svg" || format == ".png" || format == ".geojson") return {2, 2};
  if (format.starts_with(".tif")) return {2, 3};
  if (contains(mesh_endings, format)) return {3, 3};
  if (format.starts_with(".nii")) return {1, 7};
  return {1, max_dimension};
}

std::string written_ending(const std::filesystem::path& path) {
  const std::string ending = lower_case(path.extension().string());
  return ending == ".gz" ? lower_case(path.stem().extension().string()) + ending : ending;
}

/// The file's ending, if it suits what is written, the dimension and the options.
std::string output_format(const std::filesystem::path& path, Written written,
                          std::optional<int> dimension, const WriteOptions& options) {
  std::string format = written_ending(path);
  if (const std::vector<std::string> allowed = endings_for(written); !contains(allowed, format)) {
    refuse("{}: {}the name must end in one of {}", path.string(),
           written == Written::values ? "only a file of cells holds values, so " : "",
           fmt::join(allowed, ", "));
  }
  const auto [lowest, highest] = dimensions_of(format);
  if (dimension && (*dimension < lowest || *dimension > highest)) {
    refuse("{}: {} holds {}{}D shapes, and this one is {}D", path.string(), format,
           lowest == highest ? "" : fmt::format("{}D to ", lowest), highest, *dimension);
  }
  if (options.physical && !contains(mesh_endings, format)) {
    refuse("{}: --physical is for meshes, not for {}", path.string(), format);
  }
  return format;
}

struct CellWindow {
  Box box;
  std::vector<std::size_t> sizes;
};

/// The grid that the shape came from, if any, grown to hold the shape.
CellWindow cell_window(const std::filesystem::path& path, const Parts& parts,
                       const WriteOptions& options) {
  CellWindow window{parts.bounds.value_or(Box{})};
  const std::vector<std::size_t>& grid = options.units.grid_sizes;
  for (int axis = 0; axis < parts.dimension; ++axis) {
    Coord& low = window.box.low[axis];
    Coord& high = window.box.high[axis];
    if (!grid.empty()) {
      low = std::min<Coord>(low, 0);
      high = std::max(high, static_cast<Coord>(grid.at(axis)));
    }
    window.sizes.push_back(static_cast<std::uint64_t>(high) - static_cast<std::uint64_t>(low));
  }
  at_place(path.string(), [&] { count_cells(window.sizes, options.limits); });
  return window;
}

std::span<const std::uint8_t> cells_of(const std::vector<std::uint8_t>& mask) { return mask; }
std::span<const std::uint32_t> cells_of(const LabelImage& image) { return image.labels(); }
std::span<const std::uint32_t> cells_of(const std::vector<std::uint32_t>& labels) { return labels; }

/// How a format lays out the cells of a window.
struct CellLayout {
  CellLayout(const std::string& format, const Units& units, const CellWindow& window)
      : sizes(window.sizes),
        geometry(written_geometry(units, window.box.low, static_cast<int>(sizes.size()))) {
    const bool is_image = format == ".png" || format.starts_with(".tif");
    const bool reversed = are_reversed(units.axis_order, is_image           ? AxisOrder::image
                                                         : format == ".npy" ? AxisOrder::array
                                                                            : AxisOrder::plain);
    if ((format == ".npy") != reversed) order = CellOrder::last_axis_fastest;
    if (reversed) std::ranges::reverse(sizes);
    // Of a geometry, an image keeps the spacing alone.
    if (reversed && geometry) std::ranges::reverse(geometry->spacing);
  }

  /// These two are on the file's axes.
  std::vector<std::size_t> sizes;
  std::optional<Geometry> geometry;
  /// On the window's axes.
  CellOrder order = CellOrder::first_axis_fastest;
};

/// Images show a mask or labels in as few bits as they need, and keep the type of values.
enum class CellsHold { numbering, values, half_floats };

void write_laid_out(const std::filesystem::path& path, const std::string& format,
                    const GridView& grid, const std::optional<Geometry>& geometry, CellsHold held,
                    const Legend& legend = {}) {
  const bool narrows = held == CellsHold::numbering;
  write_file(path, [&](std::ostream& out) {
    at_place(path.string(), [&] {
      if (format == ".npy") put_npy(out, grid, held == CellsHold::half_floats);
      if (format.starts_with(".nii")) put_nifti(out, grid, geometry, format.ends_with(".gz"));
      if (format == ".nrrd") put_nrrd(out, grid, geometry, legend.segment_notes);
      if (narrows) {
        if (format == ".png") put_png(out, grid);
        if (format.starts_with(".tif")) put_tiff(out, grid, geometry);
      } else {
        if (format == ".png") put_png_values(out, grid, legend.palette);
        if (format.starts_with(".tif")) put_tiff_values(out, grid, geometry, legend.palette);
      }
    });
  });
}

/// `paint` gives the cells of a window in the order that the format has.
template <class Paint>
Box write_cells(const std::filesystem::path& path, const std::string& format, const Parts& parts,
                const WriteOptions& options, Paint paint) {
  const CellWindow window = cell_window(path, parts, options);
  const CellLayout layout(format, options.units, window);
  const auto painted = paint(window.box, layout.order);
  const auto cells = cells_of(painted);
  const CellType type = sizeof cells[0] == 1 ? CellType::uint8 : CellType::uint32;
  write_laid_out(path, format, {layout.sizes, type, layout.order, std::as_bytes(cells)},
                 layout.geometry, CellsHold::numbering);
  return window.box;
}

/// The cells with the slowest axis fastest.
std::vector<std::byte> in_other_order(const Grid& grid) {
  std::vector<std::size_t> sizes = grid.sizes;
  if (grid.order == CellOrder::last_axis_fastest) std::ranges::reverse(sizes);
  std::vector<std::size_t> steps{1};
  for (const std::size_t size : sizes) steps.push_back(steps.back() * size);
  std::vector<std::byte> cells(grid.cells.size());
  ndevm::detail::with_cell_type(grid.type, [&]<class Stored>(Stored) {
    std::vector<std::size_t> index(sizes.size());
    for (std::size_t to = 0, from = 0; to < cells.size(); to += sizeof(Stored)) {
      std::memcpy(&cells[to], &grid.cells[from * sizeof(Stored)], sizeof(Stored));
      for (std::size_t axis = sizes.size(); axis-- > 0;) {
        from += steps[axis];
        if (++index[axis] < sizes[axis]) break;
        from -= steps[axis + 1];
        index[axis] = 0;
      }
    }
  });
  return cells;
}

/// Of a value that was read from a float16.
std::uint16_t half_bits(float value) {
  const float size = std::abs(value);
  const std::uint32_t bits = size < 0x1p-14F ? static_cast<std::uint32_t>(size * 0x1p24F)
                             : size < 0x1p16F
                                 ? (std::bit_cast<std::uint32_t>(size) >> 13) - (112 << 10)
                             : std::isinf(size) ? 0x7c00
                                                : 0x7e00;
  return bits | (std::signbit(value) ? 0x8000 : 0);
}

/// `paint` is for grids and `put_json` for JSON. The other formats treat all parts alike.
template <class Paint, class PutJson>
Window write_parts(const std::filesystem::path& path, const Parts& parts,
                   const WriteOptions& options, Paint paint, PutJson put_json) {
  const std::string format = output_format(path, Written::shapes, parts.dimension, options);
  if (contains(grid_endings, format)) return write_cells(path, format, parts, options, paint);
  if (contains(mesh_endings, format)) {
    write_mesh(path, format, parts, options);
    return std::nullopt;
  }
  write_buffered(path, [&](OutputBuffer& out) {
    if (format == ".json") put_json(out);
    if (format == ".geojson") put_geojson(out, parts, options.units);
    if (format == ".csv") put_box_table(out, parts, options.units.decimals, ",");
    if (format == ".tsv") put_box_table(out, parts, options.units.decimals, "\t");
    if (format == ".svg") put_svg(out, parts, options.units);
  });
  return std::nullopt;
}

}  // namespace

std::optional<Box> bounds_of(VertexView vertices) {
  if (vertices.empty()) return std::nullopt;
  Box bounds{vertices[0], vertices[0]};
  for (std::size_t index = 1; index < vertices.size(); ++index) {
    const Point point = vertices[index];
    for (int axis = 0; axis < vertices.dimension(); ++axis) {
      bounds.low[axis] = std::min(bounds.low[axis], point[axis]);
      bounds.high[axis] = std::max(bounds.high[axis], point[axis]);
    }
  }
  return bounds;
}

void add_box_corners(const Parts& parts, std::size_t part, std::vector<Coord>& corners) {
  const auto add = [&](std::span<const Coord> more) {
    corners.insert(corners.end(), more.begin(), more.end());
  };
  if (parts.boxes != nullptr) {
    add(parts.boxes->low(part));
    add(parts.boxes->high(part));
    return;
  }
  const Shape shape = parts.shape(part);
  // Most components of a noisy scan are one box, and no other shape has so few vertices.
  if (shape.vertex_count() == std::size_t{1} << parts.dimension) {
    for (const Point& corner : {shape.vertices()[0], shape.vertices()[shape.vertex_count() - 1]}) {
      add(std::span(corner).first(parts.dimension));
    }
  } else {
    add(decompose(shape).coordinates());
  }
}

void check_output(const std::filesystem::path& path, Written written, std::optional<int> dimension,
                  const WriteOptions& options) {
  output_format(path, written, dimension, options);
  check_writable(path);
}

Window write_shape(const std::filesystem::path& path, const Shape& shape,
                   const WriteOptions& options) {
  const Parts parts{shape.dimension(), 1, [&](std::size_t) { return shape; }, "", shape.bounds()};
  return write_parts(
      path, parts, options,
      [&](const Box& window, CellOrder order) { return to_mask(shape, window, order); },
      [&](OutputBuffer& out) { put_json_shape(out, shape.vertices(), options.units.decimals); });
}

Window write_components(const std::filesystem::path& path, const Components& components,
                        const WriteOptions& options) {
  if (options.labels && options.labels->size() != components.size()) {
    refuse("{}: each component needs one label", path.string());
  }
  const Parts parts{components.dimension(),
                    components.size(),
                    [&](std::size_t component) { return components.shape(component); },
                    "component",
                    bounds_of(components.vertices()),
                    nullptr,
                    options.labels};
  return write_parts(
      path, parts, options,
      [&](const Box& window, CellOrder order) { return to_label_image(components, window, order); },
      [&](OutputBuffer& out) { put_json_components(out, components, options); });
}

bool holds_values(const std::filesystem::path& path) {
  return contains(grid_endings, written_ending(path));
}

Window write_grid(const std::filesystem::path& path, const Grid& grid,
                  const WriteOptions& options) {
  const std::string format =
      output_format(path, Written::values, static_cast<int>(grid.sizes.size()), options);
  if (is_scaled(grid) && !format.starts_with(".nii")) {
    refuse(
        "{}: the values are stored with a slope of {:g} and an intercept of {:g}, which {} "
        "cannot hold; write .nii or .nii.gz",
        path.string(), grid.slope, grid.intercept, format);
  }
  at_place(path.string(), [&] { count_cells(grid.sizes, options.limits); });
  CellWindow window{{}, grid.sizes};
  std::ranges::copy(grid.sizes, window.box.high.begin());
  const CellLayout layout(format, grid.units(), window);
  GridView view = grid.view();
  view.sizes = layout.sizes;
  std::vector<std::byte> reordered;
  if (layout.order != grid.order) view.cells = reordered = in_other_order(grid);
  std::vector<std::uint16_t> halves;
  const bool halved = grid.half_precision && format == ".npy";
  if (halved) {
    for (const float value : cells_as<float>(view)) halves.push_back(half_bits(value));
    view.type = CellType::uint16;
    view.cells = std::as_bytes(std::span(halves));
  }
  // A grid that has `palette_indices` holds brightness in its cells, so its palette does not fit
  // them.
  write_laid_out(path, format, view, layout.geometry,
                 halved ? CellsHold::half_floats : CellsHold::values,
                 grid.palette_indices.empty() ? grid.legend : Legend{});
  return window.box;
}

Window write_boxes(const std::filesystem::path& path, const BoxGraph& graph,
                   const WriteOptions& options) {
  const BoxList& boxes = graph.boxes;
  const int dimension = boxes.dimension();
  const auto box_shape = [&](std::size_t box) { return Shape::box(dimension, boxes[box]); };
  const VertexList corners(dimension, boxes.coordinates());
  const Parts parts{dimension, boxes.size(), box_shape, "box", bounds_of(corners.view()), &boxes};
  return write_parts(
      path, parts, options,
      [&](const Box& window, CellOrder order) { return box_labels(boxes, window, order); },
      [&](OutputBuffer& out) { put_json_boxes(out, graph, options.units.decimals); });
}

void write_boundary(const std::filesystem::path& path, const BoundaryTree& tree,
                    const WriteOptions& options) {
  const std::string format =
      output_format(path, Written::boundary, tree.boundary.dimension(), options);
  if (format == ".obj") {
    write_obj_edges(path, tree.boundary, options);
    return;
  }
  write_buffered(path, [&](OutputBuffer& out) {
    if (format == ".json") put_json_boundary(out, tree, options.units.decimals);
    if (format == ".svg") put_svg_edges(out, tree.boundary, options.units);
  });
}

}  // namespace ndevm::formats
