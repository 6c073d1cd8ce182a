// Boundary extraction: the vertices, edges, faces and so on of a shape.
//
// A facet is a face-connected piece of the boundary that lies in one plane and faces one way. It
// may have holes. It is a shape of one dimension less, and has facets in its turn.
//
//   const Shape cube = Shape::box(3, {{0, 0, 0}, {1, 1, 1}});
//   const Boundary all = whole_boundary(cube);
//   all.counts();               // {8, 12, 6}
//   all.elements(2)[0].size();  // 4: the indices of a face's vertices
//   boundary(cube).counts();    // {8, 4, 2}: those of one axis order
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "ndevm/shape.hpp"

namespace ndevm {

/// Many lists of indices, stored flat.
class IndexLists {
 public:
  void add(std::span<const std::uint32_t> list) {
    indices_.append(list);
    ends_.push_back(indices_.size());
  }

  [[nodiscard]] std::size_t size() const { return ends_.size(); }
  [[nodiscard]] bool empty() const { return ends_.empty(); }
  [[nodiscard]] std::span<const std::uint32_t> operator[](std::size_t list) const {
    const std::size_t first = list == 0 ? 0 : ends_[list - 1];
    return {indices_.data() + first, ends_[list] - first};
  }
  /// The indices of all lists, one list after another.
  [[nodiscard]] std::span<const std::uint32_t> indices() const { return indices_; }

 private:
  friend struct detail::Access;
  detail::Buffer<std::uint32_t> indices_;
  detail::Buffer<std::size_t> ends_;
};

/// Distinct vertices, and distinct elements of each dimension from 1 to n-1. An element lists the
/// indices of its extreme vertices. The order of vertices and of elements is the variant's own.
class Boundary {
 public:
  /// `elements[k - 1]` holds the k-dimensional elements. Throws unless there are n-1 lists and
  /// every index is that of a vertex.
  Boundary(VertexList vertices, std::vector<IndexLists> elements);

  [[nodiscard]] int dimension() const { return vertices_.dimension(); }
  [[nodiscard]] VertexView vertices() const { return vertices_.view(); }
  /// The k-dimensional elements, for k from 1 to n-1. Any other k throws std::invalid_argument.
  [[nodiscard]] const IndexLists& elements(int k) const {
    if (k < 1 || k > std::ssize(elements_)) refuse_elements(k);
    return elements_[k - 1];
  }
  /// How many vertices, edges, faces and so on: n numbers.
  [[nodiscard]] std::vector<std::size_t> counts() const;

 private:
  friend struct detail::Access;
  struct Unchecked {};
  Boundary(Unchecked /*tag*/, VertexList vertices, std::vector<IndexLists> elements)
      : vertices_(std::move(vertices)), elements_(std::move(elements)) {}
  [[noreturn]] void refuse_elements(int k) const;

  VertexList vertices_;
  std::vector<IndexLists> elements_;
};

/// `paper` is Algorithm 4 of Pérez-Aguila (2011); `hashed` is that with constant-time look-ups.
enum class BoundaryVariant { fast, paper, hashed };

struct BoundaryOptions {
  BoundaryVariant variant = BoundaryVariant::fast;
  /// The natural order if absent. Vertices come back in the shape's own axes either way.
  std::optional<AxisOrder> order;
  /// An upper limit, used by `fast` on large shapes. The result does not depend on it.
  int threads = 1;
};

/// The elements of one axis order: facets across its first axis, their facets across the second,
/// and so on. A cube gives 8 vertices, 4 edges and 2 faces.
Boundary boundary(const Shape& shape, const BoundaryOptions& options = {});

/// The elements of every axis order: a cube gives 8, 12 and 6. `paper` and `hashed` run once for
/// each of the n! orders. `options.order` is not used.
Boundary whole_boundary(const Shape& shape, const BoundaryOptions& options = {});

/// A facet's outward normal: along `axis`, to the positive side (+1) or the negative (-1).
struct Direction {
  int axis;
  int sign;

  friend bool operator==(const Direction&, const Direction&) = default;
};

struct BoundaryTree {
  Boundary boundary;
  /// `children[k - 1][i]` indexes the (k-1)-dimensional elements that bound element i of dimension
  /// k. An edge's children are vertices.
  std::vector<IndexLists> children;
  /// One for each (n-1)-dimensional element; in one dimension, for each vertex.
  std::vector<Direction> outward;
};

/// The boundary with its structure, for one axis order.
BoundaryTree boundary_tree(const Shape& shape, const AxisOrder& order);
/// The same for all orders.
BoundaryTree whole_boundary_tree(const Shape& shape);

}  // namespace ndevm
