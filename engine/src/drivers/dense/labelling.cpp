#include <atomic>

#include "bits/cells.hpp"
#include "bits/lone_cells.hpp"
#include "bits/tracer.hpp"
#include "core/dispatch.hpp"
#include "core/parallel.hpp"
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

/// One of so many like shares of an array's words.
std::pair<std::size_t, std::size_t> share_of_words(std::size_t size, std::size_t part,
                                                   std::size_t parts) {
  const std::size_t first = size * part / parts;
  return {first, size * (part + 1) / parts - first};
}

/// Writes the lone cells as the first components.
void write_lone_components(std::span<const Word> lone, const Frame& lattice, int threads,
                           Buffer<Key>& keys, Buffer<std::size_t>& ends) {
  const Buffer<Key> rows = row_corners(lattice, 0);
  const std::size_t corners = 2 * rows.size();
  std::vector<std::size_t> before{0};
  for (int part = 0; part < threads; ++part) {
    const auto [first, size] = share_of_words(lone.size(), part, threads);
    before.push_back(before.back() + count_bits(lone.subspan(first, size)));
  }
  keys.resize(before.back() * corners);
  ends.reserve(2 * before.back());
  ends.resize(before.back());
  parallel_for(threads, threads, [&](std::size_t part) {
    const auto [first, size] = share_of_words(lone.size(), part, threads);
    Buffer<Key> cells;
    append_positions(lone.subspan(first, size), 64 * first, cells);
    Key* const out = keys.data() + before[part] * corners;
    if (rows.size() == 2) {
      vectorised<write_corners<2>>(std::span(cells), std::span(rows), out);
    } else {
      vectorised<write_corners<4>>(std::span(cells), std::span(rows), out);
    }
    for (std::size_t cell = before[part], end = before[part + 1]; cell < end; ++cell) {
      ends[cell] = (cell + 1) * corners;
    }
  });
}

/// Takes the lone cells out of `cells`, and returns them.
Buffer<Word> take_lone_cells(BitArray& cells, const Frame& lattice, int threads) {
  BitArray joined;
  joined.resize(cells.size(), BitArray::reach(lattice, 0));
  Buffer<Word> lone(cells.size());
  parallel_for(threads, threads, [&](std::size_t part) {
    constexpr std::size_t block = 1024;  // Its passes find the words in the nearest cache.
    const auto [start, size] = share_of_words(cells.size(), part, threads);
    for (std::size_t first = start; first < start + size; first += block) {
      const std::span<const Word> words(cells.data() + first,
                                        std::min(block, start + size - first));
      std::fill_n(&lone[first], words.size(), 0);
      split_lone_cells(words, strides_from(lattice, 0), joined.data() + first, &lone[first]);
    }
  });
  cells = std::move(joined);
  return lone;
}

}  // namespace

std::optional<Components> components(const VertexView& vertices, Connectivity connectivity,
                                     int threads, std::size_t budget) {
  const Frame& lattice = Access::frame(vertices);
  BitArray cells = cells_of(vertices, threads);
  std::atomic<std::size_t> run_count = 0;
  parallel_for(threads, threads, [&](std::size_t part) {
    const auto [first, size] = share_of_words(cells.size(), part, threads);
    run_count += vectorised<count_runs>(std::span(cells).subspan(first, size));
  });
  if (run_count > budget) return std::nullopt;

  // Components that touch repeat a vertex; this much room spares most shapes a copy.
  Buffer<Key> keys;
  keys.reserve(vertices.size() * (lattice.dimension + 1) / 2);
  Buffer<std::size_t> ends;
  if (connectivity == Connectivity::face && lattice.dimension > 1) {
    write_lone_components(take_lone_cells(cells, lattice, threads), lattice, threads, keys, ends);
  }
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
