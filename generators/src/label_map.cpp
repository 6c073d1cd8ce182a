// A segmentation: touching regions, each with a label of its own.
#include <algorithm>
#include <cstring>
#include <limits>

#include "built_in.hpp"

namespace ndevm::generators {
namespace {

/// A site at a random place in each block of a coarse grid, so that a cell need look only at the
/// sites of the blocks around it.
class JitteredSites {
 public:
  JitteredSites(const ParameterValues& values, Random& random)
      : dimension_(dimension_of(values)), extent_(extent_of(values)) {
    while (blocks() < values.integer("labels")) ++per_axis_;
    sites_.resize(blocks());
    for (std::size_t block = 0; block < sites_.size(); ++block) {
      auto rest = static_cast<Coord>(block);
      for (int axis = 0; axis < dimension_; ++axis, rest /= per_axis_) {
        const Coord first = start_of(rest % per_axis_);
        sites_[block][axis] =
            random.in({first, std::max(first, start_of(rest % per_axis_ + 1) - 1)});
      }
    }
  }

  [[nodiscard]] Coord block_of(Coord cell) const { return cell * per_axis_ / extent_; }
  [[nodiscard]] const Point& operator[](std::size_t site) const { return sites_[site]; }

  /// Those of the cell's block and of the blocks that touch it.
  [[nodiscard]] std::vector<std::size_t> around(const Point& cell) const {
    std::vector<std::size_t> found{0};
    for (int axis = dimension_; axis-- > 0;) {
      const Coord own = block_of(cell[axis]);
      std::vector<std::size_t> longer;
      for (const std::size_t start : found) {
        for (Coord at = std::max<Coord>(own - 1, 0); at < std::min(own + 2, per_axis_); ++at) {
          longer.push_back(start * per_axis_ + at);
        }
      }
      found = std::move(longer);
    }
    return found;
  }

 private:
  [[nodiscard]] Coord start_of(Coord block) const {
    return (block * extent_ + per_axis_ - 1) / per_axis_;
  }
  [[nodiscard]] Coord blocks() const {
    Coord count = 1;
    for (int axis = 0; axis < dimension_; ++axis) count *= per_axis_;
    return count;
  }

  int dimension_;
  Coord extent_;
  Coord per_axis_ = 1;
  std::vector<Point> sites_;
};

std::size_t label_map_cells(const ParameterValues& values) {
  return checked_cells("extent", extent_of(values), dimension_of(values), 30);
}

Drawing draw_label_map(const ParameterValues& values, Random& random) {
  const int dimension = dimension_of(values);
  const Coord extent = extent_of(values);
  const auto labels = static_cast<std::size_t>(values.integer("labels"));
  const JitteredSites sites(values, random);
  CellGrid grid{std::vector<std::size_t>(dimension, extent),
                std::vector<std::uint8_t>(2 * label_map_cells(values)), CellType::uint16};
  std::vector<std::size_t> near;
  Point cell{};
  for (std::size_t byte = 0; byte < grid.cells.size(); byte += 2) {
    if (cell[0] == 0 || sites.block_of(cell[0]) != sites.block_of(cell[0] - 1))
      near = sites.around(cell);
    std::pair<Coord, std::size_t> nearest{std::numeric_limits<Coord>::max(), 0};
    for (const std::size_t site : near) {
      Coord squared = 0;
      for (int axis = 0; axis < dimension; ++axis) {
        squared += (sites[site][axis] - cell[axis]) * (sites[site][axis] - cell[axis]);
      }
      nearest = std::min(nearest, {squared, site});
    }
    const auto label = static_cast<std::uint16_t>(nearest.second % labels + 1);
    std::memcpy(&grid.cells[byte], &label, sizeof label);
    for (int axis = 0; axis < dimension && ++cell[axis] == extent; ++axis) cell[axis] = 0;
  }
  return grid;
}

NDEVM_EARLY const GeneratorRegistration label_map_generator(
    {"label_map",
     "touching regions that fill the grid, with 16-bit labels",
     Form::grid,
     {dimension_parameter({1, 4}),
      Parameter::integer("extent", "the number of cells along each axis", {1, Coord{1} << 30}),
      Parameter::integer("labels", "the number of labels", {1, 65'535}, 1000)},
     draw_label_map,
     label_map_cells});

}  // namespace
}  // namespace ndevm::generators
