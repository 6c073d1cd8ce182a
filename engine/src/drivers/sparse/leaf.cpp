#include "drivers/sparse/leaf.hpp"

#include <numeric>

#include "bits/cells.hpp"
#include "bits/tile.hpp"
#include "core/dispatch.hpp"

namespace ndevm::detail::sparse {
namespace {

/// A prefix XOR within each `block` of words, between tiles that are `step` words apart.
[[gnu::always_inline]] inline void integrate_blocks(std::span<Word> words, std::size_t block,
                                                    std::size_t step) {
  for (Word* first = words.data(); first != words.data() + words.size(); first += block) {
    if (step == tile_words) {
      Tile sum{};
      for (Word* at = first; at != first + block; at += step) store_tile(at, sum ^= load_tile(at));
    } else {
      for (Word* at = first + step; at != first + block; at += tile_words) {
        store_tile(at, load_tile(at) ^ load_tile(at - step));
      }
    }
  }
}

/// The bits of a plane from `from` up to `to`, both on a byte, in the tile that starts at `start`.
[[gnu::always_inline]] inline Tile rows_between(Key from, Key to, Key start) {
  const auto byte = [start](Key at) {
    return (std::clamp(at, start, start + tile_bits) - start) / 8;
  };
  return ones_from_byte(byte(from)) & ~ones_from_byte(byte(to));
}

}  // namespace

Leaf::Leaf(const Packing& packing, const Regions& regions)
    : packing_(packing), regions_(regions), last_(regions.last_axis()) {
  for (int axis = 0; axis <= last_; ++axis) places_[axis].resize(packing.space().top(axis) + 1);
}

void Leaf::lay_out(const Region& region, LeafKind kind) {
  first_ = regions_.first_axis();
  guard_ = kind.guard;
  Key bits = 1;
  for (int axis = last_; axis >= first_; --axis) {
    ranks_[axis] = regions_.ranks(region, axis);
    strides_[axis] = bits;
    std::uint32_t* const places = places_[axis].data();
    std::uint32_t place = places[0] = guard_ * bits;
    for (const Rank rank : ranks_[axis]) places[rank] = place += bits;
    bits *= cell_count(axis);
    if (axis == last_) bits = pitch_ = row_pitch(bits);
    if (axis == std::max(first_, last_ - 1)) {
      bits = (bits + tile_bits - 1) / tile_bits * tile_bits;
      plane_words_ = bits / 64;
    }
  }
  NDEVM_ASSERT(pitch_ <= 64 && bits >> 32 == 0);
  words_ = bits / 64;
  constexpr std::array<Word, 4> starts{0x0101010101010101, 0x0001000100010001, 0x100000001, 1};
  row_starts_ = starts[std::countr_zero(pitch_) - 3];
}

Frame Leaf::lattice() const {
  Point high{};
  for (int axis = first_; axis <= last_; ++axis) {
    // One more layer on the first axis closes the lattice, as the guards do on the others.
    const Key span = axis == first_ ? 64 * words_ + strides_[axis] : strides_[axis - 1];
    high[axis] = static_cast<Coord>(span / strides_[axis] - 1);
  }
  return {last_ + 1, {}, high};
}

Word Leaf::columns(Key from, Key to) const {
  return (~Word{0} >> (64 - to) & ~Word{0} << from) * row_starts_;
}

void Leaf::clear(BitArray& cells) const {
  cells.reset(words_, std::reduce(strides().begin(), strides().end()));
}

/// A vertex flips the quadrant above it in its own tile. Further tiles of the plane need all their
/// rows flipped, so the next one gets the rows that are missing, and `spread` adds the two up.
template <int Words, int Axes>
void Leaf::scatter(const Leaf& leaf, Points<Words> vertices, Word* words) {
  std::array<Field, Axes> fields;
  std::array<const std::uint32_t*, Axes> places{};
  for (int axis = 0; axis < Axes; ++axis) {
    fields[axis] = leaf.packing_[leaf.first_ + axis];
    places[axis] = leaf.places_[leaf.first_ + axis].data();
  }
  const Word row = ~Word{0} >> (64 - leaf.pitch_);
  const Word row_starts = Axes == 1 ? 1 : leaf.row_starts_;
  const Key last_tile = 64 * leaf.plane_words_ - tile_bits;
  for (const Packed<Words> vertex : vertices) {
    Key position = 0;
    Key in_plane = 0;
    for (int axis = 0; axis + 1 < Axes; ++axis) {
      position += in_plane = places[axis][fields[axis].of(vertex)];
    }
    const Word right = (row << places[Axes - 1][fields[Axes - 1].of(vertex)] & row) * row_starts;
    if constexpr (Axes == 1) {
      words[0] ^= right;
      continue;
    }
    const Tile upper_rows = ones_from_byte(position / 8 % 32);
    Word* const tile = words + position / tile_bits * tile_words;
    store_tile(tile, load_tile(tile) ^ (upper_rows & right));
    if (last_tile == 0) continue;
    const auto has_next = static_cast<Word>(in_plane < last_tile);
    Word* const next = tile + tile_words * has_next;
    store_tile(next, load_tile(next) ^ (~upper_rows & (right & -has_next)));
  }
}

void Leaf::spread(const Leaf& leaf, Word* words) {
  const std::span<Word> all(words, leaf.words_);
  if (leaf.plane_words_ > tile_words) integrate_blocks(all, leaf.plane_words_, tile_words);
  for (int axis = leaf.first_; axis + 1 < leaf.last_; ++axis) {
    const std::size_t step = leaf.strides_[axis] / 64;
    integrate_blocks(all, step * leaf.cell_count(axis), step);
  }
}

template <int Words>
void Leaf::fill(Points<Words> vertices, BitArray& cells) const {
  clear(cells);
  if (vertices.empty()) return;
  with_axis_count(last_ + 1 - first_, [&](auto axes) {
    vectorised<scatter<Words, axes()>>(*this, vertices, cells.data());
  });
  vectorised<spread>(*this, cells.data());
}

template <int Words>
void Leaf::paint_boxes(const Leaf& leaf, Points<Words> corners, Word* words) {
  const int last = leaf.last_;
  const int outer_axes = std::max(last - 1, 1);
  const Key plane_step = last > 1 ? leaf.strides_[last - 2] / 64 : 0;
  for (std::size_t low = 0; low < corners.size(); low += 2) {
    std::array<Key, max_dimension> lengths{1};
    Key first_plane = 0;
    Key first_row = 0;
    Key end_row = leaf.pitch_;
    Word row = 0;
    for (int axis = 0; axis <= last; ++axis) {
      const Rank high = leaf.packing_[axis].of(corners[low + 1]);
      const Key from = leaf.places_[axis][leaf.packing_[axis].of(corners[low])];
      const Key to =
          high == 0 ? leaf.cell_count(axis) * leaf.strides_[axis] : leaf.places_[axis][high];
      if (axis == last) {
        row = leaf.columns(from, to);
      } else if (axis + 1 == last) {
        first_row = from;
        end_row = to;
      } else {
        first_plane += from;
        lengths[axis] =
            static_cast<std::uint32_t>(to - from) / static_cast<std::uint32_t>(leaf.strides_[axis]);
      }
    }
    for (Key tile = first_row / tile_bits * tile_bits; tile < end_row; tile += tile_bits) {
      const Tile mask = rows_between(first_row, end_row, tile) & row;
      for_each_row(outer_axes, leaf.strides_.data(), lengths.data(), first_plane + tile,
                   [&](Key start, Key planes) {
                     for (Word* at = words + start / 64; planes > 0; --planes, at += plane_step) {
                       store_tile(at, load_tile(at) | mask);
                     }
                   });
    }
  }
}

template <int Words>
void Leaf::paint(Points<Words> corners, BitArray& cells) const {
  NDEVM_ASSERT(first_ == 0);
  clear(cells);
  vectorised<paint_boxes<Words>>(*this, corners, cells.data());
}

bool Leaf::any_in_layer(std::span<const Word> period, int axis, std::size_t index) const {
  const Key start = (index + 1 + guard_) * strides_[axis];
  Word mask = ~Word{0};
  if (axis == last_) {
    mask = row_starts_ << start;
  } else {
    if (axis + 1 == last_) mask = mask >> (64 - pitch_) << start % 64;
    period = period.subspan(start / 64, words_for(strides_[axis]));
  }
  return (std::reduce(period.begin(), period.end(), Word{0}, std::bit_or()) & mask) != 0;
}

void Leaf::clear_others(const Leaf& leaf, Word* words) {
  const Key skipped = 1 + leaf.guard_;
  Word* const end = words + leaf.words_;
  const Word row = leaf.columns(skipped, leaf.cell_count(leaf.last_));
  const bool has_rows = leaf.first_ < leaf.last_;
  const Key from = has_rows ? skipped * leaf.pitch_ : 0;
  const Key to = (has_rows ? leaf.cell_count(leaf.last_ - 1) : 1) * leaf.pitch_;
  const std::size_t plane = leaf.plane_words_;
  for (std::size_t tile = 0; tile < plane; tile += tile_words) {
    const Tile mask = rows_between(from, to, 64 * tile) & row;
    for (std::size_t at = tile, size = leaf.words_; at < size; at += plane) {
      store_tile(words + at, load_tile(words + at) & mask);
    }
  }
  for (int axis = leaf.first_; axis + 1 < leaf.last_; ++axis) {
    const std::size_t step = leaf.strides_[axis] / 64;
    const std::size_t block = step * leaf.cell_count(axis);
    for (std::size_t tile = 0; tile < skipped * step; tile += tile_words) {
      for (Word* first = words; first != end; first += block) store_tile(first + tile, Tile{});
    }
  }
}

void Leaf::keep_own(BitArray& bits) const { vectorised<clear_others>(*this, bits.data()); }

template <int Words, int Axes>
void Leaf::decode(const Leaf& leaf, Packed<Words> flat, Packed<Words>* out) {
  std::array<Field, Axes> fields;
  std::array<const Rank*, Axes> ranks{};
  std::array<std::uint32_t, Axes> strides{};
  for (int axis = 0; axis < Axes; ++axis) {
    fields[axis] = leaf.packing_[leaf.first_ + axis];
    ranks[axis] = leaf.ranks_[leaf.first_ + axis].data();
    strides[axis] = static_cast<std::uint32_t>(leaf.strides_[leaf.first_ + axis]);
    flat = fields[axis].replaced(flat, 0);
  }
  const std::uint32_t skipped = 1 + leaf.guard_;
  const int pitch_bits = std::countr_zero(leaf.pitch_);
  for (const Key position : leaf.positions_) {
    auto rest = static_cast<std::uint32_t>(position);
    Packed<Words> point = flat;
    for (int axis = 0; axis < Axes; ++axis) {
      std::uint32_t index = rest;
      if (axis + 1 < Axes) index = axis + 2 == Axes ? rest >> pitch_bits : rest / strides[axis];
      rest -= index * strides[axis];
      point = point | fields[axis].template holding<Words>(ranks[axis][index - skipped]);
    }
    *out++ = point;
  }
}

template <int Words>
void Leaf::append_points(const BitArray& bits, Packed<Words> flat, Buffer<Packed<Words>>& points) {
  positions_.clear();
  append_positions(bits, 0, positions_);
  append_listed(flat, points);
}

/// Takes the difference of each own layer with the one under it, and goes on to the next axis only
/// where that is not empty. `spare` has room for a layer of each axis, and a tile before it.
void Leaf::list_vertices(Leaf& leaf, const Word* layers, int axis, Key start, Word* spare) {
  const std::size_t size = leaf.strides_[axis] / 64;
  const Word row = leaf.columns(1, leaf.cell_count(leaf.last_));
  const Key rows_end = leaf.cell_count(leaf.last_ - 1) * leaf.pitch_;
  for (std::size_t layer = 1; layer < leaf.cell_count(axis); ++layer) {
    const Word* const own = layers + layer * size;
    Tile any{};
    for (std::size_t at = 0; at < size; at += tile_words) {
      const Tile change = load_tile(own + at) ^ load_tile(own - size + at);
      store_tile(spare + at, change);
      any |= change;
    }
    if (any_lane(any) == 0) continue;
    const Key first = start + 64 * layer * size;
    if (axis + 2 < leaf.last_) {
      vectorised<list_vertices>(leaf, spare, axis + 1, first, spare + size);
      continue;
    }
    for (std::size_t at = 0; at < size; at += tile_words) {
      const Tile edges = load_tile(spare + at) ^ load_tile(spare + at, leaf.pitch_ / 8);
      const Tile found = (edges ^ edges << 1) & rows_between(leaf.pitch_, rows_end, 64 * at) & row;
      if (any_lane(found) == 0) continue;
      for (std::size_t lane = 0; lane < tile_words; ++lane) {
        for (Word rest = found[lane]; rest != 0; rest &= rest - 1) {
          leaf.positions_.push_back(first + 64 * (at + lane) + std::countr_zero(rest));
        }
      }
    }
  }
}

template <int Words>
void Leaf::append_vertices(BitArray& cells, Buffer<Packed<Words>>& vertices) {
  NDEVM_ASSERT(first_ == 0 && guard_ == 0);
  // In few dimensions most layers change, and passes over the whole leaf are quicker.
  if (last_ < 4) {
    differentiate(cells, strides());
    keep_own(cells);
    return append_points<Words>(cells, {}, vertices);
  }
  positions_.clear();
  differences_.resize(words_ + tile_words);
  std::fill_n(differences_.data(), tile_words, 0);
  vectorised<list_vertices>(*this, cells.data(), 0, 0, differences_.data() + tile_words);
  append_listed<Words>({}, vertices);
}

template <int Words>
void Leaf::append_listed(Packed<Words> flat, Buffer<Packed<Words>>& points) {
  with_axis_count(last_ + 1 - first_, [&](auto axes) {
    vectorised<decode<Words, axes()>>(*this, flat, points.room(positions_.size()));
  });
  points.resize(points.size() + positions_.size());
}

std::array<int, max_dimension> Leaf::indices_at(Key position) const {
  std::array<int, max_dimension> indices{};
  auto rest = static_cast<std::uint32_t>(position);
  for (int axis = first_; axis <= last_; ++axis) {
    const auto stride = static_cast<std::uint32_t>(strides_[axis]);
    indices[axis] = static_cast<int>(rest / stride) - 1 - static_cast<int>(guard_);
    rest %= stride;
  }
  return indices;
}

// NOLINTBEGIN(bugprone-macro-parentheses)
#define NDEVM_FOR_WORDS(N)                                               \
  template void Leaf::fill<N>(Points<N>, BitArray&) const;               \
  template void Leaf::paint<N>(Points<N>, BitArray&) const;              \
  template void Leaf::append_vertices<N>(BitArray&, Buffer<Packed<N>>&); \
  template void Leaf::append_points<N>(const BitArray&, Packed<N>, Buffer<Packed<N>>&);
// NOLINTEND(bugprone-macro-parentheses)
NDEVM_FOR_WORDS(1)
NDEVM_FOR_WORDS(2)
NDEVM_FOR_WORDS(4)
#undef NDEVM_FOR_WORDS

}  // namespace ndevm::detail::sparse
