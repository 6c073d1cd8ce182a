// Grids from shapes. Each vertex is XORed into the cell that it is the low corner of, and a prefix
// XOR along each axis then spreads it. Components are disjoint, so every cell ends up with its own.
//
// The cells are taken as one flat sequence, in which a prefix XOR runs on from line to line. A
// vertex on a high side of the window falls on the next line's first cell, and so stops it there.
#include "bits/cells.hpp"
#include "bits/transpose.hpp"
#include "core/access.hpp"
#include "core/checks.hpp"
#include "core/dispatch.hpp"
#include "grid/cell_block.hpp"
#include "grid/large_pages.hpp"
#include "masks/operations.hpp"
#include "ndevm/detail/mask_buffer.hpp"
#include "ndevm/interrupt.hpp"

namespace ndevm {
namespace detail {
namespace {

class Canvas {
 public:
  Canvas(int dimension, const Box& window, CellOrder order)
      : dimension_(dimension), window_(window) {
    for (int position = dimension - 1; position >= 0; --position) {
      const int axis = order == CellOrder::last_axis_fastest ? position : dimension - 1 - position;
      if (window.low[axis] > window.high[axis])
        throw std::invalid_argument("the window is reversed");
      strides_[axis] = cell_count_;
      rising_strides_[dimension - 1 - position] = cell_count_;
      if (__builtin_mul_overflow(cell_count_, size(axis), &cell_count_) || cell_count_ >> 56 != 0) {
        throw std::length_error("the window has too many cells to hold in memory");
      }
    }
  }

  [[nodiscard]] std::size_t cell_count() const { return cell_count_; }
  [[nodiscard]] std::span<const Key> rising_strides() const {
    return std::span(rising_strides_).first(dimension_);
  }

  [[nodiscard]] const PerAxisKeys& strides() const { return strides_; }
  [[nodiscard]] Key size(int axis) const {
    return static_cast<Key>(window_.high[axis]) - static_cast<Key>(window_.low[axis]);
  }

  /// Calls mark(place) for each vertex whose place, by these strides, is under `end`.
  template <class Mark>
  void for_each_mark(const VertexView& vertices, const PerAxisKeys strides, Key end,
                     const Mark& mark) const {
    const Frame& frame = Access::frame(vertices);
    const int last = dimension_ - 1;
    const std::size_t width = frame.words_per_vertex();
    const Key* const words = Access::words(vertices).data();
    // Packed vertices on the row of the one before need no decoding.
    const Key row_length = frame.packed ? frame.extent(last) : 0;
    Key row_key = ~Key{0} / 2;
    Key row_place = 0;
    // Nor do they need a check between offsets on the last axis that have had one.
    Key least = ~Key{0};
    Key most = 0;
    const Key step = frame.spacing[last].step() * strides[last];
    for (std::size_t index = 0; index < vertices.size(); ++index) {
      Key along = words[index * width] - row_key;
      if (along >= row_length || along < least || along > most) {
        Point vertex;
        frame.load(words + index * width, vertex.data());
        along = frame.offset(last, vertex[last]);
        row_key = words[index * width] - along;
        row_place = -along * step;
        for (int axis = 0; axis <= last; ++axis)
          row_place += checked_offset(axis, vertex[axis]) * strides[axis];
        least = std::min(least, along);
        most = std::max(most, along);
      }
      const Key place = row_place + along * step;
      if (place < end) mark(place);
    }
  }

  /// Throws unless the window holds the mask's cells. Its box may reach further.
  void check_holds(const Mask& mask) const {
    if (overlap_of(mask.layout.box, window_, dimension_) == mask.layout.box) return;
    const Box bounds = mask.bounds();
    for (int axis = 0; axis < dimension_; ++axis) {
      if (bounds.low[axis] < window_.low[axis] || bounds.high[axis] > window_.high[axis]) {
        refuse_outside(axis);
      }
    }
  }

 private:
  [[noreturn]] static void refuse_outside(int axis) {
    throw std::invalid_argument("the shape reaches outside the window on X" +
                                std::to_string(axis + 1));
  }
  [[nodiscard]] Key checked_offset(int axis, Coord value) const {
    if (value < window_.low[axis] || value > window_.high[axis]) refuse_outside(axis);
    return static_cast<Key>(value) - static_cast<Key>(window_.low[axis]);
  }

