// 3D shapes as Wavefront OBJ: rectangles that turn anticlockwise when seen from outside.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <ostream>

#include "ndevm/slices.hpp"
#include "writers.hpp"

namespace ndevm::formats {
namespace {

using MeshPoint = std::array<Coord, 3>;

/// Adds four corners for each rectangle of `faces`, which lie across `axis`.
void add_rectangles(const Shape& faces, int axis, Coord position, int sign,
                    std::vector<MeshPoint>& corners) {
  if (faces.empty()) return;
  const int u = axis == 0 ? 1 : 0;
  const int v = axis == 2 ? 1 : 2;
  // Turning from u to v faces the positive side, but for (X1, X3), which faces down X2.
  const bool reversed = (sign < 0) != (axis == 1);
  const BoxList rectangles = decompose(faces);
  for (std::size_t rectangle = 0; rectangle < rectangles.size(); ++rectangle) {
    const auto low = rectangles.low(rectangle);
    const auto high = rectangles.high(rectangle);
    for (int turn = 0; turn < 4; ++turn) {
      const int corner = reversed ? 3 - turn : turn;
      MeshPoint& point = corners.emplace_back();
      point[axis] = position;
      point[u] = corner == 1 || corner == 2 ? high[0] : low[0];
      point[v] = corner >= 2 ? high[1] : low[1];
    }
  }
}

std::vector<MeshPoint> surface_corners(const Shape& shape) {
  std::vector<MeshPoint> corners;
  for (int axis = 0; axis < 3; ++axis) {
    for (const Differences& plane : differences(shape, axis)) {
      add_rectangles(plane.forward, axis, plane.position, +1, corners);
      add_rectangles(plane.backward, axis, plane.position, -1, corners);
    }
  }
  return corners;
}

}  // namespace

void put_obj(std::ostream& out, const Parts& parts, int decimals) {
  std::size_t first_index = 1;
  for (std::size_t part = 0; part < parts.count; ++part) {
    const std::vector<MeshPoint> corners = surface_corners(parts.shape(part));
    std::vector<MeshPoint> points = corners;
    std::ranges::sort(points);
    points.erase(std::unique(points.begin(), points.end()), points.end());

    out << (parts.kind.empty() ? "o shape\n" : fmt::format("o {}_{}\n", parts.kind, part + 1));
    for (const MeshPoint& point : points)
      out << "v " << join_decimals(point, decimals, " ") << '\n';
    for (std::size_t corner = 0; corner < corners.size(); ++corner) {
      const auto rank = std::ranges::lower_bound(points, corners[corner]) - points.begin();
      out << (corner % 4 == 0 ? "f " : " ") << first_index + rank << (corner % 4 == 3 ? "\n" : "");
    }
    first_index += points.size();
  }
}

void put_obj_edges(std::ostream& out, const Boundary& boundary, int decimals) {
  out << "o edges\n";
  for (std::size_t vertex = 0; vertex < boundary.vertices().size(); ++vertex) {
    const Point point = boundary.vertices()[vertex];
    out << "v " << join_decimals({point.data(), 3}, decimals, " ") << '\n';
  }
  const IndexLists& edges = boundary.elements(1);
  for (std::size_t edge = 0; edge < edges.size(); ++edge) {
    out << "l " << edges[edge][0] + 1 << ' ' << edges[edge][1] + 1 << '\n';
  }
}

}  // namespace ndevm::formats
