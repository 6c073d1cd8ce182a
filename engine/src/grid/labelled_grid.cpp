#include "grid/labelled_grid.hpp"

#include <numeric>

#include "core/checks.hpp"
#include "core/parallel.hpp"
#include "core/union_find.hpp"
#include "grid/value_runs.hpp"

namespace ndevm::detail {
namespace {

/// Calls visit(label in `lower`, label in `upper`) for each run of the layer that they share.
template <class Visit>
void for_each_shared_run(const GridSlab& lower, const GridSlab& upper, const Visit& visit) {
  const Word* const cells = upper.bits.cells.data();
  RowCursor row(upper.block.layers(0, 1), upper.bits.lattice.stride);
  do {
    PerAxisKeys on_top = row.at();
    on_top[0] = lower.block.lengths[0] - 1;
    const Key lower_row = lower.map.row_start(on_top);
    const Key upper_row = upper.map.row_start(row.at());
    const Shifted filled = Shifted::above(cells, row.start());
    const Shifted run_starts = Shifted::above(upper.map.runs.words, upper_row);
    const Key length = upper.block.row_length();
    for (std::size_t index = 0; index < words_for(length); ++index) {
      // The first cell of a stretch, or of a run that follows another with no gap.
      Word starts = filled[index] & (~(filled[index] << 1) | run_starts[index]);
      if (index == length / 64) starts &= bit(length) - 1;
      for (; starts != 0; starts &= starts - 1) {
        const Key along = 64 * index + std::countr_zero(starts);
        visit(lower.map.label_at(lower_row + along), upper.map.label_at(upper_row + along));
      }
    }
  } while (row.advance());
}

}  // namespace

GridSlab::GridSlab(const CellBlock& whole, Key begin, Key end, Threshold threshold,
                   Connectivity connectivity, Joining joining)
    : borrowed(begin == 0 ? 0 : 1),
      first_layer(begin - borrowed),
      block(whole.layers(first_layer, end)),
      bits(block, threshold) {
  const int axes = block.dimension;
  if (joining == Joining::equal_values) {
    ValueRuns values(block, bits);
    runs_.label_by_value(bits.cells, std::move(values.starts), values.codes, bits.lattice,
                         connectivity);
    map = runs_.map(bits.lattice);
  } else if ((axes == 2 || axes == 3) && differing_axes(connectivity) >= axes) {
    map = blocks_.label(bits.cells, bits.lattice);
  } else {
    runs_.label(bits.cells, bits.lattice, 0, connectivity);
    map = runs_.map(bits.lattice);
  }
}

RowCursor GridSlab::own_rows() const {
  RowCursor row(block, bits.lattice.stride);
  while (row.at()[0] < borrowed) row.advance();
  return row;
}

LabelledGrid::LabelledGrid(const CellBlock& block, Threshold threshold,
                           const ConnectivityOptions& options, Joining joining)
    : slabs(block.useful_threads(options.threads)) {
  parallel_for(options.threads, slabs.size(), [&](std::size_t slab) {
    slabs[slab] = std::make_unique<GridSlab>(block, block.lengths[0] * slab / slabs.size(),
                                             block.lengths[0] * (slab + 1) / slabs.size(),
                                             threshold, options.connectivity, joining);
  });
  component_count = slabs[0]->map.component_count;
  if (slabs.size() > 1) join_slabs();
}

// Sets are numbered by their first member, and so components still are by their first cell.
void LabelledGrid::join_slabs() {
  std::vector<std::uint32_t> firsts{0};
  for (const auto& slab : slabs) {
    firsts.push_back(checked_index(firsts.back() + slab->map.component_count));
  }
  components_.resize(firsts.back());
  std::iota(components_.begin(), components_.end(), 0);
  for (std::size_t slab = 1; slab < slabs.size(); ++slab) {
    for_each_shared_run(*slabs[slab - 1], *slabs[slab], [&](auto lower, auto upper) {
      unite(components_.data(), firsts[slab - 1] + lower, firsts[slab] + upper);
    });
  }
  component_count = number_sets(components_);
  for (std::size_t slab = 0; slab < slabs.size(); ++slab) {
    slabs[slab]->components = {components_.data() + firsts[slab], firsts[slab + 1] - firsts[slab]};
  }
}

}  // namespace ndevm::detail
