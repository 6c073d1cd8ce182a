#include "bits/transpose.hpp"

#include "core/dispatch.hpp"

namespace ndevm::detail {
namespace {

constexpr std::size_t lanes = 4;

/// Four squares of 64 by 64 bits. They are interleaved, so that every step is a vector operation.
using Tiles = std::array<std::array<Word, lanes>, 64>;

/// A square is transposed by swapping its two off-diagonal quadrants, and then those of each
/// quadrant. XORing both with their difference swaps them.
template <unsigned Half>
void swap_quadrants(Tiles& tiles) {
  // `Half` ones and `Half` zeros by turns, as 0x5555... is all ones over 3.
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

void count_strips(const std::uint8_t* bytes, Key rows, Key row_bytes,
                  std::span<std::size_t> counts) {
  // The last strip's word runs on into the next row.
  const Key last_bytes = row_bytes - 8 * (counts.size() - 1);
  const Word last_bits = ~Word{0} >> (64 - 8 * last_bytes);
  for (Key row = 0; row < rows; ++row, bytes += row_bytes) {
    for (std::size_t strip = 0; strip < counts.size(); ++strip) {
      Word word = 0;
      std::memcpy(&word, bytes + 8 * strip, sizeof word);
      counts[strip] += std::popcount(strip + 1 == counts.size() ? word & last_bits : word);
    }
  }
}

}  // namespace

std::vector<std::size_t> ColumnStrips::count(Key first_row, Key end_row) const {
  std::vector<std::size_t> counts(words_for(columns_));
  vectorised<count_strips>(bytes_ + first_row * row_bytes_, end_row - first_row, row_bytes_,
                           std::span(counts));
  return counts;
}

template <class Visit>
void ColumnStrips::for_each_column(std::size_t strip, Buffer<Word>& scratch,
                                   const Visit& visit) const {
  const std::size_t stride = (words_for(rows_) + lanes - 1) / lanes * lanes;
  const Key first = strip * width;
  const Key columns = std::min(width, columns_ - first);
  scratch.resize(columns * stride);
  vectorised<transpose_strip>(bytes_ + first / 8, rows_, row_bytes_, columns, scratch.data(),
                              stride);
  for (Key column = 0; column < columns; ++column) {
    visit(std::span<const Word>(scratch).subspan(column * stride, stride),
          (first + column) * rows_);
  }
}

void ColumnStrips::list(std::size_t strip, Key* out) const {
  constexpr std::size_t piece = 64;
  Buffer<Word> scratch;
  Buffer<Key> positions;
  for_each_column(strip, scratch, [&](std::span<const Word> words, Key base) {
    for (std::size_t first = 0; first < words.size(); first += piece) {
      positions.clear();
      append_positions(words.subspan(first, std::min(piece, words.size() - first)),
                       base + 64 * first, positions);
      out = std::copy(positions.begin(), positions.end(), out);
    }
  });
}

void ColumnStrips::xor_into(Word* words, Key step) const {
  Buffer<Word> scratch;
  Key start = 0;
  for (std::size_t strip = 0; strip < words_for(columns_); ++strip) {
    for_each_column(strip, scratch, [&](std::span<const Word> column, Key) {
      Word* out = words + start / 64;
      Word carried = 0;
      for (const Word word : column.first(words_for(rows_))) {
        *out++ ^= word << start % 64 | carried;
        carried = word >> 1 >> (63 - start % 64);
      }
      *out ^= carried;
      start += step;
    });
  }
}

void ColumnStrips::append_all(Buffer<Key>& positions) const {
  Buffer<Word> scratch;
  for (std::size_t strip = 0; strip < words_for(columns_); ++strip) {
    for_each_column(strip, scratch, [&](std::span<const Word> words, Key base) {
      append_positions(words, base, positions);
    });
  }
}

}  // namespace ndevm::detail
