// Two-dimensional input as a sweep reads it, and the way back to stored vertices.
#pragma once

#include <initializer_list>

#include "plan/rank_space.hpp"
#include "plan/rules.hpp"

namespace ndevm::detail::planar {

/// Pairs of rows, each pair at one column. Columns are offsets in the frame; rows are numbered.
struct Brinks {
  /// The brinks of the lists, one list after another.
  Brinks(std::initializer_list<VertexView> lists, RowCost cost);
  /// The left side of each box.
  Brinks(const BoxList& boxes, const Frame& around, RowCost cost);

  [[nodiscard]] Rank top() const { return numbering.top; }
  [[nodiscard]] Key offset_of(Rank row) const { return numbering.value_of(row); }

  /// A sweep knows its rows some steps ahead, and on large inputs their offsets are out of the
  /// cache.
  static constexpr std::size_t look_ahead = 8;
  void prefetch(Rank row) const { __builtin_prefetch(&numbering.start_of(row)); }

  void write_vertex(Key column, Rank row, Key* out) const {
    if (frame.packed) {
      out[0] = column * frame.stride[0] + offset_of(row);
    } else {
      out[0] = column;
      out[1] = offset_of(row);
    }
  }
  void append_vertex(Key column, Rank row, Buffer<Key>& words) const {
    const std::size_t width = frame.words_per_vertex();
    Key* const out = words.room(width);
    write_vertex(column, row, out);
    words.end_at(out + width);
  }

  Frame frame;
  Buffer<Key> columns;
  Buffer<Rank> rows;
  Numbering numbering;

 private:
  void number_rows(std::span<const Key> offsets, RowCost cost);
};

}  // namespace ndevm::detail::planar
