#include "bits/cells.hpp"

#include "bits/folds.hpp"
#include "bits/tile.hpp"
#include "core/dispatch.hpp"
#include "core/limits.hpp"
#include "core/parallel.hpp"
#include "ndevm/interrupt.hpp"

namespace ndevm::detail {
namespace {

/// Sets each brink's cells within the word where it starts or ends. Neighbouring keys mostly change
/// the same word, and each would wait for the last, so distant parts of the list take turns.
void scatter_rows(std::span<const Key> keys, Word* words) {
  constexpr std::size_t parts = 12;
  constexpr std::size_t part = 24;
  const auto flip_from = [words](Key key) { words[key / 64] ^= ~Word{0} << (key % 64); };
  for (; keys.size() >= parts * part; keys = keys.subspan(parts * part)) {
    // The processor does not foresee reads in this order, so the next block is asked for.
    const Key* const next = keys.data() + std::min(parts * part, keys.size() - parts * part);
    for (std::size_t index = 0; index < part; ++index) {
      __builtin_prefetch(next + parts * index);
      __builtin_prefetch(next + parts * index + parts / 2);
      for (std::size_t turn = 0; turn < parts; ++turn) flip_from(keys[turn * part + index]);
    }
  }
  const std::size_t rest = keys.size() / parts;
  for (std::size_t index = 0; index < rest; ++index) {
    for (std::size_t turn = 0; turn < parts; ++turn) flip_from(keys[turn * rest + index]);
  }
  for (const Key key : keys.subspan(parts * rest)) flip_from(key);
}

/// Completes the prefix XOR along the last axis: a word's top bit says if it left a brink open.
void carry_rows(std::span<Word> words) {
  Word carry = 0;
  for (Word& word : words) {
    const Word own = word;
    word = own ^ carry;
    carry ^= -(own >> 63);
  }
}

/// Every line holds an even number of bits, so the prefix XOR may run on from one to the next.
void integrate(std::span<Word> words, Key stride) {
  if (stride >= 64) {
    const Shifted below = Shifted::below(words.data(), stride);
    for (std::size_t index = 0; index < words.size(); ++index) words[index] ^= below[index];
    return;
  }
  // Within a word the prefix XOR takes doubling shifts. The word before then adds its last `stride`
  // bits to every stretch of that length, which a product with `repeat` lays out.
  Word repeat = 0;
  for (Key place = 0; place < 64; place += stride) repeat |= bit(place);
  Word previous = 0;
  for (Word& word : words) {
    Word sum = word;
    for (Key step = stride; step < 64; step *= 2) sum ^= sum << step;
    word = previous = sum ^ (previous >> (64 - stride)) * repeat;
  }
}

/// Like `scatter_rows`, with each brink first pressed into a window. What lay outside cancels.
void scatter_clamped(const VertexView& vertices, const Frame& window, Word* words) {
  const Frame& own = Access::frame(vertices);
  const std::size_t width = own.words_per_vertex();
  const int last = window.dimension - 1;
  const auto clamped = [&](int axis, Coord value) {
    return window.offset(axis, std::clamp(value, window.low[axis], window.high[axis]));
  };
  const Key* stored = Access::words(vertices).data();
  Point start{};
  for (std::size_t left = vertices.size() / 2; left > 0; --left, stored += 2 * width) {
    own.load(stored, start.data());
    Key row = 0;
    for (int axis = 0; axis < last; ++axis) row += clamped(axis, start[axis]) * window.stride[axis];
    for (const Coord end : {start[last], own.brink_end(stored, start[last])}) {
      const Key key = row + clamped(last, end);
      words[key / 64] ^= ~Word{0} << (key % 64);
    }
  }
}

void write_ending(std::span<const Word> cells, Key stride, Word* __restrict ending) {
  for (std::size_t at = 0; at < cells.size(); at += tile_words) {
    store_tile(ending + at, load_tile(&cells[at], stride / 8) & ~load_tile(&cells[at]));
  }
}

bool write_differences(Shifted below, Shifted cells, std::size_t size, Word* __restrict forward,
                       Word* __restrict backward) {
  Word any = 0;
  for (std::size_t index = 0; index < size; ++index) {
    const Word before = below[index];
    const Word after = cells[index];
    forward[index] = before & ~after;
    backward[index] = after & ~before;
    any |= before ^ after;
  }
  return any != 0;
}

}  // namespace

void spread_rows(BitArray& cells, const Frame& lattice) {
  carry_rows(cells);
  for (int axis = 0; axis + 1 < lattice.dimension; ++axis) {
    integrate_at(cells, lattice.stride[axis]);
  }
}

BitArray cells_of(const VertexView& vertices, int threads) {
  const Frame& lattice = Access::frame(vertices);
  BitArray cells(lattice);
  const std::span<const Key> keys = Access::words(vertices);
  // Threads must not share a word.
  const auto word_start = [&](std::size_t index) {
    return index == keys.size() ? keys.end()
                                : std::ranges::lower_bound(keys, keys[index] / 64 * 64);
  };
  Split(threads, keys.size()).run([&](Share share) {
    vectorised<scatter_rows>(std::span(word_start(share.first), word_start(share.end)),
                             cells.data());
  });
  spread_rows(cells, lattice);
  return cells;
}

BitArray cells_of(const VertexView& vertices, const Frame& lattice) {
  if (Access::frame(vertices) == lattice) return cells_of(vertices);
  BitArray cells(lattice);
  vectorised<scatter_clamped>(vertices, lattice, cells.data());
  spread_rows(cells, lattice);
  return cells;
}

void integrate_at(BitArray& bits, Key stride) {
  poll_interrupt(bits.size());
  vectorised<integrate>(std::span(bits), stride);
}

void differentiate(BitArray& bits, std::span<const Key> strides) {
  for (const Key stride : strides) fold_below(bits, Fold::different, stride);
}

Buffer<Key> vertices_of(BitArray cells, const Frame& lattice, int first_axis) {
  differentiate(cells, strides_from(lattice, first_axis));
  if (cells.size() >> 16 != 0) check_result_size(count_bits(cells), sizeof(Key));
  Buffer<Key> keys;
  append_positions(cells, 0, keys);
  return keys;
}

void mark_ending(const BitArray& cells, Key stride, Word* ending) {
  NDEVM_ASSERT(cells.size() % tile_words == 0 && stride % 8 == 0);
  vectorised<write_ending>(std::span(cells), stride, ending);
}

bool split_differences(Shifted below, Shifted cells, std::size_t size, Word* forward,
                       Word* backward) {
  return vectorised<write_differences>(below, cells, size, forward, backward);
}

std::vector<Key> balanced_layers(const VertexView& vertices, Key step, int parts) {
  const Frame& lattice = Access::frame(vertices);
  std::vector<Key> cuts{0};
  const Split split(parts, vertices.size());
  for (int part = 1; part < parts; ++part) {
    const Key layer = Access::words(vertices)[split.start(part)] / lattice.stride[0];
    if (layer - layer % step > cuts.back()) cuts.push_back(layer - layer % step);
  }
  cuts.push_back(lattice.extent(0));
  return cuts;
}

Buffer<Key> row_corners(const Frame& lattice, int first_axis) {
  Buffer<Key> corners(std::size_t{1} << (lattice.dimension - 1 - first_axis));
  corners[0] = 0;
  std::size_t count = 1;
  for (int axis = lattice.dimension - 2; axis >= first_axis; --axis, count *= 2) {
    for (std::size_t index = 0; index < count; ++index) {
      corners[count + index] = corners[index] + lattice.stride[axis];
    }
  }
  return corners;
}

}  // namespace ndevm::detail
