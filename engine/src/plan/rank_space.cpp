#include "plan/rank_space.hpp"

#include <bit>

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

/// For values in a few clusters: closes up the blocks that hold none, and ranks what is left by
/// bits. Empty if that would still be too many.
Buffer<Key> rank_by_blocks(std::span<const Key> values, Key largest, Rank* ranks) {
  const int shift = std::max<int>(6, std::bit_width(largest) - std::bit_width(values.size() / 16));
  if (shift > 32) return {};
  const std::size_t most_blocks = (64 * values.size()) >> shift;
  // First whether each block is in use, and then how many unused ones lie under it.
  Buffer<std::uint32_t> numbers((largest >> shift) + 1, 0);
  std::size_t used = 0;
  for (const Key value : values) {
    used += 1 - std::exchange(numbers[value >> shift], 1);
    if (used > most_blocks) return {};
  }
  Buffer<Key> gaps;
  for (Key block = 0; block < numbers.size(); ++block) {
    if (numbers[block] == 0) continue;
    numbers[block] = static_cast<std::uint32_t>(block - gaps.size());
    gaps.push_back((block - gaps.size()) << shift);
  }
  Buffer<Key> distinct = rank_by_bits(values, (used << shift) - 1, ranks, [&](Key value) {
    return value - (Key{numbers[value >> shift]} << shift);
  });
  for (Key& value : std::span(distinct).subspan(1)) value += gaps[value >> shift];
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
  Buffer<Key> distinct = rank_by_blocks(values, largest, ranks);
  return distinct.empty() ? rank_by_sorting(values, ranks) : std::move(distinct);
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
