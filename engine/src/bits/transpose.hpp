// A bit matrix read column by column, by transposing a strip of columns at a time.
#pragma once

#include <vector>

#include "bits/bit_array.hpp"

namespace ndevm::detail {

/// A set bit's position is column * rows + row, and positions are given rising.
class ColumnStrips {
 public:
  static constexpr Key width = 64;

  /// Each row takes `pitch` bits, a multiple of 8, and has none set from `columns` on.
  ColumnStrips(const BitArray& matrix, Key rows, Key columns, Key pitch)
      : bytes_(reinterpret_cast<const std::uint8_t*>(matrix.data())),
        rows_(rows),
        columns_(columns),
        row_bytes_(pitch / 8) {}

  /// The set bits in each strip, among some rows.
  [[nodiscard]] std::vector<std::size_t> count(Key first_row, Key end_row) const;
  /// Writes one strip's positions and nothing past them, so strips can be written side by side.
  void list(std::size_t strip, Key* out) const;
  void append_all(Buffer<Key>& positions) const;
  /// XORs column i into `words` from bit i * `step` on. They need room for 64 bits more. This alone
  /// allows set bits past the columns.
  void xor_into(Word* words, Key step) const;

 private:
  /// Calls visit(words, position of their first bit) for each of a strip's columns.
  template <class Visit>
  void for_each_column(std::size_t strip, Buffer<Word>& scratch, const Visit& visit) const;

  const std::uint8_t* bytes_;
  Key rows_;
  Key columns_;
  Key row_bytes_;
};

}  // namespace ndevm::detail
