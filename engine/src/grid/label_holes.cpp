// The holes of all labels at once. Regions of one value are the nodes of a graph, and a label's
// holes are what its regions cut off from the outside. To find that for half of the labels, the
// links that touch none of them are contracted, and so on down to one label. A link touches two
// labels, so each level of halving has at most twice the links of the whole, however labels nest.

#include <algorithm>
#include <array>
#include <numeric>

#include "grid/label_ranks.hpp"
#include "ndevm/interrupt.hpp"

namespace ndevm::detail {
namespace {

constexpr std::uint32_t no_wall = UINT32_MAX;

struct RegionLink {
  std::array<std::uint32_t, 2> nodes;
  std::array<std::uint32_t, 2> ranks;
};

/// For each node, the lowest rank from `first` up to `end` that cuts it off from node 0, or
/// no_wall.
std::vector<std::uint32_t> lowest_walls(std::size_t nodes, std::span<const RegionLink> links,
                                        std::uint32_t first, std::uint32_t end) {
  poll_interrupt(links.size());
  const auto stays = [&](const RegionLink& link) {
    return link.ranks[0] - first < end - first || link.ranks[1] - first < end - first;
  };
  // A parent is never after its child, so one pass numbers the sets, and node 0 stays 0.
  std::vector<std::uint32_t> merged(nodes);
  std::iota(merged.begin(), merged.end(), 0);
  const auto root = [&](std::uint32_t node) {
    while (merged[node] != node) node = merged[node] = merged[merged[node]];
    return node;
  };
  std::vector<RegionLink> left;
  for (const RegionLink& link : links) {
    if (stays(link)) {
      left.push_back(link);
    } else {
      const auto [low, high] = std::minmax({root(link.nodes[0]), root(link.nodes[1])});
      merged[high] = low;
    }
  }
  std::uint32_t count = 0;
  for (std::size_t node = 0; node < nodes; ++node) {
    merged[node] = merged[node] == node ? count++ : merged[merged[node]];
  }
  std::vector<std::uint32_t> walls(count, first);
  if (count > 1 && end - first > 1) {
    for (RegionLink& link : left) link.nodes = {merged[link.nodes[0]], merged[link.nodes[1]]};
    const std::uint32_t middle = std::midpoint(first, end);
    std::ranges::transform(lowest_walls(count, left, first, middle),
                           lowest_walls(count, left, middle, end), walls.begin(), std::ranges::min);
  }
  walls[0] = no_wall;
  for (std::uint32_t& node : merged) node = walls[node];
  return merged;
}

/// The ranks, with no_wall for empty cells and for specks. From two dimensions up, the wall of a
/// hole hangs together by its corners, and has a cell on each side of the hole.
RankGrid possible_walls(RankGrid grid) {
  const LabelImage pieces = label_each_value(grid.view(), {}, {Connectivity::full});
  std::vector<std::size_t> contents(pieces.component_count() + 1);
  for (const std::uint32_t piece : pieces.labels()) contents[piece] += piece != 0 ? 1 : 0;
  const std::size_t least = grid.dimension() == 1 ? 1 : 2 * grid.dimension();
  for (std::size_t cell = 0; cell < grid.cells.size(); ++cell) {
    if (contents[pieces.labels()[cell]] < least) grid.cells[cell] = no_wall;
  }
  return grid;
}

}  // namespace

void fill_label_holes(RankGrid& grid) {
  const RankGrid walls = possible_walls(grid);
  const LabelImage image = label_each_value(walls.view());
  const std::span<const std::uint32_t> regions = image.labels();
  std::vector<RegionLink> links;
  // Two regions mostly meet at many facets in a row, and one link says it all.
  std::vector<std::uint32_t> last_met(image.component_count() + 1, no_wall);
  const auto link = [&](std::size_t cell, std::uint32_t other, std::uint32_t other_rank) {
    const std::uint32_t own = regions[cell];
    if (own == other || last_met[own] == other || last_met[other] == own) return;
    last_met[own] = other;
    links.push_back({{own, other}, {walls.cells[cell], other_rank}});
  };
  for (int axis = 0; axis < grid.dimension(); ++axis) {
    const std::size_t step = grid.step(axis);
    const std::size_t block = step * grid.sizes[axis];
    for (std::size_t start = 0; start < regions.size(); start += block) {
      poll_interrupt(block);
      for (std::size_t cell = start; cell < start + step; ++cell) {
        link(cell, 0, no_wall);
        link(cell + block - step, 0, no_wall);
      }
      for (std::size_t cell = start + step; cell < start + block; ++cell) {
        link(cell, regions[cell - step], walls.cells[cell - step]);
      }
    }
  }
  const std::vector<std::uint32_t> lowest =
      lowest_walls(last_met.size(), links, 1, grid.highest + 1);
  for (std::size_t cell = 0; cell < regions.size(); ++cell) {
    const std::uint32_t wall = lowest[regions[cell]];
    if (grid.cells[cell] == 0 && wall != no_wall) grid.cells[cell] = wall;
  }
}

}  // namespace ndevm::detail
