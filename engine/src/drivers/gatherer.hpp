#pragma once

#include "core/checks.hpp"
#include "core/sorter.hpp"
#include "core/union_find.hpp"
#include "drivers/packed.hpp"

namespace ndevm::detail {

/// Adds further disjoint sets after those in `parents`, and returns the number of their first
/// member.
inline std::uint32_t append_sets(Buffer<std::uint32_t>& parents,
                                 std::span<const std::uint32_t> more) {
  const auto first = static_cast<std::uint32_t>(parents.size());
  checked_index(first + more.size());
  for (const std::uint32_t parent : more) parents.push_back(first + parent);
  return first;
}

/// Turns partial labels into components, in the order of their first vertices.
template <int Words>
class ComponentGatherer {
 public:
  /// Labels of `parts[i]` start at `first_labels[i]` in `parents`. Parts follow in sorted order.
  void gather(std::span<PartialLabels<Words>> parts, std::span<const std::uint32_t> first_labels,
              std::span<std::uint32_t> parents) {
    constexpr std::uint32_t unseen = ~std::uint32_t{0};
    numbers_.assign(number_sets(parents), unseen);
    ends_.clear();
    for (std::size_t part = 0; part < parts.size(); ++part) {
      for (Labelled<Words>& vertex : parts[part].vertices) {
        std::uint32_t& number = numbers_[parents[first_labels[part] + vertex.label]];
        if (number == unseen) {
          number = static_cast<std::uint32_t>(ends_.size());
          ends_.push_back(0);
        }
        vertex.label = number;
        ++ends_[number];
      }
    }
    std::size_t total = 0;
    for (std::size_t& place : ends_) total += std::exchange(place, total);
    points_.clear();
    points_.resize(total);
    for (const PartialLabels<Words>& part : parts) {
      for (const Labelled<Words>& vertex : part.vertices) {
        points_[ends_[vertex.label]++] = vertex.point;
      }
    }
    cancel_repeats();
  }

  void gather(PartialLabels<Words>& only) { gather({&only, 1}, std::array{0U}, only.parents); }

  [[nodiscard]] Points<Words> points() const { return points_; }
  [[nodiscard]] std::span<const std::size_t> ends() const { return ends_; }

 private:
  void cancel_repeats() {
    Packed<Words>* from = points_.data();
    Packed<Words>* to = from;
    for (std::size_t& end : ends_) {
      Packed<Words>* const stop = points_.data() + end;
      Packed<Words>* const kept = cancel_pairs(from, stop);
      to = to == from ? kept : std::copy(from, kept, to);
      from = stop;
      end = static_cast<std::size_t>(to - points_.data());
    }
    points_.end_at(to);
  }

  Buffer<std::uint32_t> numbers_;
  Buffer<Packed<Words>> points_;
  Buffer<std::size_t> ends_;
};

}  // namespace ndevm::detail
