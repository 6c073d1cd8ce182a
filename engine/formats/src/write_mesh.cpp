// 3D shapes as Wavefront OBJ, binary STL and binary PLY.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "mesh.hpp"
#include "mesh_placement.hpp"
#include "ndevm/support/number.hpp"
#include "ndevm/support/refuse.hpp"
#include "output_buffer.hpp"
#include "writers.hpp"

namespace ndevm::formats {
namespace {

Mesh mesh_of_parts(const Parts& parts) {
  detail::SignedCorners corners;
  std::vector<std::size_t> ends;
  const auto add_box = [&](std::span<const Coord> low, std::span<const Coord> high) {
    for (const std::span<const Coord> corner : {low.first(3), high.first(3)}) {
      corners.coordinates.insert(corners.coordinates.end(), corner.begin(), corner.end());
      corners.weights.push_back(0);
    }
  };
  for (std::size_t part = 0; part < parts.count; ++part) {
    if (parts.boxes != nullptr) {
      add_box(parts.boxes->low(part), parts.boxes->high(part));
    } else if (const Shape shape = parts.shape(part); shape.vertex_count() == 8) {
      add_box(shape.vertices()[0], shape.vertices()[7]);
    } else {
      detail::append_signed_corners(shape, corners);
    }
    ends.push_back(corners.weights.size());
  }
  return surface_mesh(corners, ends);
}

/// Places the mesh as `format` asks, and makes sure that the format's numbers can hold it.
MeshPlacement place_mesh(const std::filesystem::path& path, std::string_view format,
                         const Mesh& mesh, const WriteOptions& options) {
  const bool is_text = format == ".obj";
  MeshPlacement placement(
      mesh.levels, is_text && !options.physical ? Units{options.units.decimals} : options.units);
  at_place(path.string(), [&] {
    if (options.physical && !placement.is_physical()) {
      refuse("--physical needs an input with a spacing on three axes of space");
    }
    if (format == ".stl") {
      placement.check_precision<float>();
    } else if (!is_text || placement.is_physical()) {
      placement.check_precision<double>();
    }
  });
  if (!is_text && options.units.geometry && !placement.is_physical() && options.warn) {
    options.warn(path.string() +
                 ": the grid's axes do not span space, so its coordinates are cells");
  }
  return placement;
}

/// Writes an OBJ's points. Physical coordinates recur, so their texts are kept.
class ObjPoints {
 public:
  ObjPoints(const Mesh& mesh, const MeshPlacement& placement, int decimals)
      : mesh_(mesh), placement_(placement), decimals_(decimals) {}

  void put(OutputBuffer& out, std::size_t first, std::size_t end) {
    for (std::size_t index = first; index < end; ++index) {
      const MeshPoint& point = mesh_.points[index];
      out << 'v';
      if (placement_.is_physical()) {
        for (const double value : placement_(point)) out << ' ' << text_of(value);
      } else {
        const Levels& levels = mesh_.levels;
        const std::array exact{levels[0][point[0]], levels[1][point[1]], levels[2][point[2]]};
        out << ' ' << UserPoint{exact, decimals_, " "};
      }
      out << '\n';
    }
  }

 private:
  struct Recent {
    double value = 0;
    std::uint8_t length = 1;
    std::array<char, 31> text{'0'};
  };
  static constexpr int recent_bits = 13;

  std::string_view text_of(double value) {
    const std::uint64_t hash = std::bit_cast<std::uint64_t>(value) * 0x9e37'79b9'7f4a'7c15;
    Recent& recent = recent_[hash >> (64 - recent_bits)];
    char* const text = recent.text.data();
    if (recent.value != value) {
      recent.value = value;
      recent.length = std::to_chars(text, text + recent.text.size(), value).ptr - text;
    }
    return {text, recent.length};
  }

