#pragma once

#include "core/slab_labels.hpp"
#include "core/sorter.hpp"
#include "core/union_find.hpp"
#include "drivers/packed.hpp"

namespace ndevm::detail {

/// Turns partial labels into components, in the order of their first vertices.
template <int Words>
class ComponentGatherer {
 public:
  /// The parts are those of slabs, in sorted order, whose sets have been added to `labels`.
  void gather(std::span<PartialLabels<Words>> parts, SlabLabels& labels) {
    group(parts, labels.number(), labels);
  }
  void gather(PartialLabels<Words>& only) {
    group({&only, 1}, number_sets(only.parents), std::array{std::span(only.parents)});
  }

  [[nodiscard]] Points<Words> points() const { return points_; }
  [[nodiscard]] std::span<const std::size_t> ends() const { return ends_; }

 private:
  /// Label j of part i is in `sets[i][j]`, which is under `count`.
  void group(std::span<PartialLabels<Words>> parts, std::size_t count, const auto& sets) {
    constexpr std::uint32_t unseen = ~std::uint32_t{0};
    numbers_.assign(count, unseen);
    ends_.clear();
    for (std::size_t part = 0; part < parts.size(); ++part) {
      const std::span<const std::uint32_t> set_of = sets[part];
      for (Labelled<Words>& vertex : parts[part].vertices) {
        std::uint32_t& number = numbers_[set_of[vertex.label]];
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
