// JSON, tables and .npy. JSON is written as text because its coordinates must stay exact decimals.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <bit>
#include <ostream>

#include "scan_writers.hpp"
#include "text_readers.hpp"
#include "writers.hpp"

namespace ndevm::formats {
namespace {

/// An item a line.
template <class PutItem>
void put_json_list(OutputBuffer& out, std::size_t count, PutItem put_item) {
  out << '[';
  for (std::size_t item = 0; item < count; ++item) {
    if (item > 0) out << ',';
    out << "\n  ";
    put_item(item);
  }
  out << (count == 0 ? "]" : "\n]");
}

void put_json_start(OutputBuffer& out, int dimension) {
  out << fmt::format(R"({{"format_version": {}, "dimension": {}, )", shape_format_version,
                     dimension);
}

void put_json_vertices(OutputBuffer& out, VertexView vertices, int decimals) {
  out << R"("vertices": )";
  put_json_list(out, vertices.size(), [&](std::size_t index) {
    const Point point = vertices[index];
    out << '[' << UserPoint{std::span(point).first(vertices.dimension()), decimals, ", "} << ']';
  });
}

void put_json_indices(OutputBuffer& out, const IndexLists& lists) {
  put_json_list(out, lists.size(), [&](std::size_t list) {
    const std::span<const std::uint32_t> indices = lists[list];
    out << '[';
    for (std::size_t at = 0; at < indices.size(); ++at) {
      if (at > 0) out << ", ";
      out << indices[at];
    }
    out << ']';
  });
}

}  // namespace

std::string json_label(const std::string& label) {
  return fmt::format(R"("label": {0}{1}{0})", label.ends_with("inf") ? "\"" : "", label);
}

void put_json_shape(OutputBuffer& out, VertexView vertices, int decimals) {
  put_json_start(out, vertices.dimension());
  put_json_vertices(out, vertices, decimals);
  out << "}\n";
}

void put_json_components(OutputBuffer& out, const Components& components,
                         const WriteOptions& options) {
  put_json_start(out, components.dimension());
  out << R"("components": )";
  put_json_list(out, components.size(), [&](std::size_t component) {
    out << R"({"dimension": )" << components.dimension() << ", ";
    if (options.labels) out << json_label((*options.labels)[component]) << ", ";
    put_json_vertices(out, components[component], options.units.decimals);
    out << '}';
  });
  out << "}\n";
}

void put_json_boxes(OutputBuffer& out, const BoxGraph& graph, int decimals) {
  put_json_start(out, graph.boxes.dimension());
  out << R"("boxes": )";
  put_json_list(out, graph.boxes.size(), [&](std::size_t box) {
    out << "[[" << UserPoint{graph.boxes.low(box), decimals, ", "} << "], ["
        << UserPoint{graph.boxes.high(box), decimals, ", "} << "]]";
  });
  out << R"(, "neighbours": )";
  put_json_indices(out, graph.neighbours);
  out << "}\n";
}

void put_json_boundary(OutputBuffer& out, const BoundaryTree& tree, int decimals) {
  const Boundary& boundary = tree.boundary;
  put_json_start(out, boundary.dimension());
  put_json_vertices(out, boundary.vertices(), decimals);
  out << R"(, "elements": )";
  put_json_list(out, boundary.dimension() - 1, [&](std::size_t level) {
    put_json_indices(out, boundary.elements(static_cast<int>(level) + 1));
  });
  out << R"(, "children": )";
  put_json_list(out, tree.children.size(),
                [&](std::size_t level) { put_json_indices(out, tree.children[level]); });
  out << R"(, "outward": )";
  put_json_list(out, tree.outward.size(), [&](std::size_t facet) {
    out << R"({"axis": )" << tree.outward[facet].axis + 1 << R"(, "sign": )"
        << tree.outward[facet].sign << '}';
  });
  out << "}\n";
}

void put_box_table(OutputBuffer& out, const Parts& parts, int decimals, const char* separator) {
  std::vector<std::string> header;
  for (const char* end : {"min", "max"}) {
    for (int axis = 0; axis < parts.dimension; ++axis) {
      header.push_back(parts.dimension <= 3 ? fmt::format("{}{}", "xyz"[axis], end)
                                            : fmt::format("x{}_{}", axis + 1, end));
    }
  }
  const bool numbered = parts.kind == "component";
  if (numbered) header.push_back(parts.kind);
  if (parts.labels) header.emplace_back("label");
  out << fmt::format("{}\n", fmt::join(header, separator));
  std::vector<Coord> corners;
  for (std::size_t part = 0; part < parts.count; ++part) {
    corners.clear();
    add_box_corners(parts, part, corners);
    const std::size_t width = 2 * parts.dimension;
    for (std::size_t first = 0; first < corners.size(); first += width) {
      out << UserPoint{{&corners[first], width}, decimals, separator};
      if (numbered) out << separator << part + 1;
      if (parts.labels) out << separator << (*parts.labels)[part];
      out << '\n';
    }
  }
}

void put_npy(std::ostream& out, const GridView& grid, bool half_precision) {
  const std::size_t width = bytes_per_cell(grid.type);
  const char kind = half_precision ? 'f' : "uiuiuiuiff"[static_cast<int>(grid.type)];
  const char native = std::endian::native == std::endian::big ? '>' : '<';
  std::string header = fmt::format(
      "{{'descr': '{}{}{}', 'fortran_order': False, 'shape': ({}{}), }}", width == 1 ? '|' : native,
      kind, width, fmt::join(grid.sizes, ", "), grid.sizes.size() == 1 ? "," : "");
  // With the ten bytes before it and its line end, the header fills a multiple of 64.
  header.append(63 - (10 + header.size()) % 64, ' ') += '\n';
  out << "\x93NUMPY\x01" << '\0' << static_cast<char>(header.size() % 256)
      << static_cast<char>(header.size() / 256) << header << cell_bytes(grid);
}

}  // namespace ndevm::formats
