#include "grid/threshold.hpp"

#include "core/dispatch.hpp"
#include "grid/fill_test.hpp"
#include "grid/flag_bits.hpp"
#include "ndevm/interrupt.hpp"

#ifdef NDEVM_AVX2
#include <immintrin.h>
#endif

namespace ndevm::detail {
namespace {

/// One bit for each of 32 cells.
struct PortableCompare {
  template <class Test>
  static std::uint32_t mask(const std::byte* cells, Test test) {
    return flag_bits(
        [&](std::size_t index) { return test(cell_at<typename Test::Cell>(cells, index)); });
  }
};

#ifdef NDEVM_AVX2
struct Avx2Compare {
  /// All ones in each lane whose cell is filled, for the cells in vector number `part`.
  template <class Test>
  [[NDEVM_AVX2]] static __m256i lanes(const std::byte* cells, int part, Test test) {
    using Cell = typename Test::Cell;
    using Vector [[gnu::vector_size(32)]] = Cell;
    Vector values;
    std::memcpy(&values, cells + part * sizeof values, sizeof values);
    if constexpr (std::is_integral_v<Cell>) {
      return reinterpret_cast<__m256i>(values - test.low <= test.span);
    } else {
      return reinterpret_cast<__m256i>((values >= test.least) & (values != test.except));
    }
  }

  template <class Test>
  [[NDEVM_AVX2]] static std::uint32_t mask(const std::byte* cells, Test test) {
    constexpr std::size_t width = sizeof(typename Test::Cell);
    // Packing narrows lanes to bytes within each half of a vector, so a permutation follows it.
    if constexpr (width == 1) {
      return _mm256_movemask_epi8(lanes(cells, 0, test));
    } else if constexpr (width == 2) {
      const __m256i bytes = _mm256_packs_epi16(lanes(cells, 0, test), lanes(cells, 1, test));
      return _mm256_movemask_epi8(_mm256_permute4x64_epi64(bytes, 0b11'01'10'00));
    } else if constexpr (width == 4) {
      const __m256i bytes =
          _mm256_packs_epi16(_mm256_packs_epi32(lanes(cells, 0, test), lanes(cells, 1, test)),
                             _mm256_packs_epi32(lanes(cells, 2, test), lanes(cells, 3, test)));
      return _mm256_movemask_epi8(
          _mm256_permutevar8x32_epi32(bytes, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7)));
    } else {
      std::uint32_t bits = 0;
      for (int part = 0; part < 8; ++part) {
        const std::uint32_t four =
            _mm256_movemask_pd(_mm256_castsi256_pd(lanes(cells, part, test)));
        bits |= four << (4 * part);
      }
      return bits;
    }
  }
};
#endif

/// For memory that is read straight through. It comes sooner from several pages at once, so each
/// line that is read asks for one in the next four pages, taken in turns.
[[gnu::always_inline]] inline void fetch_pages_ahead(const std::byte* cells, std::size_t bytes) {
  constexpr std::size_t line = 64;
  constexpr std::size_t page = 4096;
  constexpr std::size_t pages = 4;
  for (const std::byte* at = cells; at < cells + bytes; at += line) {
    const std::size_t within = reinterpret_cast<std::uintptr_t>(at) % (pages * page);
    __builtin_prefetch(at + (pages + within / line % pages) * page + within / pages - within, 0, 2);
  }
}

/// What only a large block needs is compiled apart, since it would slow short rows by a sixth.
template <class Compare, class Test, bool IsLarge>
void pack_rows(RowCursor row, Key length, CellReader& reader, Test test, std::uint8_t* bits,
               bool streams) {
  Key unpolled = 0;
  do {
    for (Key first = 0; first < length; first += CellReader::piece) {
      const Key count = std::min(CellReader::piece, length - first);
      const std::byte* const cells = reader.read(row.place(), first, count);
      if (IsLarge && (unpolled += count) >> 16 != 0)
        poll_interrupt(std::exchange(unpolled, 0) / 64);
      if (IsLarge && streams) fetch_pages_ahead(cells, count * sizeof(typename Test::Cell));
      write_flag_groups(count, bits + (row.start() + first) / 8, [&](std::size_t index) {
        return Compare::mask(cells + index * sizeof(typename Test::Cell), test);
      });
    }
  } while (row.advance());
}

}  // namespace

void threshold_cells(const CellBlock& block, Threshold threshold, const PerAxisKeys& strides,
                     Key start, BitArray& cells) {
  check_threshold(threshold);
  const auto pack = [&]<class Test>(Reading reading, Test test) {
    CellReader reader(block, reading);
    const RowCursor row(block, strides);
    auto* const bits = reinterpret_cast<std::uint8_t*>(cells.data()) + start / 8;
    const bool streams = reader.reads_in_place() && block.grid->strides.empty();
    const Key length = block.row_length();
#ifdef NDEVM_AVX2
    if (vector_path() != VectorPath::portable) {
      if (block.cell_count() >> 20 == 0) {
        return with_avx2<pack_rows<Avx2Compare, Test, false>>(row, length, reader, test, bits,
                                                              false);
      }
      return with_avx2<pack_rows<Avx2Compare, Test, true>>(row, length, reader, test, bits,
                                                           streams);
    }
#endif
    pack_rows<PortableCompare, Test, true>(row, length, reader, test, bits, false);
  };
  const GridView& grid = *block.grid;
  with_cell_type(grid.type, [&]<class Stored>(Stored) {
    if constexpr (std::is_integral_v<Stored>) {
      if (std::isfinite(grid.slope) && std::isfinite(grid.intercept)) {
        if (const auto test = range_test<Stored>(grid, threshold)) pack(Reading::stored, *test);
        return;
      }
    }
    if (value_type(grid) == CellType::float32) {
      pack(Reading::values, real_test<float>(threshold));
    } else {
      pack(Reading::values, real_test<double>(threshold));
    }
  });
}

}  // namespace ndevm::detail
