// The signed corners are the shape's derivative along all three axes. Summing them up again within
// a plane gives -1, 0 or 1: where the plane holds a face, and which way that looks. The faces are
// cut into rectangles, and each rectangle into triangles that use every point on its sides.
#include "mesh.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "ndevm/interrupt.hpp"

namespace ndevm::formats {
namespace {

std::uint32_t mesh_index(std::size_t count) {
  // PLY's indices are signed.
  if (count > std::numeric_limits<std::int32_t>::max()) {
    throw std::length_error("the mesh would have more than 2^31 points or triangles");
  }
  return static_cast<std::uint32_t>(count);
}

/// Finds one axis's levels, and the level of each point.
void rank_axis(std::span<const Coord> coordinates, int axis, Mesh& mesh) {
  detail::poll_interrupt(coordinates.size());
  const auto of = [&](std::size_t point) { return coordinates[3 * point + axis]; };
  const std::size_t count = mesh.points.size();
  std::vector<Coord>& levels = mesh.levels[axis];
  Coord low = of(0);
  Coord high = low;
  for (std::size_t point = 0; point < count; ++point) {
    low = std::min(low, of(point));
    high = std::max(high, of(point));
  }
  if (static_cast<std::uint64_t>(high) - static_cast<std::uint64_t>(low) < 8 * count) {
    std::vector<std::uint32_t> ranks(high - low + 1);
    for (std::size_t point = 0; point < count; ++point) ranks[of(point) - low] = 1;
    for (Coord offset = 0; offset <= high - low; ++offset) {
      if (ranks[offset] == 0) continue;
      ranks[offset] = levels.size();
      levels.push_back(low + offset);
    }
    for (std::size_t point = 0; point < count; ++point) {
      mesh.points[point][axis] = ranks[of(point) - low];
    }
    return;
  }
  for (std::size_t point = 0; point < count; ++point) levels.push_back(of(point));
  std::ranges::sort(levels);
  levels.erase(std::unique(levels.begin(), levels.end()), levels.end());
  for (std::size_t point = 0; point < count; ++point) {
    mesh.points[point][axis] = std::ranges::lower_bound(levels, of(point)) - levels.begin();
  }
}

/// Meshes one part after another, and keeps its memory between them.
class SurfaceBuilder {
 public:
  explicit SurfaceBuilder(Mesh& mesh) : mesh_(mesh) {}

  void add_part(std::span<const MeshPoint> corners, std::span<const std::int16_t> weights) {
    if (corners.size() == 2) {
      add_box(corners[0], corners[1]);
    } else if (!corners.empty()) {
      weights_ = weights;
      list_corners(corners);
      find_rectangles();
      number_corners();
      triangulate();
    }
    mesh_.part_ends.push_back(
        {mesh_index(mesh_.points.size()), mesh_index(mesh_.triangles.size())});
  }

 private:
  /// A point with an index of some kind.
  struct Tagged {
    MeshPoint at;
    std::int32_t tag;
  };

  /// In a plane across some axis, u and v are the next two axes in turn. A rectangle is the tags
  /// of its corners, sorted by u and v.
  using Rectangle = std::array<std::int32_t, 4>;
  static constexpr std::int32_t no_tag = -1;

  /// From `v` to the next strip the plane has one value: 1 where the shape begins, -1 where it
  /// ends. Unless that is 0, `corners` are the tags of the two where the strip began.
  struct Strip {
    std::uint32_t v;
    int value;
    std::array<std::int32_t, 2> corners;
  };

  static MeshPoint box_corner(const MeshPoint& low, const MeshPoint& high, int corner) {
    return {(corner & 4 ? high : low)[0], (corner & 2 ? high : low)[1],
            (corner & 1 ? high : low)[2]};
  }

  void add_box(const MeshPoint& low, const MeshPoint& high) {
    constexpr std::array<std::array<std::uint32_t, 4>, 6> faces{
        {{4, 6, 7, 5}, {2, 3, 7, 6}, {1, 5, 7, 3}, {0, 1, 3, 2}, {0, 4, 5, 1}, {0, 2, 6, 4}}};
    const auto first = static_cast<std::uint32_t>(mesh_.points.size());
    for (int corner = 0; corner < 8; ++corner)
      mesh_.points.push_back(box_corner(low, high, corner));
    for (const auto& [a, b, c, d] : faces) {
      mesh_.triangles.push_back({first + a, first + b, first + c});
      mesh_.triangles.push_back({first + a, first + c, first + d});
    }
  }

