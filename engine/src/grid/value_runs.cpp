#include "grid/value_runs.hpp"

#include "core/dispatch.hpp"
#include "grid/cell_reader.hpp"
#include "grid/flag_bits.hpp"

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

/// A run starts at a filled cell that starts its row or differs from the one before. An empty cell
/// always differs from a filled one.
template <class Value>
void find_value_runs(RowCursor row, Key length, CellReader& reader, const std::byte* filled,
                     std::uint8_t* starts, Buffer<std::uint64_t>& codes) {
  // Each piece but a row's first is read from one cell earlier.
  constexpr Key piece = CellReader::piece - flag_group;
  do {
    for (Key first = 0; first < length; first += piece) {
      const Key count = std::min(piece, length - first);
      const Key lead = first == 0 ? 0 : 1;
      const std::byte* const cells =
          reader.read(row.place(), first - lead, count + lead) + lead * sizeof(Value);
      const Key byte = (row.start() + first) / 8;
      std::uint64_t* out = codes.room(count);
      write_flag_groups(count, starts + byte, [&](std::size_t done) {
        auto bits = cell_at<std::uint32_t>(filled + byte + done / 8, 0);
        if (count - done < flag_group) bits &= (1U << (count - done)) - 1;
        if (bits == 0) return bits;
        // Nothing comes before a row, so there the pairs start one later and their bits move up.
        const Key late = first + done == 0 ? 1 : 0;
        const std::byte* const pairs = cells + (done + late) * sizeof(Value) - sizeof(Value);
        const std::uint32_t differs = flag_bits([&](std::size_t index) {
          return cell_at<Value>(pairs, index) != cell_at<Value>(pairs, index + 1);
        });
        // Another thread may have changed the cells since `filled` was taken, so it counts too.
        const std::uint32_t carry =
            late == 1 ? 0 : cell_at<std::uint8_t>(filled + byte + done / 8 - 1, 0) >> 7;
        bits &= differs << late | ~(bits << 1 | carry);
        for (std::uint32_t rest = bits; rest != 0; rest &= rest - 1) {
          *out++ = code_of(cell_at<Value>(cells, done + std::countr_zero(rest)));
        }
        return bits;
      });
      codes.end_at(out);
    }
  } while (row.advance());
}

}  // namespace

ValueRuns::ValueRuns(const CellBlock& block, const GridBits& filled) : starts(filled.lattice) {
  CellReader reader(block, Reading::values);
  with_cell_type(value_type(*block.grid), [&]<class Value>(Value) {
    // Integers are equal if their bits are, whatever their sign.
    using Compared =
        typename std::conditional_t<std::is_integral_v<Value>, std::make_unsigned<Value>,
                                    std::type_identity<Value>>::type;
    vectorised<find_value_runs<Compared>>(RowCursor(block, filled.lattice.stride),
                                          block.row_length(), reader,
                                          reinterpret_cast<const std::byte*>(filled.cells.data()),
                                          reinterpret_cast<std::uint8_t*>(starts.data()), codes);
  });
}

long double value_of_code(const GridView& grid, std::uint64_t code) {
  return with_cell_type(value_type(grid), [&]<class Value>(Value) -> long double {
    return cell_at<Value>(reinterpret_cast<const std::byte*>(&code), 0);
  });
}

}  // namespace ndevm::detail
