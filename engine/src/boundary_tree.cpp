// The boundary tree, from the top: an element's children are the components of its differences.
// Each distinct element is expanded once, however many parents or axis orders lead to it.
#include <algorithm>

#include "core/boundary_merger.hpp"
#include "core/storage.hpp"
#include "ndevm/boundary.hpp"
#include "ndevm/slices.hpp"

namespace ndevm {
namespace detail {
namespace {

/// The subspace that an element spans.
struct Flat {
  /// Its coordinates on the other axes.
  Point anchor{};
  /// Its own axes, rising.
  std::array<int, max_dimension> axes{};
  int dimension = 0;

  [[nodiscard]] Flat across(int own_axis, Coord position) const {
    Flat lower = *this;
    lower.anchor[axes[own_axis]] = position;
    std::shift_left(lower.axes.begin() + own_axis, lower.axes.end(), 1);
    --lower.dimension;
    return lower;
  }

  [[nodiscard]] Point embed(const Point& own) const {
    Point point = anchor;
    for (int axis = 0; axis < dimension; ++axis) point[axes[axis]] = own[axis];
    return point;
  }
};

class TreeBuilder {
 public:
  /// Without an order, every axis of every element is followed.
  TreeBuilder(const Shape& shape, const AxisOrder* order)
      : order_(order),
        dimension_(shape.dimension()),
        merger_(Access::frame(shape.vertices())),
        children_(dimension_ - 1) {}

  BoundaryTree build(const Shape& shape) {
    if (dimension_ == 1) {
      for (std::size_t index = 0; index < shape.vertex_count(); ++index) {
        merger_.add_vertex(shape.vertices()[index]);
        outward_.push_back({0, index % 2 == 0 ? -1 : 1});
      }
    } else {
      expand(shape, {.axes = {0, 1, 2, 3, 4, 5, 6, 7}, .dimension = dimension_});
    }
    return {merger_.finish(), std::move(children_), std::move(outward_)};
  }

 private:
  /// Adds the children of a shape of two or more dimensions, and returns their indices.
  std::vector<std::uint32_t> expand(const Shape& shape, const Flat& flat) {
    std::vector<std::uint32_t> found;
    for (int axis = 0; axis < flat.dimension; ++axis) {
      if (order_ != nullptr && flat.axes[axis] != (*order_)[dimension_ - flat.dimension]) continue;
      for (const Differences& couplet : differences(shape, axis)) {
        const Flat lower = flat.across(axis, couplet.position);
        for (const int sign : {-1, 1}) {
          add_components(sign < 0 ? couplet.backward : couplet.forward, lower, found);
          if (flat.dimension == dimension_) outward_.resize(found.size(), {axis, sign});
        }
      }
    }
    return found;
  }

  void add_components(const Shape& shape, const Flat& flat, std::vector<std::uint32_t>& found) {
    if (shape.empty()) return;
    const Components parts = components(shape);
    IndexLists& children = children_[flat.dimension - 1];
    for (std::size_t part = 0; part < parts.size(); ++part) {
      vertices_.clear();
      for (std::size_t vertex = 0; vertex < parts[part].size(); ++vertex) {
        vertices_.push_back(merger_.add_vertex(flat.embed(parts[part][vertex])));
      }
      found.push_back(merger_.add_element(flat.dimension, vertices_));
      if (found.back() < children.size()) continue;
      children.add(flat.dimension == 1 ? vertices_ : expand(tight_copy(parts[part]), flat));
    }
  }

  /// In a frame of its own, a small element stays on the dense path.
  static Shape tight_copy(const VertexView& vertices) {
    return Access::shape(VertexList(vertices.dimension(), vertices.coordinates()));
  }

  const AxisOrder* order_;
  int dimension_;
  BoundaryMerger merger_;
  std::vector<IndexLists> children_;
  std::vector<Direction> outward_;
  std::vector<std::uint32_t> vertices_;
};

}  // namespace
}  // namespace detail

BoundaryTree boundary_tree(const Shape& shape, const AxisOrder& order) {
  detail::check_same_dimension(shape.dimension(), order.dimension());
  return detail::TreeBuilder(shape, &order).build(shape);
}

BoundaryTree whole_boundary_tree(const Shape& shape) {
  return detail::TreeBuilder(shape, nullptr).build(shape);
}

}  // namespace ndevm
