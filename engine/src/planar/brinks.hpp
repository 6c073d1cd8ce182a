// Two-dimensional input as a sweep reads it, and the way back to stored vertices.
#pragma once

#include <initializer_list>

#include "core/rank_space.hpp"
#include "core/sorter.hpp"

namespace ndevm::detail::planar {

/// Pairs of rows, each pair at one column. Columns are offsets in the frame; rows are ranks.
struct Brinks {
  /// The brinks of the lists, one list after another.
  Brinks(std::initializer_list<VertexView> lists);
  /// The left side of each box.
  Brinks(const BoxList& boxes, const Frame& around);

  [[nodiscard]] Rank top() const { return static_cast<Rank>(row_offsets.size() - 1); }

  void append_vertex(Key column, Rank row, Buffer<Key>& words) const {
    if (frame.packed) {
      words.push_back(column * frame.stride[0] + row_offsets[row]);
    } else {
      words.push_back(column);
      words.push_back(row_offsets[row]);
    }
  }

  Frame frame;
  Buffer<Key> columns;
  Buffer<Rank> rows;
  Buffer<Key> row_offsets;

 private:
  void rank_rows(std::span<const Key> offsets);
};

/// Gathers the rows where the result changes at one column, in any order and with repeats.
class ColumnWriter {
 public:
  ColumnWriter(const Brinks& brinks, std::size_t expected_vertices) : brinks_(brinks) {
    words_.reserve(expected_vertices * brinks.frame.words_per_vertex());
  }

  Buffer<Rank>& rows() { return rows_; }

  /// `sorted` promises rising rows without repeats.
  void finish_column(Key column, bool sorted) {
    if (!sorted) {
      sorter_.sort_by(rows_, [](Rank row) { return row; });
      rows_.end_at(cancel_pairs(rows_.begin(), rows_.end()));
    }
    for (const Rank row : rows_) brinks_.append_vertex(column, row, words_);
    rows_.clear();
  }

  VertexList finish() { return Access::list(brinks_.frame, std::move(words_)); }

 private:
  const Brinks& brinks_;
  Buffer<Rank> rows_;
  Sorter<Rank> sorter_;
  Buffer<Key> words_;
};

}  // namespace ndevm::detail::planar
