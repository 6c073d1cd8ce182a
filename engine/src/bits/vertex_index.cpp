#include "bits/vertex_index.hpp"

#include "bits/short_positions.hpp"
#include "core/checks.hpp"
#include "core/dispatch.hpp"

namespace ndevm::detail {
namespace {

struct TabledNumbers {
  const std::uint16_t* table;
  std::uint32_t operator()(Key position) const { return table[position]; }
};

struct CountedNumbers {
  BitRanks::Reader ranks;
  std::uint32_t operator()(Key position) const { return ranks.up_to(position) - 1; }
};

void widen_positions(std::span<const std::uint16_t> positions, Key base, Key* __restrict out) {
  for (const std::uint16_t position : positions) *out++ = base + position;
}

template <class Numbers>
void write_numbers(std::span<const Key> positions, Key base, Numbers numbers, std::uint32_t first,
                   std::uint32_t* __restrict out) {
#pragma GCC unroll 4
  for (const Key position : positions) *out++ = first + numbers(position - base);
}

/// The two ends of a cell's row have consecutive numbers, and are stored as one word: the product
/// repeats a number in both halves. `Rows` of them are written for a cell at a time.
template <std::size_t Rows, class Cells, class Numbers>
void write_corner_numbers(Cells cells, std::span<const Key> rows, Numbers numbers,
                          std::uint32_t first, std::uint32_t* __restrict indices) {
  const auto first_pair = std::bit_cast<std::uint64_t>(std::array{first, first + 1});
  for (std::size_t group = 0; group < rows.size(); group += Rows) {
    std::array<Key, Rows> offsets;
    std::copy_n(&rows[group], Rows, offsets.begin());
    std::uint32_t* out = indices + 2 * group;
#pragma GCC unroll 2
    for (const Key cell : cells) {
      for (std::size_t row = 0; row < Rows; ++row) {
        const std::uint64_t pair = numbers(cell + offsets[row]) * 0x100000001ULL + first_pair;
        std::memcpy(out + 2 * row, &pair, sizeof pair);
      }
      out += 2 * rows.size();
    }
  }
}

template <class Cells, class Numbers>
void append_corner_numbers(const Cells& listed, std::span<const Key> rows, Numbers numbers,
                           std::uint32_t first, Buffer<std::uint32_t>& indices) {
  const std::span cells(listed);
  const std::size_t count = 2 * rows.size() * cells.size();
  std::uint32_t* const out = indices.room(count);
  indices.end_at(out + count);
  if (rows.size() == 1) return write_corner_numbers<1>(cells, rows, numbers, first, out);
  if (rows.size() == 2) return write_corner_numbers<2>(cells, rows, numbers, first, out);
  write_corner_numbers<4>(cells, rows, numbers, first, out);
}

}  // namespace

void VertexIndex::number(std::span<const Word> marks, Key base, Buffer<Key>& vertices) {
  first_ = static_cast<std::uint32_t>(vertices.size());
  table_.clear();
  // The table costs the same for every word, so it pays only with several marks in each.
  if (marks.size() > most_short_words || count_bits(marks) < 4 * marks.size()) {
    ranks_.index(marks);
    append_positions(marks, base, vertices);
  } else {
    table_.resize(64 * marks.size());
    list_short_positions(marks, short_positions_, table_.data());
    vectorised<widen_positions>(short_positions_, base, vertices.room(short_positions_.size()));
    vertices.resize(first_ + short_positions_.size());
  }
  checked_index(vertices.size());
}

void VertexIndex::look_up(std::span<const Key> positions, Key base, std::uint32_t* out) const {
  if (!table_.empty()) {
    return write_numbers(positions, base, TabledNumbers{table_.data()}, first_, out);
  }
  vectorised<write_numbers<CountedNumbers>>(positions, base, CountedNumbers{ranks_.reader()},
                                            first_, out);
}

void VertexIndex::append_corners(std::span<const Word> cells, std::span<const Key> rows,
                                 Buffer<std::uint32_t>& indices) {
  if (!table_.empty()) {
    list_short_positions(cells, short_positions_);
    return append_corner_numbers(short_positions_, rows, TabledNumbers{table_.data()}, first_,
                                 indices);
  }
  positions_.clear();
  append_positions(cells, 0, positions_);
  vectorised<append_corner_numbers<Buffer<Key>, CountedNumbers>>(
      positions_, rows, CountedNumbers{ranks_.reader()}, first_, indices);
}

}  // namespace ndevm::detail
