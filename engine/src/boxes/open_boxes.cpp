#include "boxes/open_boxes.hpp"

#include <algorithm>

#include "ndevm/detail/frame.hpp"

namespace ndevm::detail {

Coord OpenBoxes::coordinate(std::uint32_t box, int side) const {
  return boxes_.coordinates()[std::size_t{box} * 2 * axes_ + side];
}

void OpenBoxes::widen(Node& node, std::uint32_t box) const {
  for (int axis = 1; axis < axes_; ++axis) {
    node.bounds.low[axis] = std::min(node.bounds.low[axis], coordinate(box, axis));
    node.bounds.high[axis] = std::max(node.bounds.high[axis], coordinate(box, axes_ + axis));
  }
}

void OpenBoxes::add(std::uint32_t box) {
  Node* node = &root_;
  while (node->room > 0) {
    --node->room;
    widen(*node, box);
    if (!node->lower) return node->boxes.push_back(box);
    node = coordinate(box, node->side) < node->pivot ? node->lower.get() : node->upper.get();
  }
  std::vector<std::uint32_t> members = {box};
  collect(*node, members);
  build(*node, members);
}

void OpenBoxes::collect(const Node& node, std::vector<std::uint32_t>& members) {
  members.insert(members.end(), node.boxes.begin(), node.boxes.end());
  if (!node.lower) return;
  collect(*node.lower, members);
  collect(*node.upper, members);
}

void OpenBoxes::build(Node& node, std::span<std::uint32_t> members) const {
  constexpr std::size_t leaf_boxes = 16;
  node = {.bounds = boxes_[members[0]], .room = std::max(members.size(), leaf_boxes)};
  for (const std::uint32_t box : members) widen(node, box);
  if (members.size() <= leaf_boxes) return node.boxes.assign(members.begin(), members.end());
  Key widest = 0;
  for (int side = 1; side < 2 * axes_; ++side) {
    if (side == axes_) continue;
    const auto place = [&](std::uint32_t box) { return coordinate(box, side); };
    const auto [least, most] = std::ranges::minmax(members, {}, place);
    const Key spread = static_cast<Key>(place(most)) - static_cast<Key>(place(least));
    if (spread < widest) continue;
    widest = spread;
    node.side = side;
  }
  const std::size_t half = members.size() / 2;
  std::ranges::nth_element(members, members.begin() + static_cast<std::ptrdiff_t>(half), {},
                           [&](std::uint32_t box) { return coordinate(box, node.side); });
  node.pivot = coordinate(members[half], node.side);
  node.lower = std::make_unique<Node>();
  node.upper = std::make_unique<Node>();
  build(*node.lower, members.first(half));
  build(*node.upper, members.subspan(half));
}

void OpenBoxes::take_touching(std::span<const Coord> low, std::span<const Coord> high,
                              std::vector<std::uint32_t>& taken) {
  take(root_, low, high, taken);
}

void OpenBoxes::take(Node& node, std::span<const Coord> low, std::span<const Coord> high,
                     std::vector<std::uint32_t>& taken) const {
  const auto touches = [&](const Coord* own_low, const Coord* own_high) {
    for (int axis = 1; axis < axes_; ++axis) {
      if (own_low[axis] > high[axis - 1] || low[axis - 1] > own_high[axis]) return false;
    }
    return true;
  };
  if (!touches(node.bounds.low.data(), node.bounds.high.data())) return;
  if (node.lower) {
    take(*node.lower, low, high, taken);
    take(*node.upper, low, high, taken);
  }
  std::erase_if(node.boxes, [&](std::uint32_t box) {
    if (!touches(boxes_.low(box).data(), boxes_.high(box).data())) return false;
    taken.push_back(box);
    return true;
  });
}

}  // namespace ndevm::detail
