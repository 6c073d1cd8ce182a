#include "ndevm/measure.hpp"

#include <cmath>
#include <numeric>

#include "bits/cells.hpp"
#include "core/checks.hpp"
#include "core/parallel.hpp"
#include "core/wide.hpp"
#include "drivers/planar/planar.hpp"
#include "drivers/slabs.hpp"
#include "drivers/sparse/sparse.hpp"
#include "masks/mask.hpp"

namespace ndevm {
namespace detail {
namespace {

Measure cell_content(const BitArray& cells, const Frame& lattice) {
  return to_measure(content_of_cells(count_bits(cells), lattice));
}

/// That of the facets between filled and empty cells.
Measure facet_content(const BitArray& cells, const Frame& lattice) {
  Wide sum = 0;
  for (int axis = 0; axis < lattice.dimension; ++axis) {
    BitArray changes = cells;
    differentiate(changes, {&lattice.stride[axis], 1});
    sum += content_of_cells(count_bits(changes), lattice, axis);
  }
  return to_measure(sum);
}

Measure content_on_one_thread(const VertexView& vertices) {
  const Job job({&vertices, 1});
  return take_path(
      Work::content, job,
      [&](const Lattice&) { return std::optional(cell_content(cells_of(vertices), job.frame)); },
      [&] { return planar::content(vertices, crossing_budget(job.size)); }, sparse::content);
}

/// `space` holds the shape, and so serves for the facets across its first axis.
Measure sparse_boundary_content(const Shape& shape, const RankSpace& space, int threads) {
  std::vector<Measure> facets(shape.dimension());
  parallel_for(threads, facets.size(), [&](int axis) {
    if (axis == 0) {
      facets[0] = sparse::facet_content(space);
    } else {
      const Shape turned = shape.reordered(AxisOrder::starting_with(axis, shape.dimension()));
      facets[axis] = sparse::facet_content(RankSpace(turned.vertices()));
    }
  });
  return std::accumulate(facets.begin(), facets.end(), Measure());
}

long double to_long_double(const Measure& measure) {
  long double value = 0;
  for (auto limb = measure.limbs().rbegin(); limb != measure.limbs().rend(); ++limb) {
    value = value * 0x1p64L + static_cast<long double>(*limb);
  }
  return value;
}

}  // namespace
}  // namespace detail

Measure content(const Shape& shape, const RunOptions& options) {
  if (const detail::Mask* mask = detail::mask_for(detail::Work::content, shape, options.threads)) {
    return detail::cell_content(mask->cells(), mask->layout.lattice);
  }
  const VertexView vertices = shape.vertices();
  const detail::Job job({&vertices, 1}, options.threads);
  if (shape.empty()) return Measure();
  if (job.threads == 1 || (job.frame.packed && !detail::suits_dense_slabs(job.frame, job.size))) {
    return detail::content_on_one_thread(vertices);
  }
  std::vector<Measure> slabs(job.threads);
  detail::for_each_slab(job.operands, job.frame, job.threads,
                        [&](std::size_t slab, detail::Operands own) {
                          slabs[slab] = detail::content_on_one_thread(own[0]);
                        });
  return std::accumulate(slabs.begin(), slabs.end(), Measure());
}

Measure boundary_content(const Shape& shape, const RunOptions& options) {
  using namespace detail;
  if (const Mask* mask = mask_for(Work::boundary_content, shape, options.threads)) {
    return facet_content(mask->cells(), mask->layout.lattice);
  }
  const VertexView vertices = shape.vertices();
  const Job job({&vertices, 1}, options.threads);
  if (shape.empty()) return Measure();
  return take_path(
      Work::boundary_content, job,
      [&](const Lattice&) { return std::optional(facet_content(cells_of(vertices), job.frame)); },
      [&] { return std::optional(planar::boundary_content(vertices)); },
      [&](const RankSpace& space) { return sparse_boundary_content(shape, space, job.threads); });
}

std::optional<double> compactness(const Shape& shape, const RunOptions& options) {
  return compactness(content(shape, options), boundary_content(shape, options), shape.dimension());
}

std::optional<double> compactness(const Measure& content, const Measure& boundary_content,
                                  int dimension) {
  detail::check_dimension(dimension);
  if (content <= Measure(1)) return std::nullopt;
  const long double cells = detail::to_long_double(content);
  const long double shared = cells - detail::to_long_double(boundary_content) / (2 * dimension);
  return static_cast<double>(shared / (cells - cells / std::pow(cells, 1.0L / dimension)));
}

}  // namespace ndevm
