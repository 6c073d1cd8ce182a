// A grid's labelled runs, in a slab of layers for each thread.
//
// Each slab also holds the layer under it. So neighbours have that layer in common, which joins
// their labels.
#pragma once

#include <memory>
#include <vector>

#include "bits/block_labeller.hpp"
#include "bits/run_labeller.hpp"
#include "core/slab_labels.hpp"
#include "grid/threshold.hpp"

namespace ndevm::detail {

/// Whether filled neighbours are always joined, or only if their values are equal.
enum class Joining { filled, equal_values };

struct GridSlab {
  /// Labels the layers from `begin` to `end`, by themselves.
  GridSlab(const CellBlock& whole, Key begin, Key end, Threshold threshold,
           Connectivity connectivity, Joining joining);
  GridSlab(const GridSlab&) = delete;
  GridSlab& operator=(const GridSlab&) = delete;

  /// 1 if the first layer is the one under the slab, and else 0.
  Key borrowed;
  Key first_layer;
  CellBlock block;
  GridBits bits;
  RunMap map;
  /// For each of the map's labels, its component in the whole grid. Empty if they are the same.
  std::span<const std::uint32_t> components;

  /// The rows of the slab's own layers, on the lattice of `bits`.
  [[nodiscard]] RowCursor own_rows() const;

 private:
  RunLabeller runs_;
  BlockLabeller blocks_;
};

struct LabelledGrid {
  LabelledGrid(const CellBlock& block, Threshold threshold, const ConnectivityOptions& options,
               Joining joining);

  std::vector<std::unique_ptr<GridSlab>> slabs;
  std::size_t component_count = 0;

 private:
  SlabLabels labels_;
};

}  // namespace ndevm::detail
