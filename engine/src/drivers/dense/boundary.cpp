// Algorithm 4 on whole arrays. Differences of separate components never meet, so the recursion by
// component becomes 2^k arrays at depth k, whose components are the elements.
#include <vector>

#include "bits/cells.hpp"
#include "bits/lone_cells.hpp"
#include "bits/tracer.hpp"
#include "bits/vertex_index.hpp"
#include "core/boundary_parts.hpp"
#include "core/dispatch.hpp"
#include "core/parallel.hpp"
#include "core/storage.hpp"
#include "drivers/dense/dense.hpp"
#include "ndevm/interrupt.hpp"

namespace ndevm::detail::dense {
namespace {

/// Extracts a few layers of the first axis at a time, so that all its arrays stay in the cache. The
/// arrays of one depth lie end to end and are handled as one: each ends in a layer without cells on
/// every axis that is still to come, so nothing carries from one to the next.
class BlockExtractor {
 public:
  BlockExtractor(const BitArray& cells, const Frame& lattice, BoundaryPart& result)
      : cells_(cells), lattice_(lattice), result_(result) {
    for (int depth = 1; depth < lattice.dimension; ++depth) {
      rows_[depth] = row_corners(lattice, depth);
    }
  }

  void extract(Key first_layer, Key layers) {
    const Key base = first_layer * lattice_.stride[0];
    if (!take_differences(base, layers * lattice_.stride[0])) return;
    add_vertices_and_edges(base);
    for (int depth = lattice_.dimension - 2; depth > 0; --depth) add_elements(depth);
  }

 private:
  bool take_differences(Key base, Key bits) {
    size_ = words_for(bits);
    const auto start = static_cast<std::int64_t>(base);
    const auto stride = static_cast<std::int64_t>(lattice_.stride[0]);
    levels_[1].resize(2 * size_, BitArray::reach(lattice_, 1));
    Word* const facets = levels_[1].data();
    if (!split_differences({cells_.data(), start - stride}, {cells_.data(), start}, size_, facets,
                           facets + size_)) {
      return false;
    }
    // The last word of each array reaches into the next block; the mask keeps its own bits.
    for (const std::size_t end : {size_, 2 * size_}) facets[end - 1] &= ~Word{0} >> (-bits % 64);
    for (int axis = 1; axis + 1 < lattice_.dimension; ++axis) {
      const BitArray& parents = levels_[axis];
      BitArray& children = levels_[axis + 1];
      children.resize(2 * parents.size(), BitArray::reach(lattice_, axis + 1));
      split_differences(Shifted::below(parents.data(), lattice_.stride[axis]), {parents.data(), 0},
                        parents.size(), children.data(), children.data() + parents.size());
    }
    return true;
  }

  /// Calls split(array, its place in `joined_`) for each array at a depth. The same unit cell may
  /// lie in several, and ORing them into `lone_` removes the repeats.
  template <class Split>
  void split_arrays(int depth, const Split& split) {
    const std::span<const Word> arrays = levels_[depth];
    joined_.resize(arrays.size(), BitArray::reach(lattice_, depth));
    lone_.assign(size_, 0);
    for (std::size_t first = 0; first < arrays.size(); first += size_) {
      split(arrays.subspan(first, size_), joined_.data() + first);
    }
    keys_.clear();
    ends_.clear();
  }

  void add_vertices_and_edges(Key base) {
    const int depth = lattice_.dimension - 1;
    marks_.assign(size_, 0);
    split_arrays(depth, [&](std::span<const Word> edges, Word* long_ends) {
      split_lone_runs(edges, long_ends, lone_.data(), marks_.data());
    });
    vertices_.number(marks_, base, result_.words);
    Buffer<std::uint32_t>& indices = Access::indices(result_.elements[0]);
    const std::size_t known = indices.size();
    for (std::size_t first = 0; first < joined_.size(); first += size_) {
      vertices_.append_numbers({joined_.data() + first, size_}, indices);
    }
    const std::size_t candidates = indices.size() - known;
    indices.resize(known);
    indices.room(candidates);
    vectorised<append_even_ends>(candidates / 2, 2, 0, ends_);
    chains_.add_distinct(ends_, result_.elements[0]);
    add_lone_cells(result_.elements[0], depth);
  }

