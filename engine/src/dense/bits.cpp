#include "dense/bits.hpp"

#include "core/checks.hpp"
#include "core/dispatch.hpp"

namespace ndevm::detail::dense {
namespace {

std::size_t count_before(std::span<const Word> words, std::uint32_t* before) {
  std::size_t count = 0;
  for (const Word word : words) {
    *before++ = static_cast<std::uint32_t>(count);
    count += std::popcount(word);
  }
  return count;
}

std::size_t count_all(std::span<const Word> words) {
  std::size_t count = 0;
  for (const Word word : words) count += std::popcount(word);
  return count;
}

/// Writes `Batch` positions at a time whether or not the word has that many, since a loop over
/// single bits would mispredict at the end of nearly every word.
template <int Batch>
void write_positions(std::span<const Word> words, Key base, Key* out) {
  for (Word word : words) {
    Key* const end = out + std::popcount(word);
    do {
      for (int step = 0; step < Batch; ++step) {
        out[step] = base + std::countr_zero(word);
        word &= word - 1;
      }
      out += Batch;
    } while (word != 0);
    out = end;
    base += 64;
  }
}

/// For arrays that are mostly zero: lists the other words first, without a branch.
void write_rare_positions(std::span<const Word> words, Key base, Key* out) {
  constexpr std::size_t block = 256;
  std::array<std::uint32_t, block> occupied;
  for (std::size_t first = 0; first < words.size(); first += block) {
    const Word* const part = words.data() + first;
    const std::size_t size = std::min(block, words.size() - first);
    std::size_t count = 0;
    for (std::uint32_t index = 0; index < size; ++index) {
      occupied[count] = index;
      count += static_cast<std::size_t>(part[index] != 0);
    }
    for (const std::uint32_t index : std::span(occupied).first(count)) {
      write_positions<4>({part + index, 1}, base + 64 * (first + index), out);
      out += std::popcount(part[index]);
    }
  }
}

}  // namespace

std::size_t BitRanks::index(std::span<const Word> words) {
  words_ = words.data();
  before_.clear();
  before_.resize(words.size());
  return checked_index(vectorised<count_before>(words, before_.data()));
}

std::size_t count_bits(std::span<const Word> words) { return vectorised<count_all>(words); }

void append_positions(std::span<const Word> words, Key base, Buffer<Key>& positions) {
  constexpr int widest_batch = 8;
  const std::size_t count = count_bits(words);
  if (count == 0) return;
  Key* const out = positions.room(count + widest_batch);
  if (count > 3 * words.size()) {
    vectorised<write_positions<widest_batch>>(words, base, out);
  } else {
    vectorised<write_rare_positions>(words, base, out);
  }
  positions.end_at(out + count);
}

}  // namespace ndevm::detail::dense
