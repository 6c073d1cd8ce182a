#include "bits/vertex_index.hpp"

#include "bits/short_positions.hpp"
#include "core/checks.hpp"
#include "core/dispatch.hpp"

namespace ndevm::detail {
namespace {

using FourPairs [[gnu::vector_size(16)]] = std::uint32_t;
using EightNarrow [[gnu::vector_size(16)]] = std::uint16_t;
using EightNumbers [[gnu::vector_size(32)]] = std::uint32_t;

// Two ways to find a mark's number. Both also write those of a row's two ends, which are
// consecutive, given the position of the first.

struct TabledNumbers {
  const std::uint16_t* table;
  std::uint32_t first;

  std::uint32_t operator()(Key position) const { return first + table[position]; }
  /// The table holds a row's ends side by side, so one load fetches both.
  void write_rows(const std::array<Key, 4>& rows, std::uint32_t* out) const {
    const auto pair = [&](Key row) {
      std::uint32_t both = 0;
      std::memcpy(&both, table + row, sizeof both);
      return both;
    };
    const FourPairs pairs{pair(rows[0]), pair(rows[1]), pair(rows[2]), pair(rows[3])};
    const auto narrow = std::bit_cast<EightNarrow>(pairs);
    const EightNumbers wide = EightNumbers{narrow[0], narrow[1], narrow[2], narrow[3],
                                           narrow[4], narrow[5], narrow[6], narrow[7]} +
                              first;
    std::memcpy(out, &wide, sizeof wide);
  }
};

struct CountedNumbers {
  BitRanks::Reader ranks;
  std::uint32_t first;

  std::uint32_t operator()(Key position) const { return first + ranks.up_to(position) - 1; }
  void write_rows(const std::array<Key, 4>& rows, std::uint32_t* out) const {
    for (const Key row : rows) {
      // The product repeats a number in both halves of a word.
      const Word pair = (*this)(row)*0x100000001ULL + std::bit_cast<Word>(std::array{0, 1});
      std::memcpy(std::exchange(out, out + 2), &pair, sizeof pair);
    }
  }
};

template <class Position, class Numbers>
void write_numbers(std::span<const Position> positions, Key base, Numbers numbers,
                   std::uint32_t* __restrict out) {
#pragma GCC unroll 4
  for (const Key position : positions) *out++ = numbers(position - base);
}

/// Writes four rows at a time: `Rows` of each of 4 / `Rows` cells. It may read three cells too
/// many, and write their rows.
template <std::size_t Rows, class Position, class Numbers>
void write_corners(std::span<const Position> cells, std::span<const Key> rows, Numbers numbers,
                   std::uint32_t* __restrict indices) {
  for (std::size_t group = 0; group < rows.size(); group += Rows) {
    std::array<Key, Rows> offsets;
    std::copy_n(&rows[group], Rows, offsets.begin());
    std::uint32_t* out = indices + 2 * group;
    for (std::size_t cell = 0; cell < cells.size(); cell += 4 / Rows) {
      const Position* const some = &cells[cell];
      const auto row = [&](std::size_t at) { return some[at / Rows] + offsets[at % Rows]; };
      numbers.write_rows({row(0), row(1), row(2), row(3)}, out);
      out += 8 / Rows * rows.size();
    }
  }
}

template <class Position, class Numbers>
void append_corner_numbers(Buffer<Position>& listed, std::span<const Key> rows, Numbers numbers,
                           Buffer<std::uint32_t>& indices) {
  if (listed.empty()) return;
  const Position last = listed.back();
  std::fill_n(listed.room(3), 3, last);
  const std::span<const Position> cells(listed);
  const std::size_t count = 2 * rows.size() * cells.size();
  std::uint32_t* const out = indices.room(count + 6);
  if (rows.size() == 1) write_corners<1>(cells, rows, numbers, out);
  if (rows.size() == 2) write_corners<2>(cells, rows, numbers, out);
  if (rows.size() > 2) write_corners<4>(cells, rows, numbers, out);
  indices.end_at(out + count);
}

}  // namespace

void VertexIndex::list_short(std::span<const Word> bits, std::uint16_t* numbers) {
  short_positions_.clear();
  std::uint16_t* const out = short_positions_.room(64 * bits.size());
  short_positions_.resize(list_short_positions(bits, out, numbers));
}

void VertexIndex::number(std::span<const Word> marks, Key base, Buffer<Key>& vertices) {
  first_ = static_cast<std::uint32_t>(vertices.size());
  table_.clear();
  // The table costs the same for every word, so it pays only with several marks in each.
  if (marks.size() > most_short_words || count_bits(marks) < 4 * marks.size()) {
    ranks_.index(marks);
    append_positions(marks, base, vertices);
  } else {
    table_.resize(64 * marks.size());
    list_short(marks, table_.data());
    widen_positions(short_positions_, base, vertices.room(short_positions_.size()));
    vertices.resize(first_ + short_positions_.size());
  }
  checked_index(vertices.size());
}

template <class Visit>
void VertexIndex::with_listed(std::span<const Word> bits, const Visit& visit) {
  if (!table_.empty()) {
    list_short(bits, nullptr);
    return visit(short_positions_, TabledNumbers{table_.data(), first_});
  }
  positions_.clear();
  append_positions(bits, 0, positions_);
  visit(positions_, CountedNumbers{ranks_.reader(), first_});
}

void VertexIndex::look_up(std::span<const Key> positions, Key base, std::uint32_t* out) const {
  if (!table_.empty()) {
    return write_numbers(positions, base, TabledNumbers{table_.data(), first_}, out);
  }
  vectorised<write_numbers<Key, CountedNumbers>>(positions, base,
                                                 CountedNumbers{ranks_.reader(), first_}, out);
}

void VertexIndex::append_numbers(std::span<const Word> marks, Buffer<std::uint32_t>& indices) {
  with_listed(marks, [&]<class Position, class Numbers>(Buffer<Position>& listed, Numbers numbers) {
    vectorised<write_numbers<Position, Numbers>>(listed, 0, numbers, indices.room(listed.size()));
    indices.resize(indices.size() + listed.size());
  });
}

void VertexIndex::append_corners(std::span<const Word> cells, std::span<const Key> rows,
                                 Buffer<std::uint32_t>& indices) {
  with_listed(cells, [&]<class Position, class Numbers>(Buffer<Position>& listed, Numbers numbers) {
    vectorised<append_corner_numbers<Position, Numbers>>(listed, rows, numbers, indices);
  });
}

}  // namespace ndevm::detail