  /// Stable, so that sorting by an axis turns the order (a, b, axis) into (axis, a, b).
  void sort_by(int axis, std::vector<Tagged>& items) {
    detail::poll_interrupt(items.size());
    const std::size_t range = high_[axis] - low_[axis] + 1;
    if (range > 32 * items.size()) {
      std::ranges::stable_sort(items, {}, [axis](const Tagged& item) { return item.at[axis]; });
      return;
    }
    const std::uint32_t low = low_[axis];
    starts_.assign(range, 0);
    for (const Tagged& item : items) ++starts_[item.at[axis] - low];
    std::exclusive_scan(starts_.begin(), starts_.end(), starts_.begin(), std::size_t{0});
    spare_.resize(items.size());
    for (const Tagged& item : items) spare_[starts_[item.at[axis] - low]++] = item;
    items.swap(spare_);
  }

  void sort_points() {
    for (const int axis : {2, 1, 0}) sort_by(axis, items_);
  }

  static bool same_point(const Tagged& left, const Tagged& right) {
    return ((left.at[0] ^ right.at[0]) | (left.at[1] ^ right.at[1]) | (left.at[2] ^ right.at[2])) ==
           0;
  }

  /// Leaves them in `items_`, sorted, and tagged with their index.
  void list_corners(std::span<const MeshPoint> corners) {
    low_ = high_ = corners[0];
    // Room that is never touched costs nothing, whereas growing touches new pages.
    items_.clear();
    items_.reserve(4 * corners.size());
    spare_.reserve(4 * corners.size());
    for (const MeshPoint& corner : corners) {
      items_.push_back({corner, static_cast<std::int32_t>(items_.size())});
      for (int axis = 0; axis < 3; ++axis) {
        low_[axis] = std::min(low_[axis], corner[axis]);
        high_[axis] = std::max(high_[axis], corner[axis]);
      }
    }
    sort_points();
  }

  void find_rectangles() {
    for (std::vector<Rectangle>& side : rectangles_) {
      side.clear();
      side.reserve(items_.size() / 2);
    }
    weightless_.clear();
    for (const int axis : {0, 2, 1}) {
      if (axis != 0) sort_by(axis, items_);
      const int u = (axis + 1) % 3;
      // Two strips of no face are always there, and every plane ends with these alone.
      strips_.assign({Strip{0}, Strip{std::numeric_limits<std::uint32_t>::max()}});
      for (auto first = items_.begin(); first != items_.end();) {
        detail::poll_interrupt(16);
        const auto last = std::find_if(first, items_.end(), [&](const Tagged& item) {
          return item.at[u] != first->at[u] || item.at[axis] != first->at[axis];
        });
        cross_line(axis, {first, last});
        first = last;
      }
    }
  }

  /// Adds a line's weights to the strips. A strip that changes in any way ends as a rectangle.
  void cross_line(int axis, std::span<const Tagged> line) {
    const int v_axis = (axis + 2) % 3;
    // Strips count v from 1, which keeps the first of them clear of every point.
    const auto v_of = [v_axis](const Tagged& item) { return item.at[v_axis] + 1; };
    const auto corner = [&](std::uint32_t v, std::int32_t tag) {
      if (tag != no_tag) return tag;
      tag = static_cast<std::int32_t>(mesh_index(weights_.size() + weightless_.size()));
      weightless_.emplace_back(Tagged{line[0].at, tag}).at[v_axis] = v - 1;
      return tag;
    };
    const auto first = std::ranges::lower_bound(strips_, v_of(line[0]), {}, &Strip::v);
    auto next_strip = first;
    auto next_point = line.begin();
    // The old and the new strip that reach v, and the line's points at their low ends.
    Strip old = first[-1];
    Strip young = old;
    std::int32_t old_tag = no_tag;
    std::int32_t young_tag = no_tag;
    fresh_.clear();
    int change = 0;
    for (bool passed = false; !passed;) {
      passed = next_point == line.end();
      const std::uint32_t v = passed ? next_strip->v : std::min(next_strip->v, v_of(*next_point));
      const std::int32_t tag = !passed && v_of(*next_point) == v ? next_point++->tag : no_tag;
      if (tag != no_tag) change += weights_[tag];
      const bool old_ends = next_strip->v == v;
      const int value = (old_ends ? next_strip->value : old.value) + change;
      const bool young_ends = passed || value != young.value;
      const bool unchanged = old_ends && young_ends && young.v == old.v && young.value == old.value;
      if (young_ends) {
        if (!unchanged && young.value != 0)
          young.corners = {corner(young.v, young_tag), corner(v, tag)};
        fresh_.push_back(unchanged ? old : young);
        young = {v, value};
        young_tag = tag;
      }
      if (old_ends) {
        if (!unchanged && old.value != 0) {
          rectangles_[old.value < 0 ? axis : axis + 3].push_back(
              {old.corners[0], old.corners[1], corner(old.v, old_tag), corner(v, tag)});
        }
        old = *next_strip++;
        old_tag = tag;
      }
    }
    strips_.insert(strips_.erase(first - 1, next_strip - 1), fresh_.begin(), fresh_.end());
  }

