#include "ndevm/measure.hpp"

#include <algorithm>

#include "core/wide.hpp"
#include "drivers/dense/dense.hpp"
#include "drivers/planar/planar.hpp"
#include "drivers/sparse/sparse.hpp"
#include "plan/rules.hpp"

namespace ndevm {
namespace {

bool measures_densely(const Shape& shape) {
  return detail::suits_dense(detail::Access::frame(shape.vertices()), shape.vertex_count());
}

}  // namespace

Measure content(const Shape& shape) {
  if (shape.empty()) return Measure();
  const VertexView vertices = shape.vertices();
  if (!measures_densely(shape)) {
    const auto area =
        shape.dimension() == 2
            ? detail::planar::content(vertices, detail::crossing_budget(vertices.size()))
            : std::nullopt;
    return area ? *area : detail::sparse::content(detail::RankSpace{vertices});
  }
  return detail::to_measure(detail::content_of_cells(detail::dense::cell_count(vertices),
                                                     detail::Access::frame(vertices)));
}

Measure boundary_content(const Shape& shape) {
  if (shape.empty()) return Measure();
  if (!measures_densely(shape)) {
    return shape.dimension() == 2 ? detail::planar::boundary_content(shape.vertices())
                                  : detail::sparse::boundary_content(shape);
  }
  const auto facets = detail::dense::facet_counts(shape.vertices());
  detail::Wide sum = 0;
  for (int axis = 0; axis < shape.dimension(); ++axis) {
    sum += detail::content_of_cells(facets[axis], detail::Access::frame(shape.vertices()), axis);
  }
  return detail::to_measure(sum);
}

}  // namespace ndevm
