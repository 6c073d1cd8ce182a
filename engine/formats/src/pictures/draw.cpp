// What each kind of picture puts into a scene.
#include "ndevm/formats/draw.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <numeric>

#include "ndevm/boolean.hpp"
#include "ndevm/slices.hpp"
#include "ndevm/support/refuse.hpp"
#include "ndevm/support/text.hpp"
#include "scene.hpp"
#include "writers.hpp"

namespace ndevm::formats {
namespace {

constexpr double one_degree = std::numbers::pi / 180;
constexpr Colour ink_colour = 0x222222;
constexpr Colour backdrop_colour = 0xe4e8ec;
constexpr Colour accent_colour = part_colours[5];

/// Past the seven, hues go round by the golden angle, which never comes back to one.
Colour colour_of_part(std::size_t part) {
  if (part < part_colours.size()) return part_colours[part];
  Colour colour = 0;
  for (int channel = 0; channel < 3; ++channel) {
    const double wave = std::cos((137.508 * part + 120 * channel) * one_degree);
    colour = colour << 8 | std::lround(125 + 22 * (part % 3) + 85 * wave);
  }
  return colour;
}

Camera camera_at(const Viewpoint& view) {
  const double round = std::fmod(view.azimuth, 360) * one_degree;
  const double up = view.elevation * one_degree;
  const WorldVector to_eye{std::cos(round) * std::cos(up), std::sin(round) * std::cos(up),
                           std::sin(up)};
  const WorldVector right{-std::sin(round), std::cos(round), 0};
  return {right, cross_product(right, to_eye), to_eye};
}

Camera flat_camera(Facing facing) {
  if (facing == Facing::first_down) return {{0, 1, 0}, {1, 0, 0}};
  return {{1, 0, 0}, {0, facing == Facing::second_up ? -1.0 : 1.0, 0}};
}

class Stage {
 public:
  Stage(VertexView vertices, const DrawOptions& options)
      : options_(options),
        n_(vertices.dimension()),
        axis_(options.axis.value_or(0)),
        camera_(camera_at(options.view.value_or(Viewpoint{}))) {
    check_options();
    check_size(vertices.size(), "the shape has");
    bounds_ = bounds_of(vertices).value_or(Box{});
    if (n_ < 3) camera_ = flat_camera(facing_of(options.units, n_));
    const std::optional<Geometry>& geometry = options.units.geometry;
    double longest = 0;
    for (int axis = 0; axis < n_; ++axis) {
      const bool is_spaced = geometry && has_one_unit(*geometry) && is_all_space(*geometry);
      const double spacing =
          is_spaced ? geometry->spacing[axis] / std::ranges::max(geometry->spacing) : 1;
      const double side = spacing * offset(bounds_.high[axis], axis);
      if (axis < 3) longest = std::max(longest, side);
      // A few frames of a large scan would otherwise be drawn on top of one another.
      const double stretch = axis >= 3 && side > 0 && 4 * side < longest ? longest / side : 1;
      scene_.axes.push_back(scaled_by(direction_of(axis), spacing * stretch));
    }
  }

  void show(const Shape& shape) {
    const std::string& what = options_.show;
    if (what == "shape") return add_body(shape, part_colours[0]);
    if (what == "components") {
      return show(components(shape, {.connectivity = options_.connectivity}).sorted());
    }
    if (what == "brinks") return show_brinks(shape);
    if (what == "boundary") return show_boundary(shape);
    if (n_ == 1) refuse("{} need two or more dimensions", what);
    if (n_ == 2) add_body(shape, backdrop_colour);
    if (n_ > 2) add_edges(shape, {}, 0xaab1b8, 10);
    if (what == "differences") return show_differences(shape);
    show_slices(shape, what == "sections");
  }

  void show(const Components& parts) {
    // The best colours go to the parts with most to see.
    std::vector<std::size_t> order(parts.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater(), [&](auto part) { return parts[part].size(); });
    for (std::size_t rank = 0; rank < order.size(); ++rank) {
      add_body(parts.shape(order[rank]), colour_of_part(rank));
    }
    counts_.emplace_back("components", parts.size());
  }

