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

/// The cells that have no neighbour below them on any axis.
std::size_t count_lowest_corners(std::span<const Word> cells, const Frame& lattice) {
  std::size_t count = 0;
  for (std::size_t index = 0; index < cells.size(); ++index) {
    Word corners = cells[index];
    if (corners == 0) continue;
    for (const Key stride : strides_from(lattice, 0)) {
      corners &= ~Shifted::below(cells.data(), stride)[index];
    }
    count += std::popcount(corners);
  }
  return count;
}

/// `budget` is for a shape whose corners are its extreme vertices. A checkerboard has far more. If
/// they may not even fit in memory, it is left to the paths that count before they build.
bool are_too_many(std::size_t runs, std::size_t budget, const VertexView& vertices,
                  const BitArray& cells) {
  if (runs <= budget) return false;
  const std::size_t corners =
      vectorised<count_lowest_corners>(std::span(cells), Access::frame(vertices))
      << vertices.dimension();
  return corners > growth_budget(vertices.size()) || runs > budget * (corners / vertices.size());
}

/// `corners` are the offsets from a cell to its corners, a multiple of `Group` in number.
template <std::size_t Group>
void write_corners(std::span<const Key> cells, std::span<const Key> corners, Key* __restrict keys) {
  const std::size_t count = Group < 16 ? Group : corners.size();
  for (const Key cell : cells) {
    for (std::size_t first = 0; first < count; first += Group, keys += Group) {
      for (std::size_t index = 0; index < Group; ++index)
        keys[index] = cell + corners[first + index];
    }
  }
}

/// Writes the lone cells as the first components.
void write_lone_components(std::span<const Word> lone, const Frame& lattice, int threads,
                           Buffer<Key>& keys, Buffer<std::size_t>& ends) {
  std::array<Key, 1 << max_dimension> offsets;
  Key* end = offsets.data();
  for (const Key row : row_corners(lattice, 0)) {
    *end++ = row;
    *end++ = row + 1;
  }
  const std::span<const Key> corners(offsets.data(), end);
  const std::vector<Buffer<Key>> found = Split(threads, lone.size()).map([&](Share share) {
    Buffer<Key> cells;
    append_positions(share.of(lone), 64 * share.first, cells);
    return cells;
  });
  const auto count_before = [&](std::size_t share) {
    std::size_t count = 0;
    for (const Buffer<Key>& cells : std::span(found).first(share)) count += cells.size();
    return count;
  };
  const std::size_t count = count_before(found.size());
  keys.resize(count * corners.size());
  ends.reserve(2 * count);
  vectorised<append_even_ends>(count, corners.size(), 0, ends);
  parallel_for(threads, found.size(), [&](std::size_t share) {
    const std::span<const Key> cells = found[share];
    Key* const out = keys.data() + count_before(share) * corners.size();
    if (corners.size() == 4) return vectorised<write_corners<4>>(cells, corners, out);
    if (corners.size() == 8) return vectorised<write_corners<8>>(cells, corners, out);
    vectorised<write_corners<16>>(cells, corners, out);
  });
}

/// Takes the lone cells out of `cells`, and returns them.
Buffer<Word> take_lone_cells(BitArray& cells, const Frame& lattice, int threads) {
  BitArray joined;
  joined.resize(cells.size(), BitArray::reach(lattice, 0));
  Buffer<Word> lone(cells.size());
  Split(threads, cells.size()).run([&](Share share) {
    constexpr std::size_t block = 1024;  // Its passes find the words in the nearest cache.
    for (std::size_t first = share.first; first < share.end; first += block) {
      const std::span<const Word> words(cells.data() + first, std::min(block, share.end - first));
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
  Split(threads, cells.size()).run([&](Share share) {
    run_count += vectorised<count_runs>(share.of(cells));
  });
  if (are_too_many(run_count, budget, vertices, cells)) return std::nullopt;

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

std::optional<LabelledRuns> label_runs(const VertexView& vertices, Connectivity connectivity,
                                       std::size_t budget) {
  const Frame& lattice = Access::frame(vertices);
  const BitArray cells = cells_of(vertices);
  const std::size_t run_count = vectorised<count_runs>(std::span(cells));
  if (are_too_many(run_count, budget, vertices, cells)) return std::nullopt;
  RunLabeller runs;
  runs.label(cells, lattice, 0, connectivity);
  Buffer<Key> corners;
  runs.append_run_ends(corners);
  const Key across = BitArray::reach(lattice, 0) - 1;
  Key* const keys = corners.data();
  for (std::size_t high = 1, size = corners.size(); high < size; high += 2) keys[high] += across;
  return Access::runs(Access::list(lattice, std::move(corners)), runs.take_labels(),
                      runs.component_count());
}

}  // namespace ndevm::detail::dense
