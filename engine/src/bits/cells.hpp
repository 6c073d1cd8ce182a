// Between extreme vertices and cells: the cells are the prefix XOR of the vertices along every
// axis, and the vertices are the cells' differences.
#pragma once

#include "bits/bit_array.hpp"
#include "core/access.hpp"

namespace ndevm::detail {

BitArray cells_of(const VertexView& vertices, int threads = 1);
/// The part within another lattice, which holds every coordinate of theirs that it spans.
BitArray cells_of(const VertexView& vertices, const Frame& lattice);

/// Makes cells of an array in which each vertex has flipped the bits of its word from its own on.
void spread_rows(BitArray& cells, const Frame& lattice);

inline std::span<const Key> strides_from(const Frame& lattice, int first_axis) {
  return std::span(lattice.stride).first(lattice.dimension).subspan(first_axis);
}

/// The prefix XOR at a stride, which undoes `differentiate`.
void integrate_at(BitArray& bits, Key stride);

/// XORs each bit with its neighbour on the low side, once for each stride.
void differentiate(BitArray& bits, std::span<const Key> strides);

/// The extreme vertices of cells that extend along the axes from `first_axis` on.
Buffer<Key> vertices_of(BitArray cells, const Frame& lattice, int first_axis = 0);

/// The empty cells whose neighbour `stride` lower is filled. For whole tiles and whole bytes.
void mark_ending(const BitArray& cells, Key stride, Word* ending);

/// Where cells end (`forward`) and begin (`backward`) along an axis, given each cell's low
/// neighbour. Both outputs take `size` words. Returns whether there is any.
bool split_differences(Shifted below, Shifted cells, std::size_t size, Word* forward,
                       Word* backward);

/// The offsets from a cell to its corners on the axes from `first_axis` to the last but one,
/// rising.
Buffer<Key> row_corners(const Frame& lattice, int first_axis);

/// Cuts the first axis, at multiples of `step`, into up to `parts` ranges with like numbers of
/// vertices. Returns their bounds.
std::vector<Key> balanced_layers(const VertexView& vertices, Key step, int parts);

/// Calls visit(start, length) for each row of a box's cells. `strides` say how far apart cells are.
template <class Visit>
void for_each_row(int dimension, const Key* strides, const Key* lengths, Key start,
                  const Visit& visit) {
  std::array<Key, max_dimension> steps{};
  const int last = dimension - 1;
  for (int axis = last; axis >= 0;) {
    visit(start, lengths[last]);
    for (axis = last - 1; axis >= 0; --axis) {
      start += strides[axis];
      if (++steps[axis] < lengths[axis]) break;
      start -= strides[axis] * std::exchange(steps[axis], 0);
    }
  }
}

}  // namespace ndevm::detail
