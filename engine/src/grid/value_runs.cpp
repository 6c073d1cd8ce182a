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

/// A run starts at a filled cell that starts its row or differs from the one before.
///
/// Another thread may have changed the cells since `bits` were taken. So cells count as equal only
/// if both are filled there, and every filled cell is in a run whatever the values are.
template <class Value>
void compare_neighbours(const CellBlock& block, const GridBits& bits, bool with_codes,
                        ValueRuns& runs) {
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
  // The lattice has no cells before the first on any axis, so such neighbours are never compared.
  const auto flags_at = [](const Word* words, std::ptrdiff_t byte) {
    return cell_at<std::uint32_t>(reinterpret_cast<const std::byte*>(words) + byte, 0);
  };
  // The bytes past a row's end belong to rows that are still to come.
  const auto write_flags = [](Word* words, std::ptrdiff_t byte, std::uint32_t flags) {
    std::memcpy(reinterpret_cast<std::byte*>(words) + byte, &flags, sizeof flags);
  };
  const Word* const filled = bits.cells.data();
  Word* const all_starts = runs.starts.data();
  std::array<Word*, max_dimension> same{};
  PerAxisKeys bytes_back{};
  for (int axis = 0; axis < last; ++axis) {
    same[axis] = runs.same[axis].data();
    bytes_back[axis] = bits.lattice.stride[axis] / 8;
  }

  CellReader reader(block, Reading::values);
  RowCursor row(block, bits.lattice.stride);
  Key in_layer = 0;
  constexpr Key cells_per_poll = 1 << 16;
  Key unpolled = 0;
  do {
    for (Key first = 0; first < length; first += piece) {
      const Key count = std::min(piece, length - first);
      const Key lead = first == 0 ? 0 : 1;
      const std::byte* const cells =
          reader.read(row.place(), first - lead, count + lead) + lead * sizeof(Value);
      std::byte* const kept = layer.data() + (last == 0 ? 0 : in_layer + first * sizeof(Value));
      std::uint64_t* out = runs.codes.room(count);
      for (Key done = 0, byte = (row.start() + first) / 8; done < count;
           done += flag_group, byte += flag_group / 8) {
        std::uint32_t own = flags_at(filled, byte);
        if (count - done < flag_group) own &= (1U << (count - done)) - 1;
        if (own == 0) continue;
        const std::byte* const group = cells + done * sizeof(Value);
        // Nothing comes before a row, so there the pairs start one later and their bits move up.
        const Key late = first + done == 0 ? 1 : 0;
        const std::byte* const second = group + late * sizeof(Value);
        const std::uint32_t follows = own & (own << 1 | flags_at(filled, byte - 4) >> 31);
        const std::uint32_t starts =
            own ^ equal_cells<Value>(second - sizeof(Value), second, follows >> late) << late;
        write_flags(all_starts, byte, starts);
        for (int axis = 0; axis < last; ++axis) {
          std::uint32_t both = own & flags_at(filled, byte - bytes_back[axis]);
          if (both == 0) continue;
          const std::byte* const other = kept - back[axis] + done * sizeof(Value);
          if ((starts | flags_at(all_starts, byte - bytes_back[axis])) > 1) {
            both = equal_cells<Value>(group, other, both);
          } else if (cell_at<Value>(group, 0) != cell_at<Value>(other, 0)) {
            both = 0;  // Each row has one run here, so its first cell stands for all.
          }
          write_flags(same[axis], byte, both);
        }
        // A copy of a fixed size is a few vectors, where a whole piece's would be a slow `rep
        // movs`.
        if (last > 0 && count - done >= flag_group) {
          std::memcpy(kept + done * sizeof(Value), group, flag_group * sizeof(Value));
        } else if (last > 0) {
          std::memmove(kept + done * sizeof(Value), group, (count - done) * sizeof(Value));
        }
        for (std::uint32_t rest = with_codes ? starts : 0; rest != 0; rest &= rest - 1) {
          *out++ = code_of(cell_at<Value>(group, std::countr_zero(rest)));
        }
      }
      runs.codes.end_at(out);
      if ((unpolled += count) >= cells_per_poll)
        poll_interrupt(words_for(std::exchange(unpolled, 0)));
    }
    in_layer += length * sizeof(Value);
    if (in_layer == layer_bytes) in_layer = 0;
  } while (row.advance());
}

}  // namespace

ValueRuns find_value_runs(const CellBlock& block, const GridBits& filled, bool with_codes) {
  ValueRuns runs{BitArray(filled.lattice), {}, {}};
  for (int axis = 0; axis + 1 < block.dimension; ++axis) runs.same[axis] = BitArray(filled.lattice);
  with_cell_type(value_type(*block.grid), [&]<class Value>(Value) {
    // Integers are equal if their bits are, whatever their sign.
    using Compared =
        typename std::conditional_t<std::is_integral_v<Value>, std::make_unsigned<Value>,
                                    std::type_identity<Value>>::type;
    vectorised<compare_neighbours<Compared>>(block, filled, with_codes, runs);
  });
  return runs;
}

long double value_of_code(const GridView& grid, std::uint64_t code) {
  return with_cell_type(value_type(grid), [&]<class Value>(Value) -> long double {
    return cell_at<Value>(reinterpret_cast<const std::byte*>(&code), 0);
  });
}

}  // namespace ndevm::detail
