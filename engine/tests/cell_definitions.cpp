#include "cell_definitions.hpp"

#include <algorithm>
#include <bit>

namespace ndevm::testing {
namespace {

bool are_neighbours(const Point& one, const Point& other, int dimension,
                    Connectivity connectivity) {
  int differing = 0;
  for (int axis = 0; axis < dimension; ++axis) {
    const Coord distance = std::abs(one[axis] - other[axis]);
    if (distance > 1) return false;
    differing += static_cast<int>(distance);
  }
  return connectivity == Connectivity::full ||
         differing <= (connectivity == Connectivity::edge ? 2 : 1);
}

Cells window_at(const Point& cell, int dimension, const Point& radius) {
  Box box{cell, cell};
  for (int axis = 0; axis < dimension; ++axis) {
    box.low[axis] -= radius[axis];
    box.high[axis] += radius[axis] + 1;
  }
  return cells_of(BoxList(dimension, {box}));
}

/// A cell's elements are the points around its centre, on a lattice twice as fine.
std::int64_t closed_euler(const Cells& cells, int dimension) {
  PointList elements;
  for (Point cell : cells) {
    for (Coord& value : std::span(cell).first(dimension)) value = 2 * value + 1;
    elements.push_back(cell);
  }
  for (int axis = 0; axis < dimension; ++axis) {
    for (std::size_t at = 0, count = elements.size(); at < count; ++at) {
      for (const int step : {-1, 1}) elements.emplace_back(Point(elements[at]))[axis] += step;
    }
    std::sort(elements.begin(), elements.end());
    elements.erase(std::unique(elements.begin(), elements.end()), elements.end());
  }
  std::int64_t sum = 0;
  for (const Point& element : elements) {
    const auto extended = std::ranges::count_if(element, [](Coord at) { return at % 2 != 0; });
    sum += extended % 2 == 0 ? 1 : -1;
  }
  return sum;
}

}  // namespace

std::vector<Cells> pieces_of(const Cells& cells, int dimension, Connectivity connectivity) {
  std::vector<Cells> pieces;
  for (PointList left(cells.begin(), cells.end()); !left.empty();) {
    PointList reached{left[0]};
    left.erase(left.begin());
    for (std::size_t next = 0; next < reached.size(); ++next) {
      std::erase_if(left, [&](const Point& cell) {
        if (!are_neighbours(reached[next], cell, dimension, connectivity)) return false;
        reached.push_back(cell);
        return true;
      });
    }
    pieces.emplace_back(reached.begin(), reached.end());
  }
  return pieces;
}

Box bounds_of_cells(const Cells& cells, int dimension) {
  Box box{*cells.begin(), *cells.begin()};
  for (const Point& cell : cells) {
    for (int axis = 0; axis < dimension; ++axis) {
      box.low[axis] = std::min(box.low[axis], cell[axis]);
      box.high[axis] = std::max(box.high[axis], cell[axis] + 1);
    }
  }
  return box;
}

Cells complement_of_cells(const Cells& cells, int dimension) {
  return combine(cells_of(BoxList(dimension, {bounds_of_cells(cells, dimension)})),
                 BooleanOperation::subtract, cells);
}

std::vector<Cells> holes_of(const Cells& cells, int dimension, Connectivity empty_space) {
  const Box box = bounds_of_cells(cells, dimension);
  const auto is_beside_the_outside = [&](const Point& cell) {
    for (int axis = 0; axis < dimension; ++axis) {
      if (cell[axis] == box.low[axis] || cell[axis] + 1 == box.high[axis]) return true;
    }
    return false;
  };
  std::vector<Cells> holes =
      pieces_of(complement_of_cells(cells, dimension), dimension, empty_space);
  std::erase_if(
      holes, [&](const Cells& hole) { return std::ranges::any_of(hole, is_beside_the_outside); });
  return holes;
}

Cells dilated_cells(const Cells& cells, int dimension, const Point& radius) {
  Cells grown;
  for (const Point& cell : cells) grown.merge(window_at(cell, dimension, radius));
  return grown;
}

Cells eroded_cells(const Cells& cells, int dimension, const Point& radius) {
  Cells kept = cells;
  std::erase_if(kept, [&](const Point& cell) {
    return !std::ranges::all_of(window_at(cell, dimension, radius),
                                [&](const Point& near) { return cells.contains(near); });
  });
  return kept;
}

std::int64_t euler_of(const Cells& cells, int dimension, Connectivity connectivity) {
  if (connectivity != Connectivity::face) return closed_euler(cells, dimension);
  std::int64_t sum = 0;
  for (const Point& cell : cells) {
    for (unsigned wide = 0; wide < 1U << dimension; ++wide) {
      bool filled = true;
      for (unsigned steps = wide; steps != 0 && filled; steps = (steps - 1) & wide) {
        Point other = cell;
        for (int axis = 0; axis < dimension; ++axis) other[axis] += steps >> axis & 1;
        filled = cells.contains(other);
      }
      if (filled) sum += std::popcount(wide) % 2 == 0 ? 1 : -1;
    }
  }
  return sum;
}

Centroid centroid_of(const Cells& cells, int dimension) {
  Centroid centre{};
  for (int axis = 0; axis < dimension; ++axis) {
    for (const Point& cell : cells) centre[axis] += static_cast<double>(cell[axis]) + 0.5;
    centre[axis] /= static_cast<double>(cells.size());
  }
  return centre;
}

}  // namespace ndevm::testing
