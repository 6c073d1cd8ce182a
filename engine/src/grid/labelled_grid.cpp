#include "grid/labelled_grid.hpp"

#include "core/parallel.hpp"
#include "grid/value_runs.hpp"

namespace ndevm::detail {
namespace {

/// Joins the two labels of each run in the layer that the slabs share.
void join_shared_runs(const GridSlab& lower, const GridSlab& upper, SlabLabels& labels) {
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
        labels.join(lower.map.label_at(lower_row + along), upper.map.label_at(upper_row + along));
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
    runs_.label_by_value(bits.cells,
                         find_value_runs(block, bits, connectivity != Connectivity::face),
                         bits.lattice, connectivity);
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
  Split(static_cast<int>(slabs.size()), block.lengths[0]).run([&](Share layers) {
    slabs[layers.index] = std::make_unique<GridSlab>(block, layers.first, layers.end, threshold,
                                                     options.connectivity, joining);
  });
  component_count = slabs[0]->map.component_count;
  if (slabs.size() == 1) return;
  for (std::size_t slab = 0; slab < slabs.size(); ++slab) {
    labels_.add_slab(slabs[slab]->map.component_count);
    if (slab > 0) join_shared_runs(*slabs[slab - 1], *slabs[slab], labels_);
  }
  component_count = labels_.number();
  for (std::size_t slab = 0; slab < slabs.size(); ++slab) slabs[slab]->components = labels_[slab];
}

}  // namespace ndevm::detail
