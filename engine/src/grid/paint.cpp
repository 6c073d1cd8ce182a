// A cell's run is the number of run starts up to it. So a few consecutive labels, permuted by those
// counts and masked by the cells, are a vector of the image, with no branch on where runs end.
#include "grid/paint.hpp"

#include "core/dispatch.hpp"
#include "ndevm/interrupt.hpp"

#ifdef NDEVM_AVX2
#include <immintrin.h>
#endif

namespace ndevm::detail {
namespace {

// A line gathers one aligned vector of the image, which may span rows. In `add`, labels[0] is that
// of the last run to start before the line, and the result is how many start in it.
struct PortableLine {
  static constexpr unsigned width = 16;

  unsigned add(const std::uint32_t* labels, unsigned starts, unsigned cells) {
    // Counting bits may be a library call here, so the count comes of the work.
    if ((starts | cells) == 0) return 0;
    if ((starts & (starts - 1)) == 0) {
      // At most one run starts. One less than its bit is the cells before it, or all if none does.
      add_run(labels[0], cells & (starts - 1));
      add_run(labels[1], cells & -starts);
      return starts == 0 ? 0 : 1;
    }
    unsigned count = 0;
    for (std::uint32_t& lane : lanes) {
      count += starts & 1;
      lane |= (labels[count] + 1) & -(cells & 1);
      starts >>= 1;
      cells >>= 1;
    }
    return count;
  }
  void add_run(std::uint32_t label, unsigned cells) {
    // Testing against constants, where shifts by the lane would do, lets this be a vector loop.
    static constexpr std::array<std::uint32_t, width> own_bits{
        1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768};
#pragma GCC unroll 4
    for (unsigned lane = 0; lane < width; ++lane) {
      lanes[lane] |= (label + 1) & -std::uint32_t{(cells & own_bits[lane]) != 0};
    }
  }
  void clear() { lanes = {}; }
  void store(std::uint32_t* out) const { std::memcpy(out, &lanes, sizeof lanes); }
  void stream(std::uint32_t* out) const { store(out); }
  static void end_streaming() {}

  std::array<std::uint32_t, width> lanes;
};

#ifdef NDEVM_AVX2
struct Avx2Line {
  static constexpr unsigned width = 8;

  [[NDEVM_AVX2]] unsigned add(const std::uint32_t* labels, unsigned starts, unsigned cells) {
    // Byte i of an entry counts the bits of its index up to bit i.
    static constexpr auto counts_up_to = [] {
      std::array<std::uint64_t, 256> table{};
      for (unsigned bits = 0; bits < table.size(); ++bits) {
        for (unsigned lane = 0; lane < width; ++lane) {
          table[bits] |= std::uint64_t(std::popcount(bits & ((2U << lane) - 1))) << (8 * lane);
        }
      }
      return table;
    }();
    // Counting from the first cell's own run keeps every count within the vector.
    const __m256i near =
        _mm256_loadu_si256(reinterpret_cast<const __m256i*>(labels + (starts & 1)));
    const __m256i counts = _mm256_cvtepu8_epi32(
        _mm_loadl_epi64(reinterpret_cast<const __m128i*>(&counts_up_to[starts & ~1U])));
    const __m256i own_bits = _mm256_setr_epi32(1, 2, 4, 8, 16, 32, 64, 128);
    const __m256i filled =
        _mm256_cmpeq_epi32(_mm256_set1_epi32(static_cast<int>(cells)) & own_bits, own_bits);
    // A filled lane holds -1, so subtracting it adds the 1.
    lanes |= _mm256_sub_epi32(_mm256_permutevar8x32_epi32(near, counts), filled) & filled;
    return std::popcount(starts);
  }
  [[NDEVM_AVX2]] void clear() { lanes = _mm256_setzero_si256(); }
  [[NDEVM_AVX2]] void store(std::uint32_t* out) const {
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(out), lanes);
  }
  [[NDEVM_AVX2]] void stream(std::uint32_t* out) const {
    _mm256_stream_si256(reinterpret_cast<__m256i*>(out), lanes);
  }
  static void end_streaming() { _mm_sfence(); }

