#include "ndevm/formats/write.hpp"

#include <algorithm>

#include "grid_readers.hpp"
#include "ndevm/support/files.hpp"
#include "ndevm/support/text.hpp"
#include "refuse.hpp"
#include "writers.hpp"

namespace ndevm::formats {
namespace {

/// The file's ending, if it is among those allowed and suits the dimension.
std::string output_format(const std::filesystem::path& path, int dimension,
                          const std::vector<std::string>& allowed) {
  std::string format = lower_case(path.extension().string());
  if (std::ranges::count(allowed, format) == 0) {
    refuse("{}: the name must end in one of {}", path.string(), fmt::join(allowed, ", "));
  }
  const int needed = format == ".svg" ? 2 : format == ".obj" ? 3 : dimension;
  if (dimension != needed) {
    refuse("{}: {} holds {}D shapes, and this one is {}D", path.string(), format, needed,
           dimension);
  }
  return format;
}

const std::vector<std::string> shape_endings{".json", ".csv", ".tsv", ".npy", ".svg", ".obj"};

/// In a format that treats all parts alike.
void write_parts(const std::filesystem::path& path, const std::string& format, const Parts& parts,
                 const Units& units) {
  write_file(path, [&](std::ostream& out) {
    if (format == ".csv") put_box_table(out, parts, units.decimals, ",");
    if (format == ".tsv") put_box_table(out, parts, units.decimals, "\t");
    if (format == ".svg") put_svg(out, parts, units);
    if (format == ".obj") put_obj(out, parts, units.decimals);
  });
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

template <class Cell>
void write_npy(const std::filesystem::path& path, const CellWindow& window,
               std::span<const Cell> cells) {
  write_file(path, [&](std::ostream& out) {
    put_npy(out, window.sizes, sizeof(Cell), std::as_bytes(cells));
  });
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

Window write_shape(const std::filesystem::path& path, const Shape& shape,
                   const WriteOptions& options) {
  const std::string format = output_format(path, shape.dimension(), shape_endings);
  const Parts parts{shape.dimension(), 1, [&](std::size_t) { return shape; }, "", shape.bounds()};
  if (format == ".npy") {
    const CellWindow window = cell_window(path, parts, options);
    write_npy<std::uint8_t>(path, window, to_mask(shape, window.box, CellOrder::last_axis_fastest));
    return window.box;
  }
  if (format == ".json") {
    write_file(path, [&](std::ostream& out) {
      put_json_shape(out, shape.vertices(), options.units.decimals);
    });
  } else {
    write_parts(path, format, parts, options.units);
  }
  return std::nullopt;
}

Window write_components(const std::filesystem::path& path, const Components& components,
                        const WriteOptions& options) {
  const std::string format = output_format(path, components.dimension(), shape_endings);
  const Parts parts{components.dimension(), components.size(),
                    [&](std::size_t component) { return components.shape(component); }, "component",
                    bounds_of(components.vertices())};
  if (format == ".npy") {
    const CellWindow window = cell_window(path, parts, options);
    write_npy(path, window,
              to_label_image(components, window.box, CellOrder::last_axis_fastest).labels());
    return window.box;
  }
  if (format == ".json") {
    write_file(path, [&](std::ostream& out) {
      put_json_components(out, components, options.units.decimals);
    });
  } else {
    write_parts(path, format, parts, options.units);
  }
  return std::nullopt;
}

void write_boxes(const std::filesystem::path& path, const BoxGraph& graph,
                 const WriteOptions& options) {
  const BoxList& boxes = graph.boxes;
  const int dimension = boxes.dimension();
  const std::string format =
      output_format(path, dimension, {".json", ".csv", ".tsv", ".svg", ".obj"});
  if (format == ".json") {
    write_file(path,
               [&](std::ostream& out) { put_json_boxes(out, graph, options.units.decimals); });
    return;
  }
  const auto box_shape = [&](std::size_t box) {
    return Shape::from_boxes(BoxList(dimension, {boxes[box]}));
  };
  const VertexList corners(dimension, boxes.coordinates());
  write_parts(path, format, {dimension, boxes.size(), box_shape, "box", bounds_of(corners.view())},
              options.units);
}

void write_boundary(const std::filesystem::path& path, const BoundaryTree& tree,
                    const WriteOptions& options) {
  const std::string format =
      output_format(path, tree.boundary.dimension(), {".json", ".svg", ".obj"});
  write_file(path, [&](std::ostream& out) {
    if (format == ".json") put_json_boundary(out, tree, options.units.decimals);
    if (format == ".svg") put_svg_edges(out, tree.boundary, options.units);
    if (format == ".obj") put_obj_edges(out, tree.boundary, options.units.decimals);
  });
}

}  // namespace ndevm::formats
