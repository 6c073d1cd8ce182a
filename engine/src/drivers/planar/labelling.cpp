// A sweep that keeps, on each live edge, the label of the interval that the edge bounds.
#include "core/checks.hpp"
#include "core/dispatch.hpp"
#include "drivers/gatherer.hpp"
#include "drivers/planar/brinks.hpp"
#include "drivers/planar/planar.hpp"
#include "drivers/planar/row_set.hpp"

namespace ndevm::detail::planar {
namespace {

struct Edge {
  std::uint32_t label;
  /// Whether its interval lies under it.
  bool closes;
};

/// A vertex is given as its brink, in the upper half of the word, and its row.
PartialLabels<1> sweep_labels(const Brinks& brinks, Connectivity connectivity,
                              const SizeWatch& watch) {
  PartialLabels<1> found;
  found.vertices.reserve(brinks.rows.size() * 9 / 8);
  RowSet live(brinks.top());
  Buffer<Edge> edges(std::size_t{brinks.top()} + 2, Edge{0, false});
  for (Rank brink = 0; brink < brinks.columns.size(); ++brink) {
    const Rank low = brinks.rows[2 * std::size_t{brink}];
    const Rank high = brinks.rows[2 * std::size_t{brink} + 1];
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
      found.vertices.push_back({{Key{brink} << 32 | from}, label});
      found.vertices.push_back({{Key{brink} << 32 | to}, label});
      from = to;
    }
    live.toggle(low);
    live.toggle(high);
    watch.note(found.vertices.size());
  }
  return found;
}

}  // namespace

Components components(const VertexView& vertices, Connectivity connectivity,
                      const SizeWatch& watch) {
  const Brinks brinks{vertices};
  PartialLabels<1> labels = vectorised<sweep_labels>(brinks, connectivity, watch);
  ComponentGatherer<1> found;
  found.gather(labels);
  Buffer<Key> words;
  words.reserve(found.points().size() * brinks.frame.words_per_vertex());
  for (const Packed<1>& point : found.points()) {
    const Key both = point.words[0];
    brinks.append_vertex(brinks.columns[both >> 32], static_cast<Rank>(both), words);
  }
  return Access::components(brinks.frame, std::move(words), Buffer<std::size_t>(found.ends()));
}

}  // namespace ndevm::detail::planar