  alignas(32) __m256i lanes;
};

struct Avx512Line {
  static constexpr unsigned width = 16;

  [[NDEVM_AVX512]] unsigned add(const std::uint32_t* labels, unsigned starts, unsigned cells) {
    // Lane i keeps bits 1 to i. Bit 0 moves the load instead, so every count is within the vector.
    const __m512i up_to = _mm512_setr_epi32(0, 0x2, 0x6, 0xE, 0x1E, 0x3E, 0x7E, 0xFE, 0x1FE, 0x3FE,
                                            0x7FE, 0xFFE, 0x1FFE, 0x3FFE, 0x7FFE, 0xFFFE);
    const __m512i counts = _mm512_popcnt_epi32(_mm512_set1_epi32(static_cast<int>(starts)) & up_to);
    const __m512i near =
        _mm512_add_epi32(_mm512_loadu_si512(labels + (starts & 1)), _mm512_set1_epi32(1));
    lanes = _mm512_mask_permutexvar_epi32(lanes, static_cast<__mmask16>(cells), counts, near);
    return std::popcount(starts);
  }
  [[NDEVM_AVX512]] void clear() { lanes = _mm512_setzero_si512(); }
  [[NDEVM_AVX512]] void store(std::uint32_t* out) const { _mm512_storeu_si512(out, lanes); }
  [[NDEVM_AVX512]] void stream(std::uint32_t* out) const {
    _mm512_stream_si512(reinterpret_cast<__m512i*>(out), lanes);
  }
  static void end_streaming() { _mm_sfence(); }

  alignas(64) __m512i lanes;
};
#endif

/// Reads an array's bits from any position, which may be a little under 0.
class BitStream {
 public:
  BitStream(const Word* words, Key position)
      : bytes_(reinterpret_cast<const char*>(words) + (static_cast<std::int64_t>(position) >> 3)),
        shift_(position % 8) {}

  /// The next `count` bits, a multiple of 8, with others above them.
  unsigned take(unsigned count) {
    std::uint32_t bits = 0;
    std::memcpy(&bits, bytes_, sizeof bits);
    bytes_ += count / 8;
    return bits >> shift_;
  }

