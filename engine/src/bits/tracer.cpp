#include "bits/tracer.hpp"

#include <algorithm>

#include "core/dispatch.hpp"
#include "ndevm/interrupt.hpp"

namespace ndevm::detail {
namespace {

/// Sorts runs by component. `places` come in as zeros, and are left at each component's end.
template <class Item>
void group_runs(std::span<const std::uint32_t> labels, const Key* ends, int position_bits,
                std::uint32_t batch_size, std::span<std::uint32_t> places,
                Item* __restrict grouped) {
  for (const std::uint32_t label : labels) ++places[label];
  std::uint32_t total = 0;
  for (std::uint32_t& place : places) total += std::exchange(place, total);
  for (const std::uint32_t label : labels) {
    // The size is a power of two, so the mask leaves the component's place in its batch.
    const Item tag = static_cast<Item>(label & (batch_size - 1)) << position_bits;
    Item* const out = grouped + 2 * std::size_t{places[label]++};
    out[0] = tag | static_cast<Item>(ends[0]);
    out[1] = tag | static_cast<Item>(ends[1]);
    ends += 2;
  }
}

template <class Item>
void strip_tags(std::span<const Item> tagged, int position_bits, Key* __restrict keys,
                std::size_t written, std::size_t* __restrict ends) {
  const Item position = (Item{1} << position_bits) - 1;
  for (std::size_t index = 0; index < tagged.size(); ++index)
    keys[index] = tagged[index] & position;
  // A component has its vertices in pairs, and its last pair is the last to write its end.
  for (std::size_t index = 0; index < tagged.size(); index += 2) {
    ends[tagged[index] >> position_bits] = written + index + 2;
  }
}

}  // namespace

template <class Item>
void Tracer::trace_batches(Batches<Item>& batches, const RunLabeller& runs,
                           std::span<const Key> strides, int position_bits, Buffer<Key>& keys,
                           Buffer<std::size_t>& ends) {
  // Larger batches would leave the nearest cache.
  const std::uint32_t batch_size = 1U << std::min(7, ShiftedXor<Item>::key_bits - position_bits);
  const std::size_t count = runs.component_count();
  places_.assign(count, 0);
  batches.grouped.clear();
  const Item* next = batches.grouped.room(run_ends_.size());
  vectorised<group_runs<Item>>(runs.labels(), run_ends_.data(), position_bits, batch_size,
                               std::span(places_), batches.grouped.data());
  ends.reserve(ends.size() + count);
  for (std::size_t first = 0; first < count; first += batch_size) {
    const std::size_t size = std::min<std::size_t>(batch_size, count - first);
    const Item* const end = batches.grouped.data() + 2 * std::size_t{places_[first + size - 1]};
    batches.merger.load({std::exchange(next, end), end});
    for (std::size_t axis = strides.size(); axis-- > 0;) {
      poll_interrupt(batches.merger.keys().size());
      batches.merger.apply(static_cast<Item>(strides[axis]));
    }
    const std::span<const Item> batch = batches.merger.keys();
    vectorised<strip_tags<Item>>(batch, position_bits, keys.room(batch.size()), keys.size(),
                                 ends.room(size));
    keys.resize(keys.size() + batch.size());
    ends.resize(ends.size() + size);
  }
}

void Tracer::trace(const RunLabeller& runs, const Frame& lattice, int first_axis, Buffer<Key>& keys,
                   Buffer<std::size_t>& ends) {
  run_ends_.clear();
  runs.append_run_ends(run_ends_);
  if (run_ends_.empty()) return;
  const auto strides = std::span(lattice.stride).first(lattice.dimension - 1).subspan(first_axis);
  const auto position_bits =
      static_cast<int>(std::bit_width(run_ends_.back() + BitArray::reach(lattice, first_axis)));
  if (position_bits <= ShiftedXor<std::uint32_t>::key_bits) {
    return trace_batches(narrow_, runs, strides, position_bits, keys, ends);
  }
  trace_batches(wide_, runs, strides, position_bits, keys, ends);
}

}  // namespace ndevm::detail
