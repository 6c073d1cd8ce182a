#include "drivers/sparse/hidden_boxes.hpp"

#include "bits/tile.hpp"
#include "core/dispatch.hpp"

namespace ndevm::detail::sparse {
namespace {

constexpr std::size_t most_holders = tile_bits;

[[gnu::always_inline]] inline Tile holder_bit(std::size_t holder) {
  const Tile lanes{0, 1, 2, 3};
  return static_cast<Tile>(lanes == holder / 64) & Word{1} << holder % 64;
}

}  // namespace

HiddenBoxes::HiddenBoxes(const Packing& packing, const Regions& regions)
    : packing_(packing), regions_(regions) {}

template <int Words>
void HiddenBoxes::tabulate(Sides& sides, Field field, std::span<const Rank> ranks,
                           Points<Words> holders) {
  std::uint16_t* const places = sides.places.data();
  for (const Rank rank : ranks) places[rank] = 0;
  for (const Packed<Words>& corner : holders) places[field.of(corner)] = 1;
  places[0] = 0;
  std::size_t marks = 0;
  for (const Rank rank : ranks) {
    const std::size_t under = std::exchange(marks, marks + places[rank]);
    places[rank] = static_cast<std::uint16_t>(under + marks);
  }
  sides.marks = marks;

  sides.started.assign((marks + 1) * tile_words, 0);
  sides.ended.assign((marks + 1) * tile_words, 0);
  Word* const started = sides.started.data();
  Word* const ended = sides.ended.data();
  const auto add = [&](Word* table, const Packed<Words>& corner, const Tile& bit) {
    Word* const tile = table + (places[field.of(corner)] + 1) / 2 * tile_words;
    store_tile(tile, load_tile(tile) | bit);
  };
  for (std::size_t low = 0; low < holders.size(); low += 2) {
    const Tile bit = holder_bit(low / 2);
    add(started, holders[low], bit);
    add(ended, holders[low + 1], bit);
  }
  // A high rank of 0 is past the region, so those holders never end.
  store_tile(ended, Tile{});
  Tile started_so_far{};
  Tile ended_so_far{};
  for (std::size_t at = 0; at <= marks * tile_words; at += tile_words) {
    store_tile(started + at, started_so_far |= load_tile(started + at));
    store_tile(ended + at, ended_so_far |= load_tile(ended + at));
  }
}

template <int Words, int Axes>
std::size_t HiddenBoxes::drop_held(HiddenBoxes& self, const Region& region,
                                   std::span<Packed<Words>> corners) {
  const Points<Words> holders = corners.first(std::min(corners.size(), 2 * most_holders));
  // Copies, which the stores of corners cannot change.
  struct Lookup {
    Field field;
    const std::uint16_t* places;
    const Word* started;
    const Word* ended;
    std::size_t marks;
  };
  std::array<Lookup, Axes> lookups{};
  for (int axis = 0; axis < Axes; ++axis) {
    Sides& sides = self.sides_[axis];
    tabulate<Words>(sides, self.packing_[axis], self.regions_.ranks(region, axis), holders);
    lookups[axis] = {self.packing_[axis], sides.places.data(), sides.started.data(),
                     sides.ended.data(), sides.marks};
  }
  // Of two equal boxes one must stay, so a holder that has been dropped holds no more.
  Tile dropped{};
  std::size_t kept = 0;
  for (std::size_t at = 0; at < corners.size(); at += 2) {
    const Packed<Words> low = corners[at];
    const Packed<Words> high = corners[at + 1];
    const Tile itself = holder_bit(at / 2);
    Tile holding = ~itself;
    for (const auto& [field, places, started, ended, marks] : lookups) {
      const Rank end = field.of(high);
      const std::size_t up_to_low = (places[field.of(low)] + 1) / 2;
      const std::size_t under_high = places[end] / 2 | (marks & -static_cast<Key>(end == 0));
      holding &=
          load_tile(started + up_to_low * tile_words) & ~load_tile(ended + under_high * tile_words);
    }
    const Word stays = any_lane(holding & ~dropped) == 0;
    dropped |= itself & (stays - 1);
    corners[kept] = low;
    corners[kept + 1] = high;
    kept += 2 * stays;
  }
  return kept;
}

template <int Words>
std::size_t HiddenBoxes::search(const Region& region, std::span<Packed<Words>> corners) {
  for (int axis = 0; axis < regions_.axis_count(); ++axis) {
    sides_[axis].places.resize(packing_.space().top(axis) + 1);
  }
  for (;;) {
    const std::size_t boxes = corners.size() / 2;
    for (std::size_t holder = 0; boxes > most_holders && holder < most_holders; ++holder) {
      const std::size_t drawn = random_() % boxes;
      std::swap(corners[2 * holder], corners[2 * drawn]);
      std::swap(corners[2 * holder + 1], corners[2 * drawn + 1]);
    }
    with_axis_count(regions_.axis_count(), [&](auto axes) {
      corners = corners.first(vectorised<drop_held<Words, axes()>>(*this, region, corners));
    });
    const std::size_t dropped = boxes - corners.size() / 2;
    if (boxes <= most_holders || 3 * dropped < boxes) return corners.size();
  }
}

template <int Words>
std::size_t HiddenBoxes::drop(const Region& region, std::span<Packed<Words>> corners) {
  constexpr std::ptrdiff_t price_of_test = 32;
  balance_ += std::ssize(corners);
  if (balance_ < 0) return corners.size();
  const std::size_t kept = search<Words>(region, corners);
  // Each further axis about doubles what a box would have cost in the regions below.
  const auto tests_earned = static_cast<std::ptrdiff_t>(corners.size() - kept)
                            << std::max(2, regions_.axis_count() - 1);
  balance_ += price_of_test * (tests_earned - std::ssize(corners));
  return kept;
}

template std::size_t HiddenBoxes::drop<1>(const Region&, std::span<Packed<1>>);
template std::size_t HiddenBoxes::drop<2>(const Region&, std::span<Packed<2>>);
template std::size_t HiddenBoxes::drop<4>(const Region&, std::span<Packed<4>>);

}  // namespace ndevm::detail::sparse