  Drawing finish() {
    const Picture picture = picture_of(std::move(scene_), camera_);
    return {options_.format == PictureFormat::png ? png_of(picture) : svg_of(picture), counts_};
  }

 private:
  /// Where on `axis_` a shape of one dimension less lies. None for a shape of full dimension.
  using Plane = std::optional<double>;

  void check_options() const {
    const std::vector<std::string> names{"brinks", "couplets", "sections",  "differences",
                                         "shape",  "boundary", "components"};
    const auto rank = std::ranges::find(names, options_.show) - names.begin();
    if (rank == std::ssize(names)) refuse("{}", unknown_name("picture", options_.show, names));
    if (options_.axis && rank > 3) {
      refuse("an axis is for brinks, couplets, sections and differences, not the {}", names[rank]);
    }
    if (axis_ < 0 || axis_ >= n_) refuse("a {}D shape has no axis X{}", n_, axis_ + 1L);
    if (!options_.view) return;
    if (n_ < 3) refuse("a {}D shape is drawn flat, and takes no viewpoint", n_);
    if (!std::isfinite(options_.view->azimuth) || !(std::abs(options_.view->elevation) <= 90)) {
      refuse("a viewpoint is an azimuth, and an elevation from -90 to 90, in degrees");
    }
  }

  void check_size(std::size_t vertices, const char* subject) const {
    // Nothing in a wireframe is hidden, so it is a blot long before it is slow.
    const std::size_t limit = n_ > 3 ? 20'000 : 1'000'000;
    if (vertices <= limit) return;
    refuse("{} {} extreme vertices, and a picture in {}D takes {}; draw a part or a section",
           subject, vertices, n_, limit);
  }

  /// Axes past the third fall, in the default view, in the gaps between those before them. They
  /// are shorter, and by no simple ratio, so that the corners of a lattice stay apart.
  static WorldVector direction_of(int axis) {
    if (axis < 3) return {1.0 * (axis == 0), 1.0 * (axis == 1), 1.0 * (axis == 2)};
    const double angle = std::array{308, 62, 192, 289, 147}[axis - 3] * one_degree;
    const Camera usual = camera_at({});
    const WorldVector flat =
        moved_by(scaled_by(usual.right, std::cos(angle)), usual.down, -std::sin(angle));
    return scaled_by(moved_by(flat, usual.to_eye, 0.5), 0.47 * std::pow(0.71, axis - 3));
  }

  /// From the low corner, since a double cannot tell apart neighbours that lie far out.
  [[nodiscard]] double offset(Coord value, int axis) const {
    return static_cast<double>(static_cast<std::uint64_t>(value) -
                               static_cast<std::uint64_t>(bounds_.low[axis]));
  }

  /// With a plane, `point` lacks the axis `across`.
  [[nodiscard]] WorldVector place(const Point& point, Plane plane = {}, int across = 0) const {
    WorldVector sum{};
    for (int axis = 0, next = 0; axis < n_; ++axis) {
      const double way = plane && axis == across ? *plane : offset(point[next++], axis);
      sum = moved_by(sum, scene_.axes[axis], way);
    }
    return sum;
  }

  std::size_t add_brinks(const Shape& shape, int axis, Plane plane, Colour colour, double width) {
    const BoxList found = brinks(shape, axis);
    for (std::size_t at = 0; at < found.size(); ++at) {
      scene_.wires.push_back(
          {place(found[at].low, plane, axis_), place(found[at].high, plane, axis_), colour, width});
    }
    return found.size();
  }

  void add_edges(const Shape& shape, Plane plane, Colour colour, double width) {
    // Up to two dimensions every edge is a brink.
    if (shape.dimension() < 3) {
      for (int axis = 0; axis < shape.dimension(); ++axis) {
        add_brinks(shape, axis, plane, colour, width);
      }
      return;
    }
    const Boundary all = whole_boundary(shape);
    const IndexLists& edges = all.elements(1);
    for (std::size_t edge = 0; edge < edges.size(); ++edge) {
      const auto end = [&](int at) { return place(all.vertices()[edges[edge][at]], plane, axis_); };
      scene_.wires.push_back({end(0), end(1), colour, width});
    }
  }

  void add_dots(VertexView vertices, Colour colour, double width) {
    for (const Point vertex : vertices) {
      scene_.wires.push_back({place(vertex), place(vertex), colour, width});
    }
  }

