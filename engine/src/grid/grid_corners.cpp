#include "grid/grid_corners.hpp"

#include <numeric>

#include "bits/cells.hpp"
#include "bits/transpose.hpp"
#include "core/divisor.hpp"
#include "core/limits.hpp"
#include "core/parallel.hpp"
#include "grid/large_pages.hpp"
#include "grid/threshold.hpp"
#include "plan/rules.hpp"

namespace ndevm::detail {
namespace {

/// Copies positions in rows of `pitch` bits as those in rows of `length`.
Key* close_up_rows(std::span<const Key> positions, Key pitch, Key length, Key* out) {
  const Key gap = pitch - length;
  const Divisor rows(pitch);
  for (const Key position : positions) *out++ = position - rows.quotient(position) * gap;
  return out;
}

}  // namespace

GridCorners::GridCorners(std::span<const std::size_t> sizes, CellOrder order, int threads)
    : transposed_(order == CellOrder::first_axis_fastest && sizes.size() > 1), threads_(threads) {
  const auto dimension = static_cast<int>(sizes.size());
  const auto lattice_axis = [&](int axis) {
    return transposed_ ? (axis + dimension - 1) % dimension : axis;
  };
  Point high{};
  PerAxisKeys lengths{};
  for (int axis = 0; axis < dimension; ++axis) {
    high[axis] = static_cast<Coord>(sizes[axis]);
    lengths[lattice_axis(axis)] = sizes[axis];
  }
  lattice_ = byte_row_lattice(dimension, lengths);
  frame_ = Frame(dimension, {}, high);
  bits_ = BitArray(lattice_);
  for (int axis = 0; axis < dimension; ++axis) {
    block_strides_[transposed_ ? dimension - 1 - axis : axis] = lattice_.stride[lattice_axis(axis)];
  }
}

void GridCorners::fill(const CellBlock& block, Threshold threshold, Key first) {
  if (block.dimension == 1 && first % 8 != 0) {
    // This piece of the only row does not start on a byte.
    const GridBits piece(block, threshold);
    const Shifted moved = Shifted::below(piece.cells.data(), first % 64);
    for (std::size_t index = 0; index < words_for(first % 64 + block.lengths[0]); ++index) {
      bits_.data()[first / 64 + index] |= moved[index];
    }
    return;
  }
  const int parts = block.useful_threads(threads_);
  parallel_for(parts, parts, [&](std::size_t part) {
    const Key begin = block.lengths[0] * part / parts;
    const Key end = block.lengths[0] * (part + 1) / parts;
    threshold_cells(block.layers(begin, end), threshold, block_strides_,
                    (first + begin) * block_strides_[0], bits_);
  });
}

int GridCorners::useful_threads() const {
  constexpr std::size_t words_per_thread = 2048;
  return detail::useful_threads(threads_, bits_.size(), words_per_thread);
}

std::span<const Word> GridCorners::part_words(std::size_t part, std::size_t parts) const {
  return {bits_.data() + bits_.size() * part / parts,
          bits_.data() + bits_.size() * (part + 1) / parts};
}

// A vertex depends on the cells up to one reach under it. So each part goes down through its words
// a piece at a time, in a copy that has that much more, and the lowest piece's is saved beforehand.
void GridCorners::differentiate_parts(int parts) {
  const Key reach = BitArray::reach(lattice_, 0);
  const std::size_t under = words_for(reach);
  const std::size_t piece = std::max<std::size_t>(8 * under, 4096);
  std::vector<Buffer<Word>> saved(parts);
  for (int part = 0; part < parts; ++part) {
    saved[part].append({part_words(part, parts).data() - under, under});
  }
  parallel_for(parts, parts, [&](std::size_t part) {
    const std::span<const Word> own = part_words(part, parts);
    Word* const words = bits_.data() + (own.data() - bits_.data());
    BitArray copy;
    for (std::size_t end = own.size(); end > 0;) {
      const std::size_t begin = (end - 1) / piece * piece;
      copy.resize(under + end - begin, reach);
      std::copy_n(begin == 0 ? saved[part].data() : words + begin - under, under, copy.data());
      std::copy(words + begin, words + end, copy.data() + under);
      differentiate(copy, strides_from(lattice_, 0));
      std::copy(copy.data() + under, copy.end(), words + begin);
      end = begin;
    }
  });
}

std::uint64_t GridCorners::count_vertices() {
  const int threads = useful_threads();
  if (threads == 1) {
    differentiate(bits_, strides_from(lattice_, 0));
  } else {
    differentiate_parts(threads);
  }
  // More parts than threads even out the work. A lone part needs no count but the total.
  const std::size_t strips = (frame_.extent(0) + ColumnStrips::width - 1) / ColumnStrips::width;
  const std::size_t parts = threads == 1 ? 1 : transposed_ ? strips : 8 * threads;
  before_.assign(parts + 1, 0);
  if (transposed_ && parts > 1) {
    const ColumnStrips columns(bits_, frame_.stride[0], frame_.extent(0),
                               lattice_.extent(lattice_.dimension - 1));
    std::vector<std::vector<std::size_t>> counts(threads);
    parallel_for(threads, threads, [&](std::size_t part) {
      counts[part] =
          columns.count(frame_.stride[0] * part / threads, frame_.stride[0] * (part + 1) / threads);
    });
    for (const std::vector<std::size_t>& some : counts) {
      for (std::size_t strip = 0; strip < strips; ++strip) before_[strip + 1] += some[strip];
    }
  } else {
    parallel_for(threads, parts, [&](std::size_t part) {
      before_[part + 1] = count_bits(part_words(part, parts));
    });
  }
  std::partial_sum(before_.begin(), before_.end(), before_.begin());
  return before_.back();
}

void GridCorners::list_part(std::size_t part, Key* out) const {
  const int last = lattice_.dimension - 1;
  const std::size_t parts = before_.size() - 1;
  if (transposed_) {
    const ColumnStrips columns(bits_, frame_.stride[0], frame_.extent(0), lattice_.extent(last));
    return columns.list(part, out);
  }
  constexpr std::size_t piece = 64;
  const std::span<const Word> words = part_words(part, parts);
  Buffer<Key> positions;
  for (std::size_t first = 0; first < words.size(); first += piece) {
    positions.clear();
    append_positions(words.subspan(first, std::min(piece, words.size() - first)),
                     64 * (words.data() - bits_.data() + first), positions);
    out = close_up_rows(positions, lattice_.extent(last), frame_.extent(last), out);
  }
}

Shape GridCorners::list_vertices() {
  check_result_size(before_.back(), sizeof(Key));
  Buffer<Key> keys;
  keys.reserve(before_.back() + position_slack);
  ask_for_large_pages(keys.data(), before_.back() * sizeof(Key));
  if (transposed_ && before_.size() == 2) {
    ColumnStrips(bits_, frame_.stride[0], frame_.extent(0), lattice_.extent(lattice_.dimension - 1))
        .append_all(keys);
  } else {
    keys.resize(before_.back());
    parallel_for(useful_threads(), before_.size() - 1, [&](std::size_t part) {
      if (before_[part] != before_[part + 1]) list_part(part, keys.data() + before_[part]);
    });
  }
  return Access::shape(frame_, std::move(keys));
}

}  // namespace ndevm::detail
