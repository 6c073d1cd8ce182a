#include "masks/rows.hpp"

#include "bits/tile.hpp"
#include "core/dispatch.hpp"
#include "grid/large_pages.hpp"
#include "ndevm/interrupt.hpp"

#ifdef NDEVM_AVX2
#include <immintrin.h>
#endif

namespace ndevm::detail {
namespace {

/// Evenly spaced rows of one length. Places count cells.
struct RowStack {
  Key from;
  Key from_step;
  Key to;
  Key to_step;
  Key count;
  Key length;
};

/// Visits the rows of `part` in the order of `axes`, which are from the slowest to the fastest.
template <class Visit>
void for_each_stack(const Box& part, std::span<const int> axes, const Placement& from,
                    const Placement& to, const Visit& visit) {
  const auto dimension = static_cast<int>(axes.size());
  const int across = axes[std::max(dimension - 2, 0)];
  RowStack stack{0,
                 from.strides[across],
                 0,
                 to.strides[across],
                 dimension == 1 ? 1 : side_of(part, across),
                 side_of(part, axes.back())};
  Point cell = part.low;
  for (int place = 0; place >= 0;) {
    stack.from = from.place_of(cell, dimension);
    stack.to = to.place_of(cell, dimension);
    poll_interrupt(stack.count * words_for(stack.length));
    visit(stack);
    for (place = dimension - 3; place >= 0; --place) {
      if (++cell[axes[place]] < part.high[axes[place]]) break;
      cell[axes[place]] = part.low[axes[place]];
    }
  }
}

/// Ones under a bit, for 0 to 256.
[[gnu::always_inline]] inline Tile ones_under(Key end) {
  const Tile bytes = ~ones_from_byte(end / 8);
  if (end % 8 == 0) return bytes;
  return bytes | (~ones_from_byte(end / 8 + 1) & (bit(end % 8) - 1) * 0x0101010101010101);
}

/// A row is read from a few bits early, so that it lands on whole bytes, and both ends are masked.
void copy_stack(const std::uint8_t* source, RowStack stack, std::uint8_t* target) {
  const Key early = stack.to % 8;
  const Key whole_tiles = (early + stack.length - 1) / tile_bits;
  const Tile head = ~ones_under(early);
  const Tile tail = ones_under(early + stack.length - whole_tiles * tile_bits);
  auto from = static_cast<std::int64_t>(stack.from - early);
  target += stack.to / 8;
  for (Key row = 0; row < stack.count; ++row, from += stack.from_step) {
    const std::uint8_t* in = source + (from >> 3);
    std::uint8_t* out = target + row * (stack.to_step / 8);
    const unsigned shift = from & 7;
    Tile wanted = head;
    const auto copy_tile = [&] {
      const Tile cells = (load_tile(in) >> shift | load_tile(in + 1) << (8 - shift)) & wanted;
      std::memcpy(out, &cells, sizeof cells);
    };
    for (Key tile = 0; tile < whole_tiles; ++tile, in += sizeof(Tile), out += sizeof(Tile)) {
      copy_tile();
      wanted = ~Tile{};
    }
    wanted &= tail;
    copy_tile();
  }
}

/// Both write a byte for each of 64 bits.
void expand_by_table(Word word, std::uint8_t* bytes) {
  static constexpr auto expanded = [] {
    std::array<std::array<std::uint8_t, 8>, 256> table{};
    for (unsigned bits = 0; bits < table.size(); ++bits) {
      for (unsigned place = 0; place < 8; ++place) table[bits][place] = bits >> place & 1;
    }
    return table;
  }();
  if (word == 0) return void(std::memset(bytes, 0, 64));
  for (int byte = 0; byte < 8; ++byte) {
    std::memcpy(bytes + 8 * byte, &expanded[word >> (8 * byte) & 255], 8);
  }
}

#ifdef NDEVM_AVX2
[[NDEVM_AVX2]] inline void expand_avx2(Word word, std::uint8_t* bytes) {
  // Each byte of the word goes to eight lanes, and each of those keeps one bit of it.
  constexpr std::int64_t ones = 0x0101010101010101;
  const __m256i copies = _mm256_set1_epi64x(static_cast<std::int64_t>(word));
  const __m256i own_bit = _mm256_set1_epi64x(static_cast<std::int64_t>(0x8040201008040201));
  for (int first = 0; first < 8; first += 4) {
    const __m256i picked =
        _mm256_shuffle_epi8(copies, _mm256_setr_epi64x(first * ones, (first + 1) * ones,
                                                       (first + 2) * ones, (first + 3) * ones));
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(bytes + 8 * first),
                        _mm256_min_epu8(picked & own_bit, _mm256_set1_epi64x(ones)));
  }
}
#endif

/// Lengthens the cells to `end`, with zeros up to `first`, and returns that place. It may be
/// written 64 bytes past the end. A vector has to clear it all, which is cheap just ahead of the
/// writing.
std::uint8_t* lengthen(std::vector<std::uint8_t>& cells, Key first, Key end) {
  if (cells.size() < end + 64) cells.resize(std::min<Key>(end + 64, cells.capacity()));
  return cells.data() + first;
}
std::uint8_t* lengthen(Buffer<std::uint8_t>& cells, Key first, Key end) {
  std::uint8_t* const gap = cells.room(end + 64 - cells.size());
  if (first != cells.size()) std::fill(gap, cells.data() + first, 0);
  cells.end_at(cells.data() + end);
  cells.room(64);
  return cells.data() + first;
}

template <void (*expand)(Word, std::uint8_t*), class Bytes>
void expand_stack(const Word* words, RowStack stack, Bytes& cells) {
  constexpr Key piece = 1536;
  for (Key row = 0; row < stack.count; ++row) {
    for (Key done = 0; done < stack.length; done += piece) {
      const Key count = std::min(piece, stack.length - done);
      const Key to = stack.to + row * stack.to_step + done;
      if ((to + count) % (64 * piece) < count) poll_interrupt(piece);
      std::uint8_t* const out = lengthen(cells, to, to + count);
      const Shifted bits = Shifted::above(words, stack.from + row * stack.from_step + done);
      for (Key word = 0; word < count / 64; ++word) expand(bits[word], out + 64 * word);
      if (count % 64 != 0) expand(bits[count / 64] & (bit(count) - 1), out + count / 64 * 64);
    }
  }
}

}  // namespace

