#include "bits/transpose.hpp"

#include "core/dispatch.hpp"

namespace ndevm::detail {
namespace {

constexpr std::size_t lanes = 4;

/// Four squares of 64 by 64 bits. They are interleaved, so that every step is a vector operation.
using Tiles = std::array<std::array<Word, lanes>, 64>;

template <unsigned Half>
void swap_quadrants(Tiles& tiles) {
  constexpr Word low_halves = ~Word{0} / ((Word{1} << Half) + 1);
  for (unsigned first = 0; first < 64; first += 2 * Half) {
    for (unsigned row = first; row < first + Half; ++row) {
      std::array<Word, lanes> swapped;
      for (std::size_t lane = 0; lane < lanes; ++lane) {
        swapped[lane] = ((tiles[row][lane] >> Half) ^ tiles[row + Half][lane]) & low_halves;
      }
      for (std::size_t lane = 0; lane < lanes; ++lane) tiles[row][lane] ^= swapped[lane] << Half;
      for (std::size_t lane = 0; lane < lanes; ++lane) tiles[row + Half][lane] ^= swapped[lane];
    }
  }
  if constexpr (Half > 1) swap_quadrants<Half / 2>(tiles);
}

/// Writes `width` columns, of `stride` words each, from the rows' first bytes.
void transpose_strip(const std::uint8_t* bytes, Key rows, Key row_bytes, Key width, Word* columns,
                     std::size_t stride) {
  const Word wanted = ~Word{0} >> (64 - width);
  for (Key first = 0; first < rows; first += 64 * lanes, columns += lanes) {
    Tiles tiles;
    if (rows - first < 64 * lanes) tiles = {};
    Word any = 0;
    for (std::size_t lane = 0; lane < lanes && first + 64 * lane < rows; ++lane) {
      const Key count = std::min<Key>(64, rows - first - 64 * lane);
      for (Key row = 0; row < count; ++row, bytes += row_bytes) {
        Word word = 0;
        std::memcpy(&word, bytes, sizeof word);
        tiles[row][lane] = word;
        any |= word;
      }
    }
    if ((any & wanted) != 0) {
      swap_quadrants<32>(tiles);
    } else {
      tiles = {};
    }
    for (Key column = 0; column < width; ++column) {
      std::memcpy(columns + column * stride, &tiles[column], sizeof tiles[column]);
    }
  }
}

}  // namespace

Buffer<Key> positions_by_column(const BitArray& matrix, Key rows, Key columns, Key pitch) {
  const std::size_t stride = (words_for(rows) + lanes - 1) / lanes * lanes;
  Buffer<Word> strip(std::min<Key>(64, columns) * stride);
  Buffer<Key> positions;
  positions.reserve(count_bits(matrix) + position_slack);
  for (Key first = 0; first < columns; first += 64) {
    const Key width = std::min<Key>(64, columns - first);
    vectorised<transpose_strip>(reinterpret_cast<const std::uint8_t*>(matrix.data()) + first / 8,
                                rows, pitch / 8, width, strip.data(), stride);
    for (Key column = 0; column < width; ++column) {
      append_positions(std::span(strip).subspan(column * stride, stride), (first + column) * rows,
                       positions);
    }
  }
  return positions;
}

}  // namespace ndevm::detail
