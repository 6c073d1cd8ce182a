// A sweep that keeps, on each live edge, the label of the interval that the edge bounds.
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

/// A vertex is given as its brink and its row.
sparse::PartialLabels<2> sweep_labels(const Brinks& brinks, Connectivity connectivity) {
  sparse::PartialLabels<2> found;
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
      if (from != low && connectivity == Connectivity::full) {
        unite(found.parents.data(), label, found.vertices.back().label);
      }
      if (!ends || from == low) edges[from] = {label, ends};
      edges[to] = {label, !ends};
      found.vertices.push_back({{brink, from}, label});
      found.vertices.push_back({{brink, to}, label});
      from = to;
    }
    live.toggle(low);
    live.toggle(high);
  }
  return found;
}

}  // namespace

Components components(const VertexView& vertices, Connectivity connectivity) {
  const Brinks brinks{vertices};
  sparse::PartialLabels<2> labels = vectorised<sweep_labels>(brinks, connectivity);
  sparse::ComponentGatherer<2> found;
  found.gather(labels);
  Buffer<Key> words;
  words.reserve(found.points().size() * brinks.frame.words_per_vertex());
  for (const auto& [brink, row] : found.points())
    brinks.append_vertex(brinks.columns[brink], row, words);
  return Access::components(brinks.frame, std::move(words), Buffer<std::size_t>(found.ends()));
}

}  // namespace ndevm::detail::planar
