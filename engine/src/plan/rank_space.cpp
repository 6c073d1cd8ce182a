#include "plan/rank_space.hpp"

#include <bit>
#include <optional>

#include "bits/bit_array.hpp"
#include "core/checks.hpp"
#include "core/dispatch.hpp"
#include "core/id_table.hpp"
#include "core/parallel.hpp"
#include "core/sorter.hpp"
#include "core/storage.hpp"

namespace ndevm::detail {
namespace {

/// Ranks place(value) instead of each value.
template <class Place>
Buffer<Key> rank_by_bits(std::span<const Key> values, Key largest, Rank* ranks, Place place) {
  Buffer<Word> used(largest / 64 + 1, 0);
  for (const Key value : values) used[place(value) / 64] |= bit(place(value));
  BitRanks counts;
  counts.index(used);
  const BitRanks::Reader reader = counts.reader();
  for (const Key value : values) *ranks++ = reader.up_to(place(value));
  Buffer<Key> distinct(1, 0);
  append_positions(used, 0, distinct);
  return distinct;
}

Buffer<Key> rank_by_sorting(std::span<const Key> values, Rank* ranks) {
  struct Entry {
    Key value;
    std::uint32_t id;
  };
  // Values repeat, and a cache of recent ones catches most repeats before they reach the sort.
  const int cache_bits = std::clamp(static_cast<int>(std::bit_width(values.size())), 4, 15);
  Buffer<Entry> recent(std::size_t{1} << cache_bits, Entry{values[0], 0});
  Buffer<Entry> entries(values.size() + 1);
  entries[0] = recent[0];
  std::uint32_t count = 1;
  for (std::size_t index = 0; index < values.size(); ++index) {
    const Key value = values[index];
    Entry& slot = recent[hash_of(std::array{value}) >> (32 - cache_bits)];
    const auto fresh = static_cast<std::uint32_t>(slot.value != value);
    // A choice between the two numbers by masks, because a branch would be a coin toss.
    const std::uint32_t id = (count & -fresh) | (slot.id & (fresh - 1));
    entries[count] = {value, count};
    slot = {value, id};
    ranks[index] = id;
    count += fresh;
  }
  entries.resize(count);
  Sorter<Entry>().sort_by(entries, [](const Entry& entry) { return entry.value; });

  Buffer<Key> distinct(count + 1, 0);
  Buffer<Rank> rank_of(count);
  Rank rank = 0;
  Key previous = ~entries[0].value;
  for (const Entry& entry : entries) {
    rank += static_cast<Rank>(entry.value != previous);
    distinct[rank] = previous = entry.value;
    rank_of[entry.id] = rank;
  }
  distinct.resize(rank + 1);
  for (std::size_t index = 0; index < values.size(); ++index) {
    ranks[index] = rank_of[ranks[index]];
  }
  return distinct;
}

/// Values in a few clusters, with the blocks that hold none closed up.
struct UsedBlocks {
  /// None if they would span more than `most` values.
  static std::optional<UsedBlocks> of(std::span<const Key> values, Key largest, Key most) {
    const int shift =
        std::max<int>(6, std::bit_width(largest) - std::bit_width(values.size() / 16));
    if (shift > 32) return std::nullopt;
    // At first, `skipped` says whether each block is in use.
    UsedBlocks blocks{shift, Buffer<std::uint32_t>((largest >> shift) + 1, 0), Buffer<Key>(1, 0)};
    std::size_t used = 0;
    for (const Key value : values) {
      used += 1 - std::exchange(blocks.skipped[value >> shift], 1);
      if (used > most >> shift) return std::nullopt;
    }
    for (Key block = 0; block < blocks.skipped.size(); ++block) {
      if (blocks.skipped[block] == 0) continue;
      blocks.skipped[block] = static_cast<std::uint32_t>(block + 1 - blocks.starts.size());
      blocks.starts.push_back(block << shift);
    }
    return blocks;
  }

  [[nodiscard]] Key span() const { return Key{starts.size() - 1} << shift; }
  [[nodiscard]] Key closed_up(Key value) const {
    return value - (Key{skipped[value >> shift]} << shift);
  }

