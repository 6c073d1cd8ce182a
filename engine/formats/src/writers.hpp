// The output formats. They take a shape, its components or its boxes alike: as a list of parts.
#pragma once

#include <functional>
#include <string>

#include "ndevm/formats/write.hpp"
#include "output_buffer.hpp"

namespace ndevm::formats {

struct Parts {
  int dimension;
  std::size_t count;
  std::function<Shape(std::size_t)> shape;
  /// "component" or "box"; empty for a shape in one piece.
  std::string kind;
  std::optional<Box> bounds;
  /// The parts themselves, if each is a box.
  const BoxList* boxes = nullptr;
  std::optional<std::span<const std::string>> labels{};
};

/// The member of a JSON object that names a part's label, as in `"label": 7`. JSON has no infinite
/// number, so that is a string.
std::string json_label(const std::string& label);

/// Appends the low and the high corner of each of a part's disjoint boxes.
void add_box_corners(const Parts& parts, std::size_t part, std::vector<Coord>& corners);

void put_json_shape(OutputBuffer& out, VertexView vertices, int decimals);
void put_json_components(OutputBuffer& out, const Components& components,
                         const WriteOptions& options);
void put_json_boxes(OutputBuffer& out, const BoxGraph& graph, int decimals);
void put_json_boundary(OutputBuffer& out, const BoundaryTree& tree, int decimals);

void put_box_table(OutputBuffer& out, const Parts& parts, int decimals, const char* separator);

void put_svg(OutputBuffer& out, const Parts& parts, const Units& units);
void put_svg_edges(OutputBuffer& out, const Boundary& boundary, const Units& units);

/// `format` is .obj, .stl or .ply.
void write_mesh(const std::filesystem::path& path, std::string_view format, const Parts& parts,
                const WriteOptions& options);
void write_obj_edges(const std::filesystem::path& path, const Boundary& boundary,
                     const WriteOptions& options);

/// None for no vertices.
std::optional<Box> bounds_of(VertexView vertices);

}  // namespace ndevm::formats
