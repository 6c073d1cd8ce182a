#include "plan/rank_space.hpp"

#include <bit>

#include "bits/bit_array.hpp"
#include "core/checks.hpp"
#include "core/dispatch.hpp"
#include "core/id_table.hpp"
#include "core/sorter.hpp"
#include "core/storage.hpp"

namespace ndevm::detail {
namespace {

Buffer<Key> rank_by_bits(std::span<const Key> values, Key largest, Rank* ranks, std::size_t step) {
  Buffer<Word> used(largest / 64 + 1, 0);
  for (const Key value : values) used[value / 64] |= bit(value);
  BitRanks counts;
  counts.index(used);
  const BitRanks::Reader reader = counts.reader();
  for (const Key value : values) {
    *ranks = reader.up_to(value);
    ranks += step;
  }
  Buffer<Key> distinct(1, 0);
  append_positions(used, 0, distinct);
  return distinct;
}

Buffer<Key> rank_by_sorting(std::span<const Key> values, Rank* ranks, std::size_t step) {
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
    const std::uint32_t id = (count & -fresh) | (slot.id & (fresh - 1));
    entries[count] = {value, count};
    slot = {value, id};
    ranks[index * step] = id;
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
    ranks[index * step] = rank_of[ranks[index * step]];
  }
  return distinct;
}

/// Writes one axis's offsets. For packed vertices `rest` holds what earlier axes have left.
void read_axis(const VertexView& list, int axis, OffsetMap map, Key* rest, Key* out) {
  const Frame& frame = Access::frame(list);
  const Key* const words = Access::words(list).data();
  const std::size_t count = list.size();
  const Key* const keys = axis == 0 ? words : rest;
  if (!frame.packed) {
    const std::size_t width = frame.dimension;
    for (std::size_t index = 0; index < count; ++index) {
      out[index] = map(words[index * width + axis]);
    }
  } else if (const Key stride = frame.stride[axis]; stride == 1 && axis + 1 == frame.dimension) {
    for (std::size_t index = 0; index < count; ++index) out[index] = map(keys[index]);
  } else {
    for (std::size_t index = 0; index < count; ++index) {
      const Key key = keys[index];
      out[index] = map(key / stride);
      rest[index] = key % stride;
    }
  }
}

}  // namespace

Buffer<Key> rank_values(std::span<const Key> values, Key largest, Rank* ranks, std::size_t step) {
  checked_index(values.size() + 1);
  return largest / 64 <= values.size() + 16 ? vectorised<rank_by_bits>(values, largest, ranks, step)
                                            : rank_by_sorting(values, ranks, step);
}

RankSpace::RankSpace(std::initializer_list<VertexView> lists)
    : frame_(Access::frame(*lists.begin())) {
  std::size_t count = 0;
  for (const VertexView& list : lists) {
    frame_ = joint_frame(frame_, Access::frame(list));
    count += list.size();
  }
  ranks_.resize(count * dimension());
  Buffer<Key> values(count);
  Buffer<Key> rest(count);
  for (int axis = 0; axis < dimension(); ++axis) {
    std::size_t first = 0;
    for (const VertexView& list : lists) {
      read_axis(list, axis, OffsetMap(Access::frame(list), frame_, axis), rest.data() + first,
                values.data() + first);
      first += list.size();
    }
    offsets_[axis] = rank_values(values, frame_.offset(axis, frame_.high[axis]),
                                 ranks_.data() + axis, dimension());
  }
}

RankSpace::RankSpace(const Frame& frame, std::span<const Coord> coordinates)
    : frame_(frame), ranks_(coordinates.size()) {
  Buffer<Key> values(size());
  for (int axis = 0; axis < dimension(); ++axis) {
    for (std::size_t index = 0; index < values.size(); ++index) {
      values[index] = frame.offset(axis, coordinates[index * dimension() + axis]);
    }
    offsets_[axis] = rank_values(values, frame_.offset(axis, frame_.high[axis]),
                                 ranks_.data() + axis, dimension());
  }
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

VertexList RankSpace::on_lattice(std::size_t first, std::size_t count) const {
  const Frame ranked = lattice();
  Buffer<Key> words(count * ranked.words_per_vertex());
  Key* out = words.data();
  for (std::size_t index = first; index < first + count; ++index) {
    Point coordinates{};
    for (int axis = 0; axis < dimension(); ++axis) coordinates[axis] = point(index)[axis];
    out = ranked.store(coordinates.data(), out);
  }
  return Access::list(ranked, std::move(words));
}

VertexList RankSpace::restored(const VertexView& vertices) const {
  Buffer<Key> words(vertices.size() * frame_.words_per_vertex());
  Key* out = words.data();
  for (std::size_t index = 0; index < vertices.size(); ++index) {
    std::array<Rank, max_dimension> ranks{};
    std::ranges::copy(vertices[index], ranks.begin());
    out = store(ranks.data(), out);
  }
  return Access::list(frame_, std::move(words));
}

}  // namespace ndevm::detail
