#include "ndevm/boundary.hpp"

#include <algorithm>
#include <numeric>

#include "core/boundary_union.hpp"
#include "core/storage.hpp"
#include "drivers/dense/dense.hpp"
#include "drivers/planar/planar.hpp"
#include "drivers/sparse/sparse.hpp"
#include "ops/cellwise.hpp"
#include "reference/paper.hpp"

namespace ndevm {
namespace detail {
namespace {

Boundary fast_boundary(const VertexView& vertices, int threads) {
  const Job job({&vertices, 1}, threads);
  const int dimension = job.frame.dimension;
  checked_index(job.size);
  const SizeWatch watch = watch_corners(job);
  return take_path(
      Work::boundary, job,
      [&](const Lattice& lattice) -> std::optional<Boundary> {
        if (dimension == 2 && !suits_byte_rows(lattice.frame, job.size)) return std::nullopt;
        Boundary found = dimension == 2 ? dense::planar_boundary(lattice.operands[0], job.threads)
                                        : dense::boundary(lattice.operands[0], job.threads);
        lattice.restore(Access::vertices(found));
        return found;
      },
      [&] { return std::optional(planar::boundary(vertices, job.threads, watch)); },
      [&](const RankSpace& space) { return sparse::boundary(space, job.threads, watch); });
}

Boundary boundary_in_natural_order(const VertexView& vertices, const BoundaryOptions& options) {
  if (vertices.empty() || vertices.dimension() == 1) {
    return Access::boundary(Access::frame(vertices), Buffer<Key>(Access::words(vertices)),
                            std::vector<IndexLists>(vertices.dimension() - 1));
  }
  if (options.variant == BoundaryVariant::fast) return fast_boundary(vertices, options.threads);
  return paper::boundary(vertices, options.variant == BoundaryVariant::paper
                                       ? paper::IndexOf::linear
                                       : paper::IndexOf::hashed);
}

}  // namespace
}  // namespace detail

Boundary::Boundary(VertexList vertices, std::vector<IndexLists> elements)
    : vertices_(std::move(vertices)), elements_(std::move(elements)) {
  if (std::ssize(elements_) != dimension() - 1) {
    throw std::invalid_argument("a boundary in n dimensions has n - 1 lists of elements");
  }
  const std::size_t count = vertices_.view().size();
  for (const IndexLists& lists : elements_) {
    for (const std::uint32_t index : lists.indices()) {
      if (index < count) continue;
      throw std::invalid_argument("an element refers to vertex " + std::to_string(index) +
                                  ", but there are " + std::to_string(count) + ", counted from 0");
    }
  }
}

void Boundary::refuse_elements(int k) const {
  throw std::invalid_argument("a boundary in " + std::to_string(dimension()) +
                              " dimensions lists no elements of dimension " + std::to_string(k) +
                              "; they go from 1 to n - 1");
}

std::vector<std::size_t> Boundary::counts() const {
  std::vector<std::size_t> result{vertices().size()};
  for (const IndexLists& elements : elements_) result.push_back(elements.size());
  return result;
}

Boundary boundary(const Shape& shape, const BoundaryOptions& options) {
  detail::check_threads(options.threads);
  if (options.order) detail::check_same_dimension(shape.dimension(), options.order->dimension());
  if (!options.order || options.order->is_natural()) {
    return detail::boundary_in_natural_order(shape.vertices(), options);
  }
  const VertexList turned =
      detail::reordered(shape.vertices(), *options.order,
                        detail::useful_threads(options.threads, shape.vertex_count()));
  Boundary found = detail::boundary_in_natural_order(turned.view(), options);
  detail::Access::vertices(found) = detail::permuted(found.vertices(), options.order->inverse());
  return found;
}

Boundary whole_boundary(const Shape& shape, const BoundaryOptions& options) {
  detail::check_threads(options.threads);
  if (options.variant == BoundaryVariant::fast && detail::suits_tree_walk(shape.dimension())) {
    return whole_boundary_tree(shape).boundary;
  }
  detail::BoundaryUnion all(detail::Access::frame(shape.vertices()),
                            detail::useful_threads(options.threads, shape.vertex_count()));
  std::vector<int> axes(shape.dimension());
  std::iota(axes.begin(), axes.end(), 0);
  do {
    all.add(boundary(shape, {options.variant, AxisOrder(axes), options.threads}));
  } while (std::next_permutation(axes.begin(), axes.end()));
  return all.finish();
}

}  // namespace ndevm
