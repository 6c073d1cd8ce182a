#include "check/swept_area.hpp"

#include <algorithm>
#include <bit>
#include <vector>

namespace ndevm::experiments {
namespace {

/// Of the section's end points in a range of heights: how many there are, and their alternating sum
/// from the lowest, -y1 + y2 - ... Over all heights, that is the section's length.
struct SectionEnds {
  bool odd = false;
  std::uint64_t sum = 0;
};

}  // namespace

std::uint64_t swept_area(const Shape& shape) {
  const std::vector<Coord> coordinates = shape.vertices().coordinates();
  std::vector<Coord> heights;
  for (std::size_t at = 1; at < coordinates.size(); at += 2) heights.push_back(coordinates[at]);
  std::sort(heights.begin(), heights.end());
  heights.erase(std::unique(heights.begin(), heights.end()), heights.end());

  const std::size_t leaves = std::bit_ceil(heights.size());
  std::vector<SectionEnds> tree(2 * leaves);
  std::uint64_t area = 0;
  std::uint64_t swept_to = 0;
  for (std::size_t at = 0; at < coordinates.size(); at += 2) {
    const auto x = static_cast<std::uint64_t>(coordinates[at]);
    area += tree[1].sum * (x - swept_to);
    swept_to = x;
    const Coord y = coordinates[at + 1];
    std::size_t node = leaves + (std::ranges::lower_bound(heights, y) - heights.begin());
    tree[node] = tree[node].odd ? SectionEnds{} : SectionEnds{true, -static_cast<std::uint64_t>(y)};
    while ((node /= 2) != 0) {
      const SectionEnds& below = tree[2 * node];
      const SectionEnds& above = tree[2 * node + 1];
      tree[node] = {below.odd != above.odd, below.sum + (below.odd ? -above.sum : above.sum)};
    }
  }
  return area;
}

}  // namespace ndevm::experiments
