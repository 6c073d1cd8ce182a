// A label map's components as shapes. They are traced with the axes as they lie in memory, and
// their vertices, which are far fewer than the cells, are then put in the grid's own axes.

#include "bits/tracer.hpp"
#include "core/access.hpp"
#include "core/checks.hpp"
#include "core/limits.hpp"
#include "core/parallel.hpp"
#include "core/sorter.hpp"
#include "grid/value_runs.hpp"
#include "ndevm/interrupt.hpp"

namespace ndevm {
namespace detail {
namespace {

void move_to_frame(std::span<Key> keys, const CellBlock& block, const Frame& lattice,
                   const Frame& frame) {
  const int last = block.dimension - 1;
  const Key pitch = lattice.extent(last);
  const Key step = frame.stride[block.grid_axes[last]];
  Key row = 0;
  Key moved_row = 0;
  for (Key& key : keys) {
    // Vertices come in pairs on a row, so at most every other one takes divisions.
    if (key - row >= pitch) {
      Key rest = key;
      moved_row = 0;
      for (int axis = 0; axis < last; ++axis) {
        moved_row += rest / lattice.stride[axis] * frame.stride[block.grid_axes[axis]];
        rest %= lattice.stride[axis];
      }
      row = key - rest;
    }
    key = moved_row + (key - row) * step;
  }
}

/// Components of a grid never share their first vertex, which is their first cell's low corner.
ValuedComponents sorted_with_values(const Frame& frame, const Buffer<Key>& keys,
                                    std::span<const std::size_t> ends,
                                    std::span<const long double> values) {
  struct Entry {
    Key first;
    std::size_t component;
  };
  const auto start_of = [&](std::size_t component) {
    return component == 0 ? 0 : ends[component - 1];
  };
  Buffer<Entry> entries(ends.size());
  for (std::size_t index = 0; index < ends.size(); ++index) {
    entries[index] = {keys[start_of(index)], index};
  }
  Sorter<Entry>().sort_by(entries, [](const Entry& entry) { return entry.first; });
  Buffer<Key> sorted_keys;
  sorted_keys.reserve(keys.size());
  Buffer<std::size_t> sorted_ends;
  std::vector<long double> sorted_values;
  sorted_values.reserve(ends.size());
  for (const Entry& entry : entries) {
    sorted_keys.append(
        {keys.data() + start_of(entry.component), keys.data() + ends[entry.component]});
    sorted_ends.push_back(sorted_keys.size());
    sorted_values.push_back(values[entry.component]);
  }
  return {Access::components(frame, std::move(sorted_keys), std::move(sorted_ends)),
          std::move(sorted_values)};
}

ValuedComponents trace_values(const GridView& grid, Threshold threshold,
                              const ConnectivityOptions& options) {
  const CellOrder order = quicker_order(grid);
  const CellBlock block(grid, order);
  const GridBits bits(block, threshold);
  RunLabeller runs;
  const Buffer<std::uint64_t> codes = runs.label_by_value(
      bits.cells, find_value_runs(block, bits, true), bits.lattice, options.connectivity);
  // Each component has at least a box's vertices, and they are held twice while they are sorted.
  check_result_size(runs.component_count() << block.dimension, 2 * sizeof(Key));
  std::vector<long double> values;
  for (std::size_t run = 0; values.size() < runs.component_count(); ++run) {
    if (runs.labels()[run] == values.size()) {
      values.push_back(value_of_code(grid, codes[run]));
    }
  }
  Buffer<Key> keys;
  Buffer<std::size_t> ends;
  Tracer().trace(runs, bits.lattice, 0, keys, ends);

  Point high{};
  std::ranges::copy(grid.sizes, high.begin());
  const Frame frame(block.dimension, {}, high);
  Split(block.useful_threads(options.threads), ends.size(), Load::uneven).run([&](Share share) {
    Sorter<Key> sorter;
    for (std::size_t index = share.first; index < share.end; ++index) {
      const std::span own(keys.data() + (index == 0 ? 0 : ends[index - 1]),
                          keys.data() + ends[index]);
      poll_interrupt(own.size());
      move_to_frame(own, block, bits.lattice, frame);
      if (order == CellOrder::first_axis_fastest) sorter.sort_by(own, [](Key key) { return key; });
    }
  });
  if (order == CellOrder::first_axis_fastest) return sorted_with_values(frame, keys, ends, values);
  return {Access::components(frame, std::move(keys), std::move(ends)), std::move(values)};
}

}  // namespace
}  // namespace detail

ValuedComponents components_of_each_value(const GridView& grid, Threshold threshold,
                                          const ConnectivityOptions& options) {
  detail::check_threads(options.threads);
  if (detail::checked_cell_count(grid) != 0) return detail::trace_values(grid, threshold, options);
  const detail::Frame frame(static_cast<int>(grid.sizes.size()), {}, {});
  return {detail::Access::components(frame, {}, {}), {}};
}

}  // namespace ndevm