  void add_panes(const Shape& face, double plane, int axis, Colour colour) {
    const BoxList boxes = decompose(face);
    for (std::size_t at = 0; at < boxes.size(); ++at) {
      scene_.panes.push_back(
          {place(boxes[at].low, plane, axis), place(boxes[at].high, plane, axis), axis, colour});
    }
  }

  void add_body(const Shape& shape, Colour colour) {
    if (n_ > 3) return add_edges(shape, {}, colour, 20);
    if (n_ == 1) return add_bars(shape, colour);
    if (n_ == 2) {
      auto& loops = scene_.areas.emplace_back(colour, 0).second;
      for (const Trail& trail : outline_of(shape)) {
        loops.emplace_back();
        for (const auto& [x, y] : trail) loops.back().push_back(place({x, y}));
      }
    }
    for (int axis = 0; n_ == 3 && axis < 3; ++axis) {
      // A shade for each axis keeps the three kinds of face apart from any viewpoint.
      const Colour shade =
          std::array{blend(colour, 0, 0.25), colour, blend(colour, 0xffffff, 0.4)}[axis];
      for (const auto& [position, forward, backward] : differences(shape, {.axis = axis})) {
        add_panes(camera_.to_eye[axis] < 0 ? backward : forward, offset(position, axis), axis,
                  shade);
      }
    }
    add_edges(shape, {}, blend(colour, 0, colour == backdrop_colour ? 0.3 : 0.6), 11);
  }

  /// A 1D shape, as bars that stand on its axis.
  void add_bars(const Shape& shape, Colour colour) {
    const double height = offset(bounds_.high[0], 0) / 25;
    const BoxList bars = brinks(shape, 0);
    for (std::size_t at = 0; at < bars.size(); ++at) {
      const Pane bar{place(bars[at].low), {place(bars[at].high)[0], height, 0}, 2, colour};
      const std::array ring = bar.corners();
      scene_.areas.push_back({colour, {{ring.begin(), ring.end()}}});
      for (int side = 0; side < 4; ++side) {
        scene_.wires.push_back({ring[side], ring[(side + 1) % 4], blend(colour, 0, 0.4), 11});
      }
    }
  }

  void add_slice(const Shape& slice, double plane, Colour colour) {
    if (n_ == 3) add_panes(slice, plane, axis_, colour);
    add_edges(slice, plane, n_ == 3 ? blend(colour, 0, 0.6) : colour,
              n_ == 2 ? 50 : (n_ == 3 ? 11 : 28));
  }

  void show_brinks(const Shape& shape) {
    if (n_ < 4) add_body(shape, backdrop_colour);
    if (n_ >= 4 && options_.axis) add_edges(shape, {}, 0xaab1b8, 10);
    scene_.has_ghosts = true;
    std::size_t count = 0;
    for (int axis = 0; axis < n_; ++axis) {
      if (options_.axis && axis != axis_) continue;
      count += add_brinks(shape, axis, {}, colour_of_part(axis), n_ < 4 ? 36 : 22);
      scene_.key.emplace_back(colour_of_part(axis), fmt::format("along X{}", axis + 1));
    }
    add_dots(shape.vertices(), ink_colour, 70);
    counts_.emplace_back("brinks", count);
  }

  /// What brinks leave of the edges along `axis`. Sorted with that axis last, the extreme vertices
  /// start and end brinks in turn.
  void add_even_edges(const Boundary& all, std::vector<Point> extreme, int axis) {
    const auto along = [axis](const Point& point) {
      Point line = point;
      line[axis] = 0;
      return std::pair(line, point[axis]);
    };
    std::ranges::sort(extreme, {}, along);
    const IndexLists& edges = all.elements(1);
    for (std::size_t edge = 0; edge < edges.size(); ++edge) {
      auto [from, to] =
          std::minmax({all.vertices()[edges[edge][0]], all.vertices()[edges[edge][1]]});
      if (from[axis] == to[axis]) continue;
      for (auto next = std::ranges::upper_bound(extreme, along(from), {}, along); from != to;
           ++next) {
        const Point end = next != extreme.end() && along(*next) < along(to) ? *next : to;
        if ((next - extreme.begin()) % 2 == 0) {
          scene_.wires.push_back({place(from), place(end), accent_colour, 40});
        }
        from = end;
        if (next == extreme.end()) break;
      }
    }
  }