  /// Adds the rectangles' distinct corners to the mesh, and lines them up along each axis.
  void number_corners() {
    items_.insert(items_.end(), weightless_.begin(), weightless_.end());
    numbers_.resize(items_.size());
    sort_points();
    std::int32_t last = 0;
    for (const Tagged item : items_) {
      last += same_point(item, items_[last]) ? 0 : 1;
      items_[last] = {item.at, last};
      numbers_[item.tag] = last;
    }
    items_.resize(last + 1);

    const auto first = static_cast<std::uint32_t>(mesh_.points.size());
    for (const Tagged& item : items_) mesh_.points.push_back(item.at);
    for (const int axis : {2, 1, 0}) {
      lines_[axis].resize(items_.size());
      places_[axis].resize(items_.size());
      for (std::uint32_t place = 0; place < items_.size(); ++place) {
        lines_[axis][place] = first + items_[place].tag;
        places_[axis][items_[place].tag] = place;
      }
      if (axis != 0) sort_by(axis, items_);
    }
  }

  /// Four faces share an edge where two parts of the shape meet along it alone. With the sides in
  /// this order, a reader that pairs faces as they come gets pairs that turn the same way.
  void triangulate() {
    for (int side = 0; side < 6; ++side) {
      const int u = (side + 1) % 3;
      const int v = (side + 2) % 3;
      for (const Rectangle& tags : rectangles_[side]) {
        detail::poll_interrupt(1);
        const std::array corners{numbers_[tags[0]], numbers_[tags[1]], numbers_[tags[2]],
                                 numbers_[tags[3]]};
        if (side < 3) {
          add_half(corners[0], u, corners[2], v, corners[3], 1);
          add_half(corners[3], u, corners[1], v, corners[0], -1);
        } else {
          add_half(corners[0], v, corners[1], u, corners[3], 1);
          add_half(corners[3], v, corners[2], u, corners[0], -1);
        }
      }
    }
  }

  /// Half a rectangle, whose legs run up their axes or, with a `step` of -1, down. The first leg
  /// fans out from the far end, and the second from the last point before the bend.
  void add_half(std::uint32_t start, int first_axis, std::uint32_t bend, int second_axis,
                std::uint32_t end, int step) {
    const auto on_line = [&](int axis, std::uint32_t point) {
      return &lines_[axis][places_[axis][point]];
    };
    const std::uint32_t* const far_end = on_line(second_axis, end);
    const std::uint32_t* const hub = on_line(first_axis, bend) - step;
    for (const std::uint32_t* at = on_line(first_axis, start); at != hub; at += step) {
      mesh_.triangles.push_back({*at, at[step], *far_end});
    }
    for (const std::uint32_t* at = on_line(second_axis, bend); at != far_end; at += step) {
      mesh_.triangles.push_back({*hub, *at, at[step]});
    }
  }

  Mesh& mesh_;
  MeshPoint low_{};
  MeshPoint high_{};
  std::vector<Tagged> items_;
  std::vector<Tagged> spare_;
  std::vector<std::size_t> starts_;
  std::span<const std::int16_t> weights_;
  /// The rectangles' other corners, some more than once. Their tags follow those with a weight.
  std::vector<Tagged> weightless_;
  std::vector<Strip> strips_;
  std::vector<Strip> fresh_;
  /// Those that face up each axis, and then those that face down.
  std::array<std::vector<Rectangle>, 6> rectangles_;
  /// For each tag, the number of its point within the part.
  std::vector<std::uint32_t> numbers_;
  /// For each axis, the mesh's points line by line, and where each of the part's is among them.
  std::array<std::vector<std::uint32_t>, 3> lines_;
  std::array<std::vector<std::uint32_t>, 3> places_;
};

}  // namespace

Mesh point_mesh(std::span<const Coord> coordinates) {
  Mesh mesh;
  mesh.points.resize(mesh_index(coordinates.size() / 3));
  for (int axis = 0; axis < 3 && !coordinates.empty(); ++axis) rank_axis(coordinates, axis, mesh);
  return mesh;
}

Mesh surface_mesh(const detail::SignedCorners& corners, std::span<const std::size_t> part_ends) {
  Mesh mesh = point_mesh(corners.coordinates);
  std::vector<MeshPoint> points;
  points.swap(mesh.points);
  mesh.points.reserve(4 * points.size());
  mesh.triangles.reserve(8 * points.size());
  SurfaceBuilder builder(mesh);
  std::size_t first = 0;
  for (const std::size_t end : part_ends) {
    builder.add_part(std::span(points).subspan(first, end - first),
                     std::span(corners.weights).subspan(first, end - first));
    first = end;
  }
  return mesh;
}

}  // namespace ndevm::formats
