// The covered length of a line whose stretches are flipped, in logarithmic time for each flip
// however many ends of other stretches it passes.
//
// The covered stretches run between consecutive ends, so their length is the alternating sum of the
// ends. A tree holds that sum, and whether the count is odd, for each range of ends.
#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "plan/rank_space.hpp"

namespace ndevm::detail {

template <class Length>
class LineCover {
 public:
  /// `offsets` gives the position of each rank, and must outlive this.
  explicit LineCover(std::span<const Length> offsets)
      : offsets_(offsets),
        ends_(std::bit_ceil(offsets.size() / leaf_ranks + 1)),
        tree_(2 * ends_.size()) {}

  void flip(Rank low, Rank high) {
    ends_[low / leaf_ranks] ^= 1U << low % leaf_ranks;
    ends_[high / leaf_ranks] ^= 1U << high % leaf_ranks;
    std::size_t left = sum_leaf(low / leaf_ranks);
    std::size_t right = sum_leaf(high / leaf_ranks);
    while (left / 2 != right / 2) {
      sum_children(left /= 2);
      sum_children(right /= 2);
    }
    while (left > 1) sum_children(left /= 2);
  }

  [[nodiscard]] Length length() const { return tree_[1].sum; }

 private:
  static constexpr Rank leaf_ranks = 16;

  /// The sum takes its first end as negative, and may wrap. `odd` is all ones or 0.
  struct Node {
    Length sum = 0;
    Length odd = 0;
  };

  std::size_t sum_leaf(std::size_t leaf) {
    Node node;
    for (std::uint32_t rest = ends_[leaf]; rest != 0; rest &= rest - 1) {
      node.odd = ~node.odd;
      node.sum += negated_if(node.odd, offsets_[leaf * leaf_ranks + std::countr_zero(rest)]);
    }
    tree_[ends_.size() + leaf] = node;
    return ends_.size() + leaf;
  }

  void sum_children(std::size_t parent) {
    const Node& left = tree_[2 * parent];
    const Node& right = tree_[2 * parent + 1];
    tree_[parent] = {left.sum + negated_if(left.odd, right.sum), left.odd ^ right.odd};
  }

  /// Two's complement without a branch: invert, and subtract the -1 that the mask is.
  static Length negated_if(Length mask, Length value) { return (value ^ mask) - mask; }

  std::span<const Length> offsets_;
  std::vector<std::uint32_t> ends_;  ///< A bit for each rank.
  std::vector<Node> tree_;           ///< Node i has the children 2i and 2i + 1.
};

}  // namespace ndevm::detail
