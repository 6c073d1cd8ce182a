#include "grid/grid_corners.hpp"

#include <numeric>

#include "bits/cells.hpp"
#include "bits/neighbourhoods.hpp"
#include "bits/transpose.hpp"
#include "core/dispatch.hpp"
#include "core/divisor.hpp"
#include "core/limits.hpp"
#include "grid/large_pages.hpp"
#include "grid/threshold.hpp"
#include "ndevm/interrupt.hpp"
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

/// Each word XOR the one so many bytes before it.
void copy_changes(std::span<const Word> words, std::size_t bytes_back, Word* __restrict out) {
  for (const Word& word : words) {
    Word below = 0;
    std::memcpy(&below, reinterpret_cast<const char*>(&word) - bytes_back, sizeof below);
    *out++ = word ^ below;
  }
}

Layout layout_of_grid(std::span<const std::size_t> sizes, CellOrder order) {
  Box box;
  std::ranges::copy(sizes, box.high.begin());
  return {static_cast<int>(sizes.size()), box, order};
}

/// For a turned layout: a column for each coordinate on the first axis.
ColumnStrips columns_of(const BitArray& bits, const Layout& layout, const Frame& frame) {
  return {bits, frame.stride[0], frame.extent(0), layout.lattice.extent(layout.dimension() - 1)};
}

}  // namespace

GridCorners::GridCorners(std::span<const std::size_t> sizes, CellOrder order, int threads)
    : GridCorners(layout_of_grid(sizes, order), {}, threads) {
  bits_ = layout_.blank();
}

GridCorners::GridCorners(const Layout& layout, BitArray cells, int threads)
    : layout_(layout),
      frame_(layout.dimension(), layout.box.low, layout.box.high),
      threads_(threads),
      bits_(std::move(cells)) {}

GridCorners GridCorners::of_shared(const Layout& layout, const BitArray& cells, int threads) {
  GridCorners corners(layout, layout.room(), threads);
  Split(corners.useful_threads(), cells.size()).run([&](Share share) {
    vectorised<copy_changes>(share.of(cells), layout.lattice.stride[0] / 8,
                             corners.bits_.data() + share.first);
  });
  corners.first_axis_ = 1;
  return corners;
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
  const Placement placement = layout_.placement();
  PerAxisKeys strides{};
  for (int axis = 0; axis < block.dimension; ++axis) {
    strides[axis] = placement.strides[block.grid_axes[axis]];
  }
  Split(block.useful_threads(threads_), block.lengths[0]).run([&](Share share) {
    threshold_cells(block.layers(share.first, share.end), threshold, strides,
                    (first + share.first) * strides[0], bits_);
  });
}

bool GridCorners::suits_keeping() const {
  // A line or a small grid gives its vertices for about what it costs to put that off.
  constexpr std::size_t least_words = 128;
  // Bits may outweigh the vertices many times over, but not by much memory.
  constexpr std::size_t most_words_per_vertex = 32;
  constexpr std::size_t most_spare_words = std::size_t{4} << 20;
  const int dimension = layout_.dimension();
  if (dimension == 1 || bits_.size() < least_words) return false;
  Buffer<Key> steps;
  list_block_steps(strides_from(layout_.lattice, 0), steps);
  const std::size_t samples = std::clamp<std::size_t>(bits_.size() >> (dimension + 2), 8, 1024);
  std::size_t vertices = 0;
  for (std::size_t sample = 1; sample <= samples; ++sample) {
    // Multiples of the golden ratio spread evenly, and fall in step with no length of row.
    const auto index =
        static_cast<std::size_t>(TwoKeys{sample * 0x9E3779B97F4A7C15} * bits_.size() >> 64);
    Word corners = 0;
    for (const Key step : steps) corners ^= Shifted::below(bits_.data(), step)[index];
    vertices += std::popcount(corners);
    const std::size_t in_all = vertices * bits_.size() / samples;
    if (bits_.size() <= std::min(most_words_per_vertex * in_all, in_all + most_spare_words)) {
      return true;
    }
  }
  return false;
}

