// JSON, tables and .npy. JSON is written as text because its coordinates must stay exact decimals.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <bit>
#include <ostream>

#include "text_readers.hpp"
#include "writers.hpp"

namespace ndevm::formats {
namespace {

/// An item a line.
void put_json_list(std::ostream& out, std::size_t count,
                   const std::function<void(std::size_t)>& put_item) {
  out << '[';
  for (std::size_t item = 0; item < count; ++item) {
    out << (item == 0 ? "\n  " : ",\n  ");
    put_item(item);
  }
  out << (count == 0 ? "]" : "\n]");
}

void put_json_start(std::ostream& out, int dimension) {
  out << fmt::format(R"({{"format_version": {}, "dimension": {}, )", shape_format_version,
                     dimension);
}

void put_json_vertices(std::ostream& out, VertexView vertices, int decimals) {
  out << R"("vertices": )";
  put_json_list(out, vertices.size(), [&](std::size_t index) {
    const Point point = vertices[index];
    out << '[' << join_decimals(std::span(point).first(vertices.dimension()), decimals, ", ")
        << ']';
  });
}

void put_json_indices(std::ostream& out, const IndexLists& lists) {
  put_json_list(out, lists.size(), [&](std::size_t list) {
    out << fmt::format("[{}]", fmt::join(lists[list], ", "));
  });
}

}  // namespace

std::string join_decimals(std::span<const Coord> coordinates, int decimals, const char* separator) {
  std::string text;
  for (const Coord value : coordinates) {
    if (!text.empty()) text += separator;
    text += to_decimal(value, decimals);
  }
  return text;
}

void put_json_shape(std::ostream& out, VertexView vertices, int decimals) {
  put_json_start(out, vertices.dimension());
  put_json_vertices(out, vertices, decimals);
  out << "}\n";
}

void put_json_components(std::ostream& out, const Components& components, int decimals) {
  put_json_start(out, components.dimension());
  out << R"("components": )";
  put_json_list(out, components.size(), [&](std::size_t component) {
    out << R"({"dimension": )" << components.dimension() << ", ";
    put_json_vertices(out, components[component], decimals);
    out << '}';
  });
  out << "}\n";
}

void put_json_boxes(std::ostream& out, const BoxGraph& graph, int decimals) {
  put_json_start(out, graph.boxes.dimension());
  out << R"("boxes": )";
  put_json_list(out, graph.boxes.size(), [&](std::size_t box) {
    out << "[[" << join_decimals(graph.boxes.low(box), decimals, ", ") << "], ["
        << join_decimals(graph.boxes.high(box), decimals, ", ") << "]]";
  });
  out << R"(, "neighbours": )";
  put_json_indices(out, graph.neighbours);
  out << "}\n";
}

void put_json_boundary(std::ostream& out, const BoundaryTree& tree, int decimals) {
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
    out << fmt::format(R"({{"axis": {}, "sign": {}}})", tree.outward[facet].axis + 1,
                       tree.outward[facet].sign);
  });
  out << "}\n";
}

void put_box_table(std::ostream& out, const Parts& parts, int decimals, const char* separator) {
  std::vector<std::string> header;
  for (const char* end : {"min", "max"}) {
    for (int axis = 0; axis < parts.dimension; ++axis) {
      header.push_back(parts.dimension <= 3 ? fmt::format("{}{}", "xyz"[axis], end)
                                            : fmt::format("x{}_{}", axis + 1, end));
    }
  }
  const bool numbered = parts.kind == "component";
  if (numbered) header.push_back(parts.kind);
  out << fmt::format("{}\n", fmt::join(header, separator));
  for (std::size_t part = 0; part < parts.count; ++part) {
    const BoxList boxes = decompose(parts.shape(part));
    for (std::size_t box = 0; box < boxes.size(); ++box) {
      out << join_decimals(boxes.low(box), decimals, separator) << separator
          << join_decimals(boxes.high(box), decimals, separator);
      if (numbered) out << separator << part + 1;
      out << '\n';
    }
  }
}

void put_npy(std::ostream& out, const std::vector<std::size_t>& sizes, std::size_t cell_bytes,
             std::span<const std::byte> cells) {
  const char native = std::endian::native == std::endian::big ? '>' : '<';
  std::string header =
      fmt::format("{{'descr': '{}u{}', 'fortran_order': False, 'shape': ({}{}), }}",
                  cell_bytes == 1 ? '|' : native, cell_bytes, fmt::join(sizes, ", "),
                  sizes.size() == 1 ? "," : "");
  // With the ten bytes before it and its line end, the header fills a multiple of 64.
  header.append(63 - (10 + header.size()) % 64, ' ') += '\n';
  out << "\x93NUMPY\x01" << '\0' << static_cast<char>(header.size() % 256)
      << static_cast<char>(header.size() / 256) << header;
  out.write(reinterpret_cast<const char*>(cells.data()), std::ssize(cells));
}

}  // namespace ndevm::formats
