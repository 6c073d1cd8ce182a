// The boundary tree, from the top: an element's children are the components of its differences.
// Each distinct element is expanded once, however many parents or axis orders lead to it.
#include <algorithm>
#include <iterator>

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
  /// A face's vertex, by the axis that is crossed and the one that edges run along.
  struct FaceVertex {
    Coord across;
    Coord along;
    std::uint32_t index;
  };
  static constexpr std::uint32_t no_index = ~std::uint32_t{0};
  /// Up to here, a pass over a face's section at each couplet is quicker than `expand`.
  static constexpr std::size_t small_face = 4096;

  [[nodiscard]] bool follows(const Flat& flat, int axis) const {
    return order_ == nullptr || flat.axes[axis] == (*order_)[dimension_ - flat.dimension];
  }

  /// Adds the children of a shape of two or more dimensions, and returns their indices.
  std::vector<std::uint32_t> expand(const Shape& shape, const Flat& flat) {
    std::vector<std::uint32_t> found;
    for (int axis = 0; axis < flat.dimension; ++axis) {
      if (!follows(flat, axis)) continue;
      for (const Differences& couplet : differences(shape, {.axis = axis})) {
        // With one order, the shape's couplets share no element.
        if (order_ != nullptr && flat.dimension == dimension_) merger_.forget();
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
      const VertexView element = parts[part];
      const bool is_small_face = flat.dimension == 2 && element.size() <= small_face;
      vertices_.clear();
      face_.clear();
      for (std::size_t vertex = 0; vertex < element.size(); ++vertex) {
        const Point own = element[vertex];
        vertices_.push_back(merger_.add_vertex(flat.embed(own)));
        if (is_small_face) face_.push_back({own[0], own[1], vertices_.back()});
      }
      found.push_back(merger_.add_element(flat.dimension, vertices_));
      if (found.back() < children.size()) continue;
      if (is_small_face) {
        children.add(expand_face(flat));
      } else {
        children.add(flat.dimension == 1 ? vertices_ : expand(tight_copy(element), flat));
      }
    }
  }

  /// As `expand`, for `face_`. Most faces have a few vertices, and this builds no shapes for them.
  std::span<const std::uint32_t> expand_face(const Flat& flat) {
    edges_.clear();
    if (follows(flat, 0)) sweep_face(flat, 0);
    if (follows(flat, 1)) {
      for (FaceVertex& vertex : face_) std::swap(vertex.across, vertex.along);
      std::ranges::sort(face_, {}, [](const FaceVertex& vertex) {
        return std::pair(vertex.across, vertex.along);
      });
      sweep_face(flat, 1);
    }
    return edges_;
  }

  void sweep_face(const Flat& flat, int axis) {
    section_.clear();
    for (std::size_t first = 0, end = 0; first < face_.size(); first = end) {
      couplet_.clear();
      for (; end < face_.size() && face_[end].across == face_[first].across; ++end) {
        couplet_.push_back(face_[end].along);
      }
      for (const bool forward : {false, true}) {
        add_edges(std::span(face_).subspan(first, end - first), forward, flat, axis);
      }
      next_section_.clear();
      std::ranges::set_symmetric_difference(section_, couplet_, std::back_inserter(next_section_));
      section_.swap(next_section_);
    }
  }

  /// The stretches of a couplet's brinks that lie within the section face forward, and the others
  /// backward. A brink turns from one to the other where the face touches itself at a corner.
  void add_edges(std::span<const FaceVertex> couplet, bool forward, const Flat& flat, int axis) {
    std::size_t passed = 0;
    for (std::size_t brink = 0; brink < couplet.size(); brink += 2) {
      FaceVertex from = couplet[brink];
      const FaceVertex& end = couplet[brink + 1];
      while (from.along != end.along) {
        while (passed < section_.size() && section_[passed] <= from.along) ++passed;
        const bool turns = passed < section_.size() && section_[passed] < end.along;
        const FaceVertex to = turns ? FaceVertex{end.across, section_[passed], no_index} : end;
        if ((passed % 2 == 1) == forward) {
          const std::array ends{index_of(from, flat, axis), index_of(to, flat, axis)};
          edges_.push_back(merger_.add_element(1, ends));
          if (edges_.back() == children_[0].size()) children_[0].add(ends);
        }
        from = to;
      }
    }
  }

  std::uint32_t index_of(const FaceVertex& vertex, const Flat& flat, int axis) {
    if (vertex.index != no_index) return vertex.index;
    return merger_.add_vertex(flat.across(axis, vertex.across).embed({vertex.along}));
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
  std::vector<FaceVertex> face_;
  std::vector<std::uint32_t> edges_;
  std::vector<Coord> couplet_;
  std::vector<Coord> section_;
  std::vector<Coord> next_section_;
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
