#include "drivers/sparse/points.hpp"

#include "core/dispatch.hpp"
#include "core/parallel.hpp"
#include "plan/rules.hpp"

namespace ndevm::detail::sparse {
namespace {

template <int Words>
std::size_t home_slot(const Packed<Words>& point, int unused_bits) {
  constexpr std::array<Key, 4> multipliers{0x9E3779B97F4A7C15, 0xD6E8FEB86659FD93,
                                           0xBF58476D1CE4E5B9, 0x94D049BB133111EB};
  Key hash = 0;
  for (int word = 0; word < Words; ++word) hash += point.words[word] * multipliers[word];
  return hash >> unused_bits;
}

/// In the table a point has all ones in the field, so that it is never zero, which is a vacant
/// slot. A point enters its slot and its twin clears it again, with no branch. The few that find
/// another point there wait in `out`, and are probed for afterwards.
template <int Words>
Packed<Words>* cancel_in_table(Points<Words> points, Field field, int bits, Packed<Words>* slots,
                               Buffer<std::uint32_t>& visited, Packed<Words>* const out) {
  using Item = Packed<Words>;
  const Item ones = field.holding<Words>(field.mask);
  const int unused_bits = 64 - bits;
  Item* waiting = out;
  for (const Item& point : points) {
    const Item marked = point | ones;
    Item& slot = slots[home_slot(marked, unused_bits)];
    const Item held = slot;
    const bool is_free = held == Item{};
    const bool is_same = held == marked;
    const bool fits = is_free | is_same;
    slot = held ^ marked.only_if(fits);
    *waiting = marked;
    waiting += static_cast<std::size_t>(!fits);
  }

  // A slot that is cleared now must not end a later search, so it is left neither zero nor a point.
  const Item cleared = field.holding<Words>(1);
  visited.clear();
  for (const Item& marked : std::span(out, waiting)) {
    std::size_t place = home_slot(marked, unused_bits);
    while (slots[place] != Item{} && slots[place] != marked) {
      place = (place + 1) & ((std::size_t{1} << bits) - 1);
    }
    slots[place] = slots[place] == marked ? cleared : marked;
    visited.push_back(static_cast<std::uint32_t>(place));
  }

  Item* kept = out;
  const auto take = [&](std::size_t place) {
    const Item held = std::exchange(slots[place], Item{});
    *kept = held ^ ones;
    kept += static_cast<std::size_t>(field.of(held) > 1);
  };
  for (const Item& point : points) take(home_slot(point | ones, unused_bits));
  for (const std::uint32_t place : visited) take(place);
  return kept;
}

template <int Words, int Axes>
void store_points(const Packing& packing, Points<Words> points, Key* __restrict out) {
  const Frame& frame = packing.space().frame();
  std::array<Field, Axes> fields;
  std::array<const Key*, Axes> offsets{};
  for (int axis = 0; axis < Axes; ++axis) {
    fields[axis] = packing[axis];
    offsets[axis] = packing.space().offsets(axis).data();
  }
  for (const Packed<Words>& point : points) {
    Key key = 0;
    for (int axis = 0; axis < Axes; ++axis) {
      const Key offset = offsets[axis][fields[axis].of(point)];
      if (frame.packed) {
        key += offset * frame.stride[axis];
      } else {
        *out++ = offset;
      }
    }
    if (frame.packed) *out++ = key;
  }
}

}  // namespace

Packing::Packing(const RankSpace& space) : space_(space) {
  int from_last = 0;
  int used = 0;
  for (int axis = space.dimension() - 1; axis >= 0; --axis) {
    const int bits = std::max<int>(std::bit_width(space.top(axis) | 2), forced.least_rank_bits);
    if (used + bits > 64) {
      ++from_last;
      used = 0;
    }
    fields_[axis] = {from_last, used, (Key{1} << bits) - 1};
    used += bits;
  }
  words_ = from_last < 2 ? from_last + 1 : 4;
  for (Field& field : fields_) field.word = words_ - 1 - field.word;
}

template <int Words>
Buffer<Packed<Words>> Packing::points(int threads) const {
  Buffer<Packed<Words>> all(space_.size());
  Split(threads, all.size()).run([&](Share share) {
    // In blocks, so that each axis after the first finds the points in the cache.
    for (std::size_t first = share.first; first < share.end; first += 1024) {
      const std::span block(all.data() + first, std::min<std::size_t>(1024, share.end - first));
      std::ranges::fill(block, Packed<Words>{});
      for (int axis = 0; axis < space_.dimension(); ++axis) {
        const Field field = fields_[axis];
        const Rank* rank = space_.ranks(axis).data() + first;
        for (Packed<Words>& point : block) {
          point.words[Words == 1 ? 0 : field.word] |= Key{*rank++} << field.shift;
        }
      }
    }
  });
  return all;
}

template <int Words>
void Packing::store(Points<Words> points, Key* out) const {
  with_axis_count(space_.dimension(),
                  [&](auto axes) { store_points<Words, axes()>(*this, points, out); });
}

template <int Words>
void sort_points(Sorter<Packed<Words>>& sorter, std::span<Packed<Words>> points) {
  sorter.sort(points, 0, Words, [](const Packed<Words>& point, int word) {
    return point.words[Words == 1 ? 0 : word];
  });
}

template <int Words>
void merge_odd(Points<Words> left, Points<Words> right, Buffer<Packed<Words>>& result) {
  result.clear();
  Packed<Words>* const out = result.room(left.size() + right.size());
  result.end_at(
      std::set_symmetric_difference(left.begin(), left.end(), right.begin(), right.end(), out));
}

template <int Words>
Packed<Words>* Projector<Words>::project(Points<Words> points, Field field, Packed<Words>* out) {
  const std::size_t block = projection_block();
  if (points.size() <= 8 * block) return cancel(points, field, out);

  // A table for all would leave the cache. Twins are often near one another in the list, so blocks
  // are cleared of theirs first, for as long as that pays.
  unpaired_.clear();
  std::size_t seen = 0;
  while (seen < points.size() && 2 * unpaired_.size() <= seen) {
    const Points<Words> near = points.subspan(seen, std::min(block, points.size() - seen));
    unpaired_.end_at(cancel(near, field, unpaired_.room(near.size() + 1)));
    seen += near.size();
  }
  if (seen == block) return cancel(points, field, out);
  unpaired_.append(points.subspan(seen));
  return cancel(unpaired_, field, out);
}

template <int Words>
bool Projector<Words>::cancels(Points<Words> points, Field field) {
  // Twins have one hash, so hashes that do not cancel spare the table.
  const Packed<Words> ones = field.holding<Words>(field.mask);
  Key hashes = 0;
  for (const Packed<Words>& point : points) hashes ^= home_slot(point | ones, 0);
  if (hashes != 0) return false;
  Packed<Words>* const out = left_over_.room(points.size() + 1);
  return project(points, field, out) == out;
}

template <int Words>
Packed<Words>* Projector<Words>::cancel(Points<Words> points, Field field, Packed<Words>* out) {
  // Clashes are rare in a roomy table, but a large one should stay in the cache.
  const int least_bits = static_cast<int>(std::bit_width(points.size()));
  const int bits = std::max(least_bits, std::min(least_bits + 3, 12 - Words / 2));
  if (slots_.size() >> bits == 0) slots_.assign(std::size_t{1} << bits, {});
  return vectorised<cancel_in_table<Words>>(points, field, bits, slots_.data(), visited_, out);
}

// NOLINTBEGIN(bugprone-macro-parentheses)
#define NDEVM_FOR_WORDS(N)                                                \
  template Buffer<Packed<N>> Packing::points<N>(int) const;               \
  template void Packing::store<N>(Points<N>, Key*) const;                 \
  template void sort_points<N>(Sorter<Packed<N>>&, std::span<Packed<N>>); \
  template void merge_odd<N>(Points<N>, Points<N>, Buffer<Packed<N>>&);   \
  template class Projector<N>;
// NOLINTEND(bugprone-macro-parentheses)
NDEVM_FOR_WORDS(1)
NDEVM_FOR_WORDS(2)
NDEVM_FOR_WORDS(4)
#undef NDEVM_FOR_WORDS

}  // namespace ndevm::detail::sparse