  int dimension_;
  Box window_;
  PerAxisKeys strides_{};
  PerAxisKeys rising_strides_{};
  std::size_t cell_count_ = 1;
};

void mark_vertex_bits(const Canvas& canvas, const VertexView& vertices, BitArray& bits) {
  const auto mark = [&](const PerAxisKeys& strides, Key end, Word* words) {
    canvas.for_each_mark(vertices, strides, end,
                         [words](Key place) { words[place / 64] ^= bit(place); });
  };
  const Key length = canvas.size(0);
  const bool is_crowded = vertices.size() > bits.size() / 4 && bits.size() > 64;
  if (canvas.strides()[0] != 1 || length < 32 || canvas.cell_count() < 64 * length || !is_crowded) {
    return mark(canvas.strides(), canvas.cell_count(), bits.data());
  }
  // Vertices are sorted by the first axis, which is the fastest here, so each would miss the cache.
  // They go to a row for each coordinate on it instead, and that matrix is transposed.
  PerAxisKeys strides{};
  Key reach = 0;
  for (int axis = 1; axis < vertices.dimension(); ++axis) {
    strides[axis] = canvas.strides()[axis] / length;
    reach += canvas.size(axis) * strides[axis];
  }
  // An odd number of words keeps the rows out of one another's cache sets.
  strides[0] = 64 * (words_for(reach + 1) | 1);
  BitArray matrix;
  matrix.reset((length + 1) * strides[0] / 64, 0);
  mark(strides, ~Key{0}, matrix.data());
  ColumnStrips(matrix, length + 1, canvas.cell_count() / length, strides[0])
      .xor_into(bits.data(), length);
}

/// The prefix XOR of consecutive labels, from `carry`. Returns the last.
std::uint32_t spread_along_row(std::span<std::uint32_t> cells, std::uint32_t carry) {
  // Few cells hold a vertex, and a group without one is a plain fill.
  constexpr std::size_t group = 16;
  std::size_t first = 0;
  const auto spread = [&](std::size_t count) {
    for (std::uint32_t& cell : cells.subspan(first, count)) cell = carry ^= cell;
  };
  for (; first + group <= cells.size(); first += group) {
    std::array<std::uint64_t, group / 2> pairs;
    std::memcpy(&pairs, &cells[first], sizeof pairs);
    std::uint64_t any = 0;
    for (const std::uint64_t pair : pairs) any |= pair;
    if (any == 0) {
      std::fill_n(&cells[first], group, carry);
    } else {
      spread(group);
    }
  }
  spread(cells.size() - first);
  return carry;
}

/// The prefix XOR at a stride, for the cells from number `first` on. `sums` has a stride's worth.
void spread_across(std::span<std::uint32_t> cells, std::size_t first,
                   std::span<std::uint32_t> sums) {
  for (std::size_t done = 0, place = first % sums.size(); done < cells.size(); place = 0) {
    const std::size_t count = std::min(cells.size() - done, sums.size() - place);
    for (std::size_t index = 0; index < count; ++index) {
      cells[done + index] = sums[place + index] ^= cells[done + index];
    }
    done += count;
  }
}

/// Takes a piece through all the axes while it is in the cache.
void spread_labels(std::span<std::uint32_t> image, std::span<const Key> strides) {
  constexpr std::size_t piece = 1024;
  std::vector<Buffer<std::uint32_t>> sums;
  for (const Key stride : strides) sums.emplace_back(stride, 0);
  for (std::size_t first = 0; first < image.size(); first += piece) {
    poll_interrupt(piece);
    const std::span cells = image.subspan(first, std::min(piece, image.size() - first));
    for (Buffer<std::uint32_t>& sum : sums) {
      if (sum.size() == 1) {
        sum[0] = vectorised<spread_along_row>(cells, sum[0]);
      } else {
        vectorised<spread_across>(cells, first, std::span(sum));
      }
    }
  }
}

/// What `expand_rows` takes.
struct RowsToExpand {
  PlacedBits bits;
  Box part;
  int dimension;
  Box window;
};

/// None for a window without cells. `bits` holds those that the shape does not.
std::optional<RowsToExpand> rows_to_expand(const Shape& shape, const Box& window, CellOrder order,
                                           BitArray& bits) {
  const int dimension = shape.dimension();
  const Canvas canvas(dimension, window, order);
  const std::size_t count = canvas.cell_count();
  check_grid_room(count);
  if (const Mask* mask = mask_of(shape)) {
    canvas.check_holds(*mask);
    if (const std::optional<PlacedBits> rows = rows_in_order(*mask, order, bits)) {
      const Box part = *overlap_of(mask->layout.box, window, dimension);
      return RowsToExpand{*rows, part, dimension, window};
    }
  }
  bits.reset(words_for(count), count == 0 ? 0 : canvas.rising_strides().back());
  mark_vertex_bits(canvas, shape.vertices(), bits);
  if (count == 0) return std::nullopt;
  for (const Key stride : canvas.rising_strides()) integrate_at(bits, stride);
  const Box line{{0}, {static_cast<Coord>(count)}};
  return RowsToExpand{{bits.data(), {.strides = {1}}}, line, 1, line};
}

template <class Bytes>
Bytes cell_bytes(const Shape& shape, const Box& window, CellOrder order) {
  BitArray bits;
  const std::optional<RowsToExpand> rows = rows_to_expand(shape, window, order, bits);
  if (!rows) return {};
  return expand_rows<Bytes>(rows->bits, rows->part, rows->dimension, rows->window, order);
}

}  // namespace

Buffer<std::uint8_t> to_mask_buffer(const Shape& shape, const Box& window, CellOrder order) {
  return cell_bytes<Buffer<std::uint8_t>>(shape, window, order);
}

}  // namespace detail

std::vector<std::uint8_t> to_mask(const Shape& shape, const Box& window, CellOrder order) {
  return detail::cell_bytes<std::vector<std::uint8_t>>(shape, window, order);
}

LabelImage to_label_image(const Components& components, const Box& window, CellOrder order) {
  const detail::Canvas canvas(components.dimension(), window, order);
  const std::size_t bytes = canvas.cell_count() * sizeof(std::uint32_t);
  detail::check_grid_room(bytes);
  detail::Buffer<std::uint32_t> image(canvas.cell_count());
  detail::ask_for_large_pages(image.data(), bytes);
  std::fill(image.begin(), image.end(), 0);
  for (std::size_t index = 0; index < components.size(); ++index) {
    canvas.for_each_mark(components[index], canvas.strides(), image.size(),
                         [cells = image.data(), label = detail::checked_index(index + 1)](
                             detail::Key cell) { cells[cell] ^= label; });
  }
  if (!image.empty()) detail::spread_labels(image, canvas.rising_strides());
  return detail::Access::image(std::move(image), components.size());
}

}  // namespace ndevm
