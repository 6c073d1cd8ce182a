#include "bits/cells.hpp"
#include "bits/tracer.hpp"
#include "core/dispatch.hpp"
#include "core/storage.hpp"
#include "drivers/dense/dense.hpp"
#include "drivers/dense/slab_labelling.hpp"

namespace ndevm::detail::dense {
namespace {

std::size_t count_runs(std::span<const Word> cells) {
  const Shifted below = Shifted::below(cells.data(), 1);
  std::size_t count = 0;
  for (std::size_t index = 0; index < cells.size(); ++index)
    count += std::popcount(cells[index] & ~below[index]);
  return count;
}

template <std::size_t Rows>
void write_corners(std::span<const Key> cells, std::span<const Key> rows, Key* __restrict keys) {
  std::array<Key, 2 * Rows> corners;
  for (std::size_t first = 0; first < rows.size(); first += Rows) {
    for (std::size_t corner = 0; corner < corners.size(); ++corner) {
      corners[corner] = rows[first + corner / 2] + corner % 2;
    }
    Key* out = keys + 2 * first;
    for (const Key cell : cells) {
      for (std::size_t corner = 0; corner < corners.size(); ++corner) {
        out[corner] = cell + corners[corner];
      }
      out += 2 * rows.size();
    }
  }
}

void append_lone_cells(std::span<const Word> lone, const Frame& lattice, Buffer<Key>& keys,
                       Buffer<std::size_t>& ends) {
  const Buffer<Key> rows = row_corners(lattice, 0);
  const std::size_t corners = 2 * rows.size();
  Buffer<Key> cells;
  append_positions(lone, 0, cells);
  Key* const out = keys.room(cells.size() * corners);
  if (rows.size() == 2) {
    vectorised<write_corners<2>>(std::span(cells), std::span(rows), out);
  } else {
    vectorised<write_corners<4>>(std::span(cells), std::span(rows), out);
  }
  append_even_ends(cells.size(), corners, keys.size(), ends);
  keys.resize(keys.size() + cells.size() * corners);
}

}  // namespace

std::optional<Components> components(const VertexView& vertices, Connectivity connectivity,
                                     int threads, std::size_t budget) {
  const Frame& lattice = Access::frame(vertices);
  BitArray cells = cells_of(vertices, threads);
  if (vectorised<count_runs>(std::span(cells)) > budget) return std::nullopt;
  Buffer<Word> lone;
  if (connectivity == Connectivity::face) {
    BitArray joined;
    lone.assign(cells.size(), 0);
    split_lone_cells(cells, lattice, 0, joined, lone.data());
    cells = std::move(joined);
  }

  // Components that touch repeat a vertex; this much room spares most shapes a copy.
  Buffer<Key> keys;
  keys.reserve(vertices.size() * (lattice.dimension + 1) / 2);
  Buffer<std::size_t> ends;
  append_lone_cells(lone, lattice, keys, ends);
  if (threads == 1) {
    RunLabeller runs;
    runs.label(cells, lattice, 0, connectivity);
    Tracer().trace(runs, lattice, 0, keys, ends);
  } else {
    trace_by_slabs(cells, lattice, connectivity, balanced_layers(vertices, 1, threads), keys, ends);
  }
  return Access::components(lattice, std::move(keys), std::move(ends));
}

LabelledRuns label_runs(const VertexView& vertices, Connectivity connectivity) {
  const Frame& lattice = Access::frame(vertices);
  RunLabeller runs;
  runs.label(cells_of(vertices), lattice, 0, connectivity);
  Buffer<Key> corners;
  runs.append_run_ends(corners);
  const Key across = BitArray::reach(lattice, 0) - 1;
  Key* const keys = corners.data();
  for (std::size_t high = 1, size = corners.size(); high < size; high += 2) keys[high] += across;
  return Access::runs(Access::list(lattice, std::move(corners)), runs.take_labels(),
                      runs.component_count());
}

}  // namespace ndevm::detail::dense
