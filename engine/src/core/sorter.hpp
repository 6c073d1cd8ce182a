// A most-significant-digit sort whose buckets follow the range of the values, so that its cost does
// not depend on their scale.
#pragma once

#include <algorithm>
#include <bit>
#include <span>

#include "ndevm/detail/buffer.hpp"
#include "ndevm/detail/frame.hpp"
#include "ndevm/interrupt.hpp"

namespace ndevm::detail {

/// Keeps its scratch memory between calls. The sort is stable.
template <class Item>
class Sorter {
 public:
  /// Sorts by field(item, first), then field(item, first + 1), and so on below `end`.
  template <class Field>
  void sort(std::span<Item> items, int first, int end, const Field& field) {
    if (items.size() <= small) return insert_each(items, first, end, field);
    for (; first < end; ++first) {
      Key lowest = ~Key{0};
      Key highest = 0;
      for (const Item& item : items) {
        lowest = std::min<Key>(lowest, field(item, first));
        highest = std::max<Key>(highest, field(item, first));
      }
      if (lowest != highest) return distribute(items, first, end, field, lowest, highest - lowest);
    }
  }

  template <class Value>
  void sort_by(std::span<Item> items, const Value& value) {
    sort(items, 0, 1, [&](const Item& item, int) { return value(item); });
  }

 private:
  static constexpr std::size_t small = 20;
  static constexpr int most_bucket_bits = 11;

  template <class Field>
  static void insert_each(std::span<Item> items, int first, int end, const Field& field) {
    const auto less = [&](const Item& left, const Item& right) {
      int index = first;
      while (index + 1 < end && field(left, index) == field(right, index)) ++index;
      return field(left, index) < field(right, index);
    };
    for (std::size_t next = 1; next < items.size(); ++next) {
      const Item item = items[next];
      std::size_t place = next;
      for (; place > 0 && less(item, items[place - 1]); --place) items[place] = items[place - 1];
      items[place] = item;
    }
  }

  template <class Field>
  void distribute(std::span<Item> items, int first, int end, const Field& field, Key lowest,
                  Key range) {
    poll_interrupt(items.size());
    const int bits = std::min<int>(most_bucket_bits, std::bit_width(items.size()));
    const int shift = std::max<int>(0, static_cast<int>(std::bit_width(range)) - bits);
    const std::size_t buckets = (range >> shift) + 1;
    const std::size_t base = places_.size();
    places_.resize(base + buckets);
    std::size_t* const places = places_.data() + base;
    std::fill_n(places, buckets, 0);
    for (const Item& item : items) ++places[(field(item, first) - lowest) >> shift];
    std::size_t total = 0;
    for (std::size_t& place : std::span(places, buckets)) total += std::exchange(place, total);

    scratch_.clear();
    scratch_.append(items);
    for (const Item& item : scratch_) {
      items[places[(field(item, first) - lowest) >> shift]++] = item;
    }

    // Neighbouring small buckets are finished together, which saves a loop for each.
    std::size_t unsorted = 0;
    std::size_t start = 0;
    for (std::size_t bucket = 0; bucket < buckets; ++bucket) {
      const std::size_t stop = places_[base + bucket];
      if (stop - start > small) {
        insert_each(items.subspan(unsorted, start - unsorted), first, end, field);
        sort(items.subspan(start, stop - start), shift == 0 ? first + 1 : first, end, field);
        unsorted = stop;
      }
      start = stop;
    }
    insert_each(items.subspan(unsorted), first, end, field);
    places_.resize(base);
  }

  Buffer<Item> scratch_;
  Buffer<std::size_t> places_;
};

/// Removes equal neighbours two at a time, and returns the new end.
template <class Item>
Item* cancel_pairs(Item* first, Item* last) {
  Item* kept = first;
  for (Item* next = first; next != last; ++next) {
    if (kept != first && kept[-1] == *next) {
      --kept;
    } else {
      *kept++ = *next;
    }
  }
  return kept;
}

}  // namespace ndevm::detail
