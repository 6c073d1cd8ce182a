#include "grid/cell_reader.hpp"

#include <algorithm>

#include "core/dispatch.hpp"

namespace ndevm::detail {
namespace {

template <class Bits>
Bits with_swapped_bytes(Bits bits) {
  return static_cast<Bits>(__builtin_bswap64(bits) >> (64 - 8 * sizeof bits));
}
template <>
std::uint16_t with_swapped_bytes(std::uint16_t bits) {
  return __builtin_bswap16(bits);
}
template <>
std::uint32_t with_swapped_bytes(std::uint32_t bits) {
  return __builtin_bswap32(bits);
}

template <class Bits>
void gather_cells(const std::byte* first, std::ptrdiff_t step, bool swaps, Key count,
                  std::byte* __restrict out) {
  constexpr auto width = static_cast<std::ptrdiff_t>(sizeof(Bits));
  const auto gather = [&](auto distance) {
    for (std::ptrdiff_t index = 0; index < static_cast<std::ptrdiff_t>(count); ++index) {
      const auto bits = cell_at<Bits>(first + index * distance, 0);
      const Bits native = swaps ? with_swapped_bytes(bits) : bits;
      std::memcpy(out + index * width, &native, width);
    }
  };
  // A step that the compiler knows gives a vector loop.
  if (step == width) return gather(std::integral_constant<std::ptrdiff_t, width>());
  if (step == -width) return gather(std::integral_constant<std::ptrdiff_t, -width>());
  gather(step);
}

}  // namespace

CellReader::CellReader(const CellBlock& block, Reading reading)
    : grid_(block.grid),
      cells_(grid_->cells.data()),
      step_(block.steps[block.dimension - 1]),
      width_(static_cast<std::ptrdiff_t>(bytes_per_cell(grid_->type))),
      scales_(reading == Reading::values && is_scaled(*grid_)) {
  if (step_ == width_ && !scales_ && (width_ == 1 || !grid_->swapped_bytes)) {
    in_place_end_ = std::ssize(grid_->cells) - static_cast<std::ptrdiff_t>(overrun) * width_;
  }
  const Key used = std::min(piece, block.row_length()) + overrun;
  std::fill_n(stored_.begin(), used * width_, std::byte{0});
  if (scales_) std::fill_n(values_.begin(), used, 0);
}

const std::byte* CellReader::copy(std::ptrdiff_t place, Key count) {
  const auto gather = [&]<class Bits>(Bits) {
    vectorised<gather_cells<Bits>>(cells_ + place, step_, grid_->swapped_bytes, count,
                                   stored_.data());
  };
  if (width_ == 1) gather(std::uint8_t{});
  if (width_ == 2) gather(std::uint16_t{});
  if (width_ == 4) gather(std::uint32_t{});
  if (width_ == 8) gather(std::uint64_t{});
  if (!scales_) return stored_.data();
  with_cell_type(
      grid_->type, [&, slope = grid_->slope, shift = grid_->intercept]<class Cell>(Cell) {
        for (Key index = 0; index < count; ++index) {
          values_[index] = scaled_value(cell_at<Cell>(stored_.data(), index), slope, shift);
        }
      });
  return reinterpret_cast<const std::byte*>(values_.data());
}

}  // namespace ndevm::detail

std::size_t ndevm::bytes_per_cell(CellType type) {
  return detail::with_cell_type(type, [](auto value) { return sizeof value; });
}
