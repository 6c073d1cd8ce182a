// The measures that are sums over corners, for each component or for a whole shape.
#include "ndevm/component_table.hpp"

#include <mutex>
#include <numeric>

#include "bits/corner_sums.hpp"
#include "core/checks.hpp"
#include "core/parallel.hpp"
#include "core/storage.hpp"
#include "drivers/planar/planar.hpp"
#include "drivers/slabs.hpp"
#include "ndevm/interrupt.hpp"
#include "ops/cellwise.hpp"

namespace ndevm {
namespace detail {
namespace {

/// Most components of a noisy scan are boxes, and need no cells.
void measure_box(int dimension, ComponentRow& row) {
  const Box& box = row.bounds;
  row.content = Measure(1);
  row.facet_contents.assign(dimension, Measure(2));
  row.euler = 1;
  for (int axis = 0; axis < dimension; ++axis) {
    const Key side = static_cast<Key>(box.high[axis]) - static_cast<Key>(box.low[axis]);
    row.centroid[axis] =
        static_cast<double>((static_cast<long double>(box.low[axis]) + box.high[axis]) / 2);
    if (side == 1) continue;
    row.content *= Measure(side);
    for (int across = 0; across < dimension; ++across) {
      if (across != axis) row.facet_contents[across] *= Measure(side);
    }
  }
}

/// Each patch borrows sums that no other thread is using.
void sum_on_threads(const Job& job, CornerSums& total) {
  std::mutex lending;
  std::vector<std::unique_ptr<CornerSums>> idle;
  const auto borrow = [&] {
    const std::scoped_lock lock(lending);
    if (idle.empty()) return total.helper();
    std::unique_ptr<CornerSums> sums = std::move(idle.back());
    idle.pop_back();
    return sums;
  };
  visit_patches(job, {[&](Patch& patch) {
                  std::unique_ptr<CornerSums> sums = borrow();
                  sums->add(patch);
                  const std::scoped_lock lock(lending);
                  idle.push_back(std::move(sums));
                  return true;
                }});
  for (const auto& sums : idle) total.add(*sums);
}

void sum_corners(const VertexView& vertices, const Frame& frame, CornerSums& sums,
                 int threads = 1) {
  const VertexList tight = Access::list(frame, reframed(vertices, frame));
  const VertexView view = tight.view();
  const Job job({&view, 1}, threads);
  sums.start(frame);
  if (job.threads > 1) return sum_on_threads(job, sums);
  visit_patches(job, {[&](Patch& patch) {
                  sums.add(patch);
                  return true;
                }});
}

Moments moments_of(const VertexView& vertices) {
  const Job job({&vertices, 1});
  const auto by_corners = [&] {
    CornerSums sums(vertices.dimension(), false);
    sum_corners(vertices, tight_frame(vertices), sums);
    return sums.moments();
  };
  return take_path(
      Work::moments, job, [&](const Lattice&) { return std::optional(by_corners()); },
      [&] { return std::optional(planar::moments(vertices)); }, by_corners);
}

/// The vertices are those of a shape that is not empty.
ComponentRow measure_row(const VertexView& vertices, CornerSums& sums, int threads) {
  poll_interrupt(vertices.size());
  const Frame frame = tight_frame(vertices);
  ComponentRow row;
  row.extreme_vertices = vertices.size();
  row.bounds = {frame.low, frame.high};
  if (is_box(vertices.size(), frame.dimension)) {
    measure_box(frame.dimension, row);
  } else {
    sum_corners(vertices, frame, sums, threads);
    sums.finish(row);
  }
  row.boundary_content =
      std::accumulate(row.facet_contents.begin(), row.facet_contents.end(), Measure());
  row.compactness = compactness(row.content, row.boundary_content, frame.dimension);
  return row;
}

Components filtered(const Components& components, const ComponentFilter& filter) {
  return components.selected(select_components(component_table(components), filter));
}

}  // namespace
}  // namespace detail

std::optional<Centroid> centroid(const Shape& shape, const RunOptions& options) {
  const VertexView vertices = shape.vertices();
  const detail::Job job({&vertices, 1}, options.threads);
  if (shape.empty()) return std::nullopt;
  std::vector<detail::Moments> slabs(job.threads);
  detail::for_each_slab(
      job.operands, job.frame, job.threads,
      [&](std::size_t slab, detail::Operands own) { slabs[slab] = detail::moments_of(own[0]); });
  for (std::size_t slab = 1; slab < slabs.size(); ++slab) slabs[0] += slabs[slab];
  return slabs[0].centroid();
}

std::vector<ComponentRow> component_table(const Components& components,
                                          const ConnectivityOptions& options) {
  detail::check_threads(options.threads);
  const int threads = detail::useful_threads(options.threads, components.vertices().size());
  std::vector<ComponentRow> table(components.size());
  const detail::Split split(threads, table.size(), detail::Load::uneven);
  const bool closed_cells = options.connectivity != Connectivity::face;
  // One component often has most of the vertices. All threads share each such one.
  const auto is_shared = [&, most = components.vertices().size() / split.size()](std::size_t at) {
    return components[at].size() > most;
  };
  split.run([&](detail::Share share) {
    detail::CornerSums sums(components.dimension(), closed_cells);
    for (std::size_t at = share.first; at < share.end; ++at) {
      if (!is_shared(at)) table[at] = detail::measure_row(components[at], sums, 1);
    }
  });
  for (std::size_t at = 0; threads > 1 && at < table.size(); ++at) {
    if (!is_shared(at)) continue;
    detail::CornerSums sums(components.dimension(), closed_cells);
    table[at] = detail::measure_row(components[at], sums, threads);
  }
  return table;
}

std::vector<std::size_t> select_components(std::span<const ComponentRow> table,
                                           const ComponentFilter& filter) {
  std::vector<std::size_t> kept;
  for (std::size_t at = 0; at < table.size(); ++at) {
    if (table[at].content >= filter.min_content) kept.push_back(at);
  }
  if (!filter.largest || *filter.largest >= kept.size()) return kept;
  std::stable_sort(kept.begin(), kept.end(), [&](std::size_t one, std::size_t other) {
    return table[one].content > table[other].content;
  });
  kept.resize(*filter.largest);
  std::sort(kept.begin(), kept.end());
  return kept;
}

Components largest(const Components& components, std::size_t count) {
  return detail::filtered(components, {.largest = count});
}

Components at_least(const Components& components, const Measure& min_content) {
  return detail::filtered(components, {.min_content = min_content});
}

}  // namespace ndevm