  void add_elements(int depth) {
    split_arrays(depth, [&](std::span<const Word> cells, Word* joined) {
      split_lone_cells(cells, strides_from(lattice_, depth), joined, lone_.data());
    });
    runs_.label(joined_, lattice_, depth, Connectivity::face);
    tracer_.trace(runs_, lattice_, depth, keys_, ends_);
    IndexLists& elements = result_.elements[lattice_.dimension - 1 - depth];
    add_traced(elements, depth);
    add_lone_cells(elements, depth);
  }

  void add_traced(IndexLists& elements, int depth) {
    std::uint32_t* const indices = Access::indices(elements).room(keys_.size());
    // Elements come array after array, though their keys are not sorted.
    const Key bits = 64 * size_;
    const Key* const end = keys_.end();
    Key base = 0;
    for (const Key* first = keys_.data(); first != end; base += bits) {
      const Key* const next =
          std::partition_point(first, end, [&](Key key) { return key < base + bits; });
      vertices_.look_up({first, next}, base, indices + (first - keys_.data()));
      first = next;
    }
    if (depth > 1) return chains_.add_distinct(ends_, elements);
    // The two arrays of facets share no cell, so no facet is found twice.
    const std::size_t known = elements.indices().size();
    for (std::size_t& stop : ends_) stop += known;
    Access::ends(elements).append(ends_);
    Access::indices(elements).resize(known + keys_.size());
  }

  void add_lone_cells(IndexLists& elements, int depth) {
    Buffer<std::uint32_t>& indices = Access::indices(elements);
    const std::size_t first = indices.size();
    vertices_.append_corners(lone_, rows_[depth], indices);
    const std::size_t corners = 2 * rows_[depth].size();
    vectorised<append_even_ends>((indices.size() - first) / corners, corners, first,
                                 Access::ends(elements));
  }

  const BitArray& cells_;
  const Frame& lattice_;
  BoundaryPart& result_;
  std::array<Buffer<Key>, max_dimension> rows_;
  std::array<BitArray, max_dimension> levels_;
  std::size_t size_ = 0;  ///< The words of one array.

  Buffer<Word> marks_;
  VertexIndex vertices_;

  Buffer<Word> lone_;
  BitArray joined_;
  RunLabeller runs_;
  Tracer tracer_;
  ElementChains chains_;
  Buffer<Key> keys_;
  Buffer<std::size_t> ends_;
};

}  // namespace

Boundary boundary(const VertexView& vertices, int threads) {
  constexpr Key block_bits = 1 << 15;
  const Frame& lattice = Access::frame(vertices);
  const BitArray cells = cells_of(vertices, threads);
  const Key layers = std::max<Key>(1, block_bits / lattice.stride[0]);

  const std::vector<Key> cuts = balanced_layers(vertices, layers, threads);
  std::vector<BoundaryPart> parts(cuts.size() - 1, BoundaryPart(lattice.dimension));
  parallel_for(threads, parts.size(), [&](std::size_t part) {
    // The first part has room for all, so that the others can join it.
    parts[part].reserve(lattice, part == 0 ? vertices.size() : vertices.size() / parts.size());
    BlockExtractor extractor(cells, lattice, parts[part]);
    for (Key layer = cuts[part]; layer < cuts[part + 1]; layer += layers) {
      poll_interrupt(layers * lattice.stride[0] / 64);
      extractor.extract(layer, std::min(layers, cuts[part + 1] - layer));
    }
  });
  return join_parts(lattice, std::move(parts), threads);
}

}  // namespace ndevm::detail::dense
