#include "bits/row_joiner.hpp"

#include <algorithm>
#include <numeric>

#include "core/dispatch.hpp"
#include "core/union_find.hpp"
#include "ndevm/interrupt.hpp"

namespace ndevm::detail {
namespace {

constexpr std::uint32_t no_member = ~std::uint32_t{0};

void overlay_rows(std::span<const Word> cells, Key stride, std::size_t size, Word* __restrict both,
                  Word* __restrict starts) {
  const Shifted below = Shifted::below(cells.data(), stride);
  for (std::size_t index = 0; index < cells.size(); ++index) {
    both[index] = cells[index] | below[index];
  }
  for (std::size_t index = cells.size(); index < size; ++index) both[index] = below[index];
  const Shifted before = Shifted::below(both, 1);
  for (std::size_t index = 0; index < size; ++index) starts[index] = both[index] & ~before[index];
}

/// A run lies in one run of the overlay where it is, and in another `stride` further on.
void enter_runs(std::span<const Key> starts, const std::uint32_t* members, Key stride,
                BitRanks::Reader overlay_runs, std::uint32_t* overlay_members,
                std::uint32_t* parents) {
  for (const Key start : starts) {
    const std::uint32_t member = *members++;
    for (const Key position : {start, start + stride}) {
      std::uint32_t& known = overlay_members[overlay_runs.up_to(position) - 1];
      const std::uint32_t other = known == no_member ? member : known;
      known = other;
      unite(parents, other, member);
    }
  }
}

}  // namespace

void RowJoiner::join(const BitArray& cells, const BitArray& starts, const Frame& lattice,
                     int first_axis, std::span<std::uint32_t> parents) {
  constexpr std::size_t block = 512;
  const BitArray* rows = &cells;
  const BitArray* row_starts = &starts;
  Overlay* earlier = &overlays_[0];
  Overlay* next = &overlays_[1];
  earlier->members.resize(parents.size());
  std::iota(earlier->members.begin(), earlier->members.end(), 0);
  const Key reach = BitArray::reach(lattice, first_axis);
  for (int axis = lattice.dimension - 2; axis >= first_axis; --axis) {
    const Key stride = lattice.stride[axis];
    const std::size_t size = rows->size() + stride / 64 + 1;
    next->cells.resize(size, reach);
    next->starts.resize(size, 0);
    vectorised<overlay_rows>(std::span(*rows), stride, size, next->cells.data(),
                             next->starts.data());
    next->members.assign(run_numbers_.index(next->starts), no_member);
    const std::uint32_t* members = earlier->members.data();
    for (std::size_t first = 0; first < rows->size(); first += block) {
      positions_.clear();
      append_positions(std::span(*row_starts).subspan(first, std::min(block, rows->size() - first)),
                       64 * first, positions_);
      vectorised<enter_runs>(std::span<const Key>(positions_), members, stride,
                             run_numbers_.reader(), next->members.data(), parents.data());
      poll_interrupt(block + positions_.size());
      members += positions_.size();
    }
    rows = &next->cells;
    row_starts = &next->starts;
    std::swap(earlier, next);
  }
}

}  // namespace ndevm::detail
