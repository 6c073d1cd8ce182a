#include "grid/small_plane.hpp"

#include <numeric>

#include "bits/run_map.hpp"
#include "core/dispatch.hpp"
#include "core/union_find.hpp"
#include "grid/paint.hpp"
#include "grid/threshold.hpp"

namespace ndevm::detail {
namespace {

constexpr Key most_plane_cells = 4096;
constexpr std::size_t most_plane_words = words_for(most_plane_cells);

std::size_t label_plane(std::span<const Word> cells, Key length, bool joins_corners,
                        std::span<std::uint32_t> image) {
  // Zeros lie before the starts, for the row above the first.
  std::array<Word, 2 * most_plane_words> padded_starts;
  Word* const starts = padded_starts.data() + most_plane_words;
  std::fill(starts - words_for(length), starts, 0);
  std::array<std::uint32_t, most_plane_words> before;
  const BitRanks::Reader runs{starts, before.data()};
  std::array<std::uint32_t, 1 + most_plane_cells + label_slack> padded_labels;
  padded_labels[0] = 0;
  std::uint32_t* const labels = &padded_labels[1];

  const Shifted left = Shifted::below(cells.data(), 1);
  const Shifted above = Shifted::below(cells.data(), length);
  const Shifted above_left = Shifted::below(cells.data(), length + 1);
  const Shifted starts_above = Shifted::below(starts, length);
  std::array<Word, most_plane_words> contacts;
  std::uint32_t run_count = 0;
  Key next_row = 0;
  for (std::size_t index = 0; index < cells.size(); ++index) {
    // A row's first cell has none on its left.
    Word inner = ~Word{0};
    for (; next_row / 64 == index; next_row += length) inner ^= bit(next_row);
    starts[index] = cells[index] & ~(left[index] & inner);
    before[index] = run_count;
    run_count += std::popcount(starts[index]);
    // Of two runs that touch, one starts beside the other, or at a corner just past its end.
    const Word corners = joins_corners ? inner : 0;
    contacts[index] = (starts[index] & (above[index] | (above_left[index] & corners))) |
                      (starts_above[index] & (cells[index] | (left[index] & corners)));
  }
  std::iota(labels, labels + run_count, 0);
  for (std::size_t index = 0; index < cells.size(); ++index) {
    for (Word rest = contacts[index]; rest != 0; rest &= rest - 1) {
      const Key cell = 64 * index + std::countr_zero(rest);
      unite(labels, runs.up_to(cell) - 1, runs.up_to(cell - length) - 1);
    }
  }
  const std::size_t count = number_sets({labels, run_count});
  paint_cells(cells.data(), starts, labels, image);
  return count;
}

}  // namespace

bool is_small_plane(const CellBlock& block, Connectivity connectivity) {
  // Where corners join, a crowded plane soon gains more from the block labeller's fewer runs.
  const Key most_cells = connectivity == Connectivity::face ? most_plane_cells : 400;
  return block.dimension == 2 && block.cell_count() <= most_cells &&
         block.steps[0] == block.steps[1] * static_cast<std::ptrdiff_t>(block.lengths[1]);
}

std::size_t label_small_plane(CellBlock block, Threshold threshold, Connectivity connectivity,
                              std::span<std::uint32_t> image) {
  const Key length = block.row_length();
  block.lengths = {1, image.size()};
  BitArray cells;
  cells.reset(words_for(image.size()), length + 1);
  threshold_cells(block, threshold, {}, 0, cells);
  return vectorised<label_plane>(std::span<const Word>(cells), length,
                                 connectivity != Connectivity::face, image);
}

}  // namespace ndevm::detail
