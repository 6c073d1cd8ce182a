// Results on their way to NumPy, which views them in place and keeps their owner alive.
#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "ndevm/geometry.hpp"
#include "ndevm/grid.hpp"

namespace ndevm::python {

struct Memory {
  /// The owner is Python's from here on: nothing in C++ may read it again.
  std::shared_ptr<const void> owner;
  std::span<const std::byte> bytes;
};

/// `part` gives the span of `value` that Python sees.
template <class T, class Part>
Memory hand_over(T value, Part part) {
  const auto owner = std::make_shared<T>(std::move(value));
  return {owner, std::as_bytes(part(*owner))};
}

template <class T>
Memory hand_over(std::vector<T> values) {
  return hand_over(std::move(values), [](const std::vector<T>& all) { return std::span(all); });
}

inline Memory hand_over(BoxList boxes) {
  return hand_over(std::move(boxes), [](const BoxList& all) { return all.coordinates(); });
}

inline Memory hand_over(LabelImage image) {
  return hand_over(std::move(image), [](const LabelImage& all) { return all.labels(); });
}

}  // namespace ndevm::python
