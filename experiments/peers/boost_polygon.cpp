// Boost.Polygon's rectilinear sets: the union of rectangles, Booleans, outlines, growing and
// shrinking, in 2D.
#include <algorithm>
#include <boost/polygon/polygon.hpp>
#include <cstdlib>
#include <vector>

#include "ndevm/experiments/variant.hpp"
#include "quickest.hpp"
#include "rectangles.hpp"

namespace ndevm::experiments {
namespace {

namespace bp = boost::polygon;

// 32 bits are the library's usual coordinates, and its fastest.
using Rectangle = bp::rectangle_data<int>;
using PolygonSet = bp::polygon_90_set_data<int>;
using Outline = bp::polygon_90_with_holes_data<int>;

/// The set is lazy: clean() is the sweep that merges what was inserted.
PolygonSet unite_rectangles(const std::vector<Rectangle>& rectangles) {
  PolygonSet set;
  set.reserve(4 * rectangles.size());
  for (const Rectangle& rectangle : rectangles) set.insert(rectangle);
  set.clean();
  return set;
}

PolygonSet to_polygon_set(const Shape& shape) {
  return unite_rectangles(to_rectangles<Rectangle>(decompose(shape)));
}

/// A clean set is a sorted list of (y, (x, count)) in which a point may repeat. The extreme
/// vertices are the points whose counts have an odd sum.
Shape from_polygon_set(const PolygonSet& set) {
  std::vector<Coord> coordinates;
  for (const auto& [y, entry] : set) {
    if (entry.second % 2 == 0) continue;
    if (!coordinates.empty() && coordinates.back() == y && coordinates.end()[-2] == entry.first) {
      coordinates.resize(coordinates.size() - 2);
    } else {
      coordinates.insert(coordinates.end(), {entry.first, y});
    }
  }
  return Shape::from_vertices(2, coordinates);
}

/// Calls the sweep behind the library's operators, which would also copy its result.
template <class Operation>
Variant boost_boolean(const char* operation) {
  return {operation, "boost", "Boost.Polygon 90, from two merged sets (2D)",
          [](Input& input, const Options&) {
            const auto sweep = [left = to_polygon_set(input.shape(0)),
                                right = to_polygon_set(input.shape(1))] {
              PolygonSet result;
              result.applyBooleanBinaryOp(left.begin(), left.end(), right.begin(), right.end(),
                                          bp::boolean_op::BinaryCount<Operation>());
              return result;
            };
            return timed(sweep, from_polygon_set);
          }};
}

/// What outlines have in common with the boundary in the order X1, X2: the vertices, and the edges
/// across X1.
Facts outline_facts(const std::vector<Outline>& outlines) {
  std::vector<std::pair<int, int>> vertices;
  std::uint64_t edges = 0;
  std::uint64_t length = 0;
  const auto add_loop = [&](const auto& loop) {
    const std::size_t first = vertices.size();
    for (const auto& point : loop) vertices.emplace_back(point.x(), point.y());
    for (std::size_t at = first, before = vertices.size() - 1; at < vertices.size();
         before = at++) {
      const int rise = std::abs(vertices[at].second - vertices[before].second);
      edges += rise == 0 ? 0 : 1;
      length += rise;
    }
  };
  for (const Outline& outline : outlines) {
    add_loop(outline);
    std::for_each(outline.begin_holes(), outline.end_holes(), add_loop);
  }
  std::ranges::sort(vertices);
  vertices.erase(std::unique(vertices.begin(), vertices.end()), vertices.end());
  return {vertices.size() + edges,
          {{"vertices", std::to_string(vertices.size())},
           {"edges", std::to_string(edges)},
           {"edge_length", std::to_string(length)}}};
}

std::unique_ptr<Call> prepare_outlines(Input& input, const Options& options) {
  if (options.order && !options.order->is_natural()) {
    throw Unsupported("outlines are compared in the order 1, 2 only");
  }
  const auto trace = [set = to_polygon_set(input.shape())] {
    std::vector<Outline> outlines;
    set.get(outlines);
    return outlines;
  };
  return timed(trace, outline_facts);
}

std::unique_ptr<Call> prepare_rectangle_union(Input& input, const Options& /*options*/) {
  return timed([rectangles = to_rectangles<Rectangle>(
                    input.boxes())] { return unite_rectangles(rectangles); },
               from_polygon_set);
}

/// The library offsets either the outlines or the rectangles of a set, and works in place.
std::unique_ptr<Call> timed_resizing(const PolygonSet& set, bool grows, bool by_outlines,
                                     unsigned x, unsigned y) {
  const auto resize = [=] {
    PolygonSet result = set;
    if (grows && by_outlines) result.bloat(x, x, y, y);
    if (grows && !by_outlines) result.bloat2(x, x, y, y);
    if (!grows && by_outlines) result.shrink(x, x, y, y);
    if (!grows && !by_outlines) result.shrink2(x, x, y, y);
    result.clean();
    return result;
  };
  return timed(resize, from_polygon_set);
}

template <bool grows>
std::unique_ptr<Call> prepare_resizing(Input& input, const Options& options) {
  const PolygonSet set = to_polygon_set(input.shape());
  const Point radius = by_axis(options, 2);
  if (std::max(radius[0], radius[1]) >= 1 << 29) {
    throw Unsupported("Boost.Polygon is built here for a radius below 2^29");
  }
  std::vector<std::unique_ptr<Call>> ways;
  std::vector<Shape> results;
  for (const bool by_outlines : {false, true}) {
    ways.push_back(timed_resizing(set, grows, by_outlines, radius[0], radius[1]));
    ways.back()->run();
    results.push_back(std::any_cast<Shape>(ways.back()->take_result()));
  }
  // An offset outline that crosses itself may enclose too much.
  return results[0] == results[1] ? quickest_of(std::move(ways)) : std::move(ways[0]);
}

const VariantRegistration boost_dilate({"dilate", "boost", "Boost.Polygon 90's bloat (2D)",
                                        prepare_resizing<true>});
const VariantRegistration boost_erode({"erode", "boost", "Boost.Polygon 90's shrink (2D)",
                                       prepare_resizing<false>});
const VariantRegistration boost_union_boxes({"union_boxes", "boost",
                                             "Boost.Polygon 90, from rectangles (2D)",
                                             prepare_rectangle_union});
const VariantRegistration boost_outlines({"boundary", "boost",
                                          "Boost.Polygon 90's polygons with holes (2D)",
                                          prepare_outlines});
const VariantRegistration boost_union(boost_boolean<bp::boolean_op::BinaryOr>("union"));
const VariantRegistration boost_intersection(
    boost_boolean<bp::boolean_op::BinaryAnd>("intersection"));
const VariantRegistration boost_difference(boost_boolean<bp::boolean_op::BinaryNot>("difference"));
const VariantRegistration boost_xor(boost_boolean<bp::boolean_op::BinaryXor>("xor"));

}  // namespace
}  // namespace ndevm::experiments
