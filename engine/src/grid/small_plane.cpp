#include "grid/small_plane.hpp"

#include <numeric>

#include "core/dispatch.hpp"
#include "core/union_find.hpp"
#include "grid/threshold.hpp"

namespace ndevm::detail {
namespace {

constexpr Key most_plane_side = 64;
constexpr Key most_plane_cells = 1024;

Word run_starts_in(Word row) { return row & ~(row << 1); }

/// Runs are numbered from 1, and 0 stands for the empty cells. So the sets' numbers are the labels.
std::size_t label_word_rows(std::span<const Word> rows, Key length, bool joins_corners,
                            std::uint32_t* __restrict image) {
  std::array<std::uint32_t, most_plane_cells + 1> labels;
  std::uint32_t runs = 0;
  for (const Word row : rows) runs += std::popcount(run_starts_in(row));
  std::iota(labels.begin(), labels.begin() + runs + 1, 0);

  const auto reach_of = [&](Word row) { return joins_corners ? row | row << 1 : row; };
  std::uint32_t before_above = 0;
  for (std::size_t index = 1; index < rows.size(); ++index) {
    const Word starts = run_starts_in(rows[index]);
    const Word starts_above = run_starts_in(rows[index - 1]);
    const std::uint32_t before = before_above + std::popcount(starts_above);
    // Of two runs that touch, one starts within the other's reach.
    Word contacts = (starts & reach_of(rows[index - 1])) | (starts_above & reach_of(rows[index]));
    for (; contacts != 0; contacts &= contacts - 1) {
      const Word up_to = contacts ^ (contacts - 1);
      unite(labels.data(), before + std::popcount(starts & up_to),
            before_above + std::popcount(starts_above & up_to));
    }
    before_above = before;
  }
  const std::size_t count = number_sets({labels.data(), runs + 1}) - 1;

  std::size_t run = 0;
  for (Word cells : rows) {
    Word starts = run_starts_in(cells);
    for (Key along = 0; along < length; ++along, cells >>= 1, starts >>= 1) {
      run += starts & 1;
      *image++ = labels[run] & -static_cast<std::uint32_t>(cells & 1);
    }
  }
  return count;
}

}  // namespace

bool is_small_plane(const CellBlock& block) {
  return block.dimension == 2 && block.row_length() <= most_plane_side &&
         block.cell_count() <= most_plane_cells;
}

std::size_t label_small_plane(const CellBlock& block, Threshold threshold,
                              Connectivity connectivity, std::uint32_t* image) {
  BitArray rows;
  rows.reset(block.lengths[0], 0);
  threshold_cells(block, threshold, {64, 1}, 0, rows);
  return vectorised<label_word_rows>(std::span<const Word>(rows), block.row_length(),
                                     connectivity != Connectivity::face, image);
}

}  // namespace ndevm::detail
