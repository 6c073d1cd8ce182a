// A sweep that counts how many boxes cover each stretch between the rows of the boxes it is inside.
#include "core/checks.hpp"
#include "core/dispatch.hpp"
#include "core/sorter.hpp"
#include "drivers/planar/brinks.hpp"
#include "drivers/planar/planar.hpp"
#include "drivers/planar/row_set.hpp"

namespace ndevm::detail::planar {
namespace {

/// A box's left side has its rows rising, and its right side has them falling.
struct Side {
  Key column;
  Rank from;
  Rank to;
};

/// The rows in use form a list in a small pool, which stays in the cache however many rows there
/// are.
class Coverage {
 public:
  explicit Coverage(Rank top) : rows_(top), node_of_(std::size_t{top} + 2) {
    nodes_.push_back({0, 0, 1, 0, 1});
    nodes_.push_back({top + 1, 0, 1, 0, 1});
    node_of_[top + 1] = 1;
  }

  void prefetch(Rank row) const { __builtin_prefetch(&node_of_[row]); }

  /// Both append the rows where being covered changes, and return the steps taken.
  std::size_t enter(Rank low, Rank high, Buffer<Rank>& changes) {
    const std::uint32_t first = use(low, node_of_[rows_.after(low - 1)]);
    std::size_t steps = 0;
    const std::uint32_t stop = walk(first, high, 1, changes, steps);
    const bool added = nodes_[stop].row != high;
    // The stretch that was split keeps its old depth above `high`.
    nodes_[use(high, stop)].depth -= added ? 1 : 0;
    return steps;
  }

  std::size_t leave(Rank low, Rank high, Buffer<Rank>& changes) {
    const std::uint32_t first = node_of_[low];
    std::size_t steps = 0;
    release(walk(first, high, ~std::uint32_t{0}, changes, steps));
    release(first);
    return steps;
  }

 private:
  struct Node {
    Rank row;
    /// How many boxes cover the stretch above the row, and how many have the row as a side.
    std::uint32_t depth;
    std::uint32_t uses;
    std::uint32_t previous;
    std::uint32_t next;
  };

  /// Adds `change` to the depths from a node up to `high`. Returns the first node not under it.
  std::uint32_t walk(std::uint32_t node, Rank high, std::uint32_t change, Buffer<Rank>& changes,
                     std::size_t& steps) {
    Rank* out = changes.room(nodes_.size());
    Node* const nodes = nodes_.data();
    std::uint32_t changing = 0;
    do {
      const std::uint32_t before = nodes[node].depth;
      nodes[node].depth = before + change;
      const auto flips = static_cast<std::uint32_t>(2 * before + change == 1);
      *out = nodes[node].row;
      out += flips ^ std::exchange(changing, flips);
      node = nodes[node].next;
      ++steps;
    } while (nodes[node].row < high);
    *out = high;
    changes.end_at(out + changing);
    return node;
  }

  /// `above` is the first node at or above the row.
  std::uint32_t use(Rank row, std::uint32_t above) {
    if (nodes_[above].row == row) {
      ++nodes_[above].uses;
      return above;
    }
    if (spare_ == 0) {
      spare_ = static_cast<std::uint32_t>(nodes_.size());
      nodes_.push_back({});
    }
    const std::uint32_t node = std::exchange(spare_, nodes_[spare_].next);
    const std::uint32_t below = nodes_[above].previous;
    nodes_[node] = {row, nodes_[below].depth, 1, below, above};
    node_of_[row] = nodes_[below].next = nodes_[above].previous = node;
    rows_.toggle(row);
    return node;
  }

  void release(std::uint32_t index) {
    Node& node = nodes_[index];
    if (--node.uses != 0) return;
    nodes_[node.previous].next = node.next;
    nodes_[node.next].previous = node.previous;
    node.next = std::exchange(spare_, index);
    rows_.toggle(node.row);
  }

  RowSet rows_;
  Buffer<std::uint32_t> node_of_;
  Buffer<Node> nodes_;
  std::uint32_t spare_ = 0;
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

std::optional<VertexList> sweep_sides(const Brinks& brinks, std::span<const Side> sides,
                                      std::size_t budget) {
  Coverage coverage(brinks.top());
  ColumnWriter writer(brinks, 3 * sides.size());
  std::size_t steps = 0;
  for (std::size_t next = 0; next < sides.size();) {
    const std::size_t first = next;
    do {
      const Side side = sides[next];
      const Side& coming = sides[std::min(next + Brinks::look_ahead, sides.size() - 1)];
      for (const Rank row : {coming.from, coming.to}) {
        brinks.prefetch(row);
        coverage.prefetch(row);
      }
      steps += side.from < side.to ? coverage.enter(side.from, side.to, writer.rows())
                                   : coverage.leave(side.to, side.from, writer.rows());
      if (steps > budget) return std::nullopt;
    } while (++next < sides.size() && sides[next].column == sides[first].column);
    writer.finish_column(sides[first].column, next - first == 1);
  }
  return writer.finish();
}

}  // namespace

std::optional<VertexList> unite_boxes(const BoxList& boxes, const Frame& frame,
                                      std::size_t budget) {
  const Brinks brinks(boxes, frame, RowCost::word);
  Buffer<Side> sides(brinks.rows.size());
  for (std::size_t box = 0; box < brinks.columns.size(); ++box) {
    const Rank low = brinks.rows[2 * box];
    const Rank high = brinks.rows[2 * box + 1];
    sides[2 * box] = {brinks.columns[box], low, high};
    sides[2 * box + 1] = {frame.offset(0, boxes.high(box)[0]), high, low};
  }
  Sorter<Side>().sort_by(sides, [](const Side& side) { return side.column; });
  return vectorised<sweep_sides>(brinks, std::span(sides), budget);
}

}  // namespace ndevm::detail::planar