void copy_rows(const PlacedBits& from, const Box& part, const Layout& layout, const Point& origin,
               std::uint8_t* bytes) {
  std::array<int, max_dimension> axes{};
  for (int place = 0; place < layout.dimension(); ++place) axes[place] = layout.axis_at(place);
  for_each_stack(part, std::span(axes).first(layout.dimension()), from.placement,
                 {origin, layout.placement().strides}, [&](const RowStack& stack) {
                   vectorised<copy_stack>(reinterpret_cast<const std::uint8_t*>(from.words), stack,
                                          bytes);
                 });
}

template <class Bytes>
Bytes expand_rows(const PlacedBits& from, const Box& part, int dimension, const Box& window,
                  CellOrder order) {
  std::array<int, max_dimension> axes{};
  Placement packed{window.low};
  Key count = 1;
  for (int place = dimension - 1; place >= 0; count *= side_of(window, axes[place--])) {
    axes[place] = order == CellOrder::last_axis_fastest ? place : dimension - 1 - place;
    packed.strides[axes[place]] = count;
  }
  Bytes cells;
  cells.reserve(count + 64);
  ask_for_large_pages(cells.data(), count);
  for_each_stack(part, std::span(axes).first(dimension), from.placement, packed,
                 [&](const RowStack& stack) {
#ifdef NDEVM_AVX2
                   if (vector_path() != VectorPath::portable) {
                     return with_avx2<expand_stack<expand_avx2, Bytes>>(from.words, stack, cells);
                   }
#endif
                   expand_stack<expand_by_table>(from.words, stack, cells);
                 });
  lengthen(cells, count, count);
  cells.resize(count);
  return cells;
}

template std::vector<std::uint8_t> expand_rows(const PlacedBits&, const Box&, int, const Box&,
                                               CellOrder);
template Buffer<std::uint8_t> expand_rows(const PlacedBits&, const Box&, int, const Box&,
                                          CellOrder);

}  // namespace ndevm::detail
