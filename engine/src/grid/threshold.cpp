#include "grid/threshold.hpp"

#include <cmath>
#include <functional>
#include <numeric>

#include "bits/cells.hpp"
#include "core/checks.hpp"
#include "core/dispatch.hpp"

#ifdef NDEVM_AVX2
#include <immintrin.h>
#endif

namespace ndevm::detail {
namespace {

static_assert(std::endian::native == std::endian::little, "rows of bits are written as bytes");

constexpr std::size_t group = 32;

/// One bit for each of 32 bytes: whether it is at least `least`.
struct PortableCompare {
  static std::uint32_t mask(const std::uint8_t* bytes, std::uint8_t least) {
    std::array<std::uint8_t, group> flags;
    for (std::size_t index = 0; index < group; ++index)
      flags[index] = bytes[index] >= least ? 1 : 0;
    std::uint32_t bits = 0;
    int shift = 0;
    for (const std::uint64_t eight : std::bit_cast<std::array<std::uint64_t, group / 8>>(flags)) {
      bits |= static_cast<std::uint32_t>((eight * 0x0102040810204080) >> 56) << shift;
      shift += 8;
    }
    return bits;
  }
};

/// Rows in memory order, and where each one's bits go.
struct RowWalk {
  int dimension;
  std::array<Key, max_dimension> lengths;
  std::array<Key, max_dimension> strides;
};

template <class Compare>
void pack_rows(const RowWalk walk, std::span<const std::uint8_t> bytes, std::uint8_t least,
               std::uint8_t* bits) {
  const std::uint8_t* next = bytes.data();
  const std::uint8_t* const end = next + bytes.size();
  for_each_row(walk.dimension, walk.strides.data(), walk.lengths.data(), 0,
               [&](Key start, Key length) {
                 std::uint8_t* out = bits + start / 8;
                 for (; length >= group; length -= group, next += group, out += group / 8) {
                   const std::uint32_t mask = Compare::mask(next, least);
                   std::memcpy(out, &mask, sizeof mask);
                 }
                 if (length == 0) return;
                 std::array<std::uint8_t, group> padded{};
                 const bool near_end = next + length + group > end;
                 if (near_end) std::memcpy(padded.data(), next, length);
                 const std::uint32_t mask =
                     Compare::mask(near_end ? padded.data() : next, least) & ((1U << length) - 1);
                 for (Key byte = 0; 8 * byte < length; ++byte)
                   out[byte] = static_cast<std::uint8_t>(mask >> (8 * byte));
                 next += length;
               });
}

#ifdef NDEVM_AVX2
struct Avx2Compare {
  [[NDEVM_AVX2]] static std::uint32_t mask(const std::uint8_t* bytes, std::uint8_t least) {
    const __m256i values = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(bytes));
    const __m256i raised = _mm256_max_epu8(values, _mm256_set1_epi8(static_cast<char>(least)));
    return static_cast<std::uint32_t>(_mm256_movemask_epi8(_mm256_cmpeq_epi8(values, raised)));
  }
};
#endif

void pack(const RowWalk& walk, std::span<const std::uint8_t> bytes, std::uint8_t least,
          std::uint8_t* bits) {
#ifdef NDEVM_AVX2
  if (vector_path() != VectorPath::portable)
    return with_avx2<pack_rows<Avx2Compare>>(walk, bytes, least, bits);
#endif
  pack_rows<PortableCompare>(walk, bytes, least, bits);
}

/// The least value of a type that reaches the threshold, if any does.
template <class Value>
std::optional<Value> least_filled(long double threshold) {
  using Limits = std::numeric_limits<Value>;
  if constexpr (Limits::is_integer) {
    if (threshold > Limits::max()) return std::nullopt;
    return static_cast<Value>(std::ceil(std::max<long double>(threshold, Limits::lowest())));
  } else {
    if (threshold > Limits::max()) return Limits::infinity();
    if (threshold < Limits::lowest())
      return std::isinf(threshold) ? -Limits::infinity() : Limits::lowest();
    return threshold > 0 ? std::max(static_cast<Value>(threshold), Limits::denorm_min())
                         : static_cast<Value>(threshold);
  }
}

/// One byte a cell, 1 where convert(stored) is filled.
template <class Stored, class Convert>
void flag_cells(const GridView& grid, Threshold threshold, Convert convert,
                Buffer<std::uint8_t>& flags) {
  using Value = decltype(convert(Stored{}));
  const auto flag_each = [&](auto filled) {
    const std::byte* next = grid.cells.data();
    for (std::uint8_t& flag : std::span(flags)) {
      Stored stored;
      std::memcpy(&stored, next, sizeof stored);
      next += sizeof stored;
      flag = filled(convert(stored)) ? 1 : 0;
    }
  };
  if (!threshold)
    return flag_each([](Value value) { return std::less()(value, Value{}) || value > 0; });
  const std::optional<Value> least = least_filled<Value>(*threshold);
  if (!least) return flags.assign(flags.size(), 0);
  flag_each([least = *least](Value value) { return value >= least; });
}

bool is_scaled(const GridView& grid) { return grid.slope != 1 || grid.intercept != 0; }

template <class Task>
auto with_cell_type(CellType type, const Task& task) {
  switch (type) {
    case CellType::uint8:
      return task(std::uint8_t{});
    case CellType::int8:
      return task(std::int8_t{});
    case CellType::uint16:
      return task(std::uint16_t{});
    case CellType::int16:
      return task(std::int16_t{});
    case CellType::uint32:
      return task(std::uint32_t{});
    case CellType::int32:
      return task(std::int32_t{});
    case CellType::uint64:
      return task(std::uint64_t{});
    case CellType::int64:
      return task(std::int64_t{});
    case CellType::float32:
      return task(float{});
    case CellType::float64:
      break;
  }
  return task(double{});
}

Buffer<std::uint8_t> flags_of(const GridView& grid, Threshold threshold) {
  Buffer<std::uint8_t> flags(grid.cells.size() / bytes_per_cell(grid.type));
  with_cell_type(grid.type, [&]<class Stored>(Stored) {
    if (!is_scaled(grid))
      return flag_cells<Stored>(
          grid, threshold, [](Stored value) { return value; }, flags);
    flag_cells<Stored>(
        grid, threshold,
        [slope = grid.slope, intercept = grid.intercept](Stored value) {
          return slope * static_cast<double>(value) + intercept;
        },
        flags);
  });
  return flags;
}

}  // namespace