int GridCorners::useful_threads() const {
  constexpr std::size_t words_per_thread = 2048;
  return detail::useful_threads(threads_, bits_.size(), words_per_thread);
}

Split GridCorners::word_shares() const { return {useful_threads(), bits_.size(), Load::uneven}; }

// A vertex depends on the cells up to one reach under it. So each share goes down through its words
// a piece at a time, in a copy that has that much more, and the lowest piece's is saved beforehand.
void GridCorners::differentiate_shares(int threads) {
  const Key reach = BitArray::reach(layout_.lattice, first_axis_);
  const std::size_t under = words_for(reach);
  const std::size_t piece = std::max<std::size_t>(8 * under, 4096);
  const Split split(threads, bits_.size());
  std::vector<Buffer<Word>> saved(split.size());
  for (std::size_t share = 0; share < split.size(); ++share) {
    saved[share].append({bits_.data() + split.start(share) - under, under});
  }
  split.run([&](Share own) {
    Word* const words = bits_.data() + own.first;
    BitArray copy;
    for (std::size_t end = own.size(); end > 0;) {
      const std::size_t begin = (end - 1) / piece * piece;
      copy.resize(under + end - begin, reach);
      std::copy_n(begin == 0 ? saved[own.index].data() : words + begin - under, under, copy.data());
      std::copy(words + begin, words + end, copy.data() + under);
      differentiate(copy, strides_from(layout_.lattice, first_axis_));
      std::copy(copy.data() + under, copy.end(), words + begin);
      end = begin;
    }
  });
}

std::uint64_t GridCorners::count_vertices() {
  const int threads = useful_threads();
  if (threads == 1) {
    differentiate(bits_, strides_from(layout_.lattice, first_axis_));
    before_ = {0, count_bits(bits_)};
    return before_.back();
  }
  differentiate_shares(threads);
  if (layout_.is_turned()) {
    const ColumnStrips columns = columns_of(bits_, layout_, frame_);
    before_.assign((frame_.extent(0) + ColumnStrips::width - 1) / ColumnStrips::width + 1, 0);
    for (const std::vector<std::size_t>& counts :
         Split(threads, frame_.stride[0]).map([&](Share rows) {
           return columns.count(rows.first, rows.end);
         })) {
      for (std::size_t strip = 0; strip < counts.size(); ++strip) {
        before_[strip + 1] += counts[strip];
      }
    }
  } else {
    before_ = word_shares().map([&](Share share) { return count_bits(share.of(bits_)); });
    before_.insert(before_.begin(), 0);
  }
  std::partial_sum(before_.begin(), before_.end(), before_.begin());
  return before_.back();
}

void GridCorners::list_part(std::size_t part, Key* out) const {
  if (layout_.is_turned()) return columns_of(bits_, layout_, frame_).list(part, out);
  constexpr std::size_t piece = 64;
  const int last = layout_.dimension() - 1;
  const Share share = word_shares()[part];
  Buffer<Key> positions;
  for (std::size_t first = share.first; first < share.end; first += piece) {
    poll_interrupt(piece);
    positions.clear();
    append_positions({bits_.data() + first, std::min(piece, share.end - first)}, 64 * first,
                     positions);
    out = close_up_rows(positions, layout_.lattice.extent(last), frame_.extent(last), out);
  }
}

VertexList GridCorners::list_vertices() {
  check_result_size(before_.back(), sizeof(Key));
  Buffer<Key> keys;
  keys.reserve(before_.back() + position_slack);
  ask_for_large_pages(keys.data(), before_.back() * sizeof(Key));
  if (layout_.is_turned() && before_.size() == 2) {
    columns_of(bits_, layout_, frame_).append_all(keys);
  } else {
    keys.resize(before_.back());
    parallel_for(useful_threads(), before_.size() - 1, [&](std::size_t part) {
      if (before_[part] != before_[part + 1]) list_part(part, keys.data() + before_[part]);
    });
  }
  return Access::list(frame_, std::move(keys));
}

}  // namespace ndevm::detail
