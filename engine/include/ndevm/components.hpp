// Connected component labelling: the pieces of a shape, each as a shape of its own.
//
// The connectivity says whether parts that only touch are one piece. Where they are not, each has
// its own copy of the corners between them, so the pieces can have more vertices than the whole.
//
//   const Shape pair = Shape::box(2, {{0, 0}, {1, 1}}) | Shape::box(2, {{1, 1}, {2, 2}});
//   pair.vertex_count();                                            // 6
//   components(pair).size();                                        // 2
//   components(pair).shape(0).vertex_count();                       // 4
//   components(pair, {.connectivity = Connectivity::full}).size();  // 1
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "ndevm/shape.hpp"

namespace ndevm {

/// `paper` is Algorithm 3 of Pérez-Aguila (2011) and knows `face` connectivity only. `oudb` and
/// `cudb` label a box decomposition (Cruz-Matías and Ayala 2017).
enum class LabellingVariant { fast, paper, oudb, cudb };

struct LabellingOptions {
  LabellingVariant variant = LabellingVariant::fast;
  Connectivity connectivity = Connectivity::face;
  /// An upper limit, used by `fast` on large shapes. The result does not depend on it.
  int threads = 1;
};

/// Every component's extreme vertices, in one flat list. Each component's are sorted; the order of
/// the components is the variant's own.
class Components {
 public:
  /// Copies shapes, for labelling algorithms written outside the engine.
  Components(int dimension, std::span<const Shape> shapes);

  [[nodiscard]] int dimension() const { return vertices_.dimension(); }
  [[nodiscard]] std::size_t size() const { return ends_.size(); }
  [[nodiscard]] bool empty() const { return ends_.empty(); }

  [[nodiscard]] VertexView operator[](std::size_t component) const {
    const std::size_t first = component == 0 ? 0 : ends_[component - 1];
    return vertices().subview(first, ends_[component] - first);
  }
  /// A copy of one component.
  [[nodiscard]] Shape shape(std::size_t component) const;
  /// The vertices of all components, one component after another.
  [[nodiscard]] VertexView vertices() const { return vertices_.view(); }

  /// Over each component's vertices: `for (VertexView part : components)`.
  class Iterator : public detail::Counting<Iterator, VertexView> {
   public:
    Iterator() = default;
    Iterator(const Components& all, std::size_t index) : Counting(index), all_(&all) {}

    VertexView operator*() const { return (*all_)[index()]; }

   private:
    const Components* all_ = nullptr;
  };
  [[nodiscard]] Iterator begin() const { return {*this, 0}; }
  [[nodiscard]] Iterator end() const { return {*this, size()}; }

  /// The components at these positions, in this order.
  [[nodiscard]] Components selected(std::span<const std::size_t> positions) const;
  /// All of them as one shape. They must not overlap, and those of one labelling never do.
  [[nodiscard]] Shape united() const;

  /// The components sorted by their first vertex: the same for every variant.
  [[nodiscard]] Components sorted() const;

 private:
  friend struct detail::Access;
  Components(VertexList vertices, detail::Buffer<std::size_t> ends)
      : vertices_(std::move(vertices)), ends_(std::move(ends)) {}

  VertexList vertices_;
  detail::Buffer<std::size_t> ends_;
};

/// The empty shape has no components. `fast` pays for every corner, extreme or not, and so for each
/// point where two parts touch.
Components components(const Shape& shape, const LabellingOptions& options = {});

/// Disjoint boxes that make up a shape, each with its component's number, from 0.
class LabelledRuns {
 public:
  /// Copies boxes and a label for each, for algorithms written outside the engine. The labels may
  /// have any numbering, and are numbered anew as they first appear. Throws if the two counts
  /// differ, if a box has no width, or if boxes overlap.
  LabelledRuns(const BoxList& boxes, std::span<const std::uint32_t> labels);

  [[nodiscard]] std::size_t component_count() const { return component_count_; }
  [[nodiscard]] std::size_t size() const { return labels_.size(); }
  [[nodiscard]] Box box(std::size_t run) const {
    return {corners_.view()[2 * run], corners_.view()[2 * run + 1]};
  }
  [[nodiscard]] std::span<const std::uint32_t> labels() const { return labels_; }

 private:
  friend struct detail::Access;
  LabelledRuns(VertexList corners, detail::Buffer<std::uint32_t> labels, std::size_t count)
      : corners_(std::move(corners)), labels_(std::move(labels)), component_count_(count) {}

  VertexList corners_;
  detail::Buffer<std::uint32_t> labels_;
  std::size_t component_count_ = 0;
};

/// Labels without building each component's vertices. The boxes are runs of cells along the last
/// axis where the shape is dense, and its compact decomposition otherwise.
LabelledRuns label_runs(const Shape& shape, const ConnectivityOptions& options = {});

}  // namespace ndevm