std::size_t checked_cell_count(const GridView& grid) {
  check_dimension(static_cast<int>(grid.sizes.size()));
  std::size_t bytes = std::ranges::count(grid.sizes, 0) == 0 ? bytes_per_cell(grid.type) : 0;
  bool overflow = false;
  for (const std::size_t size : grid.sizes) overflow |= __builtin_mul_overflow(bytes, size, &bytes);
  if (overflow || bytes != grid.cells.size()) {
    throw std::invalid_argument("the grid's sizes and cell type do not match its " +
                                std::to_string(grid.cells.size()) + " bytes");
  }
  return bytes / bytes_per_cell(grid.type);
}

AxisOrder memory_order(int dimension, CellOrder order) {
  std::vector<int> axes(dimension);
  std::iota(axes.begin(), axes.end(), 0);
  if (order == CellOrder::first_axis_fastest) std::ranges::reverse(axes);
  return AxisOrder(std::move(axes));
}

GridBits threshold_grid(const GridView& grid, Threshold threshold, const AxisOrder& order) {
  if (threshold && std::isnan(*threshold))
    throw std::invalid_argument("the threshold is not a number");
  const int dimension = order.dimension();
  Point high{};
  for (int axis = 0; axis < dimension; ++axis)
    high[axis] = static_cast<Coord>(grid.sizes[order[axis]]);
  high[dimension - 1] |= 7;
  const Frame lattice(dimension, {}, high);
  GridBits result{lattice, BitArray(lattice)};

  const AxisOrder in_memory = memory_order(dimension, grid.order);
  const AxisOrder on_lattice = order.inverse();
  RowWalk walk{dimension, {}, {}};
  for (int axis = 0; axis < dimension; ++axis) {
    walk.lengths[axis] = grid.sizes[in_memory[axis]];
    walk.strides[axis] = lattice.stride[on_lattice[in_memory[axis]]];
  }
  auto* const bits = reinterpret_cast<std::uint8_t*>(result.cells.data());
  if (grid.type != CellType::uint8 || is_scaled(grid)) {
    pack(walk, flags_of(grid, threshold), 1, bits);
  } else if (const auto least = least_filled<std::uint8_t>(threshold.value_or(1))) {
    pack(walk, {reinterpret_cast<const std::uint8_t*>(grid.cells.data()), grid.cells.size()},
         *least, bits);
  }
  return result;
}

}  // namespace ndevm::detail

std::size_t ndevm::bytes_per_cell(CellType type) {
  return detail::with_cell_type(type, [](auto value) { return sizeof value; });
}
