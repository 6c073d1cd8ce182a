// The counting copies of the paper's algorithms. In a unit of their own, they take nothing from the
// inlining budget of the timed ones.
#include "ndevm/paper_work.hpp"

#include <numeric>

#include "core/storage.hpp"
#include "reference/boundary_elements.hpp"

namespace ndevm {
namespace detail::paper {
namespace {

template <class Task>
PaperWork work_of(const Frame& frame, const Task& task) {
  PaperWork work;
  with_coding(frame, [&]<class Coding>(const Coding& coding) {
    task(Counting<Coding>{coding, work});
  });
  return work;
}

template <IndexOf Search>
PaperWork count_boundary_with(const VertexView& vertices) {
  return work_of(Access::frame(vertices), [&]<class Coding>(const Coding& coding) {
    BoundaryElements<Coding, Search>(coding).get_boundary_elements(
        coding.load(Access::words(vertices)), 0, {});
  });
}

}  // namespace

PaperWork count_boundary(const VertexView& vertices, IndexOf index_of) {
  if (vertices.empty()) return {};
  return index_of == IndexOf::linear ? count_boundary_with<IndexOf::linear>(vertices)
                                     : count_boundary_with<IndexOf::hashed>(vertices);
}

}  // namespace detail::paper

PaperWork boundary_work(const Shape& shape, const std::optional<AxisOrder>& order) {
  using detail::paper::count_boundary;
  using detail::paper::IndexOf;
  if (order) detail::check_same_dimension(shape.dimension(), order->dimension());
  if (!order || order->is_natural()) return count_boundary(shape.vertices(), IndexOf::hashed);
  return count_boundary(shape.reordered(*order).vertices(), IndexOf::hashed);
}

PaperWork whole_boundary_work(const Shape& shape) {
  PaperWork total;
  std::vector<int> axes(shape.dimension());
  std::iota(axes.begin(), axes.end(), 0);
  do {
    const PaperWork part = boundary_work(shape, AxisOrder(axes));
    total.merged_vertices += part.merged_vertices;
    total.linear_comparisons += part.linear_comparisons;
    total.hashed_comparisons += part.hashed_comparisons;
  } while (std::next_permutation(axes.begin(), axes.end()));
  return total;
}

PaperWork components_work(const Shape& shape) {
  if (shape.empty()) return {};
  const VertexView vertices = shape.vertices();
  return detail::paper::work_of(detail::Access::frame(vertices), [&](const auto& coding) {
    connected_components_labeling(coding, coding.load(detail::Access::words(vertices)), 0);
  });
}

PaperWork combine_work(const Shape& left, BooleanOperation operation, const Shape& right) {
  detail::check_same_dimension(left.dimension(), right.dimension());
  if (left.empty() || right.empty()) return {};
  const detail::Frame frame = detail::joint_frame(detail::Access::frame(left.vertices()),
                                                  detail::Access::frame(right.vertices()));
  return detail::paper::work_of(frame, [&](const auto& coding) {
    boolean_operation(coding, coding.load(detail::reframed(left.vertices(), frame)),
                      coding.load(detail::reframed(right.vertices(), frame)), operation, 0);
  });
}

}  // namespace ndevm