  const Mesh& mesh_;
  const MeshPlacement& placement_;
  int decimals_;
  std::vector<Recent> recent_ = std::vector<Recent>(std::size_t{1} << recent_bits);
};

void put_obj_start(OutputBuffer& out, const MeshPlacement& placement) {
  if (placement.is_physical()) out << "# " << placement.description() << '\n';
}

void put_obj(OutputBuffer& out, const Mesh& mesh, const MeshPlacement& placement,
             const Parts& parts, int decimals) {
  put_obj_start(out, placement);
  ObjPoints points(mesh, placement, decimals);
  Mesh::PartEnd first{};
  std::size_t number = 0;
  for (const Mesh::PartEnd& end : mesh.part_ends) {
    if (parts.kind.empty()) {
      out << "o shape\n";
    } else {
      out << "o ";
      if (parts.labels) out << "label_" << (*parts.labels)[number] << '_';
      out << parts.kind << '_' << ++number << '\n';
    }
    points.put(out, first.points, end.points);
    for (std::size_t index = first.triangles; index < end.triangles; ++index) {
      const auto [a, b, c] = placement.turned(mesh.triangles[index]);
      out << "f " << a + 1 << ' ' << b + 1 << ' ' << c + 1 << '\n';
    }
    first = end;
  }
}

using StlVector = std::array<float, 3>;

StlVector stl_vector(const WorldVector& vector, double sign = 1) {
  // Adding zero turns -0 into 0: some readers match points by their bytes.
  const auto single = [&](int axis) { return static_cast<float>(sign * vector[axis]) + 0.0F; };
  return {single(0), single(1), single(2)};
}

/// The axis that a triangle lies across, plus 3 if it looks down that axis.
int side_of(const MeshPoint& a, const MeshPoint& b, const MeshPoint& c) {
  const auto cross = [&](int u, int v) {
    const auto from_a = [&](const MeshPoint& to, int axis) { return Coord{to[axis]} - a[axis]; };
    return from_a(b, u) * from_a(c, v) - from_a(b, v) * from_a(c, u);
  };
  if (const Coord area = cross(1, 2); area != 0) return area > 0 ? 0 : 3;
  if (const Coord area = cross(2, 0); area != 0) return area > 0 ? 1 : 4;
  return cross(0, 1) > 0 ? 2 : 5;
}

void put_stl(OutputBuffer& out, const Mesh& mesh, const MeshPlacement& placement) {
  std::array<StlVector, 6> normals{};
  for (int side = 0; side < 6; ++side) {
    normals[side] = stl_vector(placement.normal(side % 3), side < 3 ? 1 : -1);
  }
  std::vector<StlVector> placed;
  placed.reserve(mesh.points.size());
  for (const MeshPoint& point : mesh.points) placed.push_back(stl_vector(placement(point)));

  out << fmt::format("{:80}", placement.description());
  out.put_little_endian(std::array{static_cast<std::uint32_t>(mesh.triangles.size())});
  for (const Triangle& triangle : mesh.triangles) {
    const auto [a, b, c] = triangle;
    out.put_little_endian(normals[side_of(mesh.points[a], mesh.points[b], mesh.points[c])]);
    for (const std::uint32_t point : placement.turned(triangle))
      out.put_little_endian(placed[point]);
    out.put_little_endian(std::array<std::uint16_t, 1>{});
  }
}

/// Each part's label. PLY's widest type is the double, so a label that would be rounded is refused.
std::vector<double> ply_labels(std::span<const std::string> texts) {
  std::vector<double> labels;
  for (const std::string& text : texts) {
    labels.push_back(text.ends_with("inf") ? (text[0] == '-' ? -HUGE_VAL : HUGE_VAL)
                                           : parse_number<double>(text).value_or(0));
    const bool is_whole = text.find_first_not_of("-0123456789") == std::string::npos;
    if (is_whole && fmt::format("{:.0f}", labels.back()) != text) {
      refuse("PLY has no type that holds the label {}; write .obj", text);
    }
  }
  return labels;
}

void put_ply(OutputBuffer& out, const Mesh& mesh, const MeshPlacement& placement,
             const std::string& kind, const std::optional<std::vector<double>>& labels) {
  const bool has_int_labels =
      labels && std::ranges::all_of(*labels, [](double label) {
        return label >= INT32_MIN && label <= INT32_MAX && label == std::floor(label);
      });
  out << "ply\nformat binary_little_endian 1.0\ncomment " << placement.description()
      << "\nelement vertex " << mesh.points.size()
      << "\nproperty double x\nproperty double y\nproperty double z\nelement face "
      << mesh.triangles.size() << "\nproperty list uchar int vertex_indices\n";
  if (!kind.empty()) out << "property int " << kind << '\n';
  if (labels) out << (has_int_labels ? "property int label\n" : "property double label\n");
  out << "end_header\n";
  for (const MeshPoint& point : mesh.points) out.put_little_endian(placement(point));
  std::size_t index = 0;
  std::uint32_t number = 0;
  for (const Mesh::PartEnd& end : mesh.part_ends) {
    for (++number; index < end.triangles; ++index) {
      out << '\3';
      out.put_little_endian(placement.turned(mesh.triangles[index]));
      if (!kind.empty()) out.put_little_endian(std::array{number});
      if (has_int_labels) {
        out.put_little_endian(std::array{static_cast<std::int32_t>((*labels)[number - 1])});
      } else if (labels) {
        out.put_little_endian(std::array{(*labels)[number - 1]});
      }
    }
  }
}

}  // namespace

void write_mesh(const std::filesystem::path& path, std::string_view format, const Parts& parts,
                const WriteOptions& options) {
  std::optional<std::vector<double>> labels;
  if (format == ".ply" && parts.labels) {
    labels = at_place(path.string(), [&] { return ply_labels(*parts.labels); });
  }
  const Mesh mesh = mesh_of_parts(parts);
  const MeshPlacement placement = place_mesh(path, format, mesh, options);
  write_buffered(path, [&](OutputBuffer& out) {
    if (format == ".obj") put_obj(out, mesh, placement, parts, options.units.decimals);
    if (format == ".stl") put_stl(out, mesh, placement);
    if (format == ".ply") put_ply(out, mesh, placement, parts.kind, labels);
  });
}

void write_obj_edges(const std::filesystem::path& path, const Boundary& boundary,
                     const WriteOptions& options) {
  const Mesh mesh = point_mesh(boundary.vertices().coordinates());
  const MeshPlacement placement = place_mesh(path, ".obj", mesh, options);
  write_buffered(path, [&](OutputBuffer& out) {
    put_obj_start(out, placement);
    out << "o edges\n";
    ObjPoints(mesh, placement, options.units.decimals).put(out, 0, mesh.points.size());
    const IndexLists& edges = boundary.elements(1);
    for (std::size_t edge = 0; edge < edges.size(); ++edge) {
      out << "l " << edges[edge][0] + 1 << ' ' << edges[edge][1] + 1 << '\n';
    }
  });
}

}  // namespace ndevm::formats
