// 2D shapes as SVG paths, in the user's units.
#include <algorithm>
#include <array>
#include <cmath>

#include "picture.hpp"
#include "writers.hpp"

namespace ndevm::formats {
namespace {

/// A grid keeps its frame.
Picture picture_in_units(const std::optional<Box>& bounds, const Units& units) {
  const bool is_image = !units.grid_sizes.empty();
  Box frame = bounds.value_or(Box{{0, 0}, {1, 1}});
  std::array<double, 2> low{};
  std::array<double, 2> size{};
  const double unit = std::pow(10.0, units.decimals);
  for (int axis = 0; axis < 2; ++axis) {
    if (is_image) {
      frame.low[axis] = std::min<Coord>(frame.low[axis], 0);
      frame.high[axis] = std::max(frame.high[axis], static_cast<Coord>(units.grid_sizes[axis]));
    }
    low[axis] = static_cast<double>(frame.low[axis]) / unit;
    size[axis] = static_cast<double>(static_cast<std::uint64_t>(frame.high[axis]) -
                                     static_cast<std::uint64_t>(frame.low[axis])) /
                 unit;
  }
  const Facing facing = facing_of(units, 2);
  if (facing == Facing::second_up) low[1] = -low[1] - size[1];
  if (facing == Facing::first_down) {
    std::ranges::reverse(low);
    std::ranges::reverse(size);
  }
  const double longest = std::max(size[0], size[1]);
  const double margin = is_image ? 0 : longest / 50;
  const auto pixels = [&](int axis) {
    return std::ceil(800 * (size[axis] + 2 * margin) / (longest + 2 * margin));
  };
  return {{pixels(0), pixels(1)},
          {low[0] - margin, low[1] - margin, size[0] + 2 * margin, size[1] + 2 * margin},
          units.decimals,
          facing};
}

}  // namespace

void put_svg(OutputBuffer& out, const Parts& parts, const Units& units) {
  Picture picture = picture_in_units(parts.bounds, units);
  for (std::size_t part = 0; part < parts.count; ++part) {
    picture.marks.push_back({.fill = part_colours[part % part_colours.size()],
                             .trails = outline_of(parts.shape(part))});
  }
  out << svg_of(picture);
}

void put_svg_edges(OutputBuffer& out, const Boundary& boundary, const Units& units) {
  Picture picture = picture_in_units(bounds_of(boundary.vertices()), units);
  Mark& mark = picture.marks.emplace_back(
      Mark{.stroke = 0, .width = std::max(picture.frame[2], picture.frame[3]) / 400});
  const IndexLists& edges = boundary.elements(1);
  for (std::size_t edge = 0; edge < edges.size(); ++edge) {
    Trail& trail = mark.trails.emplace_back();
    for (const std::uint32_t end : edges[edge]) {
      trail.push_back({boundary.vertices()[end][0], boundary.vertices()[end][1]});
    }
  }
  out << svg_of(picture);
}

}  // namespace ndevm::formats
