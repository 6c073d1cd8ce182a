// Boxes with the pairs of them that are neighbours, before those are sorted into lists.
#pragma once

#include <optional>

#include "ndevm/decomposition.hpp"
#include "plan/size_watch.hpp"

namespace ndevm::detail {

/// Two box numbers in one word.
constexpr Key link_between(std::uint32_t one, std::uint32_t other) {
  return Key{one} << 32 | other;
}
constexpr std::uint32_t first_end(Key link) { return static_cast<std::uint32_t>(link >> 32); }
constexpr std::uint32_t second_end(Key link) { return static_cast<std::uint32_t>(link); }

struct LinkedBoxes {
  BoxList boxes;
  /// Each pair once.
  Buffer<Key> links;
};

/// What to make of a shape, in the natural axis order.
struct BoxJob {
  BoxModel model;
  /// None if no links are wanted.
  std::optional<Connectivity> connectivity;
  /// How many results of this size memory must hold.
  std::size_t copies = 1;
  const SizeWatch* watch = nullptr;

  void note_boxes(std::size_t made) const {
    if (watch != nullptr) watch->note(made);
  }
};

LinkedBoxes linked_boxes(const VertexView& vertices, const BoxJob& job);

/// The same for any axis order and number of threads.
LinkedBoxes linked_boxes(const Shape& shape, const DecompositionOptions& options,
                         std::optional<Connectivity> connectivity);

/// Finds the links of a finished decomposition in the natural order.
Buffer<Key> links_by_planes(const BoxList& boxes, Connectivity connectivity);

}  // namespace ndevm::detail
