// Work on a label map that treats each label alone, and keeps its value.
//
//   const std::vector<std::uint8_t> cells{9, 0, 4, 0, 0};
//   const GridView row{.sizes = {5}, .cells = std::as_bytes(std::span(cells))};
//   morph_label_ranks(row, LabelMorph::dilate, 1).ranks;  // {2, 1, 1, 1, 0}
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "ndevm/component_table.hpp"
#include "ndevm/grid.hpp"
#include "ndevm/morphology.hpp"

namespace ndevm {

/// As in morphology.hpp. `fill_holes` takes no notice of the radius.
enum class LabelMorph { dilate, erode, open, close, fill_holes };

struct RankedLabels {
  /// For each cell, in the grid's order: 0 if it is empty, 1 for the lowest label, and so on.
  std::vector<std::uint32_t> ranks;
  /// At rank - 1, the position of a cell of the input that has this label.
  std::vector<std::size_t> examples;
};

/// Applies the operation to each label as if the others were not there, and cuts the result to the
/// grid. A filled cell is never taken by another label, and an empty one that several reach goes to
/// the lowest. The cells must be packed, and in this machine's byte order.
///
/// No label costs a pass over the grid or over its bounding box. Closing takes time by the labels'
/// vertices, and the others by the cells.
RankedLabels morph_label_ranks(const GridView& grid, LabelMorph operation, const Radius& radius,
                               Threshold threshold = {});

/// The same as cells of the grid's own type and order. Empty ones are stored as 0.
std::vector<std::byte> morph_each_label(const GridView& grid, LabelMorph operation,
                                        const Radius& radius, Threshold threshold = {});

/// The cells that ranks stand for, copied from those of `grid`. Empty ones are stored as 0.
std::vector<std::byte> cells_of_ranks(const RankedLabels& labels, const GridView& grid);

/// `select_components`, where `filter.largest` counts within each label. Each row has one.
std::vector<std::size_t> select_in_each_label(std::span<const ComponentRow> table,
                                              std::span<const long double> labels,
                                              const ComponentFilter& filter);

}  // namespace ndevm
