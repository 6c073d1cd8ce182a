// In two dimensions the edges are the brinks, split where edges of the other direction cross them.
#include "core/checks.hpp"
#include "core/dispatch.hpp"
#include "core/storage.hpp"
#include "drivers/dense/dense.hpp"

namespace ndevm::detail::dense {
namespace {

/// A brink's inner point where it is split.
struct Crossing {
  std::size_t brink_end;
  Key key;
};

/// Sweeps the brinks, with a byte for each row that says whether an edge runs along it.
Buffer<Crossing> find_crossings(std::span<const Key> keys, Key height) {
  Buffer<Crossing> crossings;
  Buffer<std::uint8_t> live_rows(height + sizeof(Key), 0);
  std::uint8_t* const live = live_rows.data();
  Key column = 0;
  for (std::size_t index = 0; index < keys.size(); index += 2) {
    column += height & -static_cast<Key>(keys[index] - column >= height);
    if (keys[index] - column >= height) [[unlikely]] {
      column = keys[index] - keys[index] % height;
    }
    const Key low = keys[index] - column;
    const Key high = keys[index + 1] - column;
    // One test, and rarely true: the brink is long, or its one inner row is live.
    if (high - low + live[low + 1] * static_cast<Key>(high - low > 1) > 2) [[unlikely]] {
      for (Key row = low + 1; row < high; ++row) {
        const void* const found = std::memchr(live + row, 1, high - row);
        if (found == nullptr) break;
        row = static_cast<const std::uint8_t*>(found) - live;
        crossings.push_back({index + 1, column + row});
      }
    }
    live[low] ^= 1;
    live[high] ^= 1;
  }
  return crossings;
}

void write_edges(std::span<const Crossing> crossings, std::uint32_t extreme_count,
                 std::uint32_t* indices, Buffer<std::size_t>& ends) {
  std::uint32_t next = 0;
  std::uint32_t crossing_vertex = extreme_count;
  const auto count_up_to = [&](std::size_t end) {
    for (const auto stop = static_cast<std::uint32_t>(end); next < stop; ++next) *indices++ = next;
  };
  for (const Crossing& crossing : crossings) {
    count_up_to(crossing.brink_end);
    indices = std::fill_n(indices, 2, crossing_vertex++);
  }
  count_up_to(extreme_count);
  append_even_ends(extreme_count / 2 + crossings.size(), 2, 0, ends);
}

}  // namespace

Boundary planar_boundary(const VertexView& vertices) {
  const Frame& lattice = Access::frame(vertices);
  const std::span<const Key> keys = Access::words(vertices);
  const Buffer<Crossing> crossings = vectorised<find_crossings>(keys, lattice.stride[0]);

  Buffer<Key> words;
  words.reserve(checked_index(keys.size() + crossings.size()));
  words.append(keys);
  for (const Crossing& crossing : crossings) words.push_back(crossing.key);
  std::vector<IndexLists> edges(1);
  Buffer<std::uint32_t>& indices = Access::indices(edges[0]);
  indices.resize(keys.size() + 2 * crossings.size());
  vectorised<write_edges>(std::span(crossings), static_cast<std::uint32_t>(keys.size()),
                          indices.data(), Access::ends(edges[0]));
  return Access::boundary(lattice, std::move(words), std::move(edges));
}

}  // namespace ndevm::detail::dense