  int shift;
  /// How many unused blocks lie under each used one.
  Buffer<std::uint32_t> skipped;
  /// A placeholder, and then the first value of each used block.
  Buffer<Key> starts;
};

Buffer<Key> rank_by_blocks(std::span<const Key> values, const UsedBlocks& blocks, Rank* ranks) {
  Buffer<Key> distinct = rank_by_bits(values, blocks.span() - 1, ranks,
                                      [&](Key value) { return blocks.closed_up(value); });
  for (Key& value : std::span(distinct).subspan(1)) {
    value = blocks.starts[(value >> blocks.shift) + 1] + value % (Key{1} << blocks.shift);
  }
  return distinct;
}

Buffer<Key> rank_rising(std::span<const Key> values, Rank* ranks) {
  Buffer<Key> distinct(values.size() + 1);
  distinct[0] = 0;
  Rank rank = 0;
  Key previous = ~values[0];
  for (const Key value : values) {
    *ranks++ = rank += static_cast<Rank>(value != previous);
    distinct[rank] = previous = value;
  }
  return Buffer<Key>(std::span(distinct).first(rank + 1));
}

Buffer<Key> rank_any(std::span<const Key> values, Key largest, Rank* ranks) {
  if (std::ranges::is_sorted(values)) return rank_rising(values, ranks);
  if (largest / 64 <= values.size() + 16) {
    return rank_by_bits(values, largest, ranks, std::identity());
  }
  const std::optional blocks = UsedBlocks::of(values, largest, 64 * values.size());
  return blocks ? rank_by_blocks(values, *blocks, ranks) : rank_by_sorting(values, ranks);
}

Numbering number_any(std::span<const Key> values, Key largest, Key most, Rank* numbers) {
  if (largest < most) {
    for (const Key value : values) *numbers++ = static_cast<Rank>(value + 1);
    return {Buffer<Key>(2, 0), 32, static_cast<Rank>(largest + 1)};
  }
  // Blocks save little where a bit for each value fits as it is.
  if (largest / 64 > values.size() + 16) {
    if (std::optional blocks = UsedBlocks::of(values, largest, most)) {
      for (const Key value : values) *numbers++ = static_cast<Rank>(blocks->closed_up(value) + 1);
      const auto top = static_cast<Rank>(blocks->span());
      return {std::move(blocks->starts), blocks->shift, top};
    }
  }
  Buffer<Key> distinct = rank_any(values, largest, numbers);
  const auto top = static_cast<Rank>(distinct.size() - 1);
  return {std::move(distinct), 0, top};
}

/// Writes one axis's offsets.
void read_axis(const VertexView& list, int axis, OffsetMap map, Key* out) {
  const Frame& frame = Access::frame(list);
  const std::span<const Key> words = Access::words(list);
  if (!frame.packed) {
    const std::size_t width = frame.dimension;
    for (std::size_t at = axis; at < words.size(); at += width) *out++ = map(words[at]);
    return;
  }
  const Key stride = frame.stride[axis];
  const Key block = stride * frame.extent(axis);
  if (axis + 1 == frame.dimension) {
    for (const Key key : words) *out++ = map(key % block);
    return;
  }
  // The two ends of a brink differ on the last axis alone.
  for (std::size_t at = 0; at < words.size(); at += 2) {
    out[at] = out[at + 1] = map((axis == 0 ? words[at] : words[at] % block) / stride);
  }
}

}  // namespace

Buffer<Key> rank_values(std::span<const Key> values, Key largest, Rank* ranks) {
  checked_index(values.size() + 1);
  return vectorised<rank_any>(values, largest, ranks);
}

Numbering number_values(std::span<const Key> values, Key largest, Key most, Rank* numbers) {
  checked_index(values.size() + 1);
  return vectorised<number_any>(values, largest, std::min(most, Key{1} << 31), numbers);
}

RankSpace::RankSpace(std::span<const VertexView> lists, int threads)
    : frame_(joint_frame(Access::frame(lists.front()), Access::frame(lists.back()))),
      list_count_(lists.size()),
      first_list_size_(lists[0].size()) {
  parallel_for(threads, dimension(), [&](int axis) {
    Buffer<Key> values(first_list_size_ + (lists.size() > 1 ? lists[1].size() : 0));
    Key* out = values.data();
    for (const VertexView& list : lists) {
      read_axis(list, axis, OffsetMap(Access::frame(list), frame_, axis), out);
      out += list.size();
    }
    rank_axis(axis, values);
  });
}

RankSpace::RankSpace(const Frame& frame, std::span<const Coord> coordinates, int threads)
    : frame_(frame), first_list_size_(coordinates.size() / frame.dimension) {
  parallel_for(threads, dimension(), [&](int axis) {
    Buffer<Key> values(first_list_size_);
    for (std::size_t index = 0; index < values.size(); ++index) {
      values[index] = frame.offset(axis, coordinates[index * frame.dimension + axis]);
    }
    rank_axis(axis, values);
  });
}

void RankSpace::rank_axis(int axis, std::span<const Key> values) {
  ranks_[axis].resize(values.size());
  offsets_[axis] = rank_values(values, frame_.offset(axis, frame_.high[axis]), ranks_[axis].data());
}

Frame RankSpace::lattice() const {
  Point low{};
  Point high{};
  for (int axis = 0; axis < dimension(); ++axis) {
    low[axis] = 1;
    high[axis] = top(axis);
  }
  return {dimension(), low, high};
}

VertexList RankSpace::on_lattice(std::size_t list) const {
  const Frame ranked = lattice();
  NDEVM_ASSERT(ranked.packed);
  Buffer<Key> keys(list == 0 ? first_list_size_ : size() - first_list_size_, 0);
  for (int axis = 0; axis < dimension(); ++axis) {
    const Rank* rank = ranks_[axis].data() + list * first_list_size_;
    const Key stride = ranked.stride[axis];
    for (Key& key : keys) key += (*rank++ - 1) * stride;
  }
  return Access::list(ranked, std::move(keys));
}

VertexList RankSpace::restored(const VertexView& vertices) const {
  Buffer<Key> words(vertices.size() * frame_.words_per_vertex());
  Key* out = words.data();
  for (const Point ranks : vertices) {
    Key key = 0;
    for (int axis = 0; axis < dimension(); ++axis) {
      if (frame_.packed) {
        key += offsets_[axis][ranks[axis]] * frame_.stride[axis];
      } else {
        *out++ = offsets_[axis][ranks[axis]];
      }
    }
    if (frame_.packed) *out++ = key;
  }
  return Access::list(frame_, std::move(words));
}

}  // namespace ndevm::detail
