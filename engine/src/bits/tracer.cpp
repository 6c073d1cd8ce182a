#include "bits/tracer.hpp"

#include <algorithm>

#include "core/dispatch.hpp"

namespace ndevm::detail {
namespace {

// Most components are tiny, and a loop for each would mostly mispredict. So a batch of them is
// merged as one sorted list, with each key tagged by its component in the high bits.
constexpr std::size_t batch_size = 256;
constexpr int tag_shift = 54;
constexpr Key sentinel = Key{1} << 63;

/// Merges the keys from `plain` on with those from `moved` on, the latter raised by a shift.
struct Merge {
  const Key* plain;
  const Key* moved;
  Key* out;

  void step(Key shift) {
    const Key one = *plain;
    const Key other = *moved + shift;
    *out = std::min(one, other);
    out += static_cast<std::size_t>(one != other);
    plain += static_cast<std::size_t>(one <= other);
    moved += static_cast<std::size_t>(other <= one);
  }
  [[nodiscard]] std::size_t left_before(const Merge& next) const {
    return static_cast<std::size_t>((next.plain - plain) + (next.moved - moved));
  }
};

/// Writes keys XOR (keys + shift), and returns its end. A sentinel follows the keys. Each step of a
/// merge waits for the one before, so three parts of the range advance side by side.
Key* xor_with_shifted(std::span<const Key> keys, Key shift, Key* out) {
  const Key* const begin = keys.data();
  const auto start_at = [&](std::size_t moved) {
    const Key* const plain =
        std::lower_bound(begin + moved, begin + keys.size(), begin[moved] + shift);
    return Merge{plain, begin + moved, out + (plain - begin) + moved};
  };
  const std::array<Merge, 4> starts{Merge{begin, begin, out}, start_at(keys.size() / 3),
                                    start_at(2 * keys.size() / 3), start_at(keys.size())};
  Merge first = starts[0];
  Merge second = starts[1];
  Merge third = starts[2];
  while (true) {
    std::size_t steps = std::min({first.left_before(starts[1]), second.left_before(starts[2]),
                                  third.left_before(starts[3])}) /
                        2;
    if (steps < 4) break;
    for (; steps > 0; --steps) {
      first.step(shift);
      second.step(shift);
      third.step(shift);
    }
  }
  while (first.left_before(starts[1]) != 0) first.step(shift);
  while (second.left_before(starts[2]) != 0) second.step(shift);
  while (third.left_before(starts[3]) != 0) third.step(shift);

  out = first.out;
  for (const std::span<Key> part :
       {std::span(starts[1].out, second.out), {starts[2].out, third.out}}) {
    std::memmove(out, part.data(), part.size_bytes());
    out += part.size();
  }
  return out;
}

void strip_tags(std::span<const Key> tagged, Key* __restrict keys, std::size_t written,
                std::size_t* __restrict ends) {
  for (std::size_t index = 0; index < tagged.size(); ++index) {
    keys[index] = tagged[index] & (bit(tag_shift) - 1);
  }
  // A component has its vertices in pairs.
  for (std::size_t index = 0; index < tagged.size(); index += 2) {
    ends[tagged[index] >> tag_shift] = written + index + 2;
  }
}

}  // namespace

void Tracer::group_by_component(const RunLabeller& runs) {
  run_ends_.clear();
  runs.append_run_ends(run_ends_);
  places_.assign(runs.component_count(), 0);
  std::uint32_t* const places = places_.data();
  for (const std::uint32_t label : runs.labels()) ++places[label];
  std::uint32_t total = 0;
  for (std::uint32_t& place : places_) total += std::exchange(place, total);

  grouped_.clear();
  grouped_.resize(run_ends_.size() + 1);
  Key* const grouped = grouped_.data();
  const Key* ends = run_ends_.data();
  for (const std::uint32_t label : runs.labels()) {
    const Key tag = Key{label % batch_size} << tag_shift;
    Key* const out = grouped + 2 * std::size_t{places[label]++};
    out[0] = tag | ends[0];
    out[1] = tag | ends[1];
    ends += 2;
  }
}

void Tracer::trace(const RunLabeller& runs, const Frame& lattice, int first_axis, Buffer<Key>& keys,
                   Buffer<std::size_t>& ends) {
  group_by_component(runs);
  const std::size_t count = runs.component_count();
  ends.reserve(ends.size() + count);
  Key* next = grouped_.data();
  for (std::size_t first = 0; first < count; first += batch_size) {
    const std::size_t size = std::min(batch_size, count - first);
    std::span<Key> batch(next, grouped_.data() + 2 * std::size_t{places_[first + size - 1]});
    next += batch.size();
    const Key displaced = first + size < count ? *next : 0;
    for (int axis = lattice.dimension - 2; axis >= first_axis; --axis) {
      batch.data()[batch.size()] = sentinel;
      Buffer<Key>& merged = merged_[axis % 2];
      merged.clear();
      Key* const out = merged.room(2 * batch.size() + 1);
      batch = {out, vectorised<xor_with_shifted>(batch, lattice.stride[axis], out)};
    }
    *next = displaced;
    vectorised<strip_tags>(batch, keys.room(batch.size()), keys.size(), ends.room(size));
    keys.resize(keys.size() + batch.size());
    ends.resize(ends.size() + size);
  }
}

}  // namespace ndevm::detail
