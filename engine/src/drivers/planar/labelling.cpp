// A sweep that keeps, on each live edge, the label of the interval that the edge bounds.
#include "core/checks.hpp"
#include "core/dispatch.hpp"
#include "drivers/gatherer.hpp"
#include "drivers/planar/brinks.hpp"
#include "drivers/planar/planar.hpp"
#include "drivers/planar/row_set.hpp"
#include "drivers/slabs.hpp"

namespace ndevm::detail::planar {
namespace {

struct Edge {
  std::uint32_t label;
  /// Whether its interval lies under it.
  bool closes;
};

/// The first `seeds` brinks are the section under a slab: they get the labels from 0, and give no
/// vertices. Returns the labels of the intervals that are open at the end, rising.
template <int Words>
Buffer<std::uint32_t> sweep_labels(const Brinks& brinks, std::size_t seeds,
                                   Connectivity connectivity, const SizeWatch& watch,
                                   PartialLabels<Words>& found) {
  const auto add_vertex = [&](Rank brink, Rank row, std::uint32_t label) {
    Labelled<Words> vertex{{}, label};
    vertex.point.words[0] = brinks.columns[brink] * (Words == 1 ? brinks.frame.stride[0] : 1);
    vertex.point.words[Words - 1] += brinks.offset_of(row);
    found.vertices.push_back(vertex);
  };
  found.vertices.reserve(brinks.rows.size() * 9 / 8);
  RowSet live(brinks.top());
  Buffer<Edge> edges(std::size_t{brinks.top()} + 2, Edge{0, false});
  for (Rank brink = 0; brink < brinks.columns.size(); ++brink) {
    const Rank low = brinks.rows[2 * std::size_t{brink}];
    const Rank high = brinks.rows[2 * std::size_t{brink} + 1];
    const std::size_t coming = std::min(brink + Brinks::look_ahead, brinks.columns.size() - 1);
    brinks.prefetch(brinks.rows[2 * coming]);
    brinks.prefetch(brinks.rows[2 * coming + 1]);
    // Live edges split the brink into pieces that end an interval and start one by turns. Pieces
    // on either side of such an edge touch at a corner only.
    for (Rank from = low; from < high;) {
      const Rank next = live.after(from);
      const Rank to = std::min(next, high);
      const bool ends = edges[next].closes;
      std::uint32_t label = edges[next].label;
      if (!ends) {
        label = checked_index(found.parents.size());
        found.parents.push_back(label);
        if (from == low && live.contains(low)) unite(found.parents.data(), label, edges[low].label);
        if (next == high) unite(found.parents.data(), label, edges[high].label);
      }
      if (from != low && connectivity != Connectivity::face) {
        unite(found.parents.data(), label, found.vertices.back().label);
      }
      if (!ends || from == low) edges[from] = {label, ends};
      edges[to] = {label, !ends};
      add_vertex(brink, from, label);
      add_vertex(brink, to, label);
      from = to;
    }
    live.toggle(low);
    live.toggle(high);
    if (brink < seeds) found.vertices.clear();
    watch.note(found.vertices.size());
  }
  Buffer<std::uint32_t> open;
  for (Rank row = live.after(0); row <= brinks.top(); row = live.after(live.after(row))) {
    open.push_back(edges[live.after(row)].label);
  }
  return open;
}

/// A point here is a vertex as its frame stores it.
template <int Words>
Components label_slabs(const VertexView& vertices, Connectivity connectivity, int threads,
                       const SizeWatch& watch) {
  std::vector<PartialLabels<Words>> parts(threads);
  std::vector<Buffer<std::uint32_t>> open(threads);
  for_each_open_slab(vertices, threads, [&](std::size_t slab, VertexView section, VertexView own) {
    if (section.empty() && own.empty()) return;
    open[slab] =
        vectorised<sweep_labels<Words>>(Brinks({section, own}, RowCost::word), section.size() / 2,
                                        connectivity, watch, parts[slab]);
  });
  SlabLabels labels;
  for (std::size_t slab = 0; slab < parts.size(); ++slab) {
    labels.add_slab(std::move(parts[slab].parents));
    for (std::uint32_t seed = 0; slab > 0 && seed < open[slab - 1].size(); ++seed) {
      labels.join(open[slab - 1][seed], seed);
    }
  }
  ComponentGatherer<Words> found;
  found.gather(parts, labels);
  Buffer<Key> words(found.points().size() * Words);
  std::memcpy(words.data(), found.points().data(), found.points().size_bytes());
  return Access::components(Access::frame(vertices), std::move(words),
                            Buffer<std::size_t>(found.ends()));
}

}  // namespace

Components components(const VertexView& vertices, Connectivity connectivity, int threads,
                      const SizeWatch& watch) {
  return (Access::frame(vertices).packed ? label_slabs<1> : label_slabs<2>)(vertices, connectivity,
                                                                            threads, watch);
}

}  // namespace ndevm::detail::planar
