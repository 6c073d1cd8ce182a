// In two dimensions the edges are the brinks, split where edges of the other direction cross them.
#include <limits>
#include <numeric>
#include <string>

#include "core/checks.hpp"
#include "core/dispatch.hpp"
#include "core/parallel.hpp"
#include "core/storage.hpp"
#include "drivers/dense/dense.hpp"

namespace ndevm::detail::dense {
namespace {

/// A brink's inner point where it is split: the brink's first vertex, and how far above it.
struct Crossing {
  std::uint32_t vertex;
  Key rise;
};

/// The types of a row's number and of its flag. Neighbouring bytes hold up one another's loads and
/// stores, so flags are wider where they all fit the nearest cache anyway.
struct FewRows {
  using Row = std::uint16_t;
  using Flag = wchar_t;
  static constexpr Key most = 2048;
};
struct ManyRows {
  using Row = Key;
  using Flag = char;
};

/// Writes the row of each key, if their distances from `column` fit in `Near`. A product with
/// 2^bits / height then takes the place of a division.
template <class Near, class Row>
bool write_near_rows(std::span<const Key> keys, Key column, Key height, Row* __restrict rows) {
  constexpr int bits = 8 * sizeof(Near);
  using Product = std::conditional_t<bits == 16, std::uint32_t, Key>;
  if ((height | (keys.back() - column)) >> bits != 0) return false;
  const auto divisor = static_cast<Near>(height);
  const auto reciprocal = static_cast<Near>(std::numeric_limits<Near>::max() / divisor);
  for (const Key key : keys) {
    // The reciprocal is rounded down, so the quotient may be one short. If it is not, taking off
    // one more height wraps round, and the minimum ignores that.
    const auto near = static_cast<Near>(static_cast<Near>(key) - static_cast<Near>(column));
    const auto quotient = static_cast<Near>(Product{near} * reciprocal >> bits);
    const auto row = static_cast<Near>(near - quotient * divisor);
    *rows++ = static_cast<Row>(std::min(row, static_cast<Near>(row - divisor)));
  }
  return true;
}

template <class Row>
void write_rows(std::span<const Key> keys, Key height, Row* rows) {
  const Key column = keys.back() >> 16 == 0 ? 0 : keys[0] - keys[0] % height;
  if (write_near_rows<std::uint16_t>(keys, column, height, rows)) return;
  if (write_near_rows<std::uint32_t>(keys, column, height, rows)) return;
  for (const Key key : keys) *rows++ = static_cast<Row>(key % height);
}

template <class Flag>
void add_long_crossings(const Flag* rows, Key length, std::uint32_t vertex,
                        Buffer<Crossing>& crossings) {
  for (Key rise = 1; rise < length; ++rise) {
    const Flag* const found = std::char_traits<Flag>::find(rows + rise, length - rise, 1);
    if (found == nullptr) break;
    rise = found - rows;
    crossings.push_back({vertex, rise});
  }
}

/// Flips the rows of brinks from `step` on, until one is longer than 2. Each shifts one bit into
/// `crossed`, set if it has an inner row and that is live. Out of line, it has the registers to
/// itself.
template <bool Rising, class Row, class Flag>
[[gnu::noinline]] std::size_t pass_short_brinks(std::span<const Row> rows, std::size_t step,
                                                Flag* live, std::uint64_t& crossed) {
  std::uint64_t bits = crossed;
  for (; step < rows.size(); step += 2) {
    const std::size_t index = Rising ? step : rows.size() - 2 - step;
    const std::size_t low = rows[index];
    const std::size_t high = rows[index + 1];
    const std::size_t inner = high - low - 1;
    if (inner > 1) break;
    bits = 2 * bits + (static_cast<std::uint32_t>(inner) & live[low + 1]);
    live[low] ^= 1;
    live[high] ^= 1;
  }
  crossed = bits;
  return step;
}

/// Sweeps the vertices from `first` to `end`, starting at an end of the shape, with a flag for each
/// row that says whether an edge runs along it.
template <class Rows, bool Rising>
void find_crossings(std::span<const Key> keys, std::size_t first, std::size_t end, Key height,
                    Buffer<Crossing>& crossings) {
  using Row = typename Rows::Row;
  // On a small shape, allocating the flags would be much of the work.
  std::array<typename Rows::Flag, FewRows::most> few;
  Buffer<typename Rows::Flag> many(height > few.size() ? height : 0);
  auto* const live = many.empty() ? few.data() : many.data();
  std::fill_n(live, height, 0);
  crossings.reserve((end - first) / 32);
  std::array<Row, 128> rows;
  while (first < end) {
    const std::size_t size = std::min(end - first, rows.size());
    const std::size_t start = Rising ? (first += size) - size : end -= size;
    write_rows(keys.subspan(start, size), height, rows.data());
    // Keys are read in bursts, which the processor does not foresee. Those of the next batch but
    // one can arrive while this one is swept.
    if (end - first >= 2 * rows.size()) {
      const Key* const ahead = &keys[Rising ? first + rows.size() : end - 2 * rows.size()];
      for (std::size_t key = 0; key < rows.size(); key += 8) __builtin_prefetch(ahead + key);
    }
    std::uint64_t crossed = 0;
    for (std::size_t step = 0; step < size; step += 2) {
      const auto index = [&] { return Rising ? step : size - 2 - step; };
      if (rows[index() + 1] - rows[index()] <= 2) {
        step =
            pass_short_brinks<Rising>(std::span<const Row>(rows.data(), size), step, live, crossed);
        if (step == size) break;
      }
      const std::size_t low = rows[index()];
      const std::size_t high = rows[index() + 1];
      add_long_crossings(live + low, high - low, static_cast<std::uint32_t>(start + index()),
                         crossings);
      crossed *= 2;
      live[low] ^= 1;
      live[high] ^= 1;
    }
    for (; crossed != 0; crossed &= crossed - 1) {
      const std::size_t from_last = 2 * std::countr_zero(crossed);
      const std::size_t index = Rising ? size - 2 - from_last : from_last;
      crossings.push_back({static_cast<std::uint32_t>(start + index), 1});
    }
  }
}

/// No edge runs past either end of the shape, so the halves need nothing from each other.
template <class Rows>
void find_crossings_in_half(std::span<const Key> keys, std::size_t half, Key height,
                            Buffer<Crossing>& crossings) {
  const std::size_t middle = keys.size() / 4 * 2;
  if (half == 0) return find_crossings<Rows, true>(keys, 0, middle, height, crossings);
  find_crossings<Rows, false>(keys, middle, keys.size(), height, crossings);
}

/// Writes some of the vertices and brinks as they are.
void copy_brinks(std::span<const Key> keys, std::size_t first, std::size_t end, Key* words,
                 std::uint32_t* indices, std::size_t* ends) {
  std::copy(keys.data() + 2 * first, keys.data() + 2 * end, words + 2 * first);
  std::iota(indices + 2 * first, indices + 2 * end, static_cast<std::uint32_t>(2 * first));
  for (std::size_t edge = first; edge < end; ++edge) ends[edge] = 2 * edge + 2;
}

}  // namespace

Boundary planar_boundary(const VertexView& vertices, int threads) {
  const Frame& lattice = Access::frame(vertices);
  const std::span<const Key> keys = Access::words(vertices);
  const std::size_t brinks = keys.size() / 2;
  const Key height = lattice.stride[0];
  std::array<Buffer<Crossing>, 2> halves;
  parallel_for(threads, 2, [&](std::size_t half) {
    if (height <= FewRows::most) {
      vectorised<find_crossings_in_half<FewRows>>(keys, half, height, halves[half]);
    } else {
      vectorised<find_crossings_in_half<ManyRows>>(keys, half, height, halves[half]);
    }
  });

  const std::size_t crossings = halves[0].size() + halves[1].size();
  Buffer<Key> words(checked_index(keys.size() + crossings));
  std::vector<IndexLists> edges(1);
  Buffer<std::uint32_t>& indices = Access::indices(edges[0]);
  Buffer<std::size_t>& ends = Access::ends(edges[0]);
  indices.resize(2 * (brinks + crossings));
  ends.resize(brinks + crossings);
  Split(threads, brinks).run([&](Share share) {
    vectorised<copy_brinks>(keys, share.first, share.end, words.data(), indices.data(),
                            ends.data());
  });
  // From the top of a brink down, each crossing cuts a new edge off it.
  parallel_for(threads, 2, [&](std::size_t half) {
    std::size_t number = half * halves[0].size();
    for (std::size_t left = halves[half].size(); left > 0; --left, ++number) {
      const Crossing crossing = halves[half][left - 1];
      const auto vertex = static_cast<std::uint32_t>(keys.size() + number);
      const std::size_t edge = brinks + number;
      words[vertex] = keys[crossing.vertex] + crossing.rise;
      indices[2 * edge] = vertex;
      indices[2 * edge + 1] = std::exchange(indices[crossing.vertex + 1], vertex);
      ends[edge] = 2 * edge + 2;
    }
  });
  return Access::boundary(lattice, std::move(words), std::move(edges));
}

}  // namespace ndevm::detail::dense
