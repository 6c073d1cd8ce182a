// Algorithm 4 on whole arrays. Differences of separate components never meet, so the recursion by
// component becomes 2^k arrays at depth k, whose components are the elements.
#include <vector>

#include "bits/cells.hpp"
#include "bits/tracer.hpp"
#include "core/boundary_parts.hpp"
#include "core/dispatch.hpp"
#include "core/parallel.hpp"
#include "core/storage.hpp"
#include "drivers/dense/dense.hpp"

namespace ndevm::detail::dense {
namespace {

/// Vertices come in pairs along the last axis; a unit cell's pairs have consecutive indices.
void index_cell_corners(std::span<const Key> cells, std::span<const Key> rows,
                        BitRanks::Reader ranks, std::uint32_t first_vertex,
                        std::uint32_t* __restrict indices) {
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const Key offset = rows[row];
    std::uint32_t* out = indices + 2 * row;
    for (const Key cell : cells) {
      const std::uint32_t next = first_vertex + ranks.up_to(cell + offset);
      out[0] = next - 1;
      out[1] = next;
      out += 2 * rows.size();
    }
  }
}

void index_vertices(std::span<const Key> keys, BitRanks::Reader ranks, std::uint32_t first_vertex,
                    std::uint32_t* __restrict indices) {
  for (const Key key : keys) *indices++ = first_vertex + ranks.up_to(key) - 1;
}

void mark_run_ends(std::span<const Word> cells, Word* __restrict marks) {
  const Shifted below = Shifted::below(cells.data(), 1);
  for (std::size_t index = 0; index < cells.size(); ++index) {
    marks[index] |= cells[index] ^ below[index];
  }
}

/// Extracts a few layers of the first axis at a time, so that all its arrays stay in the cache.
class BlockExtractor {
 public:
  BlockExtractor(const BitArray& cells, const Frame& lattice, BoundaryPart& result)
      : cells_(cells), lattice_(lattice), result_(result), levels_(lattice.dimension) {}

  void extract(Key first_layer, Key layers) {
    const Key base = first_layer * lattice_.stride[0];
    if (!take_differences(base, layers * lattice_.stride[0])) return;
    marks_.assign(size_, 0);
    for (const BitArray& edges : levels_.back().in_use()) {
      vectorised<mark_run_ends>(std::span(edges), marks_.data());
    }
    first_vertex_ = static_cast<std::uint32_t>(result_.words.size());
    vertex_count_ = vertex_ranks_.index(marks_);
    append_positions(marks_, base, result_.words);
    checked_index(result_.words.size());
    for (int depth = 1; depth < lattice_.dimension; ++depth) add_elements(depth);
  }

 private:
  /// The arrays at one depth. Those of a parent without differences are left out.
  struct Level {
    std::vector<BitArray> arrays;
    std::size_t used = 0;

    [[nodiscard]] std::span<const BitArray> in_use() const { return {arrays.data(), used}; }
  };

  bool split(int depth, Shifted below, Shifted cells) {
    Level& level = levels_[depth];
    if (level.arrays.empty()) level.arrays.resize(std::size_t{1} << depth);
    BitArray& forward = level.arrays[level.used];
    BitArray& backward = level.arrays[level.used + 1];
    forward.resize(size_, BitArray::reach(lattice_, depth));
    backward.resize(size_, BitArray::reach(lattice_, depth));
    if (!split_differences(below, cells, size_, forward.data(), backward.data())) return false;
    level.used += 2;
    return true;
  }

  bool take_differences(Key base, Key bits) {
    size_ = words_for(bits);
    for (Level& level : levels_) level.used = 0;
    const auto start = static_cast<std::int64_t>(base);
    const auto stride = static_cast<std::int64_t>(lattice_.stride[0]);
    if (!split(1, {cells_.data(), start - stride}, {cells_.data(), start})) return false;
    for (BitArray& facets : levels_[1].arrays) facets.end()[-1] &= ~Word{0} >> (-bits % 64);
    for (int axis = 1; axis + 1 < lattice_.dimension; ++axis) {
      for (const BitArray& parent : levels_[axis].in_use()) {
        split(axis + 1, Shifted::below(parent.data(), lattice_.stride[axis]), {parent.data(), 0});
      }
    }
    return true;
  }

  void add_elements(int depth) {
    IndexLists& elements = result_.elements[lattice_.dimension - 1 - depth];
    lone_.assign(size_, 0);
    keys_.clear();
    ends_.clear();
    for (const BitArray& array : levels_[depth].in_use()) {
      split_lone_cells(array, lattice_, depth, joined_, lone_.data());
      if (depth + 1 == lattice_.dimension) {
        list_edges();
      } else {
        runs_.label(joined_, lattice_, depth, Connectivity::face);
        tracer_.trace(runs_, lattice_, depth, keys_, ends_);
      }
    }
    add_traced(elements);
    add_lone_cells(elements, depth);
  }

  void list_edges() {
    differentiate(joined_, strides_from(lattice_, lattice_.dimension - 1));
    const std::size_t first = keys_.size();
    append_positions(joined_, 0, keys_);
    append_even_ends((keys_.size() - first) / 2, 2, first, ends_);
  }

  void add_traced(IndexLists& elements) {
    Buffer<std::uint32_t>& indices = Access::indices(elements);
    vectorised<index_vertices>(std::span(keys_), vertex_ranks_.reader(), first_vertex_,
                               indices.room(keys_.size()));
    chains_.add_distinct(ends_, first_vertex_, vertex_count_, elements);
  }

  /// The same unit cell may lie in several arrays, and ORing them has removed the repeats.
  void add_lone_cells(IndexLists& elements, int depth) {
    keys_.clear();
    append_positions(lone_, 0, keys_);
    const Buffer<Key> rows = row_corners(lattice_, depth);
    const std::size_t corners = 2 * rows.size();
    Buffer<std::uint32_t>& indices = Access::indices(elements);
    vectorised<index_cell_corners>(std::span(keys_), std::span(rows), vertex_ranks_.reader(),
                                   first_vertex_, indices.room(keys_.size() * corners));
    append_even_ends(keys_.size(), corners, indices.size(), Access::ends(elements));
    indices.resize(indices.size() + keys_.size() * corners);
  }

  const BitArray& cells_;
  const Frame& lattice_;
  BoundaryPart& result_;
  std::vector<Level> levels_;
  std::size_t size_ = 0;

  Buffer<Word> marks_;
  BitRanks vertex_ranks_;
  std::uint32_t first_vertex_ = 0;
  std::size_t vertex_count_ = 0;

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
      extractor.extract(layer, std::min(layers, cuts[part + 1] - layer));
    }
  });
  return join_parts(lattice, std::move(parts), threads);
}

}  // namespace ndevm::detail::dense