  void show_boundary(const Shape& shape) {
    if (n_ < 4) add_body(shape, backdrop_colour);
    scene_.has_ghosts = true;
    const std::vector<Point> extreme(shape.vertices().begin(), shape.vertices().end());
    const Boundary all = whole_boundary(shape);
    for (int axis = 0; axis < n_; ++axis) add_brinks(shape, axis, {}, ink_colour, 16);
    for (int axis = 0; n_ > 2 && axis < n_; ++axis) add_even_edges(all, extreme, axis);
    add_dots(shape.vertices(), ink_colour, 70);
    std::size_t others = 0;
    for (std::size_t at = 0; at < all.vertices().size(); ++at) {
      if (std::ranges::binary_search(extreme, all.vertices()[at])) continue;
      add_dots(all.vertices().subview(at, 1), accent_colour, 110);
      ++others;
    }
    scene_.key = {{ink_colour, "extreme vertex, odd edge"},
                  {accent_colour, "other vertex, even edge"}};
    counts_.emplace_back("non_extreme_vertices", others);
  }

  void show_differences(const Shape& shape) {
    counts_ = {{"forward_differences", 0}, {"backward_differences", 0}};
    scene_.key = {{part_colours[1], fmt::format("forward, to +X{}", axis_ + 1)},
                  {part_colours[0], fmt::format("backward, to −X{}", axis_ + 1)}};
    for (const auto& [position, forward, backward] : differences(shape, {.axis = axis_})) {
      for (const int way : {0, 1}) {
        const Shape& slice = way == 0 ? forward : backward;
        add_slice(slice, offset(position, axis_), scene_.key[way].first);
        counts_[way].second += slice.empty() ? 0 : 1;
      }
    }
  }

  /// A section is drawn halfway between its couplets. They are made one by one, since together
  /// they can be far larger than the shape.
  void show_slices(const Shape& shape, bool as_sections) {
    const std::vector<Couplet> all = couplets(shape, {.axis = axis_});
    const std::size_t count = all.size() - (as_sections && !all.empty() ? 1 : 0);
    Shape slice(n_ - 1);
    for (std::size_t at = 0, vertices = 0; at < count; ++at) {
      slice = as_sections ? slice ^ all[at].shape : all[at].shape;
      check_size(vertices += slice.vertex_count(), "the sections have at least");
      const Coord from = all[at].position;
      const Coord to = all[as_sections ? at + 1 : at].position;
      add_slice(slice, (offset(from, axis_) + offset(to, axis_)) / 2, colour_of_part(at));
      const auto number = [&](Coord value) { return to_decimal(value, options_.units.decimals); };
      scene_.key.emplace_back(colour_of_part(at),
                              fmt::format("X{} = {}{}", axis_ + 1, number(from),
                                          as_sections ? " to " + number(to) : ""));
    }
    const auto is_long = [](const auto& entry) { return entry.second.size() > 20; };
    if (count > 8 || std::ranges::any_of(scene_.key, is_long)) scene_.key.clear();
    counts_.emplace_back(options_.show, count);
  }

  const DrawOptions& options_;
  int n_;
  int axis_;
  Camera camera_;
  Box bounds_;
  Scene scene_;
  decltype(Drawing::counts) counts_;
};

}  // namespace

Drawing draw(const Shape& shape, const DrawOptions& options) {
  Stage stage(shape.vertices(), options);
  stage.show(shape);
  return stage.finish();
}

Drawing draw(const Components& parts, const DrawOptions& options) {
  if (options.show != "components") refuse("unite components to show their {}", options.show);
  Stage stage(parts.vertices(), options);
  stage.show(parts);
  return stage.finish();
}

PictureFormat picture_format(const std::filesystem::path& path) {
  const std::string ending = lower_case(path.extension().string());
  if (ending != ".svg" && ending != ".png") {
    refuse("{}: the name must end in .svg or .png", path.string());
  }
  check_writable(path);
  return ending == ".png" ? PictureFormat::png : PictureFormat::svg;
}

}  // namespace ndevm::formats
