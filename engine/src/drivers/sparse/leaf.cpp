#include "drivers/sparse/leaf.hpp"

#include "core/dispatch.hpp"

namespace ndevm::detail::sparse {
namespace {

/// A prefix XOR over the first `filled` rows of each `block`, between rows `step` apart.
void integrate_rows(std::span<Word> rows, std::size_t block, std::size_t filled, std::size_t step) {
  for (Word* first = rows.data(); first != rows.data() + rows.size(); first += block) {
    if (step == 1) {
      Word sum = 0;
      for (Word& row : std::span(first, filled)) row = sum ^= row;
    } else {
      for (std::size_t row = step; row < filled; ++row) first[row] ^= first[row - step];
    }
  }
}

void differentiate_rows(std::span<Word> rows, std::span<const std::size_t> steps) {
  for (Word& row : rows) row ^= row << 1;
  for (const std::size_t step : steps) {
    for (std::size_t row = rows.size() - 1; row >= step; --row) rows[row] ^= rows[row - step];
  }
}

void mark_lowest_cells(std::span<const Word> rows, std::span<const std::size_t> steps,
                       Word* __restrict marks) {
  for (std::size_t row = 0; row < rows.size(); ++row) marks[row] = rows[row] & ~(rows[row] << 1);
  for (const std::size_t step : steps) {
    for (std::size_t row = step; row < rows.size(); ++row) marks[row] &= ~rows[row - step];
  }
}

}  // namespace

Leaf::Leaf(const RankSpace& space, const Regions& regions)
    : regions_(regions), last_(regions.last_axis()) {
  for (int axis = 0; axis <= last_; ++axis) {
    cells_[axis].resize(space.top(axis) + 1);
    cells_[axis][0] = 0;
  }
}

void Leaf::lay_out(const Region& region, Ends ends) {
  first_ = regions_.first_axis();
  closing_layers_ = ends == Ends::closed ? 1 : 0;
  rows_ = 1;
  reach_ = 1;
  for (int axis = last_; axis >= first_; --axis) {
    ranks_[axis] = regions_.ranks(region, axis);
    std::uint16_t next = 0;
    for (const Rank rank : ranks_[axis]) cells_[axis][rank] = ++next;
    if (axis == last_) continue;
    steps_[axis] = rows_;
    reach_ += 64 * rows_;
    rows_ *= ranks_[axis].size() + 1 + closing_layers_;
  }
}

Frame Leaf::lattice() const {
  Point high{};
  for (int axis = first_; axis < last_; ++axis) {
    high[axis] = static_cast<Coord>(ranks_[axis].size() + 1);
  }
  high[last_] = 63;
  return {last_ + 1, {}, high};
}

void Leaf::integrate(Word* words) const {
  for (int axis = first_; axis < last_; ++axis) {
    const std::size_t step = steps_[axis];
    const std::size_t filled = step * (ranks_[axis].size() + 1);
    vectorised<integrate_rows>(std::span(words, rows_), filled + step * closing_layers_, filled,
                               step);
  }
}

void Leaf::mark_lowest(const BitArray& cells, BitArray& marks) const {
  vectorised<mark_lowest_cells>(std::span(cells), std::span(steps_).first(last_).subspan(first_),
                                marks.data());
}

void Leaf::differentiate(BitArray& cells, int axis) const {
  vectorised<differentiate_rows>(std::span(cells), std::span(steps_).first(last_).subspan(axis));
}

}  // namespace ndevm::detail::sparse
