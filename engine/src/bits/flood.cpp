#include "bits/flood.hpp"

#include "bits/cells.hpp"
#include "core/dispatch.hpp"
#include "ndevm/interrupt.hpp"

namespace ndevm::detail {
namespace {

/// The runs of `open` that hold a bit of `seeds`, all of which lie in it.
Word seeded_runs(Word open, Word seeds) {
  // A carry runs upwards by itself. Downwards, the reach doubles with each step.
  Word reached = seeds | (((open + seeds) ^ open) & open);
  for (int step = 1; step < 64; step *= 2) {
    reached |= open & reached >> step;
    open &= open >> step;
  }
  return reached;
}

/// One pass upwards, in which the flood only rises along each axis. In open space that is all of
/// it. `reached` starts with some empty cells.
void rise(const BitArray& cells, std::span<const Key> strides, Word* reached) {
  Word carry = 0;
  for (std::size_t index = 0; index < cells.size(); ++index) {
    const Word open = ~cells.data()[index];
    Word seeds = reached[index] | carry;
    for (const Key stride : strides) seeds |= Shifted::below(reached, stride)[index];
    seeds &= open;
    if (seeds != 0 && seeds != open) seeds = seeded_runs(open, seeds);
    reached[index] = seeds;
    carry = seeds >> 63;
  }
}

/// Adds the cells on either side of reached ones, along one axis.
void add_neighbours(std::span<const Word> reached, Key stride, Word* __restrict beside) {
  const Shifted below = Shifted::below(reached.data(), stride);
  const Shifted above = Shifted::above(reached.data(), stride);
  for (std::size_t index = 0; index < reached.size(); ++index) {
    beside[index] |= below[index] | above[index];
  }
}

struct Flood {
  /// Adds to the next wave, with no branch to mispredict. The margins have no open cells.
  void offer(std::ptrdiff_t index, Word cells) {
    const Word before = entered[index];
    const Word fresh = cells & open[index];
    entered[index] = before | fresh;
    *next = index;
    next += static_cast<int>(before == 0) & static_cast<int>(fresh != 0);
  }

  /// The empty cells that have not been reached, and those of them that are about to be.
  Word* open;
  Word* entered;
  std::ptrdiff_t* next;
};

/// Returns the end of the next wave. `strides` are for all axes but the last.
std::ptrdiff_t* advance_wave(Flood flood, std::span<const std::ptrdiff_t> wave,
                             std::span<const Key> strides) {
  for (const std::ptrdiff_t index : wave) {
    const Word reached = seeded_runs(flood.open[index], std::exchange(flood.entered[index], 0));
    flood.open[index] ^= reached;
    flood.offer(index - 1, reached << 63);
    flood.offer(index + 1, reached >> 63);
    for (const Key stride : strides) {
      const auto words = static_cast<std::ptrdiff_t>(stride / 64);
      const unsigned bits = stride % 64;
      // Two shifts, because one by 64 is undefined.
      flood.offer(index - words - 1, reached << 1 << (63 - bits));
      flood.offer(index - words, reached >> bits);
      flood.offer(index + words, reached << bits);
      flood.offer(index + words + 1, reached >> 1 >> (63 - bits));
    }
  }
  return flood.next;
}

}  // namespace

// The empty last layer of each axis lies, in the flat array, just before the first layer of the
// next row or plane. So it surrounds the cells everywhere but under the first axis.
void fill_enclosed(BitArray& cells, const Frame& lattice) {
  const std::size_t size = cells.size();
  const std::span<const Key> strides = strides_from(lattice, 0).first(lattice.dimension - 1);
  BitArray reached(lattice);
  set_range(reached.data(), 0, lattice.stride[0]);
  set_range(reached.data(), lattice.points() - 1, lattice.points());
  for (std::size_t index = 0; index < words_for(lattice.stride[0]); ++index) {
    reached.data()[index] &= ~cells.data()[index];
  }
  vectorised<rise>(cells, strides, reached.data());

  BitArray entered(lattice);
  for (const Key stride : strides_from(lattice, 0)) {
    poll_interrupt(size);
    vectorised<add_neighbours>(std::span<const Word>(reached), stride, entered.data());
  }
  BitArray open = std::move(reached);
  std::transform(open.begin(), open.end(), cells.begin(), open.begin(),
                 [](Word outside, Word filled) { return ~(outside | filled); });
  Buffer<std::ptrdiff_t> wave;
  for (std::size_t index = 0; index < size; ++index) {
    if ((entered.data()[index] &= open.data()[index]) != 0) wave.push_back(index);
  }
  for (Buffer<std::ptrdiff_t> next; !wave.empty(); wave.swap(next)) {
    poll_interrupt(wave.size());
    next.clear();
    const std::size_t most = std::min(size, 4 * lattice.dimension * wave.size());
    next.end_at(vectorised<advance_wave>(Flood{open.data(), entered.data(), next.room(most + 1)},
                                         std::span<const std::ptrdiff_t>(wave), strides));
  }
  std::transform(cells.begin(), cells.end(), open.begin(), cells.begin(), std::bit_or());
}

}  // namespace ndevm::detail
