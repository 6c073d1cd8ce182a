// 2D shapes as SVG paths, in the user's units.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "writers.hpp"

namespace ndevm::formats {
namespace {

/// Okabe and Ito's colours, which stay distinct under colour blindness.
constexpr std::array svg_colours{"#0072b2", "#e69f00", "#009e73", "#cc79a7",
                                 "#56b4e9", "#d55e00", "#f0e442"};

/// An image keeps its frame and has X2 pointing down. Other shapes have X2 pointing up.
void put_svg_start(OutputBuffer& out, const std::optional<Box>& bounds, const Units& units) {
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
  const double longest = std::max(size[0], size[1]);
  const double margin = is_image ? 0 : longest / 50;
  const auto pixels = [&](int axis) {
    return std::ceil(800 * (size[axis] + 2 * margin) / (longest + 2 * margin));
  };
  out << fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="{}" height="{}" viewBox="{} {} {} {}">)"
      "\n<g{} fill-rule=\"evenodd\" stroke-width=\"{}\">\n",
      pixels(0), pixels(1), low[0] - margin, (is_image ? low[1] : -low[1] - size[1]) - margin,
      size[0] + 2 * margin, size[1] + 2 * margin, is_image ? "" : " transform=\"scale(1 -1)\"",
      longest / 400);
}

constexpr std::string_view svg_end = "</g>\n</svg>\n";

/// Closed loops along the brinks. Each extreme vertex ends one brink on each axis, and sorting
/// pairs them up; under the even-odd rule the loops fill exactly the shape.
void put_svg_outline(OutputBuffer& out, const Shape& shape, int decimals) {
  const std::vector<Coord> xy = shape.vertices().coordinates();
  const std::size_t count = shape.vertex_count();
  std::vector<std::size_t> by_row(count);
  std::iota(by_row.begin(), by_row.end(), 0);
  std::ranges::stable_sort(by_row, {}, [&](std::size_t vertex) { return xy[2 * vertex + 1]; });
  std::vector<std::size_t> across(count);
  for (std::size_t rank = 0; rank < count; ++rank) across[by_row[rank]] = by_row[rank ^ 1];

  std::vector<bool> drawn(count);
  for (std::size_t start = 0; start < count; ++start) {
    if (drawn[start]) continue;
    out << 'M' << UserPoint{{&xy[2 * start], 2}, decimals, " "};
    for (std::size_t at = start; !drawn[at]; at = across[at ^ 1]) {
      drawn[at] = drawn[at ^ 1] = true;
      out << 'V' << to_decimal(xy[2 * (at ^ 1) + 1], decimals);
      out << 'H' << to_decimal(xy[2 * across[at ^ 1]], decimals);
    }
    out << 'Z';
  }
}

}  // namespace

void put_svg(OutputBuffer& out, const Parts& parts, const Units& units) {
  put_svg_start(out, parts.bounds, units);
  for (std::size_t part = 0; part < parts.count; ++part) {
    out << R"(<path fill=")" << svg_colours[part % svg_colours.size()] << R"(" d=")";
    put_svg_outline(out, parts.shape(part), units.decimals);
    out << "\"/>\n";
  }
  out << svg_end;
}

void put_svg_edges(OutputBuffer& out, const Boundary& boundary, const Units& units) {
  put_svg_start(out, bounds_of(boundary.vertices()), units);
  out << R"(<path fill="none" stroke="black" stroke-linecap="square" d=")";
  const IndexLists& edges = boundary.elements(1);
  for (std::size_t edge = 0; edge < edges.size(); ++edge) {
    for (std::size_t end = 0; end < edges[edge].size(); ++end) {
      const Point point = boundary.vertices()[edges[edge][end]];
      out << (end == 0 ? 'M' : 'L') << UserPoint{{point.data(), 2}, units.decimals, " "};
    }
  }
  out << "\"/>\n" << svg_end;
}

}  // namespace ndevm::formats
