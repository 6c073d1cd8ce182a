#include "ops/lowest_cells.hpp"

#include "drivers/sparse/sparse.hpp"

namespace ndevm::detail {
namespace {

/// Whether at most so many cells are lowest, once all are XORed with `flip`.
bool has_few_lowest(const VertexView& vertices, Word flip, std::size_t most) {
  if (vertices.dimension() < 7 || vertices.empty()) return false;
  std::size_t count = 0;
  BitArray lowest;
  const auto add = [&](Patch& patch) {
    const BitArray& cells = patch.cells(0);
    lowest.resize(cells.size(), 0);
    std::ranges::transform(cells, lowest.begin(), [flip](Word word) { return word ^ flip; });
    for (const Key stride : patch.strides()) {
      const Shifted below = Shifted::below(cells.data(), stride);
      Word* const out = lowest.data();
      for (std::size_t at = 0, size = cells.size(); at < size; ++at) out[at] &= ~(below[at] ^ flip);
    }
    patch.keep_own(lowest);
    return (count += count_bits(lowest)) <= most;
  };
  sparse::visit_patches(RankSpace(vertices), {add});
  return count <= most;
}

}  // namespace

bool is_plainly_one_piece(const VertexView& vertices) { return has_few_lowest(vertices, 0, 1); }

bool plainly_has_no_hole(const VertexView& vertices) {
  return has_few_lowest(vertices, ~Word{0}, 0);
}

}  // namespace ndevm::detail
