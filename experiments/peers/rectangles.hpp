// For the peers that hold rectangles in 32 bits.
#pragma once

#include <algorithm>
#include <vector>

#include "ndevm/experiments/variant.hpp"

namespace ndevm::experiments {

/// `Rectangle` is made of its low x and y, and then its high ones.
template <class Rectangle>
std::vector<Rectangle> to_rectangles(const BoxList& boxes) {
  constexpr Coord reach = Coord{1} << 30;
  const auto is_far = [](Coord coordinate) { return coordinate <= -reach || coordinate >= reach; };
  if (boxes.dimension() != 2 || std::ranges::any_of(boxes.coordinates(), is_far)) {
    throw Unsupported("this peer works in two dimensions, on coordinates below 2^30");
  }
  std::vector<Rectangle> rectangles;
  for (std::size_t box = 0; box < boxes.size(); ++box) {
    const auto low = boxes.low(box);
    const auto high = boxes.high(box);
    rectangles.push_back({static_cast<int>(low[0]), static_cast<int>(low[1]),
                          static_cast<int>(high[0]), static_cast<int>(high[1])});
  }
  return rectangles;
}

}  // namespace ndevm::experiments
