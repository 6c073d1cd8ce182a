// The rule that chooses how `fast` does its work. It looks at sizes only.
//
//   dense   one bit a lattice point, on the coordinates or else on their ranks
//   planar  a sweep, for two dimensions
//   sparse  a k-d partition whose leaves are small dense lattices
#pragma once

#include <algorithm>
#include <cstddef>

#include "ndevm/detail/frame.hpp"

namespace ndevm::detail {

/// Whether a lattice is small beside the vertices on it, for work that keeps `arrays` bit arrays.
/// The bound keeps the dense path's time and memory linear in the vertices.
inline bool suits_dense(const Frame& lattice, std::size_t vertices, std::size_t arrays = 4) {
  constexpr std::size_t words_per_vertex = 32;
  constexpr std::size_t free_words = 2048;
  return lattice.packed &&
         lattice.points() / 64 <= (words_per_vertex * vertices + free_words) / arrays;
}

/// Boundary extraction takes 2^(n-1) arrays of differences.
inline bool suits_dense_boundary(const Frame& lattice, std::size_t vertices) {
  return suits_dense(lattice, vertices, std::size_t{1} << (lattice.dimension - 1));
}

/// The dense sweep in two dimensions reads a byte for each row that a brink passes.
inline bool suits_byte_rows(const Frame& lattice, std::size_t vertices) {
  return suits_dense(lattice, vertices) && lattice.extent(1) <= 16 * vertices + 4096;
}

/// How many runs of cells dense labelling may meet. Long thin parts across the last axis have many
/// more runs than vertices.
inline std::size_t run_budget(std::size_t vertices) { return 6 * vertices + 512; }

/// Whether visiting each element once is quicker than extracting all n! axis orders in bulk.
inline bool suits_tree_walk(int dimension) { return dimension > 4; }

/// How many steps painting or sweeping boxes may take. Past it they overlap so much that the k-d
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

/// How many vertices the forward and backward differences may have before content is summed over
/// sections instead. Bars that cross give them quadratically many.
inline std::size_t oriented_budget(std::size_t vertices) { return 16 * vertices + 4096; }

/// How many vertices of sections a decomposition may visit, for `size` vertices read and boxes
/// made. Past it the sections change so little that it is quicker to redo only the boxes that
/// change.
inline std::size_t section_budget(std::size_t size) { return 24 * size + 4096; }

/// Whether a shape is worth cutting down to the surroundings of much smaller ones, before it is
/// tested against each of them.
inline bool suits_narrowing(std::size_t vertices, std::size_t partners) {
  return partners > 8 && vertices > 256;
}

/// How many of the threads on offer are worth starting.
inline int useful_threads(int threads, std::size_t vertices) {
  constexpr std::size_t vertices_per_thread = 4096;
  return static_cast<int>(std::clamp<std::size_t>(vertices / vertices_per_thread, 1, threads));
}

}  // namespace ndevm::detail
