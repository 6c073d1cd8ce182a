// Labels that slabs gave, each by itself, joined into the components of the whole.
//
// Neighbouring slabs both label something, such as the layer between them. The caller adds the
// slabs from the lowest up, and says after each which of its labels are those of the one before:
//
//   SlabLabels labels;
//   labels.add_slab(2);
//   labels.add_slab(3);
//   labels.join(1, 0);
//   labels.number();  // 4
//   labels[0];        // {0, 1}
//   labels[1];        // {1, 2, 3}
#pragma once

#include <numeric>
#include <vector>

#include "core/checks.hpp"
#include "core/union_find.hpp"
#include "ndevm/detail/buffer.hpp"

namespace ndevm::detail {

class SlabLabels {
 public:
  /// A slab with so many labels, which are all apart.
  void add_slab(std::size_t count) {
    const std::span<std::uint32_t> own = append_slab(count);
    std::iota(own.begin(), own.end(), sets_.size() - count);
  }
  /// A slab whose labels are in disjoint sets already.
  void add_slab(Buffer<std::uint32_t> parents) {
    const std::uint32_t first = sets_.size();
    if (first == 0) {
      firsts_.push_back(0);
      return sets_.swap(parents);
    }
    std::ranges::transform(parents, append_slab(parents.size()).begin(),
                           [first](std::uint32_t parent) { return first + parent; });
  }

  /// Joins a label of the last slab but one with a label of the last.
  void join(std::uint32_t lower, std::uint32_t upper) {
    unite(sets_.data(), firsts_[firsts_.size() - 2] + lower, firsts_.back() + upper);
  }

  /// Numbers the components as they first appear, slab by slab, and returns their count.
  std::uint32_t number() {
    firsts_.push_back(sets_.size());
    return number_sets(sets_);
  }
  /// Once they are numbered: the component of each of a slab's labels.
  std::span<const std::uint32_t> operator[](std::size_t slab) const {
    return {sets_.data() + firsts_[slab], sets_.data() + firsts_[slab + 1]};
  }

 private:
  std::span<std::uint32_t> append_slab(std::size_t count) {
    firsts_.push_back(sets_.size());
    sets_.resize(checked_index(sets_.size() + count));
    return std::span(sets_).last(count);
  }

  Buffer<std::uint32_t> sets_;
  std::vector<std::uint32_t> firsts_;  ///< Where each slab's labels start in `sets_`.
};

}  // namespace ndevm::detail
