// The boxes that a sweep along the first axis has begun and not yet ended, found by their place on
// the other axes.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "ndevm/geometry.hpp"

namespace ndevm::detail {

/// A tree of bounding boxes. A subtree is built again once as many boxes have entered it as it was
/// built with, which keeps it balanced and its bounds tight.
class OpenBoxes {
 public:
  /// Boxes are known by their number in `boxes`, which may grow.
  explicit OpenBoxes(const BoxList& boxes) : boxes_(boxes), axes_(boxes.dimension()) {}

  void add(std::uint32_t box);

  /// Removes the boxes that touch a box of the other axes, and appends them to `taken`.
  void take_touching(std::span<const Coord> low, std::span<const Coord> high,
                     std::vector<std::uint32_t>& taken);

 private:
  struct Node {
    Box bounds;
    std::size_t room = 0;  ///< How many more boxes may enter.
    int side = 0;          ///< Which of a box's 2n coordinates the children are split by.
    Coord pivot = 0;
    std::unique_ptr<Node> lower;
    std::unique_ptr<Node> upper;
    std::vector<std::uint32_t> boxes;
  };

  [[nodiscard]] Coord coordinate(std::uint32_t box, int side) const;
  void widen(Node& node, std::uint32_t box) const;
  void build(Node& node, std::span<std::uint32_t> members) const;
  static void collect(const Node& node, std::vector<std::uint32_t>& members);
  void take(Node& node, std::span<const Coord> low, std::span<const Coord> high,
            std::vector<std::uint32_t>& taken) const;

  const BoxList& boxes_;
  int axes_;
  Node root_;
};

}  // namespace ndevm::detail
