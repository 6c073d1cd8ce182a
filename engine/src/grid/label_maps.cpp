#include <algorithm>
#include <bit>
#include <cstring>
#include <stdexcept>
#include <unordered_map>
#include <utility>

#include "grid/label_ranks.hpp"
#include "ndevm/boolean.hpp"
#include "ndevm/decomposition.hpp"
#include "ndevm/detail/cell_types.hpp"
#include "ndevm/interrupt.hpp"

namespace ndevm {
namespace detail {
namespace {

template <class Stored>
RankedLabels ranked_labels(const GridView& grid, std::span<const std::uint8_t> filled) {
  RankedLabels found{std::vector<std::uint32_t>(filled.size()), {}};
  std::unordered_map<Stored, std::uint32_t> numbers;
  std::vector<std::pair<Stored, std::size_t>> firsts;
  Stored previous{};
  std::uint32_t number = 0;
  for (std::size_t cell = 0; cell < filled.size(); ++cell) {
    if (filled[cell] == 0) continue;
    Stored value;
    std::memcpy(&value, &grid.cells[cell * sizeof value], sizeof value);
    if (number == 0 || value != previous) {
      poll_interrupt(1);
      number = numbers.try_emplace(value, firsts.size() + 1).first->second;
      if (number > firsts.size()) firsts.emplace_back(value, cell);
      previous = value;
    }
    found.ranks[cell] = number;
  }
  std::ranges::sort(firsts);
  if (grid.slope < 0) std::ranges::reverse(firsts);
  std::vector<std::uint32_t> rank_of(firsts.size() + 1);
  for (const auto& [value, cell] : firsts) {
    found.examples.push_back(cell);
    rank_of[found.ranks[cell]] = found.examples.size();
  }
  for (std::uint32_t& cell : found.ranks) cell = rank_of[cell];
  return found;
}

/// Folds the box around each cell into it, with 0 beyond the grid. The reach doubles in each pass.
template <class Fold>
void fold_boxes(RankGrid& grid, const Point& radius, Fold fold) {
  std::vector<std::uint32_t> before;
  for (int axis = 0; axis < grid.dimension(); ++axis) {
    const std::size_t block = grid.step(axis) * grid.sizes[axis];
    for (Coord reach = 0; reach < radius[axis];) {
      const Coord more = std::min(reach + 1, radius[axis] - reach);
      reach += more;
      const std::size_t shift = more * grid.step(axis);
      const std::size_t rest = block - shift;
      for (std::size_t start = 0; start < grid.cells.size(); start += block) {
        poll_interrupt(block);
        std::uint32_t* cells = &grid.cells[start];
        before.assign(cells, cells + block);
        for (std::size_t at = 0; at < rest; ++at) cells[at] = fold(cells[at], before[at + shift]);
        for (std::size_t at = shift; at < block; ++at) {
          cells[at] = fold(cells[at], before[at - shift]);
        }
        for (std::size_t at = 0; at < shift; ++at) {
          cells[at] = fold(cells[at], 0);
          cells[rest + at] = fold(cells[rest + at], 0);
        }
      }
    }
  }
}

void erode_labels(RankGrid& grid, const Point& radius) {
  fold_boxes(grid, radius, [](std::uint32_t a, std::uint32_t b) { return a == b ? a : 0; });
}

void dilate_labels(RankGrid& grid, const Point& radius) {
  const std::vector<std::uint32_t> own = grid.cells;
  // Less one, an empty cell wraps round to the highest number.
  fold_boxes(grid, radius,
             [](std::uint32_t a, std::uint32_t b) { return std::min(a - 1, b - 1) + 1; });
  std::ranges::transform(own, grid.cells, grid.cells.begin(),
                         [](std::uint32_t was, std::uint32_t is) { return was != 0 ? was : is; });
}

/// Calls task(first cell, end) for each row of a box.
template <class Task>
void for_rows_of_box(const RankGrid& grid, const Box& box, int axis, std::size_t row, Task task) {
  row *= grid.sizes[axis];
  if (axis + 1 == grid.dimension()) return task(row + box.low[axis], row + box.high[axis]);
  for (Coord at = box.low[axis]; at < box.high[axis]; ++at) {
    for_rows_of_box(grid, box, axis + 1, row + at, task);
  }
}

/// Drops a label's specks that closing leaves as they are: boxes with no other part in reach. The
/// parts rise along the first axis. A crowded label has few such, and the search is given up.
void drop_lone_boxes(const Components& components, std::vector<std::size_t>& parts,
                     const Point& radius) {
  const int dimension = components.dimension();
  std::vector<Box> earlier;
  std::vector<std::size_t> in_reach;
  std::vector<bool> matters;
  std::size_t comparisons = 0;
  for (const std::size_t part : parts) {
    const VertexView vertices = components[part];
    const bool is_box = vertices.size() == std::size_t{1} << dimension;
    const Box box = is_box ? Box{vertices[0], vertices[vertices.size() - 1]}
                           : components.shape(part).bounds().value_or(Box{});
    const auto reaches = [&](std::size_t other, int axis) {
      return box.low[axis] - earlier[other].high[axis] <= 2 * radius[axis] &&
             earlier[other].low[axis] - box.high[axis] <= 2 * radius[axis];
    };
    std::erase_if(in_reach, [&](std::size_t other) { return !reaches(other, 0); });
    if ((comparisons += in_reach.size()) > 32 * earlier.size()) return;
    matters.push_back(!is_box);
    for (const std::size_t other : in_reach) {
      int axis = 1;
      while (axis < dimension && reaches(other, axis)) ++axis;
      if (axis == dimension) matters[other] = matters.back() = true;
    }
    in_reach.push_back(earlier.size());
    earlier.push_back(box);
  }
  std::size_t kept = 0;
  for (std::size_t at = 0; at < parts.size(); ++at) {
    if (matters[at]) parts[kept++] = parts[at];
  }
  parts.resize(kept);
}

/// Dilated labels overlap, so no one grid holds them. Each is closed as a shape, the lowest first.
void close_labels(RankGrid& grid, const Point& radius) {
  const ValuedComponents found = components_of_each_value(grid.view());
  std::vector<std::vector<std::size_t>> parts(grid.highest + 1);
  for (std::size_t part = 0; part < found.values.size(); ++part) {
    parts[static_cast<std::size_t>(found.values[part])].push_back(part);
  }
  // A bit for each cell that is still empty, so that what is taken is passed over by the word.
  std::vector<std::uint64_t> empty(grid.cells.size() / 64 + 1);
  for (std::size_t cell = 0; cell < grid.cells.size(); ++cell) {
    empty[cell / 64] |= static_cast<std::uint64_t>(grid.cells[cell] == 0) << cell % 64;
  }
  const auto half_widths = Radius(std::span(radius).first(grid.dimension()));
  for (std::uint32_t rank = 1; rank < parts.size(); ++rank) {
    const auto take = [&](std::size_t first, std::size_t end) {
      poll_interrupt(1);
      for (std::size_t word = first / 64; word * 64 < end; ++word) {
        std::uint64_t bits = empty[word];
        if (word == first / 64) bits &= UINT64_MAX << first % 64;
        if (word == end / 64) bits &= ~(UINT64_MAX << end % 64);
        empty[word] ^= bits;
        for (; bits != 0; bits &= bits - 1) grid.cells[word * 64 + std::countr_zero(bits)] = rank;
      }
    };
    drop_lone_boxes(found.components, parts[rank], radius);
    if (parts[rank].empty()) continue;
    const Shape own = found.components.selected(parts[rank]).united();
    const BoxList added = decompose(closing(own, half_widths) ^ own);
    for (std::size_t box = 0; box < added.size(); ++box) {
      for_rows_of_box(grid, added[box], 0, 0, take);
    }
  }
}

}  // namespace
}  // namespace detail

RankedLabels morph_label_ranks(const GridView& grid, LabelMorph operation, const Radius& radius,
                               Threshold threshold) {
  if (!grid.strides.empty() || grid.swapped_bytes) {
    throw std::invalid_argument("a label map must be packed, and in this machine's byte order");
  }
  const Shape filled = shape_from_grid(grid, threshold);
  const int dimension = filled.dimension();
  Point reach = radius.on_axes(dimension);
  Box window;
  for (int axis = 0; axis < dimension; ++axis) {
    window.high[axis] = static_cast<Coord>(grid.sizes[axis]);
    // A box that is wider than the grid does the same as any other such box.
    reach[axis] = std::min(reach[axis], window.high[axis]);
  }
  if (filled.empty()) {
    return {std::vector<std::uint32_t>(grid.cells.size() / bytes_per_cell(grid.type)), {}};
  }
  RankedLabels labels = detail::with_cell_type(grid.type, [&]<class Stored>(Stored) {
    return detail::ranked_labels<Stored>(grid, to_mask(filled, window, grid.order));
  });
  detail::RankGrid ranks{grid.sizes, std::move(labels.ranks),
                         static_cast<std::uint32_t>(labels.examples.size())};
  if (grid.order == CellOrder::first_axis_fastest) {
    std::ranges::reverse(ranks.sizes);
    std::reverse(reach.begin(), reach.begin() + dimension);
  }
  using enum LabelMorph;
  if (operation == erode || operation == open) detail::erode_labels(ranks, reach);
  if (operation == dilate || operation == open) detail::dilate_labels(ranks, reach);
  if (operation == close) detail::close_labels(ranks, reach);
  if (operation == fill_holes) detail::fill_label_holes(ranks);
  labels.ranks = std::move(ranks.cells);
  return labels;
}

std::vector<std::byte> cells_of_ranks(const RankedLabels& labels, const GridView& grid) {
  return detail::with_cell_type(grid.type, [&]<class Stored>(Stored) {
    constexpr std::size_t width = sizeof(Stored);
    std::vector<Stored> values(labels.examples.size() + 1);
    for (std::size_t rank = 1; rank < values.size(); ++rank) {
      std::memcpy(&values[rank], &grid.cells[labels.examples[rank - 1] * width], width);
    }
    std::vector<std::byte> cells(labels.ranks.size() * width);
    for (std::size_t cell = 0; cell < labels.ranks.size(); ++cell) {
      std::memcpy(&cells[cell * width], &values[labels.ranks[cell]], width);
    }
    return cells;
  });
}

std::vector<std::byte> morph_each_label(const GridView& grid, LabelMorph operation,
                                        const Radius& radius, Threshold threshold) {
  return cells_of_ranks(morph_label_ranks(grid, operation, radius, threshold), grid);
}

std::vector<std::size_t> select_in_each_label(std::span<const ComponentRow> table,
                                              std::span<const long double> labels,
                                              const ComponentFilter& filter) {
  if (labels.size() != table.size()) throw std::invalid_argument("each row needs one label");
  std::vector<std::size_t> kept = select_components(table, {filter.min_content});
  if (!filter.largest) return kept;
  std::ranges::stable_sort(kept, [&](std::size_t one, std::size_t other) {
    if (labels[one] != labels[other]) return labels[one] < labels[other];
    return table[one].content > table[other].content;
  });
  std::vector<std::size_t> largest;
  for (std::size_t at = 0; at < kept.size(); ++at) {
    if (at < *filter.largest || labels[kept[at - *filter.largest]] != labels[kept[at]]) {
      largest.push_back(kept[at]);
    }
  }
  std::ranges::sort(largest);
  return largest;
}

}  // namespace ndevm
