// The output formats. They take a shape, its components or its boxes alike: as a list of parts.
#pragma once

#include <functional>
#include <iosfwd>
#include <string>

#include "ndevm/formats/write.hpp"

namespace ndevm::formats {

struct Parts {
  int dimension;
  std::size_t count;
  std::function<Shape(std::size_t)> shape;
  /// "component" or "box"; empty for a shape in one piece.
  std::string kind;
  std::optional<Box> bounds;
};

/// The coordinates in the user's units, with `separator` between them.
std::string join_decimals(std::span<const Coord> coordinates, int decimals, const char* separator);

void put_json_shape(std::ostream& out, VertexView vertices, int decimals);
void put_json_components(std::ostream& out, const Components& components, int decimals);
void put_json_boxes(std::ostream& out, const BoxGraph& graph, int decimals);
void put_json_boundary(std::ostream& out, const BoundaryTree& tree, int decimals);

void put_box_table(std::ostream& out, const Parts& parts, int decimals, const char* separator);

/// `cells` are in C order and in this machine's byte order.
void put_npy(std::ostream& out, const std::vector<std::size_t>& sizes, std::size_t cell_bytes,
             std::span<const std::byte> cells);

void put_svg(std::ostream& out, const Parts& parts, const Units& units);
void put_svg_edges(std::ostream& out, const Boundary& boundary, const Units& units);

void put_obj(std::ostream& out, const Parts& parts, int decimals);
void put_obj_edges(std::ostream& out, const Boundary& boundary, int decimals);

/// None for no vertices.
std::optional<Box> bounds_of(VertexView vertices);

}  // namespace ndevm::formats
