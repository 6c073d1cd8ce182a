// Boxes with the pairs of them that are neighbours, before those are sorted into lists.
#pragma once

#include <exception>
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

/// Ends a job that has passed its `most_boxes`.
struct TooManyBoxes : std::exception {};

/// What to make of a shape, in the natural axis order.
struct BoxJob {
  BoxModel model;
  /// None if no links are wanted.
  std::optional<Connectivity> connectivity;
  /// How many results of this size memory must hold.
  std::size_t copies = 1;
  const SizeWatch* watch = nullptr;
  std::size_t most_boxes = SIZE_MAX;

  void note_boxes(std::size_t made) const {
    if (made > most_boxes) throw TooManyBoxes();
    if (watch != nullptr) watch->note(made);
  }
};

LinkedBoxes linked_boxes(const VertexView& vertices, const BoxJob& job);

/// The same for any axis order and number of threads.
LinkedBoxes linked_boxes(const Shape& shape, const DecompositionOptions& options,
                         std::optional<Connectivity> connectivity);

/// The CUDB in the natural order, or none if it proves to have more than about `most` boxes.
std::optional<LinkedBoxes> few_boxes(const VertexView& vertices, std::size_t most,
                                     std::optional<Connectivity> connectivity, int threads);

BoxGraph graph_of(LinkedBoxes linked);

/// Finds the links of a finished decomposition in the natural order.
Buffer<Key> links_by_planes(const BoxList& boxes, Connectivity connectivity);

}  // namespace ndevm::detail
