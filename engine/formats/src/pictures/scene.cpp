#include "scene.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "ndevm/support/refuse.hpp"

namespace ndevm::formats {
namespace {

// Lengths on the page are in tenths of a pixel.
constexpr double page_side = 8000;
constexpr double page_margin = 200;

/// Returns the height that the scene takes.
double fit_to_page(const Scene& scene, Camera& camera) {
  if (scene.wires.empty()) return 0;
  std::array low = camera(scene.wires[0].from);
  std::array high = low;
  const auto reach = [&](const WorldVector& point) {
    const std::array place = camera(point);
    low = {std::min(low[0], place[0]), std::min(low[1], place[1])};
    high = {std::max(high[0], place[0]), std::max(high[1], place[1])};
  };
  // Wires run round every area and pane.
  for (const Wire& wire : scene.wires) std::ranges::for_each(std::array{wire.from, wire.to}, reach);
  const double longest = std::max({high[0] - low[0], (high[1] - low[1]) * 1.2, 1e-9});
  const double scale = (page_side - 2 * page_margin) / longest;
  camera.right = scaled_by(camera.right, scale);
  camera.down = scaled_by(camera.down, scale);
  camera.origin = {(page_side - scale * (low[0] + high[0])) / 2, page_margin - scale * low[1]};
  return scale * (high[1] - low[1]) + 2 * page_margin;
}

/// The work of drawing follows the length of the wires, and not their number.
void check_wire_length(const Scene& scene, const Camera& camera) {
  constexpr double max_pages = 30'000;
  double pages = 0;
  for (const Wire& wire : scene.wires) {
    const std::array from = camera(wire.from);
    const std::array to = camera(wire.to);
    pages += std::hypot(to[0] - from[0], to[1] - from[1]) / page_side;
  }
  if (pages <= max_pages) return;
  refuse("the edges would cross the picture {:.0f} times, and the limit is {}; draw a part", pages,
         max_pages);
}

/// Joins the last mark if that looks the same. Renderers slow down on very long paths.
void add_mark(Picture& picture, Mark look, Trail trail) {
  std::vector<Mark>& marks = picture.marks;
  if (marks.empty() || marks.back().fill != look.fill || marks.back().stroke != look.stroke ||
      marks.back().width != look.width || marks.back().trails.size() == 200) {
    marks.push_back(std::move(look));
  }
  marks.back().trails.push_back(std::move(trail));
}

/// Below the scene: the axes on the left, and the key in columns beside them.
void add_footer(Picture& picture, const Scene& scene, const Camera& camera, double top) {
  const double reach = scene.axes.size() > 3 ? 620 : 380;
  const std::array centre{reach + 500, top + reach + 300};
  const auto spot = [](double x, double y) { return Spot{std::lround(x), std::lround(y)}; };
  double bottom = centre[1] + 100;
  for (std::size_t axis = 0; axis < scene.axes.size(); ++axis) {
    const double x = dot_product(scene.axes[axis], camera.right);
    const double y = dot_product(scene.axes[axis], camera.down);
    const double length = std::hypot(x, y);
    if (length < 1e-6 * length_of(scene.axes[axis]) * length_of(camera.right)) continue;
    const auto at = [&](double way, double dx, double dy) {
      return spot(centre[0] + way * x / length + dx, centre[1] + way * y / length + dy);
    };
    add_mark(picture, {.stroke = 0x555555, .width = 14}, {at(0, 0, 0), at(reach, 0, 0)});
    picture.captions.push_back({at(reach + 170, -125, 70), 0x333333, fmt::format("X{}", axis + 1)});
    bottom = std::max<double>(bottom, picture.captions.back().start[1]);
  }
  for (std::size_t entry = 0; entry < scene.key.size(); ++entry) {
    const std::size_t column = entry / 4;
    const Spot start = spot(2700 + 2600 * column, top + 400 + 280 * (entry % 4));
    add_mark(picture, {.stroke = scene.key[entry].first, .width = 150}, {start, start});
    picture.captions.push_back(
        {{start[0] + 150, start[1] + 70}, 0x333333, scene.key[entry].second});
    bottom = std::max<double>(bottom, start[1] + 70);
  }
  picture.pixels = {page_side / 10, std::ceil((bottom + page_margin) / 10)};
  picture.frame = {0, 0, page_side, 10 * picture.pixels[1]};
}

}  // namespace

Colour blend(Colour from, Colour to, double share) {
  Colour mixed = 0;
  for (const int shift : {0, 8, 16}) {
    mixed |= std::lround(std::lerp(from >> shift & 255, to >> shift & 255, share)) << shift;
  }
  return mixed;
}

Picture picture_of(Scene scene, Camera& camera) {
  const double height = fit_to_page(scene, camera);
  check_wire_length(scene, camera);
  const auto trail_of = [&](const auto& points) {
    Trail trail;
    for (const WorldVector& point : points) {
      const auto [x, y] = camera(point);
      trail.push_back({std::lround(x), std::lround(y)});
    }
    return trail;
  };
  Picture picture{};
  for (const auto& [colour, loops] : scene.areas) {
    Mark& mark = picture.marks.emplace_back(Mark{.fill = colour});
    for (const auto& loop : loops) mark.trails.push_back(trail_of(loop));
  }

  const Sight sight(std::move(scene.panes), camera, {page_side, height});
  std::vector<Pane> panes(sight.panes().rbegin(), sight.panes().rend());
  // Panes that show whole may come last in any order, and so share a path for each colour.
  std::ranges::stable_sort(
      panes, {}, [](const Pane& pane) { return pane.is_overlapped ? 0 : pane.colour + 1; });
  for (const Pane& pane : panes) {
    Trail ring = trail_of(pane.corners());
    if (camera.to_eye[pane.axis] < 0) std::ranges::reverse(ring);
    // The stroke closes the seams that smoothing leaves between neighbours.
    add_mark(picture, {pane.colour, pane.colour, 1.5 * Sight::pitch, {}, true}, std::move(ring));
  }

  // Wires thin out as they crowd, or they would blacken the picture.
  const double weight = std::clamp(25 / std::sqrt(scene.wires.size() + 1.0), 0.1, 1.0);
  for (const bool in_view : {false, true}) {
    if (!in_view && !(scene.has_ghosts && scene.wires.size() <= 1000)) continue;
    for (const Wire& wire : scene.wires) {
      const Mark look{.stroke = in_view ? wire.colour : blend(wire.colour, 0xffffff, 0.5),
                      .width = wire.width * weight * (in_view ? 1 : 0.5)};
      for (const auto& [from, to, shows] : sight.stretches(wire.from, wire.to)) {
        if (shows == in_view) add_mark(picture, look, trail_of(std::array{from, to}));
      }
    }
  }
  add_footer(picture, scene, camera, height);
  return picture;
}

}  // namespace ndevm::formats
