// The thresholds by which `fast` chooses between ways to work within a path. They look at sizes
// only.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>

#include "ndevm/detail/frame.hpp"
#include "ndevm/path.hpp"

namespace ndevm::detail {

/// What is to be done. Each kind has its own costs on each path (plan/costs.cpp).
enum class Work {
  unite_boxes,
  boolean,
  morphology,
  holes,
  content,
  boundary_content,
  moments,
  patches,
  contact,
  components,
  runs,
  boundary,
  differences,
  shadow,
  locate
};

struct Job;

/// Lets a test send small shapes the ways that large ones go.
struct Forced {
  /// Taken wherever it is possible, and `sparse` otherwise.
  std::optional<Path> path;
  /// Threads start for a handful of vertices, and results are counted at once.
  bool as_if_large = false;
  std::optional<std::size_t> leaf_tiles;
  int least_rank_bits = 0;
  std::optional<std::size_t> most_rows{};
  /// If set, `path` holds for this work alone, and not for the work that it calls on.
  std::optional<Work> work{};
  /// The largest lattice that a dense path is forced on.
  Key most_points = Key{1} << 24;
  /// Hears of each path that is about to be tried.
  void (*listener)(Work, const Job&, Path) = nullptr;
};
inline Forced forced;

/// How many tiles of 256 cells a leaf of the k-d partition may have, by its number of axes.
inline std::size_t most_leaf_tiles(int axes) {
  constexpr std::array<std::size_t, max_dimension + 1> tiles{1,    1,    64,   256, 512,
                                                             1024, 2048, 4096, 8192};
  return forced.leaf_tiles.value_or(tiles[axes]);
}

/// How many points of a large projection are searched for twins at a time, in the cache.
inline std::size_t projection_block() { return forced.as_if_large ? 4 : 512; }

/// How many vertices a result may reach before it is counted, to see whether it can fit.
inline std::size_t growth_budget(std::size_t vertices) {
  return forced.as_if_large ? 0 : 16 * vertices + (std::size_t{1} << 22);
}

/// The dense sweep in two dimensions reads a byte for each row that a brink passes.
inline bool suits_byte_rows(const Frame& lattice, std::size_t vertices) {
  return lattice.extent(1) <= 16 * vertices + 4096;
}

/// What a planar sweep keeps for every row, whether a vertex lies on it or not.
enum class RowCost { bits, word, sums };

/// Up to how many rows a sweep leaves unused ones in, which spares it ranking them.
inline std::size_t most_rows(RowCost cost, std::size_t vertices) {
  if (cost == RowCost::sums) return 0;
  return forced.most_rows.value_or(cost == RowCost::bits ? 32 * vertices : vertices);
}

/// Whether a sweep over so many rows gains by fetching ahead. Fewer stay in the cache.
inline bool suits_prefetching(std::size_t rows) { return forced.as_if_large || rows >> 16 != 0; }

/// Whether visiting each element once is quicker than extracting all n! axis orders in bulk.
inline bool suits_tree_walk(int dimension) { return dimension > 4; }

/// How many steps sweeping boxes may take. Past it they overlap so much that the k-d
/// partition, which drops whatever is covered, is quicker.
inline std::size_t box_step_budget(std::size_t boxes, int dimension) {
  return (boxes << dimension) * 16 + 4096;
}

/// How many steps the sweep for area may take, at one for each edge that crosses a brink. Past it a
/// tree of sums is quicker.
inline std::size_t crossing_budget(std::size_t vertices) { return 4 * vertices; }

/// Whether full connectivity is quicker by laying rows over one another than by looking at each of
/// the 3^(axes - 1) rows around a row. Scattered single cells have few contacts to look at.
inline bool suits_row_overlays(int axes, std::size_t cells, std::size_t runs) {
  return axes > 4 || (axes > 2 && 2 * cells > 3 * runs);
}

/// How many vertices the forward differences may have before content is summed over
/// sections instead. Bars that cross give them quadratically many.
inline std::size_t oriented_budget(std::size_t vertices) { return 8 * vertices + 2048; }

/// How many vertices of sections a decomposition may visit, for `size` vertices read and boxes
/// made. Past it the sections change so little that it is quicker to redo only the boxes that
/// change.
inline std::size_t section_budget(std::size_t size) { return 24 * size + 4096; }

/// Whether a shape is worth cutting down to the surroundings of much smaller ones, before it is
/// tested against each of them.
inline bool suits_narrowing(std::size_t vertices, std::size_t partners) {
  return partners > 8 && vertices > 256;
}

/// The most vertices of a shape that the union of many takes as boxes. Those are united all at
/// once, which spares the rounds of pairs, and their partial results: crossing bars make these
/// quadratically large even if another shape covers them. A plane shape has fewer boxes than
/// vertices, but others may have far more. On a small lattice the partial results are bounded.
inline std::size_t most_vertices_as_boxes(const Frame& lattice, std::size_t all_vertices) {
  const bool is_small = lattice.packed && lattice.points() / 64 <= all_vertices;
  return lattice.dimension <= 2 && !is_small ? all_vertices : std::size_t{32} << lattice.dimension;
}

/// Whether a shape's surroundings are better taken from its boxes than from its bounds.
inline bool suits_box_windows(int dimension, std::size_t vertices) {
  return vertices <= std::size_t{64} << dimension;
}

/// Whether light work on a lattice gains from slabs. Cutting and joining a crowded one costs more
/// than its Booleans or its count.
inline bool suits_dense_slabs(const Frame& lattice, std::size_t vertices) {
  return forced.as_if_large || lattice.points() / 64 >= 2 * vertices;
}

/// How many of the threads on offer are worth starting, if one is for `least` items.
inline int useful_threads(int threads, std::size_t items, std::size_t least = 4096) {
  if (forced.as_if_large) least = 2;
  return static_cast<int>(std::clamp<std::size_t>(items / least, 1, threads));
}

}  // namespace ndevm::detail
