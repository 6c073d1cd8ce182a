// The edges are the brinks, split where edges of the other direction cross them. The extreme
// vertices keep their indices, and the crossings follow them.
#include <numeric>

#include "core/checks.hpp"
#include "core/dispatch.hpp"
#include "core/parallel.hpp"
#include "core/storage.hpp"
#include "drivers/planar/brinks.hpp"
#include "drivers/planar/planar.hpp"
#include "drivers/planar/row_set.hpp"
#include "drivers/slabs.hpp"

namespace ndevm::detail::planar {
namespace {

struct SlabCrossings {
  std::size_t extreme_vertices = 0;
  Buffer<Key> words;
  /// For each crossing, the second vertex of its brink, counted within the slab.
  Buffer<std::uint32_t> brink_ends;
};

/// The first `seeds` brinks are the section under the slab, and cross nothing.
void sweep_crossings(const Brinks& brinks, std::size_t seeds, const SizeWatch& watch,
                     SlabCrossings& found) {
  RowSet live(brinks.top());
  for (std::size_t brink = 0; brink < brinks.columns.size(); ++brink) {
    const Rank low = brinks.rows[2 * brink];
    const Rank high = brinks.rows[2 * brink + 1];
    for (Rank row = live.after(low); row < high; row = live.after(row)) {
      brinks.append_vertex(brinks.columns[brink], row, found.words);
      found.brink_ends.push_back(static_cast<std::uint32_t>(2 * (brink - seeds) + 1));
      watch.note(found.brink_ends.size());
    }
    live.toggle(low);
    live.toggle(high);
  }
}

/// Counts through the slab's vertices, and puts in each crossing twice: it ends an edge and starts
/// one.
void write_split_brinks(const SlabCrossings& slab, std::uint32_t first_vertex,
                        std::uint32_t crossing, std::uint32_t* indices) {
  std::uint32_t next = first_vertex;
  for (const std::uint32_t end : slab.brink_ends) {
    while (next < first_vertex + end) *indices++ = next++;
    indices = std::fill_n(indices, 2, crossing++);
  }
  std::iota(indices, indices + (first_vertex + slab.extreme_vertices - next), next);
}

}  // namespace

Boundary boundary(const VertexView& vertices, int threads, const SizeWatch& watch) {
  std::vector<SlabCrossings> slabs(threads);
  for_each_open_slab(vertices, threads, [&](std::size_t slab, VertexView section, VertexView own) {
    if (own.empty()) return;
    slabs[slab].extreme_vertices = own.size();
    vectorised<sweep_crossings>(Brinks({section, own}, RowCost::bits), section.size() / 2, watch,
                                slabs[slab]);
  });
  // The extreme vertices and the crossings before each slab.
  std::vector<std::array<std::size_t, 2>> before(1);
  for (const SlabCrossings& slab : slabs) {
    before.push_back(
        {before.back()[0] + slab.extreme_vertices, before.back()[1] + slab.brink_ends.size()});
  }
  const Frame& frame = Access::frame(vertices);
  const std::size_t width = frame.words_per_vertex();
  Buffer<Key> words(checked_index(vertices.size() + before.back()[1]) * width);
  std::vector<IndexLists> edges(1);
  Buffer<std::uint32_t>& indices = Access::indices(edges[0]);
  indices.resize(vertices.size() + 2 * before.back()[1]);
  parallel_for(threads, slabs.size(), [&](std::size_t at) {
    const auto [extreme, crossings] = before[at];
    const SlabCrossings& slab = slabs[at];
    std::ranges::copy(Access::words(vertices.subview(extreme, slab.extreme_vertices)),
                      words.data() + extreme * width);
    std::ranges::copy(slab.words, words.data() + (vertices.size() + crossings) * width);
    write_split_brinks(slab, extreme, vertices.size() + crossings,
                       indices.data() + extreme + 2 * crossings);
  });
  append_even_ends(indices.size() / 2, 2, 0, Access::ends(edges[0]));
  return Access::boundary(frame, std::move(words), std::move(edges));
}

}  // namespace ndevm::detail::planar