 private:
  const char* bytes_;
  unsigned shift_;
};

/// Whether a row, and whatever shares its words, has no cell.
bool is_blank(const Word* cells, Key start, Key length) {
  Word any = 0;
  for (Key index = start / 64; index <= (start + length) / 64 && any == 0; ++index)
    any = cells[index];
  return any == 0;
}

template <class Line, bool Streams>
void paint_lines(const GridSlab& slab, std::uint32_t* out) {
  constexpr unsigned width = Line::width;
  constexpr unsigned all_lanes = (1U << width) - 1;
  const RunMap map = slab.map;
  const Word* const cell_words = slab.bits.cells.data();
  const Key length = slab.block.row_length();
  // No label comes before the first run's, so until that run this stands in for the labels.
  std::array<std::uint32_t, width + 1> opening{};
  std::copy_n(map.labels.begin(), std::min<std::size_t>(width, map.labels.size()), &opening[1]);

  // The first line's lanes before `out`, and the last one's after the slab, are not ours to write.
  unsigned foreign = reinterpret_cast<std::uintptr_t>(out) / sizeof *out % width;
  unsigned used = foreign;
  Line line;
  line.clear();
  const auto write_part = [&](unsigned end) {
    std::array<std::uint32_t, width> whole;
    line.store(whole.data());
    out = std::copy(whole.begin() + foreign, whole.begin() + end, out);
    foreign = 0;
  };
  const auto write = [&] {
    if (foreign != 0) [[unlikely]] {
      write_part(width);
    } else {
      Streams ? line.stream(out) : line.store(out);
      out += width;
    }
    line.clear();
  };
  RowCursor row = slab.own_rows();
  // A poll for each row would slow short ones.
  constexpr Key bits_per_poll = 1 << 16;
  Key next_poll = row.start() + bits_per_poll;
  do {
    if (row.start() >= next_poll) [[unlikely]] {
      poll_interrupt(words_for(bits_per_poll + length));
      next_poll = row.start() + bits_per_poll;
    }
    Key left = used + length;
    if (is_blank(cell_words, row.start(), length)) {
      if (!Streams && left >= 8 * width) {
        write();
        out = std::fill_n(out, left / width * width - width, 0);
        left %= width;
      }
      for (; left >= width; left -= width) write();
      used = left;
      continue;
    }
    const Key run_row = map.row_start(row.at());
    BitStream cells(cell_words, row.start() - used);
    BitStream starts(map.runs.words, run_row - used);
    std::size_t runs = run_row == 0 ? 0 : map.runs.up_to(run_row - 1);
    const auto add = [&](unsigned wanted) {
      runs += line.add(runs == 0 ? opening.data() : map.labels.data() + runs - 1,
                       starts.take(width) & wanted, cells.take(width) & wanted);
    };
    unsigned wanted = all_lanes >> used << used;
    for (; left >= width; left -= width, wanted = all_lanes) {
      add(wanted);
      write();
    }
    used = left;
    add(wanted & ((1U << used) - 1));
  } while (row.advance());
  write_part(used);
  if (Streams) Line::end_streaming();
}

template <class Line>
void paint_in_order(const Word* cells, const Word* starts, const std::uint32_t* labels,
                    std::span<std::uint32_t> image) {
  constexpr unsigned width = Line::width;
  const auto paint = [&](std::size_t first, std::uint32_t* out) {
    const auto bits_of = [first](const Word* words) -> unsigned {
      return words[first / 64] >> first % 64 & ((1U << width) - 1);
    };
    Line line;
    line.clear();
    labels += line.add(labels - 1, bits_of(starts), bits_of(cells));
    line.store(out);
  };
  std::size_t first = 0;
  for (; first + width <= image.size(); first += width) paint(first, &image[first]);
  if (first == image.size()) return;
  std::array<std::uint32_t, width> last;
  paint(first, last.data());
  std::copy_n(last.begin(), image.size() - first, &image[first]);
}

#ifdef NDEVM_AVX512
template <bool Streams>
[[NDEVM_AVX512, gnu::flatten]] void paint_lines_avx512(const GridSlab& slab, std::uint32_t* out) {
  paint_lines<Avx512Line, Streams>(slab, out);
}
#endif

template <bool Streams>
void paint_on_vector_path(const GridSlab& slab, std::uint32_t* out) {
#ifdef NDEVM_AVX2
  if (vector_path() == VectorPath::avx512) return paint_lines_avx512<Streams>(slab, out);
  if (vector_path() == VectorPath::avx2)
    return with_avx2<paint_lines<Avx2Line, Streams>>(slab, out);
#endif
  paint_lines<PortableLine, false>(slab, out);
}

}  // namespace

void paint_cells(const Word* cells, const Word* starts, const std::uint32_t* labels,
                 std::span<std::uint32_t> image) {
#ifdef NDEVM_AVX2
  if (vector_path() != VectorPath::portable) {
    return with_avx2<paint_in_order<Avx2Line>>(cells, starts, labels, image);
  }
#endif
  paint_in_order<PortableLine>(cells, starts, labels, image);
}

void paint_slab(const GridSlab& slab, std::span<std::uint32_t> image) {
  // An image too large for the cache is written past it, which spares reading each line first.
  constexpr std::size_t cached_bytes = std::size_t{12} << 20;
  const Key layer = slab.block.cell_count() / slab.block.lengths[0];
  std::uint32_t* const out = image.data() + (slab.first_layer + slab.borrowed) * layer;
  if (image.size_bytes() > cached_bytes) return paint_on_vector_path<true>(slab, out);
  paint_on_vector_path<false>(slab, out);
}

}  // namespace ndevm::detail
