#include "bits/basins.hpp"

#include <numeric>
#include <optional>

#include "bits/tile.hpp"
#include "core/dispatch.hpp"
#include "core/union_find.hpp"

namespace ndevm::detail {
namespace {

/// The other axes' strides, in bytes. Along a row, the neighbour is a shift by one: what that
/// carries from the row before lands on the empty first cell.
template <int Axes>
std::array<std::size_t, Axes> byte_strides(Strides strides) {
  std::array<std::size_t, Axes> bytes{};
  for (int axis = 0; axis + 1 < Axes; ++axis) bytes[axis] = strides[axis] / 8;
  return bytes;
}

/// Lists the cells that mark(tile) picks, which are filled. In many dimensions most tiles have no
/// cell, and next to none a mark, so branches pay.
template <int Axes, class Mark>
[[gnu::always_inline]] inline void list_marked(std::span<const Word> words, Buffer<Word>& marks,
                                               Buffer<Key>& cells, const Mark& mark) {
  cells.clear();
  marks.clear();
  Word* const out = marks.room(words.size());
  for (std::size_t at = 0; at < words.size(); at += tile_words) {
    if constexpr (Axes < 6) {
      mark(&words[at], out + at);
    } else if (any_lane(load_tile(&words[at])) != 0) {
      mark(&words[at], out);
      if (any_lane(load_tile(out)) != 0) append_positions({out, tile_words}, 64 * at, cells);
    }
  }
  if (Axes < 6) append_positions({out, words.size()}, 0, cells);
}

template <int Axes>
void list_lowest_cells(std::span<const Word> words, Strides strides, Buffer<Word>& marks,
                       Buffer<Key>& cells) {
  const auto bytes = byte_strides<Axes>(strides);
  list_marked<Axes>(words, marks, cells, [&](const Word* tile, Word* marked) {
    const Tile own = load_tile(tile);
    Tile below = own << 1;
    for (int axis = 0; axis + 1 < Axes; ++axis) below |= load_tile(tile, bytes[axis]);
    store_tile(marked, own & ~below);
  });
}

/// Whether every way down from the cells of a tile is linked to a way down the first axis.
template <int Axes>
[[gnu::always_inline]] inline bool drains_along_first_axis(
    const Word* tile, const std::array<std::size_t, Axes>& bytes) {
  const Tile own = load_tile(tile);
  const Tile under = load_tile(tile, bytes[0]);
  Tile unlinked = ~under | (own & ~under) << 1;
  for (int axis = 1; axis + 1 < Axes; ++axis) {
    unlinked |= load_tile(tile, bytes[axis]) & ~load_tile(tile, bytes[0] + bytes[axis]);
  }
  return any_lane(own & unlinked) == 0;
}

/// Spreads from each cell's first way down through filled squares, once forwards and once back.
/// That reaches every way down unless the cell is at a corner, and a false saddle there does no
/// harm.
template <int Axes>
void list_saddles(std::span<const Word> words, Strides strides, Buffer<Word>& marks,
                  Buffer<Key>& cells) {
  constexpr int last = Axes - 1;
  const auto bytes = byte_strides<Axes>(strides);
  list_marked<Axes>(words, marks, cells, [&](const Word* tile, Word* marked) {
    if (Axes >= 6 && drains_along_first_axis<Axes>(tile, bytes)) return store_tile(marked, Tile{});
    const Tile own = load_tile(tile);
    Tile down[Axes];
    Tile diagonal[Axes][Axes];
    for (int axis = 0; axis < last; ++axis) {
      down[axis] = load_tile(tile, bytes[axis]);
      diagonal[axis][last] = down[axis] << 1;
      for (int later = axis + 1; later < last; ++later) {
        diagonal[axis][later] = load_tile(tile, bytes[axis] + bytes[later]);
      }
    }
    down[last] = own << 1;
    Tile reached[Axes];
    Tile any_earlier{};
    for (int axis = 0; axis < Axes; ++axis) {
      Tile linked = ~any_earlier;
      for (int from = 0; from < axis; ++from) linked |= reached[from] & diagonal[from][axis];
      reached[axis] = down[axis] & linked;
      any_earlier |= down[axis];
    }
    Tile missed{};
    for (int axis = last; axis > 0; --axis) {
      for (int from = axis + 1; from < Axes; ++from) {
        reached[axis] |= down[axis] & reached[from] & diagonal[axis][from];
      }
      missed |= down[axis] & ~reached[axis];
    }
    store_tile(marked, own & missed);
  });
}

/// Whether some plane between the columns of a row has facets that face both ways.
bool has_mixed_column(std::span<const Word> words, Key pitch) {
  Tile ending{};
  Tile starting{};
  for (std::size_t at = 0; at < words.size(); at += tile_words) {
    const Tile own = load_tile(&words[at]);
    ending |= own << 1 & ~own;
    starting |= own & ~(own << 1);
  }
  Word ends = any_lane(ending);
  Word starts = any_lane(starting);
  for (Key half = 32; half >= pitch; half /= 2) {
    ends |= ends >> half;
    starts |= starts >> half;
  }
  return (ends & starts & (~Word{0} >> (64 - pitch))) != 0;
}

/// The same for an axis whose layers are `layer` words apart, in blocks of `block` words.
bool has_mixed_layer(std::span<const Word> words, std::size_t layer, std::size_t block) {
  for (std::size_t first = 2 * layer; first < block; first += layer) {
    Tile ending{};
    Tile starting{};
    for (std::size_t start = first; start < words.size(); start += block) {
      for (std::size_t at = start; at < start + layer; at += tile_words) {
        const Tile own = load_tile(&words[at]);
        const Tile below = load_tile(&words[at - layer]);
        ending |= below & ~own;
        starting |= own & ~below;
      }
    }
    if (any_lane(ending) != 0 && any_lane(starting) != 0) return true;
  }
  return false;
}

}  // namespace

void BasinLabeller::find_lowest(const BitArray& cells, Strides strides) {
  NDEVM_ASSERT(cells.size() % tile_words == 0);
  words_ = cells;
  strides_ = strides;
  with_axis_count(strides.size(), [&](auto axes) {
    vectorised<list_lowest_cells<axes()>>(words_, strides, marks_, lowest_);
  });
}

std::size_t BasinLabeller::label() {
  labels_.resize(lowest_.size());
  std::iota(labels_.begin(), labels_.end(), 0);
  if (lowest_.size() < 2) return lowest_.size();
  with_axis_count(strides_.size(), [&](auto axes) {
    vectorised<list_saddles<axes()>>(words_, strides_, marks_, saddles_);
  });
  for (const Key saddle : saddles_) {
    std::optional<std::uint32_t> first;
    for (const Key stride : strides_) {
      if (!is_filled(saddle - stride)) continue;
      const std::uint32_t basin = basin_of(saddle - stride);
      unite(labels_.data(), first.value_or(basin), basin);
      first = basin;
    }
  }
  return number_sets(labels_);
}

std::uint32_t BasinLabeller::basin_of(Key cell) const {
  NDEVM_ASSERT(is_filled(cell));
  for (Key start = 0; start != cell;) {
    // With the cell moved to the top of its word, the leading ones are its run.
    cell -= std::countl_one(words_[cell / 64] << (63 - cell % 64)) - 1;
    start = cell;
    for (const Key stride : strides_.first(strides_.size() - 1)) {
      while (is_filled(cell - stride)) cell -= stride;
    }
  }
  std::size_t index = 0;
  for (std::size_t left = lowest_.size(); left > 1; left -= left / 2) {
    index += lowest_[index + left / 2] <= cell ? left / 2 : 0;
  }
  NDEVM_ASSERT(lowest_[index] == cell);
  return static_cast<std::uint32_t>(index);
}

bool BasinLabeller::may_touch_diagonally() const {
  // Between the closest two such cells all is empty. They differ on two axes or more, and on each
  // the plane between them has a facet of both. So it is enough to look at all axes but one.
  if (strides_.size() < 2) return false;
  if (vectorised<has_mixed_column>(words_, strides_[strides_.size() - 2])) return true;
  for (std::size_t axis = 0; axis + 2 < strides_.size(); ++axis) {
    const std::size_t block = axis == 0 ? words_.size() : strides_[axis - 1] / 64;
    if (vectorised<has_mixed_layer>(words_, strides_[axis] / 64, block)) return true;
  }
  return false;
}

}  // namespace ndevm::detail
