// Each step of a merge waits for the comparison before it. So long lists are cut at common
// vertices, and several such stretches advance in turns, which the processor overlaps.
#include <algorithm>
#include <vector>

#include "core/dispatch.hpp"
#include "core/parallel.hpp"
#include "core/storage.hpp"

namespace ndevm::detail {
namespace {

struct Stretch {
  const Key* one;
  const Key* one_end;
  const Key* other;
  const Key* other_end;
  Key* out;

  /// How many steps cannot run off either list.
  [[nodiscard]] std::ptrdiff_t safe_steps() const {
    return std::min(one_end - one, other_end - other);
  }

  /// Writes the lower vertex, and keeps it unless both have it. A branch would be a coin toss.
  [[gnu::always_inline]] void step(std::size_t width) {
    std::size_t word = 0;
    while (word + 1 < width && one[word] == other[word]) ++word;
    const Key one_word = one[word];
    const Key other_word = other[word];
    if (width == 1) {
      *out = std::min(one_word, other_word);
    } else {
      const Key* const lower = one_word < other_word ? one : other;
      for (word = 0; word < width; ++word) out[word] = lower[word];
    }
    out += width * static_cast<std::size_t>(one_word != other_word);
    one += width * static_cast<std::size_t>(one_word <= other_word);
    other += width * static_cast<std::size_t>(other_word <= one_word);
  }
};

/// Returns the end of the output.
Key* finish(Stretch rest, std::size_t width) {
  with_axis_count(width, [&rest](auto words) {
    // A copy, which the compiler keeps in registers.
    Stretch own = rest;
    while (own.one != own.one_end && own.other != own.other_end) own.step(words());
    rest = own;
  });
  return std::copy(rest.other, rest.other_end, std::copy(rest.one, rest.one_end, rest.out));
}

/// More would not fit in the registers.
constexpr std::size_t in_turns = 3;

void advance_in_turns(std::span<Stretch, in_turns> stretches) {
  auto [first, second, third] = std::array{stretches[0], stretches[1], stretches[2]};
  while (auto steps = std::min({first.safe_steps(), second.safe_steps(), third.safe_steps()})) {
    for (; steps > 0; --steps) {
      first.step(1);
      second.step(1);
      third.step(1);
    }
  }
  std::ranges::copy(std::array{first, second, third}, stretches.begin());
}

/// The first vertex of `words` that is not under `vertex`.
const Key* first_from(std::span<const Key> words, std::span<const Key> vertex) {
  const std::size_t width = vertex.size();
  std::size_t low = 0;
  for (std::size_t high = words.size() / width; low < high;) {
    const std::size_t middle = (low + high) / 2;
    if (std::ranges::lexicographical_compare(words.subspan(middle * width, width), vertex)) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return words.data() + low * width;
}

/// Each stretch writes where it would if nothing before it cancelled.
std::vector<Stretch> cut(std::span<const Key> longer, std::span<const Key> shorter,
                         std::size_t width, std::size_t count, Key* out) {
  std::vector<Stretch> stretches(count);
  const Split split(static_cast<int>(count), longer.size() / width);
  const Key* one = longer.data();
  const Key* other = shorter.data();
  for (std::size_t index = 0; index < count; ++index) {
    const Key* const one_end = longer.data() + split.start(index + 1) * width;
    const Key* const other_end = index + 1 == count ? shorter.data() + shorter.size()
                                                    : first_from(shorter, {one_end, width});
    stretches[index] = {one, one_end, other, other_end, out};
    out += (one_end - one) + (other_end - other);
    one = one_end;
    other = other_end;
  }
  return stretches;
}

}  // namespace

Buffer<Key> merge_xor(const Frame& frame, std::span<const Key> left, std::span<const Key> right,
                      int threads) {
  if (left.size() < right.size()) std::swap(left, right);
  const std::size_t width = frame.words_per_vertex();
  Buffer<Key> words(left.size() + right.size());
  constexpr std::size_t worth_cutting = 256;
  if (right.empty() || (threads == 1 && left.size() < worth_cutting)) {
    words.end_at(finish({left.data(), left.data() + left.size(), right.data(),
                         right.data() + right.size(), words.data()},
                        width));
    return words;
  }
  std::vector<Stretch> stretches = cut(left, right, width, in_turns * threads, words.data());
  std::vector<std::span<const Key>> merged(stretches.size());
  parallel_for(threads, threads, [&](std::size_t part) {
    const auto own = std::span(stretches).subspan(in_turns * part).first<in_turns>();
    const std::array starts{own[0].out, own[1].out, own[2].out};
    if (width == 1) advance_in_turns(own);
    for (std::size_t at = 0; at < in_turns; ++at) {
      merged[in_turns * part + at] = {starts[at], finish(own[at], width)};
    }
  });
  Key* end = words.data();
  for (const std::span<const Key> piece : merged) {
    if (piece.data() != end) std::ranges::copy(piece, end);
    end += piece.size();
  }
  words.end_at(end);
  return words;
}

Buffer<Key> merge_xor(const Frame& frame, std::vector<Buffer<Key>> lists, int threads) {
  for (std::size_t apart = 1; apart < lists.size(); apart *= 2) {
    for (std::size_t list = 0; list + apart < lists.size(); list += 2 * apart) {
      lists[list] = merge_xor(frame, lists[list], lists[list + apart], threads);
      lists[list + apart] = {};
    }
  }
  return std::move(lists[0]);
}

}  // namespace ndevm::detail
