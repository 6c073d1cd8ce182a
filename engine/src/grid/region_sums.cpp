#include "grid/region_sums.hpp"

#include "core/dispatch.hpp"
#include "core/parallel.hpp"
#include "core/wide.hpp"
#include "grid/large_pages.hpp"
#include "ndevm/interrupt.hpp"

namespace ndevm::detail {
namespace {

/// Of some cells of a block with at most `Axes` axes. The row's axis comes first, then the others.
template <int Axes, class Place, class Sum>
struct RegionSums {
  using Places = std::array<Place, Axes>;

  static RegionSums none() {
    RegionSums sums{};
    sums.low.fill(~Place{0});
    return sums;
  }
  void add(const RegionSums& other) {
    count += other.count;
    for (int axis = 0; axis < Axes; ++axis) {
      doubled[axis] += other.doubled[axis];
      low[axis] = std::min(low[axis], other.low[axis]);
      high[axis] = std::max(high[axis], other.high[axis]);
    }
  }
  /// The cells from `begin` to `end` of a row.
  void add_run(Places row, Place begin, Place end) {
    const Key length = end - begin;
    count += length;
    doubled[0] += Sum{length} * (Key{begin} + end);
    low[0] = std::min(low[0], begin);
    high[0] = std::max(high[0], end);
    for (int axis = 1; axis < Axes; ++axis) {
      doubled[axis] += Sum{length} * (2 * Key{row[axis]} + 1);
      low[axis] = std::min(low[axis], row[axis]);
      high[axis] = std::max<Place>(high[axis], row[axis] + 1);
    }
  }

  /// Twice the sum of the cells' centres, which is whole.
  std::array<Sum, Axes> doubled;
  Key count;
  Places low;
  Places high;
};

void mark_changes(const Word* cells, std::size_t size, Word* __restrict changes) {
  const Shifted before = Shifted::below(cells, 1);
  for (std::size_t index = 0; index < size; ++index) changes[index] = cells[index] ^ before[index];
}

template <class Sums>
void sum_slab(const GridSlab& slab, Sums* __restrict sums) {
  constexpr std::size_t piece = 64;
  const RunMap map = slab.map;
  const BitArray& cells = slab.bits.cells;
  const int last = slab.block.dimension - 1;
  const Key length = slab.block.row_length();
  RowCursor row = slab.own_rows();
  // The ends of runs are listed a few words ahead of the row, and a sentinel follows them.
  std::size_t listed = row.start() / 64;
  Buffer<Key> ends;
  std::size_t next = 0;
  do {
    const Key start = row.start();
    if (64 * listed <= start + length) {
      if (!ends.empty()) ends.end_at(std::copy(ends.begin() + next, ends.end() - 1, ends.begin()));
      while (64 * listed <= start + length) {
        std::array<Word, piece> changes;
        const std::size_t size = std::min(piece, cells.size() - listed);
        mark_changes(cells.data() + listed, size, changes.data());
        append_positions(std::span(changes).first(size), 64 * listed, ends);
        poll_interrupt(ends.size() + size);
        listed += size;
      }
      ends.push_back(~Key{0});
      for (next = 0; ends[next] < start;) ++next;
    }
    typename Sums::Places at{};
    for (int axis = 0; axis < last && axis + 1 < std::ssize(at); ++axis) {
      at[axis + 1] = row.at()[axis] + (axis == 0 ? slab.first_layer : 0);
    }
    const Key run_row = map.row_start(row.at());
    const Key* run = ends.data() + next;
    for (; run[0] < start + length; run += 2) {
      sums[map.label_at(run_row + (run[0] - start))].add_run(at, run[0] - start, run[1] - start);
    }
    next = run - ends.data();
  } while (row.advance());
}

template <class Sum>
double half_quotient(Sum doubled, Key count) {
  // Both are exact as doubles under 2^53.
  if (doubled >> 53 == 0) {
    return static_cast<double>(static_cast<std::int64_t>(doubled)) /
           static_cast<double>(static_cast<std::int64_t>(2 * count));
  }
  return static_cast<double>(static_cast<long double>(doubled) / (2 * count));
}

template <class Sums>
std::vector<Region> regions_by(const CellBlock& block, const LabelledGrid& labelled) {
  const std::size_t slabs = labelled.slabs.size();
  std::vector<Buffer<Sums>> parts(slabs);
  parallel_for(static_cast<int>(slabs), slabs, [&](std::size_t slab) {
    parts[slab].assign(labelled.slabs[slab]->map.component_count, Sums::none());
    vectorised<sum_slab<Sums>>(*labelled.slabs[slab], parts[slab].data());
  });
  // Components are numbered as they first appear, so the part that brings one can hold its total.
  std::vector<Sums*> totals;
  for (std::size_t slab = 0; slab < slabs && slabs > 1; ++slab) {
    Sums* part = parts[slab].data();
    for (const std::uint32_t component : labelled.slabs[slab]->components) {
      component == totals.size() ? totals.push_back(part) : totals[component]->add(*part);
      ++part;
    }
  }

  Region one_cell;
  for (std::size_t axis = 0; axis < block.grid->sizes.size(); ++axis) {
    one_cell.bounds.high[axis] = 1;
    one_cell.centroid[axis] = 0.5;
  }
  std::vector<Region> regions;
  regions.reserve(labelled.component_count);
  ask_for_large_pages(regions.data(), labelled.component_count * sizeof(Region));
  for (std::size_t component = 0; component < labelled.component_count; ++component) {
    const Sums& sums = slabs > 1 ? *totals[component] : parts[0][component];
    Region& region = regions.emplace_back(one_cell);
    region.content = sums.count;
    for (int own = 0; own < block.dimension; ++own) {
      const int axis = block.grid_axes[(own == 0 ? block.dimension : own) - 1];
      region.bounds.low[axis] = static_cast<Coord>(sums.low[own]);
      region.bounds.high[axis] = static_cast<Coord>(sums.high[own]);
      region.centroid[axis] = half_quotient(sums.doubled[own], sums.count);
    }
  }
  return regions;
}

}  // namespace

std::vector<Region> measure_regions(const CellBlock& block, const LabelledGrid& labelled) {
  check_grid_room(labelled.component_count * sizeof(Region));
  const Key longest = *std::max_element(block.lengths.begin(), block.lengths.end());
  const bool is_narrow = longest >> 32 == 0 && TwoKeys{longest} * block.cell_count() >> 63 == 0;
  if (is_narrow && block.dimension <= 2) {
    return regions_by<RegionSums<2, std::uint32_t, Key>>(block, labelled);
  }
  if (is_narrow && block.dimension == 3) {
    return regions_by<RegionSums<3, std::uint32_t, Key>>(block, labelled);
  }
  return regions_by<RegionSums<max_dimension, Key, TwoKeys>>(block, labelled);
}

}  // namespace ndevm::detail
