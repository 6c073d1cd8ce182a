#include "grid/value_runs.hpp"

#include "core/dispatch.hpp"
#include "grid/cell_reader.hpp"
#include "grid/flag_bits.hpp"
#include "ndevm/interrupt.hpp"

namespace ndevm::detail {
namespace {

template <class Value>
std::uint64_t code_of(Value value) {
  // Adding zero turns -0.0 into 0.0, the only value with two patterns of bits.
  if constexpr (std::is_floating_point_v<Value>) value += 0;
  std::uint64_t code = 0;
  std::memcpy(&code, &value, sizeof value);
  return code;
}

/// Of the cells that are `wanted`, those of one list that equal the same cell of the other.
template <class Value>
std::uint32_t equal_cells(const std::byte* one, const std::byte* other, std::uint32_t wanted) {
  if (wanted == 0) return 0;
  const auto equal = [&](std::size_t index) {
    return cell_at<Value>(one, index) == cell_at<Value>(other, index);
  };
  if constexpr (sizeof(Value) < 8) return wanted & flag_bits(equal);
  // Narrowing lanes this wide to bytes would take longer than giving each a bit of its own.
  static constexpr auto own_bits = [] {
    std::array<Word, flag_group> bits{};
    for (std::size_t index = 0; index < flag_group; ++index) bits[index] = bit(index);
    return bits;
  }();
  Word found = 0;
  for (std::size_t index = 0; index < flag_group; ++index)
    found |= own_bits[index] & -Word{equal(index)};
  return wanted & found;
}

/// A row's neighbour on the low side of an axis, and the row's own bits in that axis's `same`.
struct EarlierRow {
  const std::byte* cells;
  const std::byte* filled;
  std::byte* same;
};

/// A run starts at a filled cell that starts its row or differs from the one before.
///
/// Another thread may have changed the cells since `bits` were taken. So cells count as equal only
/// if both are filled there, and every filled cell is in a run whatever the values are.
template <class Value>
void compare_neighbours(const CellBlock& block, const GridBits& bits, ValueRuns& runs) {
  // Each piece but a row's first is read from one cell earlier.
  constexpr Key piece = CellReader::piece - flag_group;
  const int last = block.dimension - 1;
  const Key length = block.row_length();
  // Reading a row may mean gathering it, so a layer is kept: up to the row at hand it is this
  // layer, and from there on the one before. `back` says how far back each axis's neighbour is.
  PerAxisKeys back{};
  Key layer_bytes = last == 0 ? 0 : length * sizeof(Value);
  for (int axis = last - 1; axis > 0; --axis) {
    back[axis] = std::exchange(layer_bytes, layer_bytes * block.lengths[axis]);
  }
  Buffer<std::byte> layer(layer_bytes + flag_group * sizeof(Value), std::byte{0});
  CellReader reader(block, Reading::values);
  RowCursor row(block, bits.lattice.stride);
  Key in_layer = 0;
  do {
    for (Key first = 0; first < length; first += piece) {
      const Key count = std::min(piece, length - first);
      const Key byte = (row.start() + first) / 8;
      const auto* const filled = reinterpret_cast<const std::byte*>(bits.cells.data()) + byte;
      if (is_blank(bits.cells.data(), 8 * byte, count)) continue;
      poll_interrupt(count / 8 + 1);
      const Key lead = first == 0 ? 0 : 1;
      const std::byte* const cells =
          reader.read(row.place(), first - lead, count + lead) + lead * sizeof(Value);
      std::byte* const kept = last == 0 ? nullptr : &layer[in_layer + first * sizeof(Value)];
      std::array<EarlierRow, max_dimension> earlier;
      std::size_t neighbours = 0;
      for (int axis = 0; axis < last; ++axis) {
        if (row.at()[axis] == 0) continue;
        earlier[neighbours++] = {kept - back[axis], filled - bits.lattice.stride[axis] / 8,
                                 reinterpret_cast<std::byte*>(runs.same[axis].data()) + byte};
      }
      std::uint64_t* out = runs.codes.room(count);
      auto* const starts = reinterpret_cast<std::uint8_t*>(runs.starts.data()) + byte;
      write_flag_groups(count, starts, [&](std::size_t done) {
        auto own = cell_at<std::uint32_t>(filled + done / 8, 0);
        if (count - done < flag_group) own &= (1U << (count - done)) - 1;
        if (own == 0) return own;
        const std::byte* const group = cells + done * sizeof(Value);
        for (const EarlierRow& other : std::span(earlier).first(neighbours)) {
          const std::uint32_t same =
              equal_cells<Value>(group, other.cells + done * sizeof(Value),
                                 own & cell_at<std::uint32_t>(other.filled + done / 8, 0));
          std::memcpy(other.same + done / 8, &same, sizeof same);
        }
        // Nothing comes before a row, so there the pairs start one later and their bits move up.
        const Key late = first + done == 0 ? 1 : 0;
        const std::byte* const second = group + late * sizeof(Value);
        const std::uint32_t carry =
            late == 1 ? 0 : cell_at<std::uint8_t>(filled + done / 8 - 1, 0) >> 7;
        own ^=
            equal_cells<Value>(second - sizeof(Value), second, (own & (own << 1 | carry)) >> late)
            << late;
        for (std::uint32_t rest = own; rest != 0; rest &= rest - 1) {
          *out++ = code_of(cell_at<Value>(group, std::countr_zero(rest)));
        }
        return own;
      });
      runs.codes.end_at(out);
      if (kept != nullptr) std::memcpy(kept, cells, count * sizeof(Value));
    }
    in_layer += length * sizeof(Value);
    if (in_layer == layer_bytes) in_layer = 0;
  } while (row.advance());
}

}  // namespace

ValueRuns find_value_runs(const CellBlock& block, const GridBits& filled) {
  ValueRuns runs{BitArray(filled.lattice), {}, {}};
  for (int axis = 0; axis + 1 < block.dimension; ++axis) runs.same[axis] = BitArray(filled.lattice);
  with_cell_type(value_type(*block.grid), [&]<class Value>(Value) {
    // Integers are equal if their bits are, whatever their sign.
    using Compared =
        typename std::conditional_t<std::is_integral_v<Value>, std::make_unsigned<Value>,
                                    std::type_identity<Value>>::type;
    vectorised<compare_neighbours<Compared>>(block, filled, runs);
  });
  return runs;
}

long double value_of_code(const GridView& grid, std::uint64_t code) {
  return with_cell_type(value_type(grid), [&]<class Value>(Value) -> long double {
    return cell_at<Value>(reinterpret_cast<const std::byte*>(&code), 0);
  });
}

}  // namespace ndevm::detail
